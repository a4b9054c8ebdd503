//! Maximum-weight bipartite matching, for the handful of items that a few reactions have.

use smallvec::{SmallVec, smallvec};

/// The greatest total weight of giving each row its own column, by the Hungarian method with
/// potentials. There are at least as many columns as rows.
pub(super) fn assign(rows: usize, columns: usize, weight: impl Fn(usize, usize) -> u8) -> u64 {
    if rows <= 1 {
        return (0..columns * rows).map(|column| weight(0, column)).max().map_or(0, u64::from);
    }
    if rows == 2 {
        // The best pair of columns has one before the other.
        let (mut best_before, mut best) = ([weight(0, 0), weight(1, 0)].map(u64::from), 0);
        for column in 1..columns {
            let here = [weight(0, column), weight(1, column)].map(u64::from);
            best = best.max(best_before[0] + here[1]).max(best_before[1] + here[0]);
            best_before = [best_before[0].max(here[0]), best_before[1].max(here[1])];
        }
        return best;
    }
    #[derive(Clone, Copy, Default)]
    struct Column {
        row: Option<usize>,
        potential: i64,
        distance: i64,
        previous: usize,
        visited: bool,
    }
    // The last column is a dummy that holds the row being placed.
    let mut table: SmallVec<[Column; 8]> = smallvec![Column::default(); columns + 1];
    let mut potentials: SmallVec<[i64; 8]> = smallvec![0; rows];
    for new_row in 0..rows {
        table.iter_mut().for_each(|column| (column.distance, column.visited) = (i64::MAX, false));
        table[columns].row = Some(new_row);
        let mut at = columns;
        while let Some(row) = table[at].row {
            table[at].visited = true;
            let (mut step, mut nearest) = (i64::MAX, 0);
            for (index, column) in table[..columns].iter_mut().enumerate().filter(|c| !c.1.visited)
            {
                let cost = -i64::from(weight(row, index)) - potentials[row] - column.potential;
                if cost < column.distance {
                    (column.distance, column.previous) = (cost, at);
                }
                if column.distance < step {
                    (step, nearest) = (column.distance, index);
                }
            }
            for column in &mut table {
                match column.row.filter(|_| column.visited) {
                    Some(row) => {
                        potentials[row] += step;
                        column.potential -= step;
                    }
                    None => column.distance -= step,
                }
            }
            at = nearest;
        }
        while at != columns {
            let previous = table[at].previous;
            table[at].row = table[previous].row;
            at = previous;
        }
    }
    (0..columns).filter_map(|column| Some(u64::from(weight(table[column].row?, column)))).sum()
}
