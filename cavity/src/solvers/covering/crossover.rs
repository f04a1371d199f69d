//! The best parts of two sets of columns, joined into one. `local::splice` does the same for histories.

use super::program::Row;
use crate::solvers::disjoint::DisjointSets;

/// Takes into `cover` every cluster of differences in which `other` covers all rows at no higher
/// cost. Returns what that saves.
pub(super) fn take_gains(rows: &[Row], costs: &[i64], cover: &mut [bool], other: &[bool]) -> i64 {
    let (mut clusters, mut spoilt) = (DisjointSets::new(cover.len()), Vec::new());
    for row in rows {
        let entries = || {
            row.entries
                .iter()
                .map(|&(column, weight)| (column as usize, weight))
        };
        let (mut in_both, mut in_other) = (0, 0);
        for (column, weight) in entries().filter(|&(column, _)| other[column]) {
            in_other += weight;
            in_both += weight * i64::from(cover[column]);
        }
        // A row that the common columns cover ties no clusters together.
        let mut differing = entries().filter(|&(column, _)| cover[column] != other[column]);
        if in_both < row.need
            && let Some((first, _)) = differing.next()
        {
            differing.for_each(|(column, _)| clusters.join(first, column));
            spoilt.extend((in_other < row.need).then_some(first));
        }
    }

    let differing =
        Vec::from_iter((0..cover.len()).filter(|&column| cover[column] != other[column]));
    let mut savings = vec![0; cover.len()];
    for &column in &differing {
        savings[clusters.root(column)] += if cover[column] {
            costs[column]
        } else {
            -costs[column]
        };
    }
    for column in spoilt {
        savings[clusters.root(column)] = -1;
    }
    // Equal clusters are taken too, so that the next run starts elsewhere.
    for column in differing {
        cover[column] ^= savings[clusters.root(column)] >= 0;
    }
    savings.iter().filter(|&&saving| saving > 0).sum()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::RngExt;

    use super::*;
    use crate::control::stream;
    use crate::model::samples::seeded;

    const COLUMNS: usize = 12;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_result_is_a_cover_no_dearer_than_either_cover(seed: u64) {
            let mut rng = stream(seed, 0);
            let [before, other] = [(); 2].map(|()| [(); COLUMNS].map(|()| rng.random_bool(0.7)));
            let costs = [(); COLUMNS].map(|()| rng.random_range(0..4));
            let held = |row: &Row, set: &[bool]| -> i64 {
                row.entries.iter().map(|&(column, weight)| weight * i64::from(set[column as usize])).sum()
            };
            let row = |first: u32| Row {
                entries: (first..first + 3).map(|column| (column, rng.random_range(1..3))).collect(),
                need: 2,
                unit: 1.0,
                dual: 0.0,
            };
            let rows: Vec<Row> = (0..10).map(row).filter(|row| held(row, &before) >= row.need).collect();
            let covers = |set: &[bool]| rows.iter().all(|row| held(row, set) >= row.need);
            let cost = |set: &[bool]| -> i64 { (0..COLUMNS).map(|at| costs[at] * i64::from(set[at])).sum() };

            let mut after = before;
            let saved = take_gains(&rows, &costs, &mut after, &other);
            prop_assert!(covers(&after) && saved >= 0);
            prop_assert_eq!(cost(&after), cost(&before) - saved);
            prop_assert!(!covers(&other) || cost(&after) <= cost(&other));
        }
    }
}
