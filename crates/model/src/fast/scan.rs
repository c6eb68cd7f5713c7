//! Finding the values below a limit, with the widest vectors that the processor has.
//!
//! Comparisons are exact, so every path gives the same answer.

const CHUNK: usize = 64;

/// Writes the indices of the values below `limit` to the start of `found`, and returns their number.
pub(super) fn indices_below(
    values: &[f64],
    limit: f64,
    found: &mut Vec<u32>,
    vectorised: bool,
) -> usize {
    // Every path may write a few places past the count.
    found.resize(found.len().max(values.len() + CHUNK), 0);
    #[cfg(target_arch = "x86_64")]
    if vectorised && is_x86_feature_detected!("popcnt") {
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the processor has the features that the function needs, as just checked.
            return unsafe { x86::with_avx512(values, limit, found) };
        }
        if is_x86_feature_detected!("avx2") {
            // SAFETY: as above.
            return unsafe { x86::with_avx2(values, limit, found) };
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = vectorised;
    one_by_one(values, 0, limit, found, 0)
}

fn one_by_one(
    values: &[f64],
    from: usize,
    limit: f64,
    found: &mut [u32],
    mut count: usize,
) -> usize {
    for (index, &value) in values.iter().enumerate().skip(from) {
        found[count] = index as u32;
        count += usize::from(value < limit);
    }
    count
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{CHUNK, one_by_one};
    use std::arch::x86_64::*;

    #[target_feature(enable = "avx512f,popcnt")]
    pub(super) fn with_avx512(values: &[f64], limit: f64, found: &mut [u32]) -> usize {
        let limits = _mm512_set1_pd(limit);
        let below = |v: &[f64]| {
            let lanes = _mm512_setr_pd(v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]);
            u16::from(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(lanes, limits))
        };
        let mut indices = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
        let mut count = 0;
        let (chunks, rest) = values.as_chunks::<16>();
        for chunk in chunks {
            let mask = below(&chunk[..8]) | below(&chunk[8..]) << 8;
            let room = &mut found[count..count + 16];
            // SAFETY: `room` holds the 16 lanes that are written, and the store needs no alignment.
            unsafe {
                _mm512_storeu_si512(
                    room.as_mut_ptr().cast(),
                    _mm512_maskz_compress_epi32(mask, indices),
                )
            };
            count += mask.count_ones() as usize;
            indices = _mm512_add_epi32(indices, _mm512_set1_epi32(16));
        }
        one_by_one(values, values.len() - rest.len(), limit, found, count)
    }

    #[target_feature(enable = "avx2,popcnt")]
    pub(super) fn with_avx2(values: &[f64], limit: f64, found: &mut [u32]) -> usize {
        let limits = _mm256_set1_pd(limit);
        let mut count = 0;
        let (chunks, rest) = values.as_chunks::<CHUNK>();
        for (first, chunk) in (0..).step_by(CHUNK).zip(chunks) {
            let mut mask = 0_u64;
            for (place, v) in chunk.as_chunks::<4>().0.iter().enumerate() {
                let below =
                    _mm256_cmp_pd::<_CMP_LT_OQ>(_mm256_setr_pd(v[0], v[1], v[2], v[3]), limits);
                mask |= (_mm256_movemask_pd(below) as u64) << (4 * place);
            }
            // Eight at a time whether needed or not, which spares a mispredicted branch a chunk.
            let end = count + mask.count_ones() as usize;
            while count < end {
                for slot in &mut found[count..count + 8] {
                    *slot = first + mask.trailing_zeros();
                    mask &= mask.wrapping_sub(1);
                }
                count += 8;
            }
            count = end;
        }
        one_by_one(values, values.len() - rest.len(), limit, found, count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    #[test]
    fn every_path_finds_the_same_indices() {
        let mut rng = streams::stream(1, "scan", 0);
        for length in 0..300 {
            let values: Vec<f64> = (0..length).map(|_| rng.random()).collect();
            let limit = rng.random_range(0.0..1.2);
            let expected: Vec<u32> =
                (0..length).filter(|&index| values[index as usize] < limit).collect();
            let mut found = Vec::new();
            for vectorised in [false, true] {
                let count = indices_below(&values, limit, &mut found, vectorised);
                assert_eq!(found[..count], expected);
            }
            #[cfg(target_arch = "x86_64")]
            if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt") {
                found.fill(0);
                // SAFETY: the processor has both features, as just checked.
                let count = unsafe { x86::with_avx2(&values, limit, &mut found) };
                assert_eq!(found[..count], expected);
            }
        }
    }
}
