//! Named families, histograms, atoms, mixtures and CDFs that are given as functions.

use special::Beta;

use super::Distribution;
use crate::error::{
    Result, check_amount, check_amounts, check_finite, check_paired, check_positive, check_scale, refuse, show,
};
use crate::numeric::curve::{Curve, Pieces};
use crate::numeric::interrupt::{checkpoint_at, sort_by};
use crate::numeric::panel::{self, Panel};
use crate::numeric::sample::{self, Names};
use crate::numeric::{largest, linspace, mesh_between, sorted};

/// Beyond this, the incomplete beta function loses more than nine digits.
const MAX_SHAPE: f64 = 1e6;
/// Sums that differ by less than this are equal, even in single precision.
const SAME_SUM: f64 = 1e-6;
/// Bins whose widths differ by less than this part are even: heights and masses mean the same.
const SAME_WIDTH: f64 = 1e-3;

/// The running totals of `masses`, from exactly 0 to exactly 1.
pub(super) fn accumulate(name: &str, masses: &[f64]) -> Result<Vec<f64>> {
    check_amounts(name, masses)?;
    let unit = largest(masses.iter().copied());
    if unit == 0.0 {
        refuse!("{name} has no positive value; at least one must be above 0");
    }
    // Compensated summation keeps a ten-million-point CDF smooth to the last digit.
    let (unit, mut sum, mut lost) = (libm::ldexp(1.0, libm::ilogb(unit)), 0.0f64, 0.0);
    let mut totals = vec![0.0];
    totals.extend(masses.iter().map(|mass| {
        let term = mass / unit + lost;
        let next = if *mass > 0.0 { sum.max(sum + term) } else { sum };
        (lost, sum) = (term - (next - sum), next);
        sum
    }));
    totals.iter_mut().for_each(|total| *total /= sum);
    Ok(totals)
}

pub(super) fn check_not_negative(name: &str, lowest: f64) -> Result<()> {
    if lowest < 0.0 {
        refuse!(
            "{name} reaches down to {}, but abilities must not be negative; truncate the distribution at 0, or shift it",
            show(lowest)
        );
    }
    Ok(())
}

/// A warning if the `masses` of uneven bins are no counts or probabilities, but have an area of 1.
pub fn heights_warning(edges: &[f64], masses: &[f64]) -> Option<String> {
    let filled = || edges.windows(2).map(|e| e[1] - e[0]).zip(masses).filter(|(_, mass)| **mass > 0.0);
    let area: f64 = filled().map(|(width, mass)| width * mass).sum();
    let widest = largest(filled().map(|(width, _)| width));
    let is_uneven = filled().any(|(width, _)| width < (1.0 - SAME_WIDTH) * widest);
    let are_counts = masses.iter().all(|mass| mass.fract() == 0.0);
    let are_probabilities = (masses.iter().sum::<f64>() - 1.0).abs() <= SAME_SUM;
    (is_uneven && (area - 1.0).abs() <= SAME_SUM && !are_counts && !are_probabilities).then(|| {
        "masses has an area of 1 over uneven bins, so it looks like the heights of a density, as from \
         np.histogram(..., density=True). It was read as probabilities. For heights, pass masses * np.diff(edges)."
            .to_owned()
    })
}

fn check_range(low: f64, high: f64) -> Result<()> {
    check_not_negative("low", low)?;
    check_amount("low", low)?;
    check_amount("high", high)?;
    if low >= high {
        refuse!(
            "low is {} and high is {}; low must be below high (for one ability, use discrete)",
            show(low),
            show(high)
        );
    }
    check_scale("high", high)
}

impl Distribution {
    /// Uniform on `[low, high]`.
    pub fn uniform(low: f64, high: f64) -> Result<Self> {
        check_range(low, high)?;
        Self::piecewise_uniform(&[low, high], &[1.0])
    }

    /// `F(v) = v^exponent` on `[0, 1]`.
    pub fn power(exponent: f64) -> Result<Self> {
        check_positive("exponent", exponent)?;
        Self::from_formula(|v| v.powf(exponent), 1.0)
    }

    /// The beta distribution on `[0, 1]`.
    pub fn beta(a: f64, b: f64) -> Result<Self> {
        for (name, shape) in [("a", a), ("b", b)] {
            check_positive(name, shape)?;
            if !(1.0 / MAX_SHAPE..=MAX_SHAPE).contains(&shape) {
                refuse!("{name} is {}; it must lie between 1e-6 and 1e6", show(shape));
            }
        }
        let ln_beta = a.ln_beta(b);
        // The function switches to its complement at the mean. Close the seam that this leaves.
        let mean = a / (a + b);
        let (lower, upper) = (|v: f64| v.inc_beta(a, b, ln_beta), |v: f64| (1.0 - v).inc_beta(b, a, ln_beta));
        let total = lower(mean * (1.0 - 1e-15)) + upper(1.0 - (1.0 - mean) * (1.0 - 1e-15));
        Self::from_formula(|v| if v < mean { lower(v) / total } else { 1.0 - upper(v) / total }, 1.0)
    }

    /// Uniform within each bin of a histogram.
    pub fn piecewise_uniform(edges: &[f64], masses: &[f64]) -> Result<Self> {
        if edges.len() != masses.len() + 1 {
            refuse!("edges has {} values and masses has {}; edges must have one more", edges.len(), masses.len());
        }
        check_finite("edges", edges)?;
        if let Some(i) = (1..edges.len()).find(|&i| edges[i] <= edges[i - 1]) {
            refuse!(
                "edges[{i}] is {}, after {}; edges must be strictly increasing",
                show(edges[i]),
                show(edges[i - 1])
            );
        }
        let totals = accumulate("masses", masses)?;
        check_not_negative("edges", edges[totals.partition_point(|&u| u == 0.0) - 1])?;
        Self::from_pieces(Curve::linear(edges, &totals).pieces().clone())
    }

    /// Finitely many abilities.
    pub fn discrete(values: &[f64], probabilities: &[f64]) -> Result<Self> {
        check_paired("values", values.len(), "probabilities", probabilities.len())?;
        check_finite("values", values)?;
        check_amounts("probabilities", probabilities)?;
        let mut atoms: Vec<_> = values.iter().zip(probabilities).map(|(&v, &p)| (v + 0.0, p)).collect();
        sort_by(&mut atoms, &|a, b| a.0.total_cmp(&b.0));
        let totals = accumulate("probabilities", &atoms.iter().map(|atom| atom.1).collect::<Vec<_>>())?;
        check_not_negative("values", atoms[0].0)?;
        let mut pieces = Pieces::starting_at(atoms[0].0);
        for i in (1..atoms.len()).filter(|&i| atoms[i].0 > atoms[i - 1].0) {
            pieces.push_cubic(atoms[i].0, [totals[i]; 2], [1.0; 2]);
        }
        pieces.push_cubic(atoms[atoms.len() - 1].0, [1.0; 2], [1.0; 2]);
        Self::from_pieces(pieces)
    }

    /// Draws from `components[i]` with a probability proportional to `weights[i]`.
    pub fn mixture(components: &[&Self], weights: &[f64]) -> Result<Self> {
        check_paired("components", components.len(), "weights", weights.len())?;
        let shares: Vec<_> = accumulate("weights", weights)?.windows(2).map(|w| w[1] - w[0]).collect();
        let total: f64 = shares.iter().sum();
        let mix = |f: &dyn Fn(&Self) -> f64| {
            components.iter().zip(&shares).map(|(c, share)| share * f(c)).sum::<f64>() / total
        };
        let breaks = sorted(components.iter().flat_map(|c| c.cdf.breaks()).copied().collect());
        let (mut pieces, mut reached) = (Pieces::starting_at(breaks[0]), 0.0f64);
        for (i, x) in breaks.windows(2).enumerate() {
            checkpoint_at(i);
            let mut values =
                panel::nodes(x[0], x[1]).map(|v| mix(&|c| if v < x[1] { c.cdf(v) } else { c.quantiles_of(v).0 }));
            let has_atom = mix(&|c| c.quantiles_of(x[0]).0) < values[0];
            values[0] = if has_atom { values[0].max(reached) } else { reached };
            reached = values[panel::ORDER - 1].max(values[0]);
            let straight = components
                .iter()
                .all(|c| x[0] >= c.support().1 || x[1] <= c.support().0 || c.cdf.is_straight(c.cdf.locate(x[0])));
            if straight || panel::is_tiny(x[0], x[1]) {
                pieces.push_line(x[1], [values[0], reached]);
            } else {
                pieces.push_panel(x[1], [values[0], reached], &Panel::through(&values));
            }
        }
        pieces.push_line(breaks[breaks.len() - 1], [1.0; 2]);
        Self::from_pieces(pieces)
    }

    /// Samples a CDF on `[low, high]`, and scales it to run from 0 to 1 there.
    ///
    /// `hints` are abilities at which to start looking, such as known quantiles or kinks.
    pub fn from_function(
        cdf: &dyn Fn(&[f64]) -> Result<Vec<f64>>,
        low: f64,
        high: f64,
        hints: &[f64],
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        check_range(low, high)?;
        let seeds = mesh_between(low, high, linspace(low, high, 4).chain(hints.iter().copied()));
        let curve = sample::sample(cdf, &seeds, Names { function: "cdf", argument: "ability" })?;
        let (first, last) = curve.range();
        super::grid::check_ends([low, high], [first, last], warnings)?;
        let mut pieces = curve.pieces().clone();
        pieces.ends.as_flattened_mut().iter_mut().for_each(|u| *u = (*u - first) / (last - first));
        for row in pieces.coefficients.chunks_mut(panel::ORDER) {
            row[0] -= first;
            row.iter_mut().for_each(|c| *c /= last - first);
        }
        Self::from_pieces(pieces)
    }
}
