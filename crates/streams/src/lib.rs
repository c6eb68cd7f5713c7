//! Seeded random streams. Each piece of work has its own, so no result depends on the thread count.

use rand::{Rng, SeedableRng};

/// The generator behind every random result.
pub type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// The stream for piece `index` of the work named `purpose`.
pub fn stream(seed: u64, purpose: &str, index: u64) -> Generator {
    let scramble = |state: u64| rand_xoshiro::SplitMix64::seed_from_u64(state).next_u64();
    let named =
        purpose.bytes().fold(scramble(seed), |state, byte| scramble(state ^ u64::from(byte)));
    Generator::seed_from_u64(scramble(named ^ index))
}
