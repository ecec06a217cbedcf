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
            rule.sort_by(|(a, _), (b, _)| a.total_cmp(b));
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_is_exact_below_twice_its_size() {
        for size in 1..=MAX_NODES {
            let degree = 2 * size as i32 - 1;
            let exact = 2f64.powi(degree) / f64::from(degree + 1);
            assert!((mean(size, 0.0, 2.0, |x| x.powi(degree)) / exact - 1.0).abs() < 1e-13);
        }
    }

    #[test]
    fn nodes_rise_and_weights_add_up_to_the_width() {
        let (nodes, weights): (Vec<_>, Vec<_>) = rule(5, 1.0, 4.0).unzip();
        assert!(nodes.is_sorted() && nodes[0] > 1.0 && nodes[4] < 4.0);
        assert!((weights.iter().sum::<f64>() - 3.0).abs() < 1e-14);
    }
}
