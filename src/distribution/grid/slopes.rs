//! Slopes of tabulated values: of fourth order where they are smooth, and one-sided at a kink.

use crate::numeric::interrupt::{checkpoint, checkpoint_at};

/// A stencil is passed over when another is this many times smoother.
const ROUGHER: f64 = 16.0;
/// A PDF whose mean over a cell's two ends is within this share of the CDF's slope is not questioned.
const HARMLESS_MISMATCH: f64 = 1e-4;
/// An end cell this many times denser than the PDF at both its points hides a peak or a pole.
const HIDDEN_PEAK: f64 = 2.0;

/// The slope at each point, from the left and from the right.
pub fn of_points(x: &[f64], y: &[f64]) -> Vec<[f64; 2]> {
    let (count, unit) = (x.len(), x[x.len() - 1] - x[0]);
    let degree = 4.min(count - 1);
    let mut differences: Vec<Vec<f64>> = Vec::new();
    for order in 1..=degree {
        checkpoint();
        let lower = differences.last().map_or(y, Vec::as_slice);
        differences
            .push((0..count - order).map(|i| (lower[i + 1] - lower[i]) / ((x[i + order] - x[i]) / unit)).collect());
    }
    let roughness = |start: usize| differences[degree - 1][start].abs();
    let slope = |start: usize, at: usize| {
        let (mut value, mut slope) = (0.0, 0.0);
        for order in (0..degree).rev() {
            let offset = (x[at] - x[start + order]) / unit;
            value += differences[order][start];
            (slope, value) = (slope * offset + value, value * offset);
        }
        slope / unit
    };
    let at_point = |i: usize| {
        checkpoint_at(i);
        let (first, last) = (i.saturating_sub(degree), i.min(count - 1 - degree));
        let central = i.saturating_sub(degree / 2).min(last);
        let smoothest = (first..=last).min_by(|&a, &b| roughness(a).total_cmp(&roughness(b))).unwrap_or(central);
        if roughness(central) <= ROUGHER * roughness(smoothest) {
            [slope(central, i); 2]
        } else if last - first == degree && roughness(central) > ROUGHER * roughness(first).max(roughness(last)) {
            [slope(first, i), slope(last, i)]
        } else {
            [slope(smoothest, i); 2]
        }
    };
    (0..count).map(at_point).collect()
}

/// The end slopes of any cell of a CDF, as multiples of its mean slope that keep a cubic monotone.
pub fn of_cells(v: &[f64], cdf: &[f64], pdf: Option<&[f64]>) -> impl Fn(usize) -> [f64; 2] {
    let cells = v.len() - 1;
    let secant = move |i: usize| (cdf[i + 1] - cdf[i]) / (v[i + 1] - v[i]);
    let estimates = std::cell::LazyCell::new(move || of_points(v, cdf));
    // A negative estimate means rough data, for which the harmonic mean of the secants is safe.
    let estimate = move |cell: usize, end: usize| {
        let (slope, own) = (estimates[cell + end][1 - end], secant(cell));
        match (cell + 2 * end).checked_sub(1).filter(|&other| other < cells).map(secant) {
            _ if slope >= 0.0 => slope,
            Some(other) => 2.0 * own * other / (own + other),
            None => 0.0,
        }
    };
    let mismatch = move |cell: usize, slopes: [f64; 2]| (0.5 * (slopes[0] + slopes[1]) - secant(cell)).abs();
    move |cell: usize| {
        let estimated = || [estimate(cell, 0), estimate(cell, 1)];
        let slopes = pdf.map_or_else(estimated, |pdf| {
            // Where the density jumps, the one value at that point is wrong for one of the cells.
            let given = |i: usize| [pdf[i], pdf[i + 1]];
            let error = mismatch(cell, given(cell));
            let neighbours = || [cell.wrapping_sub(1), cell + 1].into_iter().filter(|&i| i < cells);
            let stands_out = error > HARMLESS_MISMATCH * secant(cell)
                && neighbours().any(|i| error > ROUGHER * mismatch(i, given(i)));
            let hides_peak = || cells > 4 && secant(cell) > HIDDEN_PEAK * pdf[cell].max(pdf[cell + 1]);
            if stands_out && cells > 4 && error > ROUGHER * mismatch(cell, estimated()) {
                estimated()
            } else if cell == 0 && hides_peak() {
                [estimate(cell, 0), pdf[1]]
            } else if cell + 1 == cells && hides_peak() {
                [pdf[cell], estimate(cell, 1)]
            } else {
                given(cell)
            }
        });
        slopes.map(
            |slope| if secant(cell) > 0.0 && !slope.is_nan() { (slope / secant(cell)).clamp(0.0, 3.0) } else { 1.0 },
        )
    }
}
