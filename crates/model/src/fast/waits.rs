//! Exponential waiting times, made eight at a time.
//!
//! The code is plain arithmetic, compiled once for each width of vector. No step depends on the width, so all give the same bits.

use rand::Rng;
use streams::Generator;

const LANES: usize = 8;
/// Waits are made this many at a time.
const BATCH: usize = 512;

type Lanes = [u64; LANES];

/// A stock of waiting times with mean 1.
#[derive(Clone)]
pub(super) struct Waits {
    /// Eight xoshiro256++ generators, word by word.
    state: [Lanes; 4],
    stock: Vec<f64>,
    vectorised: bool,
}

impl Waits {
    pub(super) fn new(vectorised: bool, rng: &mut Generator) -> Self {
        Self {
            state: std::array::from_fn(|_| std::array::from_fn(|_| rng.next_u64())),
            stock: Vec::new(),
            vectorised,
        }
    }

    /// Lends `count` fresh waits to `work`, which may overwrite them.
    #[inline]
    pub(super) fn spend(&mut self, count: usize, work: impl FnOnce(&mut [f64])) {
        if self.stock.len() < count {
            self.restock(count);
        }
        let kept = self.stock.len() - count;
        work(&mut self.stock[kept..]);
        self.stock.truncate(kept);
    }

    fn restock(&mut self, count: usize) {
        let old = self.stock.len();
        self.stock.resize(old + (count - old).next_multiple_of(BATCH), 0.0);
        let (state, fresh) = (&mut self.state, &mut self.stock[old..]);
        #[cfg(target_arch = "x86_64")]
        if self.vectorised && is_x86_feature_detected!("avx512f") {
            // SAFETY: the processor has the feature that the function needs, as just checked.
            return unsafe { fill_with_avx512(state, fresh) };
        } else if self.vectorised && is_x86_feature_detected!("avx2") {
            // SAFETY: as above.
            return unsafe { fill_with_avx2(state, fresh) };
        }
        fill(state, fresh);
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn fill_with_avx512(state: &mut [Lanes; 4], waits: &mut [f64]) {
    fill(state, waits);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn fill_with_avx2(state: &mut [Lanes; 4], waits: &mut [f64]) {
    fill(state, waits);
}

#[inline(always)]
fn fill(state: &mut [Lanes; 4], waits: &mut [f64]) {
    let [mut a, mut b, mut c, mut d] = *state;
    for chunk in waits.as_chunks_mut::<LANES>().0 {
        for lane in 0..LANES {
            let bits = a[lane].wrapping_add(d[lane]).rotate_left(23).wrapping_add(a[lane]);
            let shifted = b[lane] << 17;
            c[lane] ^= a[lane];
            d[lane] ^= b[lane];
            b[lane] ^= c[lane];
            a[lane] ^= d[lane];
            c[lane] ^= shifted;
            d[lane] = d[lane].rotate_left(45);
            chunk[lane] = f64::from_bits(1_f64.to_bits() | bits >> 12);
        }
    }
    *state = [a, b, c, d];
    // Each is uniform from 1 up to 2. Moving it down by just under 1 keeps it off both 0 and 1.
    waits.iter_mut().for_each(|wait| *wait = -ln(*wait - (1.0 - f64::EPSILON / 2.0)));
}

/// The logarithm of a normal positive number, to a few units in the last place, without a branch or a table.
#[inline(always)]
fn ln(x: f64) -> f64 {
    const MANTISSA: u64 = (1 << 52) - 1;
    let root_of_half = std::f64::consts::FRAC_1_SQRT_2.to_bits();
    // x = 2^k m, with m from √½ to √2.
    let moved = x.to_bits() + (1_f64.to_bits() - root_of_half);
    let m = f64::from_bits((moved & MANTISSA) + root_of_half);
    // The biased exponent is read as a float by placing it in the low bits of 2^52.
    let two_to_52 = (1_u64 << 52) as f64;
    let k = f64::from_bits(two_to_52.to_bits() | moved >> 52) - (two_to_52 + 1023.0);
    // ln m = 2 (s + s³/3 + s⁵/5 + ...), with |s| below 0.172.
    let s = (m - 1.0) / (m + 1.0);
    let series =
        (0..9).rev().fold(2.0 / 19.0, |sum, term| sum * (s * s) + 2.0 / f64::from(2 * term + 1));
    k * std::f64::consts::LN_2 + s * series
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn the_logarithm_matches_the_standard_one() {
        let mut rng = streams::stream(1, "ln", 0);
        for _ in 0..100_000 {
            let x = rng.random::<f64>().powi(rng.random_range(1..8));
            assert!((ln(x) / x.ln() - 1.0).abs() < 4.0 * f64::EPSILON, "{x}");
        }
    }

    #[test]
    fn each_lane_is_the_library_generator_on_every_path() {
        for vectorised in [false, true] {
            let mut waits = Waits::new(vectorised, &mut streams::stream(1, "waits", 0));
            let seed = waits.state.map(|word| word[3].to_le_bytes()).concat();
            let mut lane = Generator::from_seed(seed.try_into().unwrap());
            waits.spend(BATCH, |found| {
                for wait in found.iter().skip(3).step_by(LANES) {
                    assert_eq!(*wait, -ln(((lane.next_u64() >> 12) as f64 + 0.5) * f64::EPSILON));
                }
            });
        }
    }
}
