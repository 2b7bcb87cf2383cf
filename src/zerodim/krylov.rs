//! The sequence of a linear form at the powers of a variable (Faugère, Mou 2017).

use crate::groebner::Rewriter;
use crate::modular::{LANES, LaneField, Lanes, Mask};
use std::borrow::Cow;

/// Up to this many entries, eight primes' rows fit in the cache together.
const CACHED_ENTRIES: usize = 8_000;

pub struct Sequences {
    /// At `t^i`, for twice the dimension.
    pub powers: Vec<Lanes>,
    /// At `x * t^i` for each variable `x`, for the dimension.
    pub variables: Vec<Vec<Lanes>>,
}

/// The negative of a normal form, by descending index in the staircase.
struct Row<'a> {
    indices: Vec<u32>,
    values: Cow<'a, [Lanes]>,
}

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
        let variables =
            vec![vec![Lanes::ZERO; self.dimension]; self.sources.len() - self.dimension];
        let mut sequences = Sequences {
            powers: vec![Lanes::ZERO; 2 * self.dimension],
            variables,
        };
        let entries: usize = self.rows.iter().map(|row| row.indices.len()).sum();
        if entries <= CACHED_ENTRIES || entries * 5 < self.rows.len() * self.dimension {
            let apply = |state: &mut [Lanes]| {
                for (k, row) in self.rows.iter().enumerate() {
                    state[self.dimension + k] =
                        field.neg(field.dot_sparse(&row.values, &row.indices, state));
                }
            };
            self.run(form, &mut sequences, apply, |target, value| *target = value);
        } else {
            alive
                .lanes()
                .for_each(|lane| self.iterate_lane(field, form, lane, &mut sequences));
        }
        sequences
    }

    /// One prime at a time, with eight rows to a vector: an eighth of the memory is in use.
    fn iterate_lane(
        &self,
        field: &LaneField,
        form: &[Lanes],
        lane: usize,
        sequences: &mut Sequences,
    ) {
        let uniform = LaneField::uniform(field.kernel, field.primes[lane]);
        let panel = |rows: &[Row]| {
            let length = rows
                .iter()
                .filter_map(|row| row.indices.first())
                .max()
                .map_or(0, |&last| last as usize + 1);
            let mut panel = vec![Lanes::ZERO; length];
            for (k, row) in rows.iter().enumerate() {
                for (&index, value) in row.indices.iter().zip(row.values.iter()) {
                    panel[index as usize].0[k] = field.lane(lane).sub(0, value.0[lane]);
                }
            }
            panel
        };
        let panels: Vec<Vec<Lanes>> = self.rows.chunks(LANES).map(panel).collect();
        let apply = |state: &mut [u64]| {
            let (form, products) = state.split_at_mut(self.dimension);
            for (panel, target) in panels.iter().zip(products.chunks_exact_mut(LANES)) {
                target.copy_from_slice(&uniform.dot(panel, form).0);
            }
        };
        let form: Vec<u64> = form.iter().map(|value| value.0[lane]).collect();
        self.run(&form, sequences, apply, |target, value| {
            target.0[lane] = value
        });
    }

    /// The state is the form, followed by its values on the rows, which `apply` fills in.
    fn run<T: Copy + Default>(
        &self,
        form: &[T],
        sequences: &mut Sequences,
        apply: impl Fn(&mut [T]),
        store: impl Fn(&mut Lanes, T),
    ) {
        let mut state = form.to_vec();
        state.resize(
            self.dimension + self.rows.len().next_multiple_of(LANES),
            T::default(),
        );
        let mut next = state.clone();
        let (shifted, variables) = self.sources.split_at(self.dimension);
        for (step, power) in sequences.powers.iter_mut().enumerate() {
            apply(&mut state);
            store(power, state[0]);
            for (sequence, &source) in sequences
                .variables
                .iter_mut()
                .zip(variables)
                .filter(|_| step < self.dimension)
            {
                store(&mut sequence[step], state[source as usize]);
            }
            for (target, &source) in next.iter_mut().zip(shifted) {
                *target = state[source as usize];
            }
            std::mem::swap(&mut state, &mut next);
        }
    }
}
