//! Small linear programmes over mixtures, by the revised simplex method.
//!
//! The unknowns come in blocks. Each block is a mixture of corners, and an oracle names its best
//! corner for any values of its unknowns, so the corners are never listed. For any prices on the
//! rows, the best corners and the priced limits add up to a bound on the maximum. Only that bound is
//! returned. So rounding in the pivots can make it loose, but cannot make it false.
//!
//! One programme is solved for many objectives in turn, each from the basis of the one before.

use std::ops::Range;

use super::dot;
use super::interrupt::checkpoint;
use super::tolerance::{EXACT, NEGLIGIBLE};

/// Breaking a row by its unit costs this many units of the objective, so every programme has a start.
const FINE: f64 = 1e6;
/// A solve takes at most so many pivots for each row and block. More can only be cycling.
const PIVOTS_PER_ROW: usize = 12;
/// A row leaves the basis if it has had no price for so many solves.
const IDLE_SOLVES: usize = 6;
/// So many of the broken rows enter at once.
const ROWS_AT_ONCE: usize = 4;

/// The unknowns that are not 0, with their sizes.
pub type Point = Vec<(usize, f64)>;

/// The best corner of a block for these values of its unknowns, which are counted from 0.
pub type Oracle<'a> = &'a dyn Fn(&[f64]) -> Point;

/// The oracle of a block whose unknowns are shares that add up to 1.
pub fn one_of(values: &[f64]) -> Point {
    let best = (1..values.len()).fold(0, |best, option| if values[option] > values[best] { option } else { best });
    vec![(best, 1.0)]
}

/// The value of a linear form at a point.
pub fn value_at(form: &[f64], point: &[(usize, f64)]) -> f64 {
    point.iter().map(|&(unknown, size)| form[unknown] * size).sum()
}

/// `form · point ≤ limit`, scaled so that 1 is a large breach.
struct Row {
    form: Vec<f64>,
    limit: f64,
    /// The last solve in which it had a price, if it is in the basis.
    last_priced: Option<usize>,
}

enum Variable {
    /// The share of one corner in its block's mixture.
    Corner { block: usize, point: Point },
    /// The room that is left in a row.
    Slack(usize),
    /// How far a row is broken.
    Breach(usize),
}

/// A variable of the basis, with its row of the inverse matrix.
struct Basic {
    variable: Variable,
    amount: f64,
    inverse: Vec<f64>,
}

/// When a solve may stop, in the objective's own terms.
#[derive(Clone, Copy)]
pub struct Aim {
    /// The size of a large change in the objective.
    pub unit: f64,
    /// The bound may be this far above the maximum.
    pub precision: f64,
    /// Any bound that is below this will do.
    pub low_enough: f64,
}

/// A programme and its present basis. Its equations are one for each block, and then the `held` rows.
pub struct Simplex<'a> {
    blocks: Vec<(Range<usize>, Oracle<'a>)>,
    rows: Vec<Row>,
    held: Vec<usize>,
    basis: Vec<Basic>,
    solves: usize,
    /// About how many arithmetic operations it has taken.
    pub work: u64,
}

impl<'a> Simplex<'a> {
    /// Blocks of these sizes, one after the other, with no rows.
    pub fn new(sizes_and_oracles: impl IntoIterator<Item = (usize, Oracle<'a>)>) -> Self {
        let mut blocks: Vec<(Range<usize>, Oracle)> = Vec::new();
        for (size, oracle) in sizes_and_oracles {
            let start = blocks.last().map_or(0, |(unknowns, _)| unknowns.end);
            blocks.push((start..start + size, oracle));
        }
        let mut simplex = Self { blocks, rows: Vec::new(), held: Vec::new(), basis: Vec::new(), solves: 0, work: 0 };
        let (count, nothing) = (simplex.blocks.len(), simplex.zeros());
        for block in 0..count {
            let variable = Variable::Corner { block, point: simplex.best_corner(block, &nothing) };
            let inverse = (0..count).map(|other| f64::from(other == block)).collect();
            simplex.basis.push(Basic { variable, amount: 1.0, inverse });
        }
        simplex
    }

    /// The form that is 0 for every unknown.
    pub fn zeros(&self) -> Vec<f64> {
        vec![0.0; self.blocks.last().map_or(0, |(unknowns, _)| unknowns.end)]
    }

    /// The unknowns of a block.
    pub fn unknowns(&self, block: usize) -> Range<usize> {
        self.blocks[block].0.clone()
    }

    /// Requires `form · point ≤ limit`, where a breach by `unit` is large. The row costs little until it is broken.
    pub fn at_most(&mut self, mut form: Vec<f64>, limit: f64, unit: f64) {
        let factor = 1.0 / unit;
        form.iter_mut().for_each(|entry| *entry *= factor);
        self.work += 2 * form.len() as u64;
        // Without a row, a bound is still true.
        if form.iter().sum::<f64>().is_finite() && (limit * factor).is_finite() {
            self.rows.push(Row { form, limit: limit * factor, last_priced: None });
        }
    }

    /// Requires `form · point ≥ limit`.
    pub fn at_least(&mut self, form: Vec<f64>, limit: f64, unit: f64) {
        self.at_most(form, limit, -unit);
    }

    /// Where the last solve ended. Each block is a true mixture, whatever rounding has done to its shares.
    pub fn point(&self) -> Point {
        let corners = || {
            self.basis.iter().filter_map(|basic| match &basic.variable {
                Variable::Corner { block, point } if basic.amount > 0.0 => Some((*block, point, basic.amount)),
                _ => None,
            })
        };
        let mut totals = vec![0.0; self.blocks.len()];
        corners().for_each(|(block, _, share)| totals[block] += share);
        let mut mixture = Point::new();
        for (block, corner, share) in corners() {
            mixture.extend(corner.iter().map(|&(unknown, size)| (unknown, size * (share / totals[block]))));
        }
        mixture
    }

    /// A number that the objective exceeds at no point that keeps the rows.
    pub fn maximum(&mut self, objective: &[f64], aim: Aim) -> f64 {
        checkpoint();
        self.solves += 1;
        self.release_idle_rows();
        let mut bound = self.optimise(objective, aim);
        while bound > aim.low_enough && self.hold_broken_rows() {
            bound = bound.min(self.optimise(objective, aim));
        }
        bound
    }

    /// A number below which the objective falls at no such point. Any that is above `low_enough` will do.
    pub fn minimum(&mut self, objective: &[f64], aim: Aim) -> f64 {
        let opposite: Vec<_> = objective.iter().map(|entry| -entry).collect();
        -self.maximum(&opposite, Aim { low_enough: -aim.low_enough, ..aim })
    }

    fn best_corner(&self, block: usize, values: &[f64]) -> Point {
        let (unknowns, oracle) = &self.blocks[block];
        let mut corner = oracle(&values[unknowns.clone()]);
        corner.iter_mut().for_each(|(unknown, _)| *unknown += unknowns.start);
        corner
    }

    /// Brings in the rows that the present point breaks most, if it breaks any.
    fn hold_broken_rows(&mut self) -> bool {
        let point = self.point();
        self.work += 3 * (self.rows.len() * point.len()) as u64;
        let loose = self.rows.iter().enumerate().filter(|(_, row)| row.last_priced.is_none());
        let breaches = loose.map(|(index, row)| (index, value_at(&row.form, &point) - row.limit));
        let mut broken: Vec<_> = breaches.filter(|&(_, breach)| breach > NEGLIGIBLE).collect();
        broken.sort_by(|a, b| b.1.total_cmp(&a.1));
        broken.iter().take(ROWS_AT_ONCE).for_each(|&(row, breach)| self.hold(row, breach));
        !broken.is_empty()
    }

    /// Adds a row's equation, with its breach as the new variable of the basis.
    fn hold(&mut self, row: usize, breach: f64) {
        let mut inverse = vec![0.0; self.basis.len()];
        for basic in &mut self.basis {
            if let Variable::Corner { point, .. } = &basic.variable {
                add_multiple(&mut inverse, value_at(&self.rows[row].form, point), &basic.inverse);
            }
            basic.inverse.push(0.0);
        }
        inverse.push(-1.0);
        self.basis.push(Basic { variable: Variable::Breach(row), amount: breach, inverse });
        self.held.push(row);
        self.rows[row].last_priced = Some(self.solves);
    }

    fn release_idle_rows(&mut self) {
        for place in (0..self.basis.len()).rev() {
            let Variable::Slack(row) = self.basis[place].variable else { continue };
            if self.rows[row].last_priced.is_some_and(|solve| solve + IDLE_SOLVES < self.solves) {
                let equation = self.equation_of(row);
                self.basis.swap_remove(place);
                self.basis.iter_mut().for_each(|basic| _ = basic.inverse.swap_remove(equation));
                self.held.swap_remove(equation - self.blocks.len());
                self.rows[row].last_priced = None;
            }
        }
    }

    fn equation_of(&self, row: usize) -> usize {
        self.blocks.len() + self.held.iter().position(|&held| held == row).expect("the row is held")
    }

    /// Pivots until the bound for the rows that are held meets the aim.
    fn optimise(&mut self, objective: &[f64], aim: Aim) -> f64 {
        let fine = FINE * aim.unit;
        let mut bound = f64::INFINITY;
        for _ in 0..PIVOTS_PER_ROW * self.basis.len() {
            let (prices, value) = self.prices_and_value(objective, fine);
            let entering = match self.mispriced_row(&prices, fine, EXACT * aim.unit) {
                Some(variable) => variable,
                None => {
                    let (priced_bound, corner) = self.price(objective, &prices);
                    bound = bound.min(priced_bound);
                    if bound <= aim.low_enough || bound <= value + aim.precision {
                        break;
                    }
                    corner
                }
            };
            if !self.pivot(entering) {
                break;
            }
        }
        bound
    }

    /// The price of each equation, and the objective at the present point, less the fines.
    fn prices_and_value(&self, objective: &[f64], fine: f64) -> (Vec<f64>, f64) {
        let mut prices = vec![0.0; self.basis.len()];
        let mut value = 0.0;
        for basic in &self.basis {
            let worth = match &basic.variable {
                Variable::Corner { point, .. } => value_at(objective, point),
                Variable::Slack(_) => continue,
                Variable::Breach(_) => -fine,
            };
            add_multiple(&mut prices, worth, &basic.inverse);
            value += worth * basic.amount;
        }
        (prices, value)
    }

    /// The slack of a row whose price is below 0, or the breach of one whose price is above the fine.
    fn mispriced_row(&self, prices: &[f64], fine: f64, tolerance: f64) -> Option<Variable> {
        let rounding = tolerance + EXACT * prices.iter().fold(0.0, |most: f64, price| most.max(price.abs()));
        let misses = self.held.iter().zip(&prices[self.blocks.len()..]).map(|(&row, &price)| (row, price));
        let miss = |price: f64| (-price).max(price - fine);
        let (row, price) = misses.max_by(|a, b| miss(a.1).total_cmp(&miss(b.1)))?;
        (miss(price) > rounding).then_some(if price < 0.0 { Variable::Slack(row) } else { Variable::Breach(row) })
    }

    /// The bound at these prices, and the corner that gains most at them.
    fn price(&mut self, objective: &[f64], prices: &[f64]) -> (f64, Variable) {
        let mut values = objective.to_vec();
        let mut bound = 0.0;
        for (&row, &price) in self.held.iter().zip(&prices[self.blocks.len()..]).filter(|(_, price)| **price > 0.0) {
            let row = &mut self.rows[row];
            add_multiple(&mut values, -price, &row.form);
            bound += price * row.limit;
            row.last_priced = Some(self.solves);
            self.work += values.len() as u64;
        }
        self.work += 12 * values.len() as u64;
        let mut best = (f64::NEG_INFINITY, Variable::Corner { block: 0, point: Point::new() });
        for (block, price) in prices[..self.blocks.len()].iter().enumerate() {
            let point = self.best_corner(block, &values);
            let value = value_at(&values, &point);
            bound += value;
            if value - price > best.0 {
                best = (value - price, Variable::Corner { block, point });
            }
        }
        (if bound.is_nan() { f64::INFINITY } else { bound }, best.1)
    }

    /// Brings a variable into the basis, unless no other makes way for it.
    fn pivot(&mut self, entering: Variable) -> bool {
        self.work += 4 * self.basis.len().pow(2) as u64 + 1000;
        let column = self.column(&entering);
        let rates: Vec<_> = self.basis.iter().map(|basic| dot(&basic.inverse, &column)).collect();
        let Some(leaving) = self.first_to_vanish(&rates) else { return false };
        let amount = self.basis[leaving].amount / rates[leaving];
        let inverse: Vec<_> = self.basis[leaving].inverse.iter().map(|entry| entry / rates[leaving]).collect();
        for (basic, &rate) in self.basis.iter_mut().zip(&rates) {
            basic.amount = (basic.amount - rate * amount).max(0.0);
            add_multiple(&mut basic.inverse, -rate, &inverse);
        }
        self.basis[leaving] = Basic { variable: entering, amount, inverse };
        true
    }

    /// A variable's entry in each equation.
    fn column(&self, variable: &Variable) -> Vec<f64> {
        let mut column = vec![0.0; self.basis.len()];
        match variable {
            Variable::Slack(row) => column[self.equation_of(*row)] = 1.0,
            Variable::Breach(row) => column[self.equation_of(*row)] = -1.0,
            Variable::Corner { block, point } => {
                column[*block] = 1.0;
                for (entry, &row) in column[self.blocks.len()..].iter_mut().zip(&self.held) {
                    *entry = value_at(&self.rows[row].form, point);
                }
            }
        }
        column
    }

    /// Harris's rule: of the variables that reach 0 at about the same step, the one that falls fastest.
    fn first_to_vanish(&self, rates: &[f64]) -> Option<usize> {
        let falling = || (0..rates.len()).filter(|&place| rates[place] > NEGLIGIBLE);
        let longest = falling().map(|place| (self.basis[place].amount + EXACT) / rates[place]).reduce(f64::min)?;
        let first = falling().filter(|&place| self.basis[place].amount <= longest * rates[place]);
        first.max_by(|&a, &b| rates[a].total_cmp(&rates[b]))
    }
}

fn add_multiple(sum: &mut [f64], factor: f64, terms: &[f64]) {
    if factor != 0.0 {
        sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random;

    const EXACTLY: Aim = Aim { unit: 1.0, precision: EXACT, low_enough: f64::NEG_INFINITY };

    /// A point of the unit square. Its coordinates are the unknowns 1 and 3.
    fn square<'a>() -> Simplex<'a> {
        Simplex::new([(2, &one_of as Oracle), (2, &one_of)])
    }

    fn form([x, y]: [f64; 2]) -> Vec<f64> {
        vec![0.0, x, 0.0, y]
    }

    #[test]
    fn each_maximum_is_that_of_the_best_vertex() {
        let mut draw = random::uniforms(3, 0);
        let mut direction = move || [draw() - 0.5, draw() - 0.5];
        for _ in 0..20 {
            // Each row keeps the middle of the square.
            let mut lines: Vec<_> = (0..8).map(|_| direction()).map(|[a, b]| ([a, b], 0.5 * (a + b) + 0.1)).collect();
            let mut simplex = square();
            lines.iter().for_each(|&(normal, limit)| simplex.at_most(form(normal), limit, 1.0));
            lines.extend([([1.0, 0.0], 1.0), ([0.0, 1.0], 1.0), ([-1.0, 0.0], 0.0), ([0.0, -1.0], 0.0)]);
            let crossings = lines.iter().flat_map(|&([a, b], e)| {
                lines.iter().map(move |&([c, d], f)| [e * d - b * f, a * f - e * c].map(|x| x / (a * d - b * c)))
            });
            let is_inside = |point: &[f64; 2]| lines.iter().all(|(normal, limit)| dot(normal, point) <= limit + 1e-12);
            let vertices: Vec<_> = crossings.filter(is_inside).collect();
            for objective in (0..20).map(|_| direction()) {
                let best = vertices.iter().map(|vertex| dot(vertex, &objective)).fold(f64::NEG_INFINITY, f64::max);
                assert!((simplex.maximum(&form(objective), EXACTLY) - best).abs() < 1e-8);
                assert!((value_at(&form(objective), &simplex.point()) - best).abs() < 1e-8);
            }
        }
    }

    #[test]
    fn rows_that_contradict_each_other_put_the_minimum_above_the_maximum() {
        let mut simplex = square();
        simplex.at_most(form([1.0, 1.0]), 0.9, 1.0);
        simplex.at_least(form([1.0, 0.5]), 0.901, 1.0);
        assert!(simplex.maximum(&form([0.0, 1.0]), EXACTLY) < 0.0);
        assert!(simplex.minimum(&form([0.0, 1.0]), Aim { low_enough: f64::INFINITY, ..EXACTLY }) > 1.0);
    }
}
