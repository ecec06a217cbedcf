//! Gauss–Legendre quadrature.

use std::num::NonZeroUsize;
use std::sync::LazyLock;

use gauss_quad::GaussLegendre;

/// The largest rule on offer.
pub const MAX_NODES: usize = 16;

static RULES: LazyLock<Vec<Vec<(f64, f64)>>> = LazyLock::new(|| {
    (1..=MAX_NODES)
        .filter_map(NonZeroUsize::new)
        .map(|size| {
            let mut rule: Vec<_> = GaussLegendre::new(size)
                .as_node_weight_pairs()
                .iter()
                .map(|&(node, weight)| (0.5 + 0.5 * node, 0.5 * weight))
                .collect();
            rule.sort_by(|a, b| a.0.total_cmp(&b.0));
            rule
        })
        .collect()
});

/// The nodes and weights of the `size`-point rule on `[low, high]`, in rising order.
pub fn rule(size: usize, low: f64, high: f64) -> impl Iterator<Item = (f64, f64)> {
    RULES[size - 1].iter().map(move |&(node, weight)| (low + (high - low) * node, (high - low) * weight))
}

/// The mean of `f` over `[low, high]`, exact for polynomials of degree below `2 * size`.
pub fn mean(size: usize, low: f64, high: f64, mut f: impl FnMut(f64) -> f64) -> f64 {
    RULES[size - 1].iter().map(|&(node, weight)| weight * f(low + (high - low) * node)).sum()
}
