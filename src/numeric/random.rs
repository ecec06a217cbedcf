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

#[cfg(test)]
mod tests {
    use super::*;

    fn first_draws(seed: u64, block: usize) -> [f64; 3] {
        let mut draw = uniforms(seed, block);
        std::array::from_fn(|_| draw())
    }

    /// Users publish their seeds, so these draws of the first release must never change.
    #[test]
    fn a_seed_keeps_its_stream() {
        assert_eq!(first_draws(7, 0), [0.3862772399126989, 0.3376629562982034, 0.26911432389721524]);
        assert_eq!(first_draws(7, 1), [0.857807268202657, 0.8811046570259716, 0.454714137006176]);
    }

    #[test]
    fn neighbouring_seeds_share_no_block() {
        assert_ne!(first_draws(7, 1), first_draws(8, 0));
    }
}
