//! The choice of vector instructions at run time. All of the project's `unsafe` code is here.
//!
//! The rest of the engine is plain arithmetic on arrays of [`LANES`] numbers, which [`Vectors::run`] has compiled once for each
//! width. Rust neither fuses nor reorders arithmetic, so every width gives the same bits. Four operations have no plain
//! form that compiles well, and are written out. `docs/performance.md` has the gain.

/// The numbers that are worked on together.
pub(super) const LANES: usize = 16;

pub(super) type Lanes<T> = [T; LANES];

/// A width that this processor has. The field is private, so no other can be made.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Vectors(Width);

#[derive(Debug, Clone, Copy)]
enum Width {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Vectors {
    pub(crate) const PORTABLE: Self = Self(Width::Portable);

    /// All that this processor has, the widest last.
    pub(crate) fn available() -> Vec<Self> {
        #[allow(unused_mut, reason = "other processors add nothing")]
        let mut found = vec![Self::PORTABLE];
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt") {
            found.push(Self(Width::Avx2));
            if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq") {
                found.push(Self(Width::Avx512));
            }
        }
        found
    }

    pub(crate) fn widest() -> Self {
        Self::available().pop().unwrap_or(Self::PORTABLE)
    }

    /// Runs `work`, compiled for this width. It and all that it calls must be `#[inline(always)]`, or they stay portable.
    #[inline(always)]
    pub(super) fn run<R>(self, work: impl FnOnce(Self) -> R) -> R {
        match self.0 {
            Width::Portable => portable(work),
            // SAFETY: only `available` makes this width, once it has seen the features that the function needs.
            #[cfg(target_arch = "x86_64")]
            Width::Avx2 => unsafe { x86::run_avx2(work) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Width::Avx512 => unsafe { x86::run_avx512(work) },
        }
    }

    /// Copies to the start of `kept` the values whose test has its top bit clear, and returns their number.
    ///
    /// That bit is the sign of both an `f32` and an `i32`. The rest of the first [`LANES`] places is left with anything.
    #[inline(always)]
    pub(super) fn keep(self, values: Lanes<u32>, tests: Lanes<u32>, kept: &mut [u32]) -> usize {
        let kept = kept.first_chunk_mut().expect("lists have room for one more vector");
        match self.0 {
            Width::Portable => {
                let mut count = 0;
                for lane in 0..LANES {
                    kept[count % LANES] = values[lane];
                    count += usize::from(tests[lane].cast_signed() >= 0);
                }
                count
            }
            // SAFETY: as in `run`.
            #[cfg(target_arch = "x86_64")]
            Width::Avx2 => unsafe { x86::keep_avx2(values, tests, kept) },
            // SAFETY: as in `run`.
            #[cfg(target_arch = "x86_64")]
            Width::Avx512 => unsafe { x86::keep_avx512(values, tests, kept) },
        }
    }

    /// The top bit of each lane, with the first lane's lowest.
    #[inline(always)]
    pub(super) fn top_bits(self, tests: Lanes<u32>) -> u16 {
        match self.0 {
            Width::Portable => (0..LANES).map(|lane| ((tests[lane] >> 31) as u16) << lane).sum(),
            // SAFETY: as in `run`.
            #[cfg(target_arch = "x86_64")]
            Width::Avx2 => unsafe { x86::top_bits_avx2(tests) },
            // SAFETY: as in `run`.
            #[cfg(target_arch = "x86_64")]
            Width::Avx512 => unsafe { x86::top_bits_avx512(tests) },
        }
    }

    /// One step of a xoshiro128++ generator in each lane.
    #[inline(always)]
    pub(super) fn xoshiro(self, state: &mut [Lanes<u32>; 4]) -> Lanes<u32> {
        match self.0 {
            Width::Portable => xoshiro_portably(state),
            // SAFETY: as in `run`.
            #[cfg(target_arch = "x86_64")]
            Width::Avx2 => unsafe { x86::xoshiro_avx2(state) },
            // SAFETY: as in `run`.
            #[cfg(target_arch = "x86_64")]
            Width::Avx512 => unsafe { x86::xoshiro_avx512(state) },
        }
    }

    /// Whether vectors are too narrow to be worth gathering into.
    #[inline(always)]
    pub(super) fn are_narrow(self) -> bool {
        matches!(self.0, Width::Portable)
    }

    /// The table's value at each place. A place beyond its end gives the last value.
    #[inline(always)]
    pub(super) fn gather(self, table: &[f32], places: Lanes<u32>) -> Lanes<f32> {
        assert!((1..1 << 31).contains(&table.len()));
        let places = each(|lane| places[lane].min(table.len() as u32 - 1));
        match self.0 {
            // SAFETY: as in `run`; and each place has just been brought within the table, and below 2^31.
            #[cfg(target_arch = "x86_64")]
            Width::Avx512 => unsafe { x86::gather_avx512(table, places) },
            // SAFETY: each place is within the table. On networks, these reads gain 8% on checked ones and on AVX2's gather.
            _ => each(|lane| unsafe { *table.get_unchecked(places[lane] as usize) }),
        }
    }
}

/// A value for each lane. Unlike `array::from_fn` it is always inlined, and so takes the width of its caller.
#[inline(always)]
pub(super) fn each<T: Copy + Default>(mut value: impl FnMut(usize) -> T) -> Lanes<T> {
    let mut values = [T::default(); LANES];
    for (lane, slot) in values.iter_mut().enumerate() {
        *slot = value(lane);
    }
    values
}

/// The whole part of a number from +0 to 2·10⁹; any other gives 2·10⁹. A cast with `as` is not compiled to a vector instruction.
#[inline(always)]
pub(super) fn whole_part(number: f32) -> u32 {
    let within = f32::from_bits(number.to_bits().min(2e9_f32.to_bits()));
    // SAFETY: the bits of NaN, and of any number that is negative or larger, are above those of 2·10⁹, which an `i32` holds.
    unsafe { within.to_int_unchecked::<i32>() }.cast_unsigned()
}

/// Out of line, where the compiler finds the vectors that every processor of its kind has.
#[inline(never)]
fn xoshiro_portably([a, b, c, d]: &mut [Lanes<u32>; 4]) -> Lanes<u32> {
    let mut bits = [0; LANES];
    for lane in 0..LANES {
        bits[lane] = a[lane].wrapping_add(d[lane]).rotate_left(7).wrapping_add(a[lane]);
        let (ac, bd) = (a[lane] ^ c[lane], b[lane] ^ d[lane]);
        a[lane] ^= bd;
        c[lane] = ac ^ b[lane] << 9;
        b[lane] ^= ac;
        d[lane] = bd.rotate_left(11);
    }
    bits
}

#[inline(never)]
fn portable<R>(work: impl FnOnce(Vectors) -> R) -> R {
    work(Vectors::PORTABLE)
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Lanes, Vectors, Width};
    use bytemuck::cast;
    use std::arch::x86_64::*;

    /// For each set of eight bits, the places of those that are clear.
    static CLEAR_BITS: [[u32; 8]; 256] = {
        let mut table = [[0; 8]; 256];
        let mut bits = 0;
        while bits < 256 {
            let (mut place, mut count) = (0, 0);
            while place < 8 {
                table[bits][count] = place;
                count += 1 - (bits >> place & 1);
                place += 1;
            }
            bits += 1;
        }
        table
    };

    #[target_feature(enable = "avx2,popcnt")]
    pub(super) fn run_avx2<R>(work: impl FnOnce(Vectors) -> R) -> R {
        work(Vectors(Width::Avx2))
    }

    #[target_feature(enable = "avx512f,avx512dq,popcnt")]
    pub(super) fn run_avx512<R>(work: impl FnOnce(Vectors) -> R) -> R {
        work(Vectors(Width::Avx512))
    }

    #[inline]
    #[target_feature(enable = "avx2,popcnt")]
    pub(super) fn keep_avx2(values: Lanes<u32>, tests: Lanes<u32>, kept: &mut Lanes<u32>) -> usize {
        let (values, tests): ([__m256i; 2], [__m256; 2]) = (cast(values), cast(tests));
        let mut count = 0;
        for half in 0..2 {
            let signs = _mm256_movemask_ps(tests[half]) as u8;
            let order = cast(CLEAR_BITS[usize::from(signs)]);
            let packed: [u32; 8] = cast(_mm256_permutevar8x32_epi32(values[half], order));
            kept[count..count + 8].copy_from_slice(&packed);
            count += signs.count_zeros() as usize;
        }
        count
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512dq,popcnt")]
    pub(super) fn keep_avx512(
        values: Lanes<u32>,
        tests: Lanes<u32>,
        kept: &mut Lanes<u32>,
    ) -> usize {
        let (values, wanted) = (cast(values), !_mm512_movepi32_mask(cast(tests)));
        *kept = cast(_mm512_mask_compress_epi32(values, wanted, values));
        wanted.count_ones() as usize
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn top_bits_avx2(tests: Lanes<u32>) -> u16 {
        let [low, high]: [__m256; 2] = cast(tests);
        (_mm256_movemask_ps(low) | _mm256_movemask_ps(high) << 8) as u16
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512dq")]
    pub(super) fn top_bits_avx512(tests: Lanes<u32>) -> u16 {
        _mm512_movepi32_mask(cast(tests))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn xoshiro_avx2(state: &mut [Lanes<u32>; 4]) -> Lanes<u32> {
        let (xor, add) = (_mm256_xor_si256, _mm256_add_epi32);
        let [mut a, mut b, mut c, mut d]: [[__m256i; 2]; 4] = cast(*state);
        let mut bits = a;
        for half in 0..2 {
            let (sum, ac, bd) =
                (add(a[half], d[half]), xor(a[half], c[half]), xor(b[half], d[half]));
            bits[half] =
                add(xor(_mm256_slli_epi32::<7>(sum), _mm256_srli_epi32::<25>(sum)), a[half]);
            a[half] = xor(a[half], bd);
            c[half] = xor(ac, _mm256_slli_epi32::<9>(b[half]));
            b[half] = xor(ac, b[half]);
            d[half] = xor(_mm256_slli_epi32::<11>(bd), _mm256_srli_epi32::<21>(bd));
        }
        *state = cast([a, b, c, d]);
        cast(bits)
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(super) fn xoshiro_avx512(state: &mut [Lanes<u32>; 4]) -> Lanes<u32> {
        let (xor, add) = (_mm512_xor_si512, _mm512_add_epi32);
        let [a, b, c, d]: [__m512i; 4] = cast(*state);
        let (ac, bd) = (xor(a, c), xor(b, d));
        *state = cast([
            xor(a, bd),
            xor(b, ac),
            xor(ac, _mm512_slli_epi32::<9>(b)),
            _mm512_rol_epi32::<11>(bd),
        ]);
        cast(add(_mm512_rol_epi32::<7>(add(a, d)), a))
    }

    /// # Safety
    /// Each place must be within the table, and below 2^31.
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(super) unsafe fn gather_avx512(table: &[f32], places: Lanes<u32>) -> Lanes<f32> {
        // SAFETY: the caller has made sure that all sixteen reads are within the table.
        cast(unsafe { _mm512_i32gather_ps::<4>(cast(places), table.as_ptr()) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    #[test]
    fn every_width_keeps_and_gathers_as_a_plain_loop_would() {
        let mut rng = streams::stream(1, "vectors", 0);
        let table: Vec<f32> = (0..40).map(|_| rng.random()).collect();
        for signs in 0..=u16::MAX {
            let places = each(|_| rng.random_range(0..50_u32).pow(rng.random_range(1..6)));
            let tests = each(|lane| u32::from(signs >> lane) << 31 | rng.random::<u32>() >> 1);
            let wanted: Vec<u32> =
                (0..LANES).filter(|lane| signs >> lane & 1 == 0).map(|lane| places[lane]).collect();
            for vectors in Vectors::available() {
                let mut kept = [0; LANES];
                let count = vectors.keep(places, tests, &mut kept);
                assert_eq!(kept[..count], wanted);
                assert_eq!(vectors.top_bits(tests), signs);
                let found = vectors.gather(&table, places);
                assert_eq!(found, places.map(|place| table[place.min(39) as usize]));
            }
        }
    }

    #[test]
    fn a_whole_part_is_held_within_its_range() {
        let parts = [f32::NAN, -3.0, 0.99, 7.5, f32::INFINITY].map(whole_part);
        assert_eq!(parts, [2_000_000_000, 2_000_000_000, 0, 7, 2_000_000_000]);
    }
}
