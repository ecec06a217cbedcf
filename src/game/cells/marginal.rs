//! The condition that the ability at an edge is that of the player there, as a line.
//!
//! The graph of the quantile function is flat at an atom and vertical at a gap. From a point off
//! it, the line goes through the two points of the graph that have the same share and the same
//! ability. That chord spans many small steps from afar, and becomes the tangent close by.

use crate::distribution::Distribution;
use crate::numeric::tolerance::{NEGLIGIBLE, ROUNDING};

/// A gap counts as a ramp on which ability grows by this factor in a unit of share.
const STEEPEST: f64 = 1e10;

/// Ability should grow by the fraction `slope · (change of share) − excess`.
#[derive(Clone, Copy)]
pub struct Marginal {
    pub excess: f64,
    pub slope: f64,
}

impl Marginal {
    #[inline]
    pub fn new(abilities: &Distribution, share: f64, ability: f64) -> Self {
        let [at_share, tangent, _] = abilities.curve().expand(share);
        let excess = 1.0 - at_share / ability;
        if excess.abs() <= NEGLIGIBLE {
            return Self { excess, slope: (tangent / ability).clamp(0.0, STEEPEST) };
        }
        let (below, up_to) = abilities.quantiles_of(ability);
        let shortfall = share.clamp(below, up_to) - share;
        let slope = excess.abs() / shortfall.abs();
        if slope < STEEPEST && shortfall.abs() > ROUNDING * share {
            Self { excess, slope }
        } else {
            let slope = (excess.abs() / (ROUNDING * share)).min(STEEPEST);
            Self { excess: slope * shortfall, slope }
        }
    }

    /// How far the point is from the graph, in prizes: through the `price` at the edge, or through the share.
    #[inline]
    pub fn miss(&self, price: f64) -> f64 {
        self.excess * price / (1.0 + price * self.slope)
    }
}
