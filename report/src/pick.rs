//! Evenly spaced indices along one axis of a dataset.

/// `count` indices of the `total`, from `start` and `step` apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pick {
    pub start: usize,
    pub step: usize,
    pub count: usize,
    pub total: usize,
}

impl Pick {
    pub fn all(total: usize) -> Self {
        Self { start: 0, step: 1, count: total, total }
    }

    /// One index, whose choice does not count as thinning.
    pub fn at(index: usize) -> Self {
        Self { start: index, step: 1, count: 1, total: 1 }
    }

    pub fn first(total: usize, most: usize) -> Self {
        Self { count: total.min(most), ..Self::all(total) }
    }

    /// At most `most` indices across the whole axis; a single one is the middle.
    pub fn spread(total: usize, most: usize) -> Self {
        if total <= most {
            return Self::all(total);
        }
        if most <= 1 {
            return Self { start: total / 2, step: 1, count: 1, total };
        }
        // A few fewer that reach the far end are better than the most that fall short of it.
        let exact = (most / 2..most).rev().find(|&gaps| (total - 1).is_multiple_of(gaps));
        let step = (total - 1).div_ceil(exact.unwrap_or(most - 1));
        Self { start: 0, step, count: (total - 1) / step + 1, total }
    }

    /// Every other one of these indices.
    pub fn halved(self) -> Self {
        Self { step: 2 * self.step, count: self.count.div_ceil(2), ..self }
    }

    pub fn index(self, n: usize) -> usize {
        self.start + n * self.step
    }

    pub fn indices(self) -> impl Iterator<Item = usize> {
        (0..self.count).map(move |n| self.index(n))
    }
}

/// Halves the longest of `picks` until they hold at most `most` elements together.
pub fn fit(picks: &mut [Pick], most: usize) {
    while picks.iter().fold(1, |size, pick| pick.count.saturating_mul(size)) > most.max(1) {
        if let Some(longest) = picks.iter_mut().max_by_key(|pick| pick.count) {
            *longest = longest.halved();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spread_stays_within_the_axis_and_its_bound() {
        for (total, most) in (1..60).flat_map(|total| (1..20).map(move |most| (total, most))) {
            let pick = Pick::spread(total, most);
            assert!((1..=most).contains(&pick.count));
            assert!(pick.index(pick.count - 1) < total);
        }
    }
}
