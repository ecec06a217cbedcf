//! Valuing a contest a second time, from the caller's own function.
//!
//! No polynomial or quadrature rule is trusted here. The score rises with the quantile, so on each
//! cell it lies between its values at the two ends, and the two sums enclose the true gain.

use crate::Result;
use crate::contest::{Cost, Segment, Strategy};
use crate::numeric::curve::Curve;
use crate::numeric::sample::Named;
use crate::numeric::tolerance::VISIBLE;
use crate::numeric::{arcsine, linspace, mesh_between};

/// The cells of the first mesh.
const FIRST_CELLS: usize = 128;
/// Each round adds about this many points where the two sums differ most.
const POINTS_PER_ROUND: f64 = 700.0;
const ROUNDS: usize = 2;

/// The score of the players at one quantile.
#[derive(Clone, Copy)]
struct Mark<'a> {
    segment: &'a Segment,
    u: f64,
    output: f64,
    score: f64,
}

/// A contest, and a score both as the caller gave it and as it was sampled.
pub struct Audit<'a> {
    pub strategy: &'a Strategy,
    pub cost: &'a Cost,
    pub function: Named<'a>,
    pub table: &'a Curve,
}

impl<'a> Audit<'a> {
    /// The gain by the caller's function, if that is not the `claimed` one to within `rounding`.
    pub fn dispute(&self, claimed: f64, rounding: f64) -> Result<Option<f64>> {
        let mut marks = self.mark(self.first_mesh())?;
        for _ in 0..ROUNDS {
            marks.extend(self.mark(finer_mesh(&marks))?);
            marks.sort_by(|a, b| a.u.total_cmp(&b.u).then(a.segment.start.total_cmp(&b.segment.start)));
        }
        let sum = |height: &dyn Fn(&Mark, &Mark) -> f64| -> f64 {
            marks.windows(2).map(|cell| (cell[1].u - cell[0].u) * height(&cell[0], &cell[1])).sum()
        };
        let lower = sum(&|left, right| left.score.min(right.score));
        let upper = sum(&|left, right| left.score.max(right.score));
        let miss = |mark: &Mark| mark.score - self.table.value(mark.output);
        let table_error = sum(&|left, right| 0.5 * (miss(left) + miss(right)));
        let revalued = (claimed + table_error).clamp(lower, upper);

        let (least, most) = self.table.range();
        let allowed = VISIBLE * sum(&|left, right| left.score.abs().max(right.score.abs())) + rounding;

        // Rounding can put the outputs of two close quantiles out of order.
        marks.sort_by(|a, b| a.output.total_cmp(&b.output));
        let (outputs, scores): (Vec<_>, Vec<_>) = marks.iter().map(|mark| (mark.output, mark.score)).unzip();
        self.function.check_rising(&outputs, &scores, VISIBLE * (most - least) + rounding)?;
        Ok(((revalued - claimed).abs() > allowed).then_some(revalued))
    }

    /// Both ends of each segment, and points within those in which effort rises.
    fn first_mesh(&self) -> Vec<(&'a Segment, f64)> {
        let spread: Vec<_> = arcsine(0.0, 1.0, FIRST_CELLS).collect();
        let segments = self.strategy.segments().iter().filter(|segment| segment.start < segment.end);
        let mesh = segments.flat_map(|segment| {
            let inner = if segment.is_flat() { &[] } else { &spread[..] };
            mesh_between(segment.start, segment.end, inner.iter().copied()).into_iter().map(move |u| (segment, u))
        });
        mesh.collect()
    }

    /// Calls the function, once for each run of equal outputs.
    fn mark(&self, mesh: Vec<(&'a Segment, f64)>) -> Result<Vec<Mark<'a>>> {
        let unscored = |(segment, u)| Mark {
            segment,
            u,
            output: self.cost.output(self.strategy.effort_in(segment, u)),
            score: 0.0,
        };
        let mut marks: Vec<_> = mesh.into_iter().map(unscored).collect();
        let outputs: Vec<_> = marks.chunk_by(|a, b| a.output == b.output).map(|run| run[0].output).collect();
        let scores = self.function.values(&outputs)?;
        for (run, score) in marks.chunk_by_mut(|a, b| a.output == b.output).zip(scores) {
            run.iter_mut().for_each(|mark| mark.score = score);
        }
        Ok(marks)
    }
}

/// Further quantiles. Points in proportion to the root of a cell's share of the gap narrow it most.
fn finer_mesh<'a>(marks: &[Mark<'a>]) -> Vec<(&'a Segment, f64)> {
    let need = |cell: &[Mark]| ((cell[1].u - cell[0].u) * (cell[1].score - cell[0].score).abs()).sqrt();
    let total: f64 = marks.windows(2).map(need).sum();
    let inner = marks.windows(2).filter(|cell| need(cell) > 0.0).flat_map(|cell| {
        let count = (POINTS_PER_ROUND * need(cell) / total).round() as usize;
        linspace(cell[0].u, cell[1].u, count + 1).skip(1).take(count).map(|u| (cell[0].segment, u))
    });
    inner.collect()
}
