//! Multiples of polynomials as rows, whose columns are still the numbers of a table.

use super::monomial::{Layout, Stop};
use super::supports::{Supports, Tail};
use super::table::Table;
use crate::modular::sparse::{Row, Rows};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Tails with about this many terms are looked up in parallel; their new monomials are then entered
/// in turn. A longer wave would meet each new monomial more often.
const WAVE: usize = 30_000;
/// So many terms are worth a thread.
const TASK: usize = 2_000;
/// Fewer terms are entered at once: a long chain of reductions has a wave for each.
const FEW_TERMS: usize = 200;

/// A polynomial, and the number of the monomial that its multiple leads with.
pub type Multiple = (usize, u32);

pub struct DraftRows<'a> {
    pub rows: Rows,
    one: Vec<u64>,
    /// The multipliers of the families with several members.
    multipliers: Table<'a>,
    /// The strip for such a family and the number of a multiplier.
    shared: FxHashMap<(u32, u32), u32>,
    /// For each strip, its place among the extensions when it last had one.
    extended_at: Vec<usize>,
}

/// A strip that must grow to hold a multiple of `tail`.
struct Extension<'a> {
    strip: usize,
    tail: Tail,
    multiplier: &'a [u64],
}

/// Monomials to look up, their multiplier, and the room for their numbers.
type Lookup<'a> = (&'a [u64], &'a [u64], &'a mut [u32]);

impl<'a> DraftRows<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        Self {
            rows: Rows::default(),
            one: vec![0; layout.words],
            multipliers: Table::new(layout, 0),
            shared: FxHashMap::default(),
            extended_at: Vec::new(),
        }
    }

    /// Appends rows, and enters their monomials in `table`.
    pub fn add(
        &mut self,
        supports: &Supports,
        multiples: &[Multiple],
        table: &mut Table,
    ) -> Result<(), Stop> {
        let words = supports.words();
        let mut multipliers: Vec<u64> = Vec::with_capacity(multiples.len() * words);
        for &(poly, lead) in multiples {
            let both = table
                .monomial(lead as usize)
                .iter()
                .zip(supports.lead(poly));
            multipliers.extend(both.map(|(multiple, factor)| multiple - factor));
        }

        let mut extensions: Vec<Extension> = Vec::new();
        for (&(poly, lead), multiplier) in multiples.iter().zip(multipliers.chunks_exact(words)) {
            let tail = supports.tail(poly);
            let strip = self.strip(supports, tail.family, multiplier)?;
            let length = tail.length as u32;
            self.rows.list.push(Row {
                poly,
                lead,
                strip,
                length,
            });

            let strip = strip as usize;
            if self.rows.strips[strip].len() >= tail.length {
                continue;
            }
            match extensions.get_mut(self.extended_at[strip]) {
                Some(extension) if extension.strip == strip => {
                    extension.tail.length = extension.tail.length.max(tail.length)
                }
                _ => {
                    self.extended_at[strip] = extensions.len();
                    extensions.push(Extension {
                        strip,
                        tail,
                        multiplier,
                    });
                }
            }
        }

        let mut first: usize = 0;
        let mut size: usize = 0;
        for (index, extension) in extensions.iter().enumerate() {
            size += extension.tail.length;
            if size >= WAVE || index + 1 == extensions.len() {
                self.extend(supports, &extensions[first..=index], table)?;
                first = index + 1;
                size = 0;
            }
        }
        Ok(())
    }

    /// The strip for a multiple of a family.
    fn strip(
        &mut self,
        supports: &Supports,
        family: usize,
        multiplier: &[u64],
    ) -> Result<u32, Stop> {
        let mut fresh = || {
            self.extended_at.push(usize::MAX);
            self.rows.add_strip(&[])
        };
        if !supports.is_shared(family) {
            return Ok(fresh());
        }
        let key = (
            family as u32,
            self.multipliers.number(multiplier, &self.one)?,
        );
        Ok(*self.shared.entry(key).or_insert_with(fresh))
    }

    /// Moves each strip to the end of the columns, behind the numbers that it lacked.
    fn extend(
        &mut self,
        supports: &Supports,
        wave: &[Extension],
        table: &mut Table,
    ) -> Result<(), Stop> {
        let Rows {
            columns, strips, ..
        } = &mut self.rows;
        let words = supports.words();
        let first = columns.len();
        let size: usize = wave.iter().map(|extension| extension.tail.length).sum();
        columns.resize(first + size, 0);

        let (old, mut room) = columns.split_at_mut(first);
        let mut lookups: Vec<Lookup> = Vec::new();
        for extension in wave {
            let start = first + size - room.len();
            let known = &old[strips[extension.strip].clone()];
            strips[extension.strip] = start..start + extension.tail.length;
            let strip;
            (strip, room) = room.split_at_mut(extension.tail.length);
            let (numbers, rest) = strip.split_at_mut(extension.tail.length - known.len());
            rest.copy_from_slice(known);
            let terms = &supports.monomials(extension.tail)[..numbers.len() * words];
            if size < FEW_TERMS {
                for (number, term) in numbers.iter_mut().zip(terms.chunks_exact(words)) {
                    *number = table.number(term, extension.multiplier)?;
                }
            } else {
                lookups.push((terms, extension.multiplier, numbers));
            }
        }

        if lookups.is_empty() {
            return Ok(());
        }
        let tasks = (size / TASK).clamp(1, 2 * rayon::current_num_threads());
        let per_task = wave.len().div_ceil(tasks);
        let absent: Vec<Vec<(usize, usize)>> = lookups
            .par_chunks_mut(per_task)
            .map(|task| look_up(table, task))
            .collect();
        for (task, absent) in lookups.chunks_mut(per_task).zip(absent) {
            for (index, place) in absent {
                let (terms, multiplier, numbers) = &mut task[index];
                numbers[place] = table.number(&terms[place * words..][..words], multiplier)?;
            }
        }
        Ok(())
    }
}

/// Returns the lookups, and the places in them, for which the table has no number.
fn look_up(table: &Table, lookups: &mut [Lookup]) -> Vec<(usize, usize)> {
    let mut absent: Vec<(usize, usize)> = Vec::new();
    for (index, (terms, multiplier, numbers)) in lookups.iter_mut().enumerate() {
        table.look_up(terms, multiplier, numbers, |place| {
            absent.push((index, place))
        });
    }
    absent
}
