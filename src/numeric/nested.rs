//! Averaging over a random partition whose cuts appear in a fixed order.

/// The expected block average of each item in a row.
///
/// One uniform draw `t` decides all cuts: the cut before item `i` is made if `t < chance[i]`.
/// Each block `first..end` between cuts gets `average(first, end)`, and items before the first cut
/// get 0. The blocks that can occur form a tree, so one pass with a stack visits them all.
pub fn expected_average(chance: &[f64], average: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let count = chance.len();
    let mut blocks = Vec::with_capacity(2 * count);
    // Each open block is its first item and the greatest chance of a cut inside it.
    let mut open: Vec<(usize, f64)> = Vec::new();
    for end in 0..=count {
        let closing = chance.get(end).copied().unwrap_or(f64::INFINITY);
        while let Some(&(first, inside)) = open.last() {
            let probability = chance[first].min(closing) - inside;
            if probability > 0.0 {
                blocks.push((first, end, probability * average(first, end)));
            }
            let below = open.len() - 1;
            if chance[first] > closing {
                open[below].1 = closing;
                break;
            }
            open.pop();
            if below > 0 {
                open[below - 1].1 = chance[first];
            }
        }
        open.push((end, 0.0));
    }
    // A block comes after all blocks inside it, so the reverse order meets the outer ones first.
    let mut result = vec![0.0; count];
    let mut around: Vec<(usize, f64)> = Vec::new();
    for item in (0..count).rev() {
        while around.last().is_some_and(|block| block.0 > item) {
            around.pop();
        }
        while let Some((first, _, share)) = blocks.pop_if(|block| block.1 > item) {
            around.push((first, share + around.last().map_or(0.0, |block| block.1)));
        }
        result[item] = around.last().map_or(0.0, |block| block.1);
    }
    result
}

/// The maximum over any range of a fixed row, in constant time.
#[derive(Debug)]
pub struct RangeMax(Vec<Vec<f64>>);

impl RangeMax {
    /// Tabulates the maxima over ranges whose length is a power of two.
    pub fn new(values: Vec<f64>) -> Self {
        let (count, mut levels) = (values.len(), vec![values]);
        while 1 << levels.len() <= count {
            let (last, half) = (&levels[levels.len() - 1], 1 << (levels.len() - 1));
            levels.push(last.iter().zip(&last[half..]).map(|(a, b)| a.max(*b)).collect());
        }
        Self(levels)
    }

    /// The maximum over `first..end`; 0 if that is empty.
    pub fn over(&self, first: usize, end: usize) -> f64 {
        if end <= first {
            return 0.0;
        }
        let level = (end - first).ilog2() as usize;
        self.0[level][first].max(self.0[level][end - (1 << level)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_an_enumeration_of_the_draw() {
        let chance = [0.3, 0.1, 0.8, 0.8, 0.0, 0.5, 0.2, 1.0, 0.4];
        let average = |first: usize, end: usize| (first * first + 3 * end) as f64;
        for (item, got) in expected_average(&chance, average).into_iter().enumerate() {
            let outcomes = (0..10).filter_map(|tenth| {
                let cut = |i: &usize| chance[*i] > 0.05 + 0.1 * f64::from(tenth);
                Some(average((0..=item).rev().find(cut)?, (item + 1..9).find(cut).unwrap_or(9)))
            });
            assert!((got - outcomes.sum::<f64>() / 10.0).abs() < 1e-12);
        }
    }
}
