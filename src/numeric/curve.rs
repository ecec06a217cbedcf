//! A non-decreasing piecewise polynomial, with jumps allowed between its pieces.

use std::sync::OnceLock;

use super::gauss;
use super::panel::{self, ORDER, Panel, Row};
use crate::error::{Result, check_finite, refuse};

/// The pieces of a [`Curve`], as plain numbers. Pickles hold exactly these.
#[derive(Clone, Debug, PartialEq)]
pub struct Pieces {
    /// Where pieces meet, with both ends of the domain.
    pub breaks: Vec<f64>,
    /// The values at the two ends of each piece.
    pub ends: Vec<[f64; 2]>,
    /// For each piece, 4 coefficients of powers of `t` in `[0, 1]`, or 16 with `t` in `[-1, 1]`.
    pub coefficients: Vec<f64>,
}

impl Pieces {
    /// No pieces yet; the first will start at `start`.
    pub fn starting_at(start: f64) -> Self {
        Self { breaks: vec![start], ends: Vec::new(), coefficients: Vec::new() }
    }

    /// Makes room for this many cubics.
    pub fn reserve_cubics(&mut self, count: usize) {
        self.breaks.reserve_exact(count);
        self.ends.reserve_exact(count);
        self.coefficients.reserve_exact(4 * count);
    }

    #[inline]
    fn push(&mut self, end: f64, values: [f64; 2], coefficients: &[f64]) {
        self.breaks.push(end);
        self.ends.push(values);
        self.coefficients.extend_from_slice(coefficients);
    }

    /// Appends a piece of degree 15.
    pub fn push_panel(&mut self, end: f64, values: [f64; 2], panel: &Panel) {
        self.push(end, values, &panel.powers());
    }

    /// Appends a straight piece to pieces of degree 15.
    pub fn push_line(&mut self, end: f64, values: [f64; 2]) {
        let mut line = [0.0; ORDER];
        (line[0], line[1]) = (0.5 * (values[0] + values[1]), 0.5 * (values[1] - values[0]));
        self.push(end, values, &line);
    }

    /// Appends a constant to pieces of degree 15, or lengthens the last piece if it is that constant.
    pub fn push_flat(&mut self, end: f64, value: f64) {
        if self.ends.last() == Some(&[value; 2]) {
            self.breaks[self.ends.len()] = end;
        } else {
            self.push_line(end, [value; 2]);
        }
    }

    /// Appends a cubic. `slopes` are its end slopes as multiples of its mean slope.
    #[inline]
    pub fn push_cubic(&mut self, end: f64, values: [f64; 2], slopes: [f64; 2]) {
        let (rise, [left, right]) = (values[1] - values[0], slopes);
        self.push(
            end,
            values,
            &[values[0], rise * left, rise * (3.0 - 2.0 * left - right), rise * (left + right - 2.0)],
        );
    }

    /// Checks pieces that come from outside.
    pub fn check(&self) -> Result<()> {
        let count = self.ends.len();
        let sized = count > 0
            && self.breaks.len() == count + 1
            && [4 * count, ORDER * count].contains(&self.coefficients.len());
        if !(sized && self.breaks.is_sorted() && self.ends.as_flattened().is_sorted()) {
            refuse!("the stored curve is damaged: its pieces do not fit together");
        }
        check_finite("breaks", &self.breaks)?;
        check_finite("ends", self.ends.as_flattened())?;
        check_finite("coefficients", &self.coefficients)
    }
}

/// A non-decreasing function, continuous from the right, and constant outside its domain.
#[derive(Debug)]
pub struct Curve {
    pieces: Pieces,
    cubic: bool,
    /// The piece at the start of each of many equal buckets, for a direct look-up.
    buckets: Vec<u32>,
    buckets_per_unit: f64,
    areas: OnceLock<Vec<f64>>,
}

impl From<Pieces> for Curve {
    fn from(pieces: Pieces) -> Self {
        let count = pieces.ends.len();
        let size = (8 * count).clamp(1, count.max(512));
        let (start, width) = (pieces.breaks[0], pieces.breaks[count] - pieces.breaks[0]);
        let buckets_per_unit = if width > 0.0 { size as f64 / width } else { 0.0 };
        let mut buckets = Vec::with_capacity(size + 2);
        for (piece, &x) in pieces.breaks[1..count].iter().enumerate() {
            let bucket = (((x - start) * buckets_per_unit) as usize).min(size);
            buckets.resize(buckets.len().max(bucket + 1), piece as u32);
        }
        buckets.resize(size + 2, count as u32 - 1);
        Self {
            cubic: pieces.coefficients.len() == 4 * count,
            pieces,
            buckets,
            buckets_per_unit,
            areas: OnceLock::new(),
        }
    }
}

impl Curve {
    /// Straight lines through `(breaks[i], values[i])`.
    pub fn linear(breaks: &[f64], values: &[f64]) -> Self {
        let mut pieces = Pieces::starting_at(breaks[0]);
        for i in 1..breaks.len() {
            pieces.push_cubic(breaks[i], [values[i - 1], values[i]], [1.0, 1.0]);
        }
        pieces.into()
    }

    /// The same curve. If all its pieces are straight, it is stored in a quarter of the numbers.
    pub fn compact(self) -> Self {
        if !(0..self.ends().len()).all(|piece| self.is_straight(piece)) {
            return self;
        }
        let mut lines = Pieces::starting_at(self.breaks()[0]);
        for (&end, &values) in self.breaks()[1..].iter().zip(self.ends()) {
            lines.push_cubic(end, values, [1.0, 1.0]);
        }
        lines.into()
    }

    /// The numbers that define the curve.
    pub fn pieces(&self) -> &Pieces {
        &self.pieces
    }

    /// Where pieces meet, with both ends of the domain.
    pub fn breaks(&self) -> &[f64] {
        &self.pieces.breaks
    }

    /// The values at the two ends of each piece.
    pub fn ends(&self) -> &[[f64; 2]] {
        &self.pieces.ends
    }

    /// The ends of the domain.
    pub fn domain(&self) -> (f64, f64) {
        (self.breaks()[0], self.breaks()[self.ends().len()])
    }

    /// The least and the greatest value.
    pub fn range(&self) -> (f64, f64) {
        (self.ends()[0][0], self.ends()[self.ends().len() - 1][1])
    }

    /// The coefficients of one piece.
    pub fn coefficients(&self, piece: usize) -> &[f64] {
        let order = if self.cubic { 4 } else { ORDER };
        &self.pieces.coefficients[order * piece..order * (piece + 1)]
    }

    /// Whether a piece is exactly straight.
    pub fn is_straight(&self, piece: usize) -> bool {
        self.coefficients(piece)[2..].iter().all(|&c| c == 0.0)
    }

    /// The ends of the straight pieces. A sampled function's jumps and kinks are among them.
    pub fn corners(&self) -> impl Iterator<Item = f64> {
        let straight = (0..self.ends().len()).filter(|&piece| self.is_straight(piece));
        straight.flat_map(|piece| [self.breaks()[piece], self.breaks()[piece + 1]])
    }

    /// The piece that holds `x`; at a break, the one on the right.
    #[inline(always)]
    pub fn locate(&self, x: f64) -> usize {
        let bucket = (((x - self.breaks()[0]) * self.buckets_per_unit) as u32 as usize).min(self.buckets.len() - 2);
        let (first, last) = (self.buckets[bucket] as usize, self.buckets[bucket + 1] as usize);
        if last - first <= 1 {
            return first + usize::from((x >= self.breaks()[last]) & (last > first));
        }
        first + self.breaks()[first + 1..=last].partition_point(|&b| b <= x)
    }

    /// The value at `x` of one piece, held constant beyond its ends.
    #[inline(always)]
    pub fn value_in(&self, piece: usize, x: f64) -> f64 {
        let (low, high, [start, end]) = (self.breaks()[piece], self.breaks()[piece + 1], self.ends()[piece]);
        if x >= high {
            return end;
        }
        if x <= low {
            return start;
        }
        let t = (x - low) / (high - low);
        let value = if self.cubic {
            let c = &self.pieces.coefficients.as_chunks::<4>().0[piece];
            c[0] + t * (c[1] + t * (c[2] + t * c[3]))
        } else {
            panel::evaluate(&self.pieces.coefficients.as_chunks().0[piece], 2.0 * t - 1.0)
        };
        if value < start {
            start
        } else if value > end {
            end
        } else {
            value
        }
    }

    /// The value at `x`.
    #[inline(always)]
    pub fn value(&self, x: f64) -> f64 {
        self.value_in(self.locate(x), x)
    }

    /// The limit at `x` from the left.
    pub fn value_before(&self, x: f64) -> f64 {
        self.value_in(self.locate(x.next_down()), x)
    }

    /// The value, slope and second derivative of one piece at `x`.
    #[inline(always)]
    pub fn expand_in(&self, piece: usize, x: f64) -> [f64; 3] {
        let (low, width) = (self.breaks()[piece], self.breaks()[piece + 1] - self.breaks()[piece]);
        if width <= 0.0 {
            return [self.ends()[piece][1], 0.0, 0.0];
        }
        let t = ((x - low) / width).clamp(0.0, 1.0);
        if self.cubic {
            let c = &self.pieces.coefficients.as_chunks::<4>().0[piece];
            let slope = (c[1] + t * (2.0 * c[2] + 3.0 * t * c[3])) / width;
            return [self.value_in(piece, x), slope, (2.0 * c[2] + 6.0 * t * c[3]) / width / width];
        }
        let c: &Row = &self.pieces.coefficients.as_chunks().0[piece];
        let derive =
            |c: &Row| -> Row { std::array::from_fn(|k| if k + 1 < ORDER { (k + 1) as f64 * c[k + 1] } else { 0.0 }) };
        let (first, t, rate) = (derive(c), 2.0 * t - 1.0, 2.0 / width);
        [self.value_in(piece, x), panel::evaluate(&first, t) * rate, panel::evaluate(&derive(&first), t) * rate * rate]
    }

    /// The value, slope and second derivative at `x`, from the right.
    #[inline(always)]
    pub fn expand(&self, x: f64) -> [f64; 3] {
        self.expand_in(self.locate(x), x)
    }

    /// Where one piece takes the value `y`.
    pub fn inverse_in(&self, piece: usize, y: f64) -> f64 {
        self.inverse_near(piece, y, f64::NAN)
    }

    /// The same by Newton's method inside a shrinking bracket, from `guess` if that is in the piece.
    pub fn inverse_near(&self, piece: usize, y: f64, guess: f64) -> f64 {
        let (mut low, mut high, [start, end]) = (self.breaks()[piece], self.breaks()[piece + 1], self.ends()[piece]);
        if y <= start {
            return low;
        }
        if y >= end {
            return high;
        }
        let mut x =
            if low < guess && guess < high { guess } else { low + (high - low) * ((y - start) / (end - start)) };
        for step in 0..120 {
            let [value, slope, bend] = self.expand_in(piece, x);
            if (value - y).abs() <= 0.5 * f64::EPSILON * y.abs() {
                break;
            }
            if value < y {
                low = x
            } else {
                high = x
            }
            // The root of the local parabola, which is near also where the slope vanishes.
            let parabola = slope * slope - 2.0 * (value - y) * bend;
            let next = x - (value - y) / if parabola > 0.0 { 0.5 * (slope + parabola.sqrt()) } else { slope };
            if (next - x).abs() <= f64::EPSILON * x.abs() || high - low <= f64::EPSILON * high.abs() {
                break;
            }
            x = if step < 30 && low < next && next < high { next } else { 0.5 * (low + high) };
        }
        x
    }

    /// The least `x` whose value is at least `y`; the end of the domain if there is none.
    pub fn inverse(&self, y: f64) -> f64 {
        self.inverse_in(self.ends().partition_point(|e| e[1] < y).min(self.ends().len() - 1), y)
    }

    /// The greatest `x` whose value from the left is at most `y`.
    pub fn last_at_most(&self, y: f64) -> f64 {
        match self.ends().partition_point(|e| e[1] <= y) {
            piece if piece == self.ends().len() => self.domain().1,
            piece => self.inverse_in(piece, y),
        }
    }

    fn area_in(&self, piece: usize, low: f64, high: f64) -> f64 {
        (high - low) * gauss::mean(if self.cubic { 2 } else { ORDER / 2 }, low, high, |x| self.value_in(piece, x))
    }

    /// The integral from `low` to `high` within the domain. A narrow range loses no digits.
    pub fn area(&self, low: f64, high: f64) -> f64 {
        if high <= low {
            return 0.0;
        }
        let (first, last, breaks) = (self.locate(low), self.locate(high), self.breaks());
        if first == last {
            return self.area_in(first, low, high);
        }
        let areas = self.areas.get_or_init(|| {
            let running = (0..self.ends().len()).scan(0.0, |sum, i| {
                super::interrupt::checkpoint_at(i);
                *sum += self.area_in(i, breaks[i], breaks[i + 1]);
                Some(*sum)
            });
            running.collect()
        });
        self.area_in(first, low, breaks[first + 1])
            + (areas[last - 1] - areas[first])
            + self.area_in(last, breaks[last], high)
    }

    /// The mean from `low` to `high`; the value at `low` if they are equal.
    pub fn mean(&self, low: f64, high: f64) -> f64 {
        if high <= low {
            return self.value(low);
        }
        (self.area(low, high) / (high - low)).max(self.value(low)).min(self.value_before(high))
    }
}
