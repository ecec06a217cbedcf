//! Seeded draws that do not depend on which thread makes them.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// Uniform draws from `[0, 1)` for one block of work.
pub fn uniforms(seed: u64, block: usize) -> impl FnMut() -> f64 {
    // Scramble the seed first, so that neighbouring seeds share no block.
    let key: u64 = Pcg64Mcg::seed_from_u64(seed).random();
    let mut generator = Pcg64Mcg::seed_from_u64(key.wrapping_add(block as u64));
    move || generator.random()
}
