//! Finding a jump exactly: the two neighbouring floats between which it lies.

use super::function::Named;
use crate::error::Result;
use crate::numeric::interrupt::checkpoint;
use crate::numeric::panel::{NARROWEST, ORDER, Row};

/// A gap between two nodes may hold a jump if it has this share of the panel's rise.
const SUSPICIOUS: f64 = 0.5;
/// The rise of a continuous function shrinks with the bracket. Below this share it was no jump.
const DISSOLVED: f64 = 0.25;

/// Two points between which a function may jump.
#[derive(Clone, Copy)]
pub struct Bracket {
    /// The points.
    pub x: [f64; 2],
    values: [f64; 2],
    first_rise: f64,
}

impl Bracket {
    /// The gap that holds most of a panel's rise, if there is one.
    pub fn suspect(nodes: &Row, values: &Row) -> Option<Self> {
        let whole_rise = values[ORDER - 1] - values[0];
        let rise = |gap: usize| values[gap + 1] - values[gap];
        let gap = (0..ORDER - 1).find(|&gap| rise(gap) > 0.0 && rise(gap) >= SUSPICIOUS * whole_rise)?;
        Some(Self { x: [nodes[gap], nodes[gap + 1]], values: [values[gap], values[gap + 1]], first_rise: rise(gap) })
    }

    /// Where to look next, unless the two points are neighbours.
    fn middle(&self) -> Option<f64> {
        let [low, high] = self.x;
        // Halving would take a thousand steps to reach a jump at 0.
        let middle = if low == 0.0 { NARROWEST } else { 0.5 * (low + high) };
        (low < middle && middle < high).then_some(middle)
    }

    /// The side of `middle` that rises more, unless too little of the rise is left there.
    fn narrowed(mut self, middle: f64, value: f64) -> Option<Self> {
        let moved_end = usize::from(value - self.values[0] >= self.values[1] - value);
        self.x[moved_end] = middle;
        self.values[moved_end] = value;
        (self.values[1] - self.values[0] >= DISSOLVED * self.first_rise).then_some(self)
    }
}

/// Narrows all brackets together, each to its jump. Those that hold none become `None`.
pub fn locate(function: &Named, brackets: &mut [Option<Bracket>]) -> Result<()> {
    loop {
        checkpoint();
        let open = brackets.iter().enumerate().filter_map(|(i, bracket)| Some((i, bracket.as_ref()?.middle()?)));
        let (indices, middles): (Vec<_>, Vec<_>) = open.unzip();
        if indices.is_empty() {
            return Ok(());
        }
        let values = function.values(&middles)?;
        for (k, i) in indices.into_iter().enumerate() {
            brackets[i] = brackets[i].and_then(|bracket| bracket.narrowed(middles[k], values[k]));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::function::{Names, function};
    use super::*;
    use crate::numeric::panel;

    fn jump_of(f: fn(f64) -> f64) -> Option<[f64; 2]> {
        let nodes = panel::nodes(0.0, 1.0);
        let mut brackets = [Bracket::suspect(&nodes, &nodes.map(f))];
        assert!(brackets[0].is_some());
        locate(&Named { function: &*function(f), names: Names { function: "f", argument: "x" } }, &mut brackets)
            .unwrap();
        brackets[0].map(|bracket| bracket.x)
    }

    #[test]
    fn a_jump_is_found_to_the_float_and_a_steep_rise_is_none() {
        assert_eq!(jump_of(|x| f64::from(x >= 0.3)), Some([0.3f64.next_down(), 0.3]));
        assert_eq!(jump_of(|x| (1e6 * (x - 0.3)).tanh()), None);
    }
}
