//! What a trace keeps of one matrix.

use super::matrix::Matrix;
use crate::modular::sparse::{Rows, Triangle};
use serde::{Deserialize, Serialize};

const SHARED_ENTRIES: usize = if cfg!(test) { 200 } else { 40_000 };

/// One matrix, cut down to what its useful rows need.
#[derive(Serialize, Deserialize)]
pub struct Step {
    pub reducers: Triangle,
    pub rows: Rows,
    /// What each row becomes.
    pub outputs: Rows,
    /// Whether the rows are monic already, and only their tails are reduced.
    pub tails_only: bool,
    /// The polynomials that no later step needs.
    pub expired: Vec<usize>,
}

impl Step {
    /// Whether its rows are worth sharing among threads.
    pub fn is_large(&self) -> bool {
        self.reducers.rows.columns.len() + self.outputs.entries() > SHARED_ENTRIES
    }

    /// The rows at `sources` became the `outputs`, by the reducers that are `used`.
    pub fn new(matrix: &Matrix, used: &[bool], sources: Vec<usize>, mut outputs: Rows) -> Self {
        debug_assert_eq!(sources.len(), outputs.list.len(), "each row has one output");
        let mut reducers = (matrix.reducers.rows).select((0..used.len()).filter(|&k| used[k]));
        let mut rows = matrix.rows.select(sources);

        // Only the columns that occur are kept, in their order.
        let mut renumbered = vec![0_u32; matrix.reducers.width()];
        for part in [&reducers, &rows, &outputs] {
            part.all_columns()
                .for_each(|column| renumbered[column as usize] = 1);
        }
        let mut width = 0;
        for entry in &mut renumbered {
            width += std::mem::replace(entry, width);
        }
        for part in [&mut reducers, &mut rows, &mut outputs] {
            part.renumber(&renumbered);
        }

        Self {
            reducers: Triangle::new(reducers, width as usize),
            rows,
            outputs,
            tails_only: false,
            expired: Vec::new(),
        }
    }
}
