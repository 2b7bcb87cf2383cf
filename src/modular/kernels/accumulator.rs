//! A dense row from which sparse rows are subtracted, with few reductions modulo the primes.

use super::arithmetic::Arithmetic;
use super::{Coefficient, LaneField, Stored, Unit};
use crate::modular::Lanes;
use crate::modular::sparse::{BUNDLE, Family, SparseRow, Triangle, last};

/// A multiplier, and values for the last so many of some columns.
pub type ScaledRow<'a, C> = (Lanes, &'a [C]);

/// It is zero until it is filled, and again after `collect`.
#[derive(Default)]
pub struct Accumulator {
    /// Lazy values.
    entries: Vec<Lanes>,
    /// The rows that were subtracted since all entries were last reduced.
    products: usize,
}

impl Accumulator {
    pub fn widen(&mut self, width: usize) {
        if self.entries.len() < width {
            self.entries.resize(width, Lanes::ZERO);
        }
    }

    pub fn fill<C: Stored>(&mut self, columns: &[u32], values: &[C]) {
        for (&column, value) in columns.iter().zip(values) {
            self.entries[column as usize] = value.lanes();
        }
    }

    pub fn fill_lane(&mut self, lane: usize, columns: &[u32], values: &[u64]) {
        for (&column, &value) in columns.iter().zip(values) {
            self.entries[column as usize].0[lane] = value;
        }
    }

    /// Fastest if neighbours have about the same length.
    #[inline(never)]
    pub fn subtract<C: Coefficient>(
        &mut self,
        field: &LaneField,
        columns: &[u32],
        mut rows: &[ScaledRow<C>],
    ) {
        vectorised!(field, |unit| {
            while let Some(first) = rows.first() {
                let taken = match rows.len() {
                    1 => return self.sub_row(unit, last(columns, first.1.len()), *first),
                    2..4 => self.sub_rows::<2, _, C>(unit, columns, rows),
                    4..BUNDLE => self.sub_rows::<4, _, C>(unit, columns, rows),
                    _ => self.sub_rows::<BUNDLE, _, C>(unit, columns, rows),
                };
                rows = &rows[taken..];
            }
        });
    }

    /// Clears the leads of `triangle`, whose values lie in `polys`. Before `start` it must be zero.
    /// `used` is told the index and the multiplier of each row that is subtracted.
    pub fn sweep<C: Coefficient>(
        &mut self,
        field: &LaneField,
        reducers: (&Triangle, &[Vec<C>]),
        start: u32,
        used: impl FnMut(usize, &Lanes),
    ) {
        Self::sweep_together(std::slice::from_mut(self), field, reducers, start, used);
    }

    /// As `sweep` for each. They take each reducer in turn, while it is in the cache.
    #[inline(always)]
    pub fn sweep_together<C: Coefficient>(
        all: &mut [Self],
        field: &LaneField,
        (triangle, polys): (&Triangle, &[Vec<C>]),
        start: u32,
        mut used: impl FnMut(usize, &Lanes),
    ) {
        let list = &triangle.rows.list;
        let first = list.partition_point(|row| row.lead < start);
        let mut bundle: Vec<ScaledRow<C>> = Vec::new();
        vectorised!(field, |unit| {
            for (index, (row, link)) in list.iter().zip(&triangle.links).enumerate().skip(first) {
                for dense in all.iter_mut() {
                    if let Some(multiplier) = dense.take(unit, row.lead) {
                        used(index, &multiplier);
                        let early = (row.length - link.deferred) as usize;
                        let columns = &triangle.rows.tail(row)[..early];
                        dense.sub_row(unit, columns, (multiplier, &polys[row.poly][1..]));
                        if link.deferred > 0 {
                            // No later row reaches this column, so the multiplier can wait there.
                            dense.entries[row.lead as usize] = multiplier;
                        }
                    }
                    if link.is_last {
                        dense.take_bundle(unit, (triangle, polys), index, &mut bundle);
                        dense.subtract(field, triangle.rows.tail(row), &bundle);
                    }
                }
            }
        });
    }

    /// Clears the leads of monic rows. Each must be zero in the leads of its own and earlier families.
    pub fn eliminate<'a, C: Coefficient + 'a>(
        &mut self,
        field: &LaneField,
        families: impl Iterator<Item = &'a Family<C>>,
    ) {
        Self::eliminate_together(std::slice::from_mut(self), field, families);
    }

    /// As `eliminate` for each. They take a few members in turn, while those are in the cache.
    #[inline(always)]
    pub fn eliminate_together<'a, C: Coefficient + 'a>(
        all: &mut [Self],
        field: &LaneField,
        mut families: impl Iterator<Item = &'a Family<C>>,
    ) {
        let few = if all.len() > 1 { BUNDLE } else { usize::MAX };
        let mut rows: Vec<ScaledRow<C>> = Vec::new();
        vectorised!(field, |unit| {
            for family in &mut families {
                for members in family.members.chunks(few) {
                    for dense in all.iter_mut() {
                        for member in members {
                            if let Some(multiplier) = dense.take(unit, member.lead) {
                                rows.push((multiplier, &member.values[1..]));
                            }
                        }
                        if !rows.is_empty() {
                            dense.subtract(field, &family.columns, &rows);
                            rows.clear();
                        }
                    }
                }
            }
        });
    }

    /// Moves the entries to the end of `row`. Outside `columns` they must be zero.
    pub fn collect<C: Stored>(
        &mut self,
        field: &LaneField,
        columns: &[u32],
        row: &mut SparseRow<C>,
    ) {
        vectorised!(field, |unit| {
            for &column in columns {
                if let Some(value) = self.take(unit, column) {
                    row.columns.push(column);
                    row.values.push(C::of(value));
                }
            }
        });
        self.products = 0;
    }

    /// Clears an entry, and gives its value unless that is zero.
    #[inline(always)]
    fn take<A: Arithmetic>(&mut self, unit: A, column: u32) -> Option<Lanes> {
        let entry = &mut self.entries[column as usize];
        if unit.is_zero(*entry) {
            return None;
        }
        let value = unit.reduce(std::mem::replace(entry, unit.splat(0)));
        (!unit.is_zero(value)).then_some(value)
    }

    /// The deferred parts of the bundle that ends at `index`, with the multipliers that wait.
    #[inline(always)]
    fn take_bundle<'a, A: Arithmetic, C>(
        &mut self,
        unit: A,
        (triangle, polys): (&Triangle, &'a [Vec<C>]),
        mut index: usize,
        bundle: &mut Vec<ScaledRow<'a, C>>,
    ) {
        bundle.clear();
        loop {
            let row = &triangle.rows.list[index];
            let link = triangle.links[index];
            let multiplier = std::mem::replace(&mut self.entries[row.lead as usize], unit.splat(0));
            if !unit.is_zero(multiplier) {
                bundle.push((multiplier, last(&polys[row.poly], link.deferred as usize)));
            }
            if link.back == 0 {
                return;
            }
            index -= link.back as usize;
        }
    }

    /// Subtracts the first values from all the columns.
    #[inline(always)]
    fn sub_row<A: Arithmetic, C: Coefficient>(
        &mut self,
        unit: A,
        columns: &[u32],
        (multiplier, values): ScaledRow<C>,
    ) {
        self.make_room(unit, 1);
        let factor = unit.factor(multiplier);
        let entries = &mut self.entries[..];
        for (&column, value) in columns.iter().zip(values) {
            let entry = &mut entries[column as usize];
            *entry = unit.sub_product(*entry, factor, value.spread(unit));
        }
    }

    /// Subtracts the first `COUNT` rows, an even number, and returns that.
    #[inline(always)]
    fn sub_rows<const COUNT: usize, A: Arithmetic, C: Coefficient>(
        &mut self,
        unit: A,
        columns: &[u32],
        rows: &[ScaledRow<C>],
    ) -> usize {
        let rows = &rows[..COUNT];
        let common = last(
            columns,
            rows.iter()
                .fold(usize::MAX, |least, row| least.min(row.1.len())),
        );

        let mut factors = [unit.factor(rows[0].0); COUNT];
        let mut values: [&[C]; COUNT] = [&[]; COUNT];
        for (k, &(multiplier, row)) in rows.iter().enumerate() {
            let early = row.len() - common.len();
            self.sub_row(unit, &last(columns, row.len())[..early], (multiplier, row));
            (factors[k], values[k]) = (unit.factor(multiplier), &row[early..]);
        }

        self.make_room(unit, COUNT);
        let entries = &mut self.entries[..];
        // Checked here, the lengths are not checked in the loop.
        for row in &values {
            assert_eq!(row.len(), common.len());
        }
        for place in 0..common.len() {
            let entry = &mut entries[common[place] as usize];
            *entry = unit.sub_products(
                *entry,
                &factors,
                #[inline(always)]
                |k| values[k][place].spread(unit),
            );
        }
        COUNT
    }

    /// Lets each entry take `count` more products.
    #[inline(always)]
    fn make_room<A: Arithmetic>(&mut self, unit: A, count: usize) {
        if A::CAPACITY == usize::MAX {
            return;
        }
        self.products += count;
        if self.products > A::CAPACITY {
            self.products = count;
            for entry in &mut self.entries {
                *entry = unit.reduce(*entry);
            }
        }
    }
}
