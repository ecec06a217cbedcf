//! Checking the columns of a grid, and putting its rows in order.

use crate::error::{Result, check_finite, check_paired, refuse, show};
use crate::numeric::interrupt::{checkpoint, sort_by};
use crate::numeric::largest;
use crate::numeric::tolerance::TIE;

/// A PDF from differences or a spline may dip below 0 by this share of its peak.
const NEGATIVE_NOISE: f64 = 1e-4;

/// A grid whose abilities strictly rise.
pub struct Rows {
    pub v: Vec<f64>,
    pub cdf: Option<Vec<f64>>,
    pub pdf: Option<Vec<f64>>,
}

impl Rows {
    /// Sorts the rows by ability and drops repeated ones.
    pub fn read(v: &[f64], cdf: Option<&[f64]>, pdf: Option<&[f64]>) -> Result<Self> {
        let columns: Vec<_> =
            [("cdf", cdf), ("pdf", pdf)].into_iter().filter_map(|(name, values)| Some((name, values?))).collect();
        if columns.is_empty() {
            refuse!("from_grid got neither cdf nor pdf; give one of them, or both");
        }
        for &(name, values) in &columns {
            if values.len() + 1 == v.len() {
                refuse!(
                    "{name} has {} values but v has {}, like a histogram and its bin edges; \
                     for a histogram use Distribution.piecewise_uniform(edges, masses)",
                    values.len(),
                    v.len()
                );
            }
            check_paired(name, values.len(), "v", v.len())?;
        }
        check_finite("v", v)?;
        check_finite("cdf", cdf.unwrap_or_default())?;
        check_density(pdf.unwrap_or_default())?;
        let order = if v.is_sorted_by(|a, b| a < b) { None } else { Some(distinct_rows(v, &columns)?) };
        checkpoint();
        let arrange = |values: &[f64]| {
            order.as_ref().map_or_else(|| values.to_vec(), |order| order.iter().map(|&i| values[i]).collect())
        };
        let mut rows = Self { v: arrange(v), cdf: cdf.map(arrange), pdf: pdf.map(arrange) };
        if rows.v.len() < 2 {
            refuse!("v has {} different values; a grid needs at least 2 (for one ability, use discrete)", rows.v.len());
        }
        rows.pdf.iter_mut().flatten().for_each(|f| *f = f.max(0.0));
        Ok(rows)
    }
}

fn check_density(pdf: &[f64]) -> Result<()> {
    let noise = NEGATIVE_NOISE * largest(pdf.iter().copied().filter(|f| f.is_finite()));
    match pdf.iter().position(|f| f.is_nan() || *f < -noise) {
        Some(i) if pdf[i].is_nan() => refuse!("pdf[{i}] is NaN; every value must be a number, so drop or fill it"),
        Some(i) => refuse!("pdf[{i}] is {}; a density must not be negative", show(pdf[i])),
        None => Ok(()),
    }
}

/// The index of one row for each ability, in rising order. Repeated rows must agree.
fn distinct_rows(v: &[f64], columns: &[(&str, &[f64])]) -> Result<Vec<usize>> {
    let mut order: Vec<(f64, usize)> = v.iter().copied().zip(0..).collect();
    sort_by(&mut order, &|(a, i), (b, j)| a.total_cmp(b).then(i.cmp(j)));
    for (&(ability, i), &(next, j)) in order.iter().zip(order.iter().skip(1)) {
        if ability != next {
            continue;
        }
        for (name, values) in columns {
            if values[i] != values[j] && (values[i] - values[j]).abs() > TIE * values[i].min(values[j]).abs() {
                refuse!(
                    "v[{i}] and v[{j}] are both {}, but {name} is {} at one and {} at the other; \
                     keep one row, or build a jump with discrete, piecewise_uniform or mixture",
                    show(v[i]),
                    show(values[i]),
                    show(values[j])
                );
            }
        }
    }
    order.dedup_by_key(|&mut (ability, _)| ability);
    Ok(order.into_iter().map(|(_, i)| i).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_sorted_and_repeats_dropped() {
        let rows = Rows::read(&[2.0, 0.0, 1.0, 2.0], None, Some(&[1.0, -1e-9, 0.5, 1.0])).unwrap();
        assert_eq!(rows.v, [0.0, 1.0, 2.0]);
        assert_eq!(rows.pdf.unwrap(), [0.0, 0.5, 1.0]);
    }

    #[test]
    fn repeats_that_disagree_are_refused() {
        let error = Rows::read(&[0.0, 1.0, 1.0], Some(&[0.0, 0.5, 1.0]), None).err().unwrap();
        assert!(error.to_string().starts_with("v[1] and v[2] are both 1"));
    }
}
