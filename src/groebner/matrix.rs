//! Symbolic preprocessing: the rows and columns of one reduction, without any coefficient.

use super::divisors::Divisors;
use super::monomial::{Layout, Stop, unrolled};
use super::supports::{Supports, Tail};
use super::table::{Numbers, Table};
use crate::modular::sparse::{Row, Rows, Triangle};
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::HashMap;

/// Rows with about this many words are looked up in parallel; their new monomials are then entered
/// in turn. A longer wave would meet each new monomial more often.
const WAVE: usize = 60_000;
/// Below this many words or tests of divisibility, a wave stays on one thread.
const PARALLEL_WAVE: usize = 4_000;
/// Below this many entries, threads cost more than they save.
const PARALLEL_ENTRIES: usize = 20_000;

/// A polynomial times a monomial.
pub struct Product {
    pub poly: usize,
    pub multiplier: Vec<u64>,
}

pub struct Matrix {
    /// The monomial of each column, descending.
    pub monomials: Vec<u64>,
    /// One for each column that a leading monomial divides.
    pub reducers: Triangle,
    pub rows: Rows,
}

impl Matrix {
    /// To build it and reduce its rows, in the units of a budget.
    pub fn work(&self) -> f64 {
        let entries = self.reducers.rows.entries() + self.rows.entries();
        4e4 + entries as f64 * (40.0 + self.rows.list.len() as f64 / 8.0)
            + 100.0 * self.reducers.width() as f64
    }

    /// Whether the work on it is worth sharing among threads.
    pub fn is_large(&self) -> bool {
        self.reducers.rows.entries() > 2 * PARALLEL_ENTRIES
    }
}

/// Rows whose columns are still the numbers of a table.
#[derive(Default)]
struct Draft {
    rows: Rows,
    /// The strip of each multiple of a family: by the multiplier, followed by the family.
    shared: HashMap<Vec<u64>, u32>,
}

/// A strip that must grow to hold a multiple of `tail`.
struct Extension<'a> {
    strip: usize,
    tail: Tail,
    multiplier: &'a [u64],
}

impl Draft {
    /// The strip for a multiple of a family.
    fn strip(&mut self, supports: &Supports, family: usize, multiplier: &[u64]) -> u32 {
        let fresh = self.rows.strips.len() as u32;
        let strip = if supports.is_shared(family) {
            let key = [multiplier, &[family as u64]].concat();
            *self.shared.entry(key).or_insert(fresh)
        } else {
            fresh
        };
        if strip == fresh {
            self.rows.strips.push(Vec::new());
        }
        strip
    }
}

/// The monomials of some polynomials, and which of them form the basis so far.
pub struct Preprocessor<'a> {
    layout: &'a Layout,
    supports: &'a Supports,
    basis: Vec<usize>,
    leads: Divisors<'a>,
    table: Table<'a>,
    threads: usize,
}

impl<'a> Preprocessor<'a> {
    pub fn new(layout: &'a Layout, supports: &'a Supports, basis: Vec<usize>) -> Self {
        let leads = basis.iter().flat_map(|&poly| supports.lead(poly));
        Self {
            layout,
            supports,
            leads: Divisors::new(layout, leads.copied().collect()),
            basis,
            table: Table::new(layout),
            threads: rayon::current_num_threads(),
        }
    }

    /// The given reducers must lead in different columns. The rows keep their order.
    pub fn build(mut self, given: &[Product], products: &[Product]) -> Result<Matrix, Stop> {
        let (mut reducers, mut rows) = (Draft::default(), Draft::default());
        // The leads are entered first, so these are the monomials numbered below `given.len()`.
        self.expand(given, &mut reducers)?;
        self.expand(products, &mut rows)?;
        let mut visited = given.len();
        while visited < self.table.count() {
            let wave = visited..self.table.count();
            visited = wave.end;
            let find = |number: usize| self.reducer_for(self.table.monomial(number));
            let products: Vec<Product> = if 4 * wave.len() > PARALLEL_WAVE {
                wave.into_par_iter().filter_map(find).collect()
            } else {
                wave.filter_map(find).collect()
            };
            self.expand(&products, &mut reducers)?;
        }
        Ok(self.sorted(reducers.rows, rows.rows))
    }

    fn reducer_for(&self, monomial: &[u64]) -> Option<Product> {
        let poly = self.basis[self.leads.find(monomial, |_| true)?];
        let multiplier = monomial
            .iter()
            .zip(self.supports.lead(poly))
            .map(|(m, lead)| m - lead)
            .collect();
        Some(Product { poly, multiplier })
    }

    fn expand(&mut self, products: &[Product], draft: &mut Draft) -> Result<(), Stop> {
        let mut extensions: Vec<Extension> = Vec::new();
        for Product { poly, multiplier } in products {
            let tail = self.supports.tail(*poly);
            let strip = draft.strip(self.supports, tail.family, multiplier);
            draft.rows.list.push(Row {
                poly: *poly,
                lead: self.table.number(self.supports.lead(*poly), multiplier)?,
                strip,
                length: tail.length as u32,
            });
            let strip = strip as usize;
            if draft.rows.strips[strip].len() < tail.length {
                extensions.push(Extension {
                    strip,
                    tail,
                    multiplier,
                });
            }
        }
        extensions.sort_unstable_by_key(|own| (own.strip, Reverse(own.tail.length)));
        extensions.dedup_by_key(|own| own.strip);
        self.extend(&extensions, &mut draft.rows.strips)
    }

    fn extend(
        &mut self,
        mut extensions: &[Extension],
        strips: &mut [Vec<u32>],
    ) -> Result<(), Stop> {
        let (supports, words) = (self.supports, self.layout.words);
        while !extensions.is_empty() {
            let (mut lacking, mut size): (Vec<&[u64]>, usize) = (Vec::new(), 0);
            while lacking.len() < extensions.len()
                && (size < WAVE || lacking.len() < 4 * self.threads)
            {
                let Extension { strip, tail, .. } = extensions[lacking.len()];
                let length = (tail.length - strips[strip].len()) * words;
                lacking.push(&supports.monomials(tail)[..length]);
                size += length;
            }
            let wave;
            (wave, extensions) = extensions.split_at(lacking.len());
            let mut early: Vec<Numbers> = Vec::new();
            if size > PARALLEL_WAVE && self.threads > 1 {
                let reversed = wave.par_iter().zip(&lacking).rev();
                early = reversed
                    .map(|(own, terms)| self.table.look_up(terms, own.multiplier))
                    .collect();
            }
            for (own, terms) in wave.iter().zip(lacking) {
                let numbers = early
                    .pop()
                    .unwrap_or_else(|| self.table.look_up(terms, own.multiplier));
                let mut columns = self.table.enter(numbers, terms, own.multiplier)?;
                columns.reserve_exact(strips[own.strip].len());
                columns.extend_from_slice(&strips[own.strip]);
                strips[own.strip] = columns;
            }
        }
        Ok(())
    }

    fn sorted(self, mut reducers: Rows, mut rows: Rows) -> Matrix {
        let (table, layout) = (&self.table, self.layout);
        let keyed = |number: usize| (layout.sort_key(table.monomial(number)), number as u32);
        let mut keys: Vec<(u128, u32)> = (0..table.count()).map(keyed).collect();
        let descending = |a: &(u128, u32), b: &(u128, u32)| {
            let whole = |own: &(u128, u32)| table.monomial(own.1 as usize);
            (b.0.cmp(&a.0)).then_with(|| layout.compare(whole(b), whole(a)))
        };
        if keys.len() > PARALLEL_WAVE {
            keys.par_sort_unstable_by(descending)
        } else {
            keys.sort_unstable_by(descending)
        }
        let mut column_of = vec![0; keys.len()];
        let mut monomials = Vec::with_capacity(keys.len() * layout.words);
        unrolled!(layout.words, |words| {
            for (column, &(_, number)) in keys.iter().enumerate() {
                column_of[number as usize] = column as u32;
                monomials.extend_from_slice(&table.monomial(number as usize)[..words]);
            }
        });
        reducers.renumber(&column_of);
        rows.renumber(&column_of);
        Matrix {
            monomials,
            reducers: Triangle::new(reducers, keys.len()),
            rows,
        }
    }
}
