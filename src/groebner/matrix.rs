//! Symbolic preprocessing: the rows and columns of one reduction, without any coefficient.
//!
//! Unless the system is homogeneous, a matrix has most of the monomials of the one before it. So
//! the reducers are kept, and only those of the new monomials are multiplied out and looked up.

use super::divisors::Divisors;
use super::draft::{DraftRows, Multiple};
use super::monomial::{Layout, Stop};
use super::supports::Supports;
use super::table::Table;
use crate::modular::sparse::{Row, Rows, Triangle};
use rayon::prelude::*;

/// So many monomials are worth a thread, to find their divisors or to sort them.
const TASK_MONOMIALS: usize = 500;
/// Below this many entries, threads cost more than they save.
const PARALLEL_ENTRIES: usize = 20_000;

const UNKNOWN: [u32; 2] = [u32::MAX; 2];

/// A polynomial times a monomial.
#[derive(Clone)]
pub struct Product {
    pub poly: usize,
    pub multiplier: Vec<u64>,
}

impl Product {
    pub fn itself(supports: &Supports, poly: usize) -> Self {
        Self {
            poly,
            multiplier: vec![0; supports.words()],
        }
    }

    pub fn leading_with(lead: &[u64], supports: &Supports, poly: usize) -> Self {
        let both = lead.iter().zip(supports.lead(poly));
        Self {
            poly,
            multiplier: both.map(|(multiple, factor)| multiple - factor).collect(),
        }
    }
}

/// What a matrix is built from.
#[derive(Default)]
pub struct Selection {
    /// They lead in different columns.
    pub reducers: Vec<Product>,
    pub rows: Vec<Product>,
}

pub struct Matrix {
    /// The monomial of each column, descending. Some may be left over from earlier matrices.
    pub monomials: Vec<u64>,
    /// One for each column that the rows can reach and that a leading monomial divides.
    pub reducers: Triangle,
    pub rows: Rows,
}

impl Matrix {
    /// To build it and reduce its rows, in the units of a budget.
    pub fn work(&self) -> f64 {
        let entries = self.reducers.rows.entries() + self.rows.entries();
        4e4 + entries as f64 * (40.0 + self.rows.list.len() as f64 / 8.0)
            + 100.0 * self.used_columns() as f64
    }

    fn used_columns(&self) -> usize {
        self.reducers.rows.list.len() + self.reducers.free.len()
    }

    /// Whether the work on it is worth sharing among threads.
    pub fn is_large(&self) -> bool {
        self.reducers.rows.entries() > 2 * PARALLEL_ENTRIES
    }
}

/// The polynomials that may reduce.
struct Basis<'a> {
    polys: Vec<usize>,
    leads: Divisors<'a>,
    /// For every polynomial, whether it is among them.
    contains: Vec<bool>,
}

impl<'a> Basis<'a> {
    fn new(layout: &'a Layout, supports: &Supports, mut polys: Vec<usize>) -> Self {
        // The first divisor is taken, and a short reducer brings few columns.
        polys.sort_by_key(|&poly| supports.tail(poly).length);
        let leads = polys.iter().flat_map(|&poly| supports.lead(poly));
        let mut contains = vec![false; supports.count()];
        polys.iter().for_each(|&poly| contains[poly] = true);
        Self {
            leads: Divisors::new(layout, leads.copied().collect()),
            polys,
            contains,
        }
    }

    /// The multiples that lead with these monomials, where there are any.
    fn multiples(&self, table: &Table, numbers: &[u32]) -> Vec<Multiple> {
        let find = |&number: &u32| {
            let divisor = self.leads.find(table.monomial(number as usize), |_| true)?;
            Some((self.polys[divisor], number))
        };
        if numbers.len() > 2 * TASK_MONOMIALS {
            let tasks = numbers.par_iter().with_min_len(TASK_MONOMIALS);
            tasks.filter_map(find).collect()
        } else {
            numbers.iter().filter_map(find).collect()
        }
    }
}

/// Which of the monomials from earlier matrices the rows of this one have reached.
struct Reach {
    old_count: usize,
    is_reached: Vec<bool>,
    /// Those whose reducers are still to be found.
    unvisited: Vec<u32>,
}

impl Reach {
    /// New monomials count as reached: they are visited in the order of their numbers.
    fn extend_to(&mut self, table: &Table) {
        self.is_reached.resize(table.count(), true);
    }

    fn enter(&mut self, numbers: &[u32]) {
        let is_reached = &mut self.is_reached[..];
        for chunk in numbers.chunks(8) {
            // Nearly all are reached already, and one branch for several is much faster.
            if chunk
                .iter()
                .fold(true, |all, &number| all & is_reached[number as usize])
            {
                continue;
            }
            for &number in chunk {
                if !std::mem::replace(&mut is_reached[number as usize], true) {
                    self.unvisited.push(number);
                }
            }
        }
    }

    /// Enters the tails. `entered` has, for each strip, the length of its end that is done.
    fn enter_tails(&mut self, rows: &Rows, first: usize, entered: &mut Vec<u32>) {
        if self.old_count == 0 {
            return;
        }
        entered.resize(rows.strips.len(), 0);
        for row in &rows.list[first..] {
            let done = &mut entered[row.strip as usize];
            self.enter(&rows.tail(row)[..row.length.saturating_sub(*done) as usize]);
            *done = row.length.max(*done);
        }
    }
}

/// Builds matrices, one after the other. Between two, its monomials descend with their numbers.
pub struct Preprocessor<'a> {
    layout: &'a Layout,
    table: Table<'a>,
    reducers: DraftRows<'a>,
    /// For each monomial, the polynomial and the strip of its latest reducer, or `UNKNOWN`.
    known: Vec<[u32; 2]>,
    /// How many of the reducers' columns the last matrix needed.
    needed_columns: usize,
}

impl<'a> Preprocessor<'a> {
    /// It makes room for about `width` columns.
    pub fn new(layout: &'a Layout, width: usize) -> Self {
        Self {
            layout,
            table: Table::new(layout, width),
            reducers: DraftRows::new(layout),
            known: Vec::new(),
            needed_columns: 0,
        }
    }

    /// Takes back the matrix that it has just built, if that is likely to serve the next.
    pub fn after(mut self, matrix: Matrix) -> Self {
        let degree = |number: usize| self.layout.degree(self.table.monomial(number));
        let width = self.table.count();
        let used = matrix.used_columns();
        let is_cluttered =
            2 * used < width || 2 * self.needed_columns < matrix.reducers.rows.columns.len();
        if is_cluttered || degree(0) == degree(width - 1) {
            return Self::new(self.layout, used * 3 / 4);
        }

        let mut rows = matrix.reducers.rows;
        for row in rows.list.drain(..) {
            self.known[row.lead as usize] = [row.poly as u32, row.strip];
        }
        self.reducers.rows = rows;
        self.table.index();
        self
    }

    /// The further reducers are multiples of the `basis`. The rows keep their order.
    pub fn build(
        &mut self,
        supports: &Supports,
        basis: Vec<usize>,
        selection: &Selection,
    ) -> Result<Matrix, Stop> {
        let basis = Basis::new(self.layout, supports, basis);
        let old_count = self.table.count();
        let mut reach = Reach {
            old_count,
            is_reached: vec![false; old_count],
            unvisited: Vec::new(),
        };

        // The given leads have their reducers, and so are never visited.
        let given = self.numbered(supports, &selection.reducers)?;
        let mut visited = self.table.count();
        reach.extend_to(&self.table);
        reach.enter(&Vec::from_iter(given.iter().map(|&(_, lead)| lead)));
        reach.unvisited.clear();
        self.reducers.add(supports, &given, &mut self.table)?;

        let products = self.numbered(supports, &selection.rows)?;
        let mut rows = DraftRows::new(self.layout);
        rows.add(supports, &products, &mut self.table)?;
        reach.extend_to(&self.table);
        reach.enter(&Vec::from_iter(products.iter().map(|&(_, lead)| lead)));
        reach.enter_tails(&rows.rows, 0, &mut Vec::new());

        let mut entered: Vec<u32> = Vec::new();
        reach.enter_tails(&self.reducers.rows, 0, &mut entered);
        while visited < self.table.count() || !reach.unvisited.is_empty() {
            let first = self.reducers.rows.list.len();
            let mut unknown: Vec<u32> = (visited as u32..self.table.count() as u32).collect();
            visited = self.table.count();
            for lead in reach.unvisited.drain(..) {
                let [poly, strip] = self.known[lead as usize];
                let poly = poly as usize;
                if basis.contains.get(poly) == Some(&true) {
                    let length = supports.tail(poly).length as u32;
                    self.reducers.rows.list.push(Row {
                        poly,
                        lead,
                        strip,
                        length,
                    });
                } else {
                    unknown.push(lead);
                }
            }

            let found = basis.multiples(&self.table, &unknown);
            self.reducers.add(supports, &found, &mut self.table)?;
            reach.extend_to(&self.table);
            reach.enter_tails(&self.reducers.rows, first, &mut entered);
        }

        self.needed_columns = match old_count {
            0 => self.reducers.rows.columns.len(),
            _ => entered.iter().map(|&length| length as usize).sum(),
        };
        Ok(self.sorted(rows.rows, &reach))
    }

    fn numbered(
        &mut self,
        supports: &Supports,
        products: &[Product],
    ) -> Result<Vec<Multiple>, Stop> {
        let multiple = |Product { poly, multiplier }: &Product| {
            Ok((*poly, self.table.number(supports.lead(*poly), multiplier)?))
        };
        products.iter().map(multiple).collect()
    }

    /// The numbers of all monomials, from the greatest down. The first `old_count` descend already.
    fn descending(&self, old_count: usize) -> Vec<u32> {
        let monomial = |key: u128| self.table.monomial(key as u32 as usize);
        // A number takes the place of the last bits of its key, and ties are sorted afterwards.
        let key = |number: u128| !self.layout.sort_key(monomial(number)) >> 32 << 32 | number;
        let mut keys: Vec<u128> = (old_count as u128..self.table.count() as u128)
            .map(key)
            .collect();
        if keys.len() > 8 * TASK_MONOMIALS {
            keys.par_sort_unstable()
        } else {
            keys.sort_unstable()
        }
        for ties in keys.chunk_by_mut(|a, b| a >> 32 == b >> 32) {
            ties.sort_unstable_by(|&a, &b| self.layout.compare(monomial(b), monomial(a)));
        }

        let mut merged: Vec<u32> = Vec::with_capacity(self.table.count());
        let mut old = (0..old_count as u32).peekable();
        for key in keys {
            let is_greater = |&number: &u32| {
                self.layout
                    .compare(monomial(number.into()), monomial(key))
                    .is_gt()
            };
            merged.extend(std::iter::from_fn(|| old.next_if(is_greater)));
            merged.push(key as u32);
        }
        merged.extend(old);
        merged
    }

    /// Numbers the monomials anew, with the greatest first, which makes columns of them.
    fn sorted(&mut self, mut rows: Rows, reach: &Reach) -> Matrix {
        let numbers = self.descending(reach.old_count);
        let column_of = self.table.reorder(&numbers);
        let known = |&number: &u32| self.known.get(number as usize).copied().unwrap_or(UNKNOWN);
        self.known = numbers.iter().map(known).collect();

        let mut reducers = std::mem::take(&mut self.reducers.rows);
        reducers.renumber(&column_of);
        rows.renumber(&column_of);
        let mut reducers = Triangle::new(reducers, numbers.len());
        let is_used = |column: &u32| reach.is_reached[numbers[*column as usize] as usize];
        reducers.free.retain(is_used);
        Matrix {
            monomials: self.table.monomials().to_vec(),
            reducers,
            rows,
        }
    }
}
