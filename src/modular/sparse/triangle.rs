//! Rows with different leads, in the order and the bundles in which they reduce another row.

use super::{Row, Rows};
use serde::{Deserialize, Serialize};

/// The most rows that are subtracted in one pass.
pub const BUNDLE: usize = 8;
/// Fewer common columns do not repay the bookkeeping.
const LEAST_COMMON: u32 = if cfg!(test) { 2 } else { 12 };

/// A row's place in its bundle.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Link {
    /// So many last columns wait for the end of the bundle. They lie beyond all its leads.
    pub deferred: u32,
    /// How many rows earlier the previous member comes; zero for the first.
    pub back: u32,
    pub is_last: bool,
}

/// Monic rows by ascending lead, and the columns in which none leads.
#[derive(Serialize, Deserialize)]
pub struct Triangle {
    pub rows: Rows,
    pub links: Vec<Link>,
    pub free: Vec<u32>,
}

/// The rows of one strip that may yet be joined by another.
#[derive(Clone, Copy, Default)]
struct OpenBundle {
    last: usize,
    count: usize,
    common: u32,
}

impl Triangle {
    /// The columns of each row must ascend, and lie below `width`.
    pub fn new(mut rows: Rows, width: usize) -> Self {
        let mut leaders: Vec<u32> = vec![u32::MAX; width];
        for (index, row) in (0..).zip(&rows.list) {
            leaders[row.lead as usize] = index;
        }

        let mut list = Vec::with_capacity(rows.list.len());
        let mut free = Vec::new();
        for (column, index) in (0..).zip(leaders) {
            match rows.list.get(index as usize) {
                Some(&row) => list.push(row),
                None => free.push(column),
            }
        }
        debug_assert_eq!(
            list.len(),
            rows.list.len(),
            "no two rows lead in one column"
        );
        rows.list = list;
        Self {
            free,
            links: bundled(&rows),
            rows,
        }
    }

    /// All columns lie below this.
    pub fn width(&self) -> usize {
        let last_lead = self.rows.list.last().map(|row| row.lead);
        last_lead
            .max(self.free.last().copied())
            .map_or(0, |column| column as usize + 1)
    }

    pub fn free_from(&self, start: u32) -> &[u32] {
        &self.free[self.free.partition_point(|&column| column < start)..]
    }

    pub fn leading_in(&self, column: u32) -> Option<&Row> {
        let list = &self.rows.list;
        let index = list.binary_search_by_key(&column, |row| row.lead).ok()?;
        Some(&list[index])
    }
}

/// A row joins the open bundle of its strip if they have over half of their columns in common.
fn bundled(rows: &Rows) -> Vec<Link> {
    let mut links = vec![Link::default(); rows.list.len()];
    let mut open = vec![OpenBundle::default(); rows.strips.len()];
    for (index, row) in rows.list.iter().enumerate() {
        let bundle = &mut open[row.strip as usize];
        // The row's own tail lies beyond its lead, which is the greatest so far.
        let common = bundle.common.min(row.length);
        if bundle.count < BUNDLE
            && common >= LEAST_COMMON
            && 2 * common > bundle.common.max(row.length)
        {
            links[index].back = (index - bundle.last) as u32;
            bundle.count += 1;
            bundle.common = common;
        } else {
            close(bundle, &mut links);
            bundle.count = 1;
            bundle.common = row.length;
        }
        bundle.last = index;
    }
    open.iter().for_each(|bundle| close(bundle, &mut links));
    links
}

fn close(bundle: &OpenBundle, links: &mut [Link]) {
    if bundle.count < 2 {
        return;
    }
    let mut index = bundle.last;
    links[index].is_last = true;
    for _ in 0..bundle.count {
        links[index].deferred = bundle.common;
        index -= links[index].back as usize;
    }
}
