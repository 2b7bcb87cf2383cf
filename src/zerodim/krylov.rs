//! The sequence of a linear form at the powers of a variable (Faugère, Mou 2017).

use crate::groebner::Rewriter;
use crate::modular::{DenseMatrix, LaneField, Lanes, Mask};
use rayon::prelude::*;
use std::borrow::Cow;
use std::ops::Range;

/// Up to this many entries, eight primes' rows fit in the cache together.
const CACHED_ENTRIES: usize = 8_000;

pub struct Sequences<T = Lanes> {
    /// At `t^i`, for twice the dimension.
    pub powers: Vec<T>,
    /// At `x * t^i` for each variable `x`, for the dimension.
    pub variables: Vec<Vec<T>>,
}

/// The negative of a normal form, by descending index in the staircase.
struct Row<'a> {
    indices: Vec<u32>,
    values: Cow<'a, [Lanes]>,
}

/// Consecutive standard monomials, and the consecutive places of their products with `t`.
type Run = (Range<usize>, Range<usize>);

/// The normal forms of `t` times each standard monomial, and then of some variables.
pub struct Table<'a> {
    dimension: usize,
    /// For each of those: an index in the staircase, or the dimension plus the number of a row.
    sources: Vec<u32>,
    rows: Vec<Row<'a>>,
}

impl<'a> Table<'a> {
    pub fn new(
        field: &LaneField,
        basis: &'a [Vec<Lanes>],
        rewriter: &Rewriter,
        columns: &[u32],
    ) -> Self {
        let standard = rewriter.columns(0);
        let mut index_of: Vec<Option<u32>> = vec![None; rewriter.width()];
        for (index, &column) in standard.iter().enumerate() {
            index_of[column as usize] = Some(index as u32);
        }
        let indices = |columns: &[u32]| {
            columns
                .iter()
                .map(|&column| index_of[column as usize])
                .collect::<Option<Vec<u32>>>()
        };
        let mut rows: Vec<Row> = Vec::new();
        let source = |&column: &u32| {
            index_of[column as usize].unwrap_or_else(|| {
                // Most often the monomial leads a basis element, whose tail serves as it is.
                let direct = rewriter.reducer(column as usize).and_then(|(tail, poly)| {
                    Some(Row {
                        indices: indices(tail)?,
                        values: Cow::Borrowed(&basis[poly][1..]),
                    })
                });
                rows.push(direct.unwrap_or_else(|| {
                    let row = rewriter.reduce(field, basis, &[column], &[field.neg(Lanes::ONE)]);
                    Row {
                        indices: indices(&row.columns).expect("normal forms are standard"),
                        values: row.values.into(),
                    }
                }));
                (standard.len() + rows.len() - 1) as u32
            })
        };
        Self {
            dimension: standard.len(),
            sources: columns.iter().map(source).collect(),
            rows,
        }
    }

    /// Only the lanes in `alive` are sure to be filled.
    pub fn iterate(&self, field: &LaneField, form: &[Lanes], alive: Mask) -> Sequences {
        let mut sequences = self.blank_sequences();
        let entries: usize = self.rows.iter().map(|row| row.indices.len()).sum();
        if entries <= CACHED_ENTRIES || entries * 5 < self.rows.len() * self.dimension {
            self.iterate_together(field, form, &mut sequences);
            return sequences;
        }
        let lanes: Vec<usize> = alive.lanes().collect();
        let iterate = |lane: usize| (lane, self.iterate_lane(field, form, lane));
        let found: Vec<(usize, Sequences<u64>)> =
            lanes.into_par_iter().with_max_len(1).map(iterate).collect();
        for (lane, terms) in found {
            let targets = sequences
                .variables
                .iter_mut()
                .chain([&mut sequences.powers]);
            let terms = terms.variables.into_iter().chain([terms.powers]);
            for (target, term) in targets.flatten().zip(terms.flatten()) {
                target.0[lane] = term;
            }
        }
        sequences
    }

    fn blank_sequences<T: Copy + Default>(&self) -> Sequences<T> {
        let zeros = |length: usize| vec![T::default(); length];
        Sequences {
            powers: zeros(2 * self.dimension),
            variables: vec![zeros(self.dimension); self.sources.len() - self.dimension],
        }
    }

    /// Eight primes at a time. The state is the form, followed by its values on the rows.
    fn iterate_together(&self, field: &LaneField, form: &[Lanes], sequences: &mut Sequences) {
        let mut state = form.to_vec();
        state.resize(self.dimension + self.rows.len(), Lanes::ZERO);
        let mut next = state.clone();
        let (shifted, variables) = self.sources.split_at(self.dimension);
        for (step, power) in sequences.powers.iter_mut().enumerate() {
            for (k, row) in self.rows.iter().enumerate() {
                state[self.dimension + k] =
                    field.neg(field.dot_sparse(&row.values, &row.indices, &state));
            }
            *power = state[0];
            if step < self.dimension {
                for (sequence, &source) in sequences.variables.iter_mut().zip(variables) {
                    sequence[step] = state[source as usize];
                }
            }
            for (target, &source) in next.iter_mut().zip(shifted) {
                *target = state[source as usize];
            }
            std::mem::swap(&mut state, &mut next);
        }
    }

    /// One prime at a time, so that an eighth of the memory is in use.
    ///
    /// Reading the matrix takes longer than multiplying by it. So each pass advances both the form
    /// `l(t^k * _)` and the element `t^k`, and pairing the two gives the terms `2k` and `2k + 1`.
    fn iterate_lane(&self, field: &LaneField, form: &[Lanes], lane: usize) -> Sequences<u64> {
        let mut sequences = self.blank_sequences();
        let (scalar, dimension) = (field.lane(lane), self.dimension);
        let uniform = LaneField::uniform(field.kernel, scalar.0);
        let rows = self.rows.iter().map(|row| {
            let entries = row.indices.iter().zip(row.values.iter());
            entries.map(|(&index, value)| (index as usize, scalar.sub(0, value.0[lane])))
        });
        let matrix = DenseMatrix::new(&uniform, rows);
        let pair = |form: &[u64], element: &[Lanes]| {
            let parts = uniform.dot(&Lanes::pack(form), element).0;
            parts.iter().fold(0, |sum, &part| scalar.add(sum, part))
        };
        let (shifts, rewrites) = self.runs();
        let mut form: Vec<u64> = form.iter().map(|value| value.0[lane]).collect();
        let mut element: Vec<u64> = (0..dimension).map(|k| u64::from(k == 0)).collect();
        let (mut next_form, mut weights) = (form.clone(), vec![0; self.rows.len()]);
        for step in 0..dimension {
            for (monomials, rows) in rewrites.iter().cloned() {
                weights[rows].copy_from_slice(&element[monomials]);
            }
            let (on_rows, mut next_element) = matrix.both_products(&weights, &form);
            for (monomials, rows) in rewrites.iter().cloned() {
                next_form[monomials].copy_from_slice(&on_rows[rows]);
            }
            for (monomials, products) in shifts.iter().cloned() {
                next_form[monomials.clone()].copy_from_slice(&form[products.clone()]);
                for (sum, &shifted) in next_element[products].iter_mut().zip(&element[monomials]) {
                    *sum = scalar.add(*sum, shifted);
                }
            }
            let variables = sequences.variables.iter_mut();
            for (sequence, &source) in variables.zip(&self.sources[dimension..]) {
                sequence[step] = match (source as usize).checked_sub(dimension) {
                    Some(row) => on_rows[row],
                    None => form[source as usize],
                };
            }
            let packed = Lanes::pack(&element);
            sequences.powers[2 * step] = pair(&form, &packed);
            sequences.powers[2 * step + 1] = pair(&next_form, &packed);
            std::mem::swap(&mut form, &mut next_form);
            element = next_element;
        }
        sequences
    }

    /// The runs whose products with `t` are standard, and those whose products are rows.
    fn runs(&self) -> (Vec<Run>, Vec<Run>) {
        let (mut shifts, mut rewrites, mut start) = (Vec::new(), Vec::new(), 0);
        let follows = |&a: &u32, &b: &u32| a + 1 == b && b as usize != self.dimension;
        for run in self.sources[..self.dimension].chunk_by(follows) {
            let (monomials, first) = (start..start + run.len(), run[0] as usize);
            start = monomials.end;
            match first.checked_sub(self.dimension) {
                Some(row) => rewrites.push((monomials, row..row + run.len())),
                None => shifts.push((monomials, first..first + run.len())),
            }
        }
        (shifts, rewrites)
    }
}
