//! The cost of output. Equilibria are found in effort, which is that cost, and then mapped back.

use std::sync::Arc;

use super::LEVEL_MARGIN;
use crate::error::{Result, check_positive, refuse, show};
use crate::numeric::curve::Curve;
use crate::numeric::sample::{self, Function, Named, Names};

/// An increasing function from output to effort that starts at 0.
#[derive(Clone, Debug)]
pub enum Cost {
    /// Effort is output.
    Linear,
    /// Effort is output to this power.
    Power(f64),
    /// A caller's function, sampled up to the greatest effort that anyone would make.
    Table(Arc<Curve>),
}

impl Cost {
    /// `output^exponent`.
    pub fn power(exponent: f64) -> Result<Self> {
        check_positive("exponent", exponent)?;
        Ok(if exponent == 1.0 { Self::Linear } else { Self::Power(exponent) })
    }

    /// Samples `cost` from 0 to a little past the output at which it reaches `top_effort`.
    pub fn sample(cost: &Function, top_effort: f64) -> Result<Self> {
        let at = |output: f64| -> Result<f64> {
            match cost(&[output])?[..] {
                [effort] if !effort.is_nan() => Ok(effort),
                _ => refuse!("cost is NaN at output {}; it must be a number there", show(output)),
            }
        };
        let (start, target) = (at(0.0)?, if top_effort > 0.0 { top_effort } else { 1e-30 });
        if start.abs() > 1e-14 * target {
            refuse!("cost(0) is {}; it must be 0, so subtract that constant", show(start));
        }
        // Approach from below. Beyond the outputs that occur, the function need not be defined.
        let is_short = |output: f64| at(output).is_ok_and(|effort| (-1e-14 * target..target).contains(&effort));
        let (mut low, mut high) = (0.0, 2f64.powi(-200));
        while is_short(high) {
            if high > 1e100 {
                refuse!(
                    "cost never reaches {}, which the ablest player would pay for the top prize; it must be increasing without bound",
                    show(target)
                );
            }
            (low, high) = (high, high * if high < 1e-12 { 1024.0 } else { 2.0 });
        }
        for _ in 0..40 {
            let middle = 0.5 * (low + high);
            if is_short(middle) { low = middle } else { high = middle }
        }
        if at(high)? < 0.0 {
            refuse!("cost is {} at output {}; it must be increasing from cost(0) = 0", show(at(high)?), show(high));
        }
        let named = Named { function: &**cost, names: Names { function: "cost", argument: "output" } };
        let table = sample::scan_and_sample(named, &sample::halving(high, 40))?;
        for (x, &[from, to]) in table.breaks().windows(2).zip(table.ends()) {
            if from == to && (from > 1e-9 * target || x[1] > 0.01 * high) && x[1] - x[0] > 1e-6 * high {
                refuse!("cost is flat from output {} to {}; it must be strictly increasing", show(x[0]), show(x[1]));
            }
            if to - from > 1e-6 * target && x[1] - x[0] < 1e-12 * x[1] {
                refuse!("cost jumps by {} at output {}; it must be continuous", show(to - from), show(x[1]));
            }
        }
        Ok(Self::Table(Arc::new(table)))
    }

    /// Checks that the output for `top_effort` is a number of ordinary size.
    pub fn check_reach(&self, top_effort: f64) -> Result<()> {
        let output = self.output(top_effort);
        if !self.is_linear() && top_effort > 0.0 && !(1e-150..=1e150).contains(&output) {
            refuse!(
                "with this cost the top prize draws an output of {}; change the units or the exponent",
                show(output)
            );
        }
        Ok(())
    }

    /// Whether effort is output.
    pub fn is_linear(&self) -> bool {
        matches!(self, Self::Linear)
    }

    /// The cost of an output; infinite if nobody would pay it.
    ///
    /// It is rounded up until it buys that output, so that a player who pays for a level reaches it.
    pub fn effort(&self, output: f64) -> f64 {
        let nearest = match self {
            Self::Linear => return output,
            Self::Power(exponent) => output.powf(*exponent),
            Self::Table(_) if output <= 0.0 => return 0.0,
            Self::Table(table) if output > table.domain().1 => return f64::INFINITY,
            Self::Table(table) => table.value(output).max(0.0),
        };
        let margins = std::iter::successors(Some(0.0), |margin| Some(2.0 * margin + f64::EPSILON));
        let mut efforts = margins.take_while(|&margin| margin < LEVEL_MARGIN).map(|margin| nearest * (1.0 + margin));
        efforts.find(|&effort| self.output(effort) >= output).unwrap_or(nearest)
    }

    /// The output that an effort buys.
    #[inline]
    pub fn output(&self, effort: f64) -> f64 {
        match self {
            Self::Linear => effort,
            Self::Power(exponent) => effort.powf(1.0 / exponent),
            Self::Table(_) if effort <= 0.0 => 0.0,
            Self::Table(table) => table.inverse(effort),
        }
    }
}
