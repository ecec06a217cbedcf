//! The range in which an effort, a cut or a slope is known to lie.

/// The numbers from `low` to `high`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub fn width(self) -> f64 {
        self.high - self.low
    }
}

/// The numbers rise from item to item, so each range also limits its neighbours. Returns false if one is then empty.
pub fn align<T>(items: &mut [T], range_of: fn(&mut T) -> &mut Interval) -> bool {
    let mut low = f64::NEG_INFINITY;
    for range in items.iter_mut().map(range_of) {
        low = low.max(range.low);
        range.low = low;
    }
    let mut high = f64::INFINITY;
    for range in items.iter_mut().rev().map(range_of) {
        high = high.min(range.high);
        range.high = high;
    }
    items.iter_mut().map(range_of).all(|range| range.low <= range.high)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lows_pass_upwards_and_highs_downwards() {
        let ranges = |ends: [[f64; 2]; 3]| ends.map(|[low, high]| Interval { low, high });
        let mut rising = ranges([[2.0, 9.0], [0.0, 9.0], [3.0, 5.0]]);
        assert!(align(&mut rising, |range| range));
        assert_eq!(rising, ranges([[2.0, 5.0], [2.0, 5.0], [3.0, 5.0]]));
        assert!(!align(&mut ranges([[6.0, 9.0], [0.0, 9.0], [3.0, 5.0]]), |range| range));
    }
}
