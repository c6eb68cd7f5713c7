//! Random numbers and logarithms, a vector at a time.

use super::vectors::{LANES, Lanes, Vectors, each};
use rand::Rng;
use streams::Generator;

/// Work is done in stages on this many vectors, which stay in the nearest cache.
pub(super) const VECTORS_A_BLOCK: usize = 16;

/// A xoshiro128++ generator in each lane. Copy it into a local before a loop, and it stays in registers.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Draws([Lanes<u32>; 4]);

impl Draws {
    pub(super) fn new(rng: &mut Generator) -> Self {
        Self(std::array::from_fn(|_| each(|_| rng.next_u32())))
    }

    #[inline(always)]
    pub(super) fn bits(&mut self, vectors: Vectors) -> Lanes<u32> {
        vectors.xoshiro(&mut self.0)
    }

    /// Uniform numbers above 0 and at most 1.
    #[inline(always)]
    pub(super) fn uniforms(&mut self, vectors: Vectors) -> Lanes<f32> {
        let bits = self.bits(vectors);
        each(|lane| uniform(bits[lane]))
    }

    /// Fills up to a block with exponential numbers, each the [`hazard`] of a uniform one.
    ///
    /// As one loop it would be a long chain of operations that wait on one another.
    #[inline(always)]
    pub(super) fn exponentials(&mut self, block: &mut [Lanes<f32>], vectors: Vectors) {
        let mut local = *self;
        for numbers in block.iter_mut() {
            *numbers = local.uniforms(vectors);
        }
        *self = local;
        let (numbers, mut powers) = (block.as_flattened_mut(), [0.0; VECTORS_A_BLOCK * LANES]);
        for (number, power) in numbers.iter_mut().zip(&mut powers) {
            (*power, *number) = split_complement(*number);
        }
        for (number, &power) in numbers.iter_mut().zip(&powers) {
            *number = minus_ln_of_parts(power, *number);
        }
    }
}

/// The middle of one of 2^30 equal parts of the range from 0 to 1, rounded to an `f32`.
#[inline(always)]
pub(super) fn uniform(bits: u32) -> f32 {
    (bits >> 1 | 1).cast_signed() as f32 / (1_u32 << 31) as f32
}

/// -ln(x), for a normal x up to 1. Of a uniform number, it is an exponential one.
#[inline(always)]
pub(super) fn minus_ln(x: f32) -> f32 {
    let (power, rest) = split(x);
    minus_ln_of_parts(power, ratio(rest - 1.0))
}

/// -ln(1 - chance), which keeps its precision for a tiny chance. A chance of 1 gives 88 in place of infinity.
#[inline(always)]
pub(super) fn hazard(chance: f32) -> f32 {
    let (power, ratio) = split_complement(chance);
    minus_ln_of_parts(power, ratio)
}

/// The k and the [`ratio`] of 1 - chance = 2^k (1 + excess).
#[inline(always)]
fn split_complement(chance: f32) -> (f32, f32) {
    let (power, rest) = split(1.0 - chance);
    (power, ratio(if power == 0.0 { -chance } else { rest - 1.0 }))
}

/// The k and m of x = 2^k m, with m from √½ to √2.
#[inline(always)]
fn split(x: f32) -> (f32, f32) {
    const MANTISSA_BITS: u32 = f32::MANTISSA_DIGITS - 1;
    let root_of_half = std::f32::consts::FRAC_1_SQRT_2.to_bits();
    let moved = x.to_bits().wrapping_sub(root_of_half);
    let rest = f32::from_bits(moved % (1 << MANTISSA_BITS) + root_of_half);
    ((moved.cast_signed() >> MANTISSA_BITS) as f32, rest)
}

/// The s of ln(1 + excess) = 2 (s + s³/3 + s⁵/5 + ...). After a [`split`] it is within ±0.172.
#[inline(always)]
fn ratio(excess: f32) -> f32 {
    excess / (2.0 + excess)
}

/// -ln(2^power (1 + excess)), from the [`ratio`] s of that excess.
#[inline(always)]
fn minus_ln_of_parts(power: f32, s: f32) -> f32 {
    let square = s * s;
    let series = 2.0 + square * (2.0 / 3.0 + square * (2.0 / 5.0 + square * (2.0 / 7.0)));
    -power * std::f32::consts::LN_2 - s * series
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn the_logarithms_match_the_standard_ones() {
        let mut rng = streams::stream(1, "ln", 0);
        let is_close = |found: f32, exact: f64| {
            (f64::from(found) - exact).abs() <= 3.0 * f64::from(f32::EPSILON) * exact
        };
        for _ in 0..300_000 {
            let x = uniform(rng.random()).powi(rng.random_range(1..4));
            assert!(is_close(minus_ln(x), -f64::from(x).ln()), "{x}");
            assert!(x == 1.0 || is_close(hazard(x), -(-f64::from(x)).ln_1p()), "{x}");
        }
        assert!(hazard(1.0) > 80.0 && is_close(hazard(1e-30), 1e-30));
        assert!(uniform(0) > 0.0 && uniform(u32::MAX) == 1.0);
    }

    #[test]
    fn each_lane_is_the_librarys_generator_at_every_width() {
        for vectors in Vectors::available() {
            for lane in 0..16 {
                let mut draws = Draws::new(&mut streams::stream(1, "draws", 0));
                let seed = draws.0.map(|word| word[lane].to_le_bytes()).concat();
                let mut library =
                    rand_xoshiro::Xoshiro128PlusPlus::from_seed(seed.try_into().unwrap());
                for _ in 0..100 {
                    assert_eq!(draws.bits(vectors)[lane], library.next_u32());
                }
            }
        }
    }
}
