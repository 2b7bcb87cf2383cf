//! Faugère's F4 (1999) modulo one prime.

use super::agenda::{Agenda, Round};
use super::echelon::{Echelon, Load, RowView, Scratch};
use super::elimination::Elimination;
use super::matrix::{Matrix, Preprocessor, Product, Selection};
use super::monomial::{Layout, Stop, widening};
use super::shape::{ModularBasis, Shape};
use super::sieve::Tools;
use super::step::Step;
use super::supports::Supports;
use super::trace::{Element, Trace};
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::modular::LaneField;
use crate::modular::sparse::{Family, Row, Rows, SparseRow};
use crate::poly::Order;
use crate::runtime::checkpoint::Key;
use crate::runtime::context::Context;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Generators without their coefficients, and the basis that is wanted of them.
#[derive(Clone, Hash, Serialize, Deserialize)]
pub struct Problem {
    /// At least one.
    pub nvars: usize,
    pub order: Order,
    /// Only elements free of this many leading variables are wanted.
    pub eliminate: usize,
    /// The exponent vectors of each generator, in any order.
    pub supports: Vec<Vec<u32>>,
}

impl Problem {
    /// With `learn`, the trace records the computation, to be replayed on other coefficients.
    pub fn run(
        &self,
        cx: &Context,
        prime: u64,
        coefficients: &[Vec<u64>],
        learn: bool,
    ) -> Result<(ModularBasis, Trace)> {
        // A run that learns nothing may be the check of a result, which is never taken from a file.
        let Some(checkpoint) = cx.checkpoint_for_spending().filter(|_| learn) else {
            return self.compute(cx, prime, coefficients, learn);
        };
        let key = Key::of(&("trace", self, prime, coefficients));
        let compute = || self.compute(cx, prime, coefficients, learn);
        checkpoint.load_or_compute(key, compute, |(_, trace)| trace.is_heavy())
    }

    fn compute(
        &self,
        cx: &Context,
        prime: u64,
        coefficients: &[Vec<u64>],
        learn: bool,
    ) -> Result<(ModularBasis, Trace)> {
        widening(&self.order, self.nvars, 8, |layout| {
            let mut run = Run {
                layout: layout.clone(),
                field: LaneField::uniform(cx.kernel, prime),
                supports: Supports::new(layout.words),
                coefficients: coefficients.to_vec(),
                scratch: Scratch::default(),
                rng: cx.rng("combinations", &prime),
                steps: learn.then(Vec::new),
            };
            let generators: Listed = self.supports.iter().cloned().enumerate().collect();
            let basis = match layout.is_graded() {
                true => run.minimal_basis(cx, layout, generators)?,
                false => run.by_homogenising(cx, layout, generators)?,
            };
            run.finish(basis, self.eliminate)
        })
    }
}

struct Run {
    layout: Layout,
    field: LaneField,
    /// Every polynomial so far: the generators first.
    supports: Supports,
    /// They may be zero, but for the lead of a basis element.
    coefficients: Vec<Vec<u64>>,
    scratch: Scratch,
    rng: Rng,
    steps: Option<Vec<Step>>,
}

/// Some of a run's polynomials, by number, each with exponent vectors for its coefficients.
type Listed = Vec<(usize, Vec<u32>)>;

impl Run {
    /// An order that eliminates can drive the degrees far above those of the result. The grevlex
    /// basis, homogenised, generates an ideal with the same zeros in which they only ever rise.
    fn by_homogenising(
        &mut self,
        cx: &Context,
        target: Layout,
        generators: Listed,
    ) -> std::result::Result<Vec<usize>, Stop> {
        let n = target.nvars();
        let bits = target.bits;
        let mut basis =
            self.minimal_basis(cx, Layout::new(&Order::Grevlex, n, bits), generators)?;
        self.interreduce(&mut basis)?;

        let homogeneous = self.rewritten(&basis, |term, degree, exponents| {
            exponents.extend_from_slice(term);
            exponents.push(degree - term.iter().sum::<u32>());
        });
        let basis = self.minimal_basis(
            cx,
            Layout::new(&target.order.extended(n), n + 1, bits),
            homogeneous,
        )?;

        let affine = self.rewritten(&basis, |term, _, exponents| {
            exponents.extend_from_slice(&term[..n])
        });
        self.adopt(target, &affine)?;

        let mut minimal: Vec<usize> = Vec::new();
        for poly in self.ascending(basis) {
            if !minimal
                .iter()
                .any(|&other| self.layout.divides(self.lead(other), self.lead(poly)))
            {
                minimal.push(poly);
            }
        }
        Ok(minimal)
    }

    /// `rewrite` is given each term, and the degree of the leading one.
    fn rewritten(&self, polys: &[usize], rewrite: impl Fn(&[u32], u32, &mut Vec<u32>)) -> Listed {
        let one = |&poly: &usize| {
            let degree = self.layout.degree(self.lead(poly)) as u32;
            let mut exponents = Vec::new();
            let monomials: Vec<u64> = self.supports.terms(poly).flatten().copied().collect();
            for term in self.layout.unpack(&monomials).chunks(self.layout.nvars()) {
                rewrite(term, degree, &mut exponents);
            }
            (poly, exponents)
        };
        polys.iter().map(one).collect()
    }

    /// Changes the layout. Only the listed polynomials stay usable.
    fn adopt(&mut self, layout: Layout, polys: &Listed) -> std::result::Result<(), Stop> {
        let mut all: Vec<&[u32]> = vec![&[]; self.coefficients.len()];
        for (poly, exponents) in polys {
            all[*poly] = exponents;
        }
        self.supports = Supports::new(layout.words);
        for exponents in all {
            self.supports.push(&layout.pack_all(exponents)?);
        }
        self.layout = layout;
        Ok(())
    }

    fn ascending(&self, mut polys: Vec<usize>) -> Vec<usize> {
        polys.sort_by(|&a, &b| self.layout.compare(self.lead(a), self.lead(b)));
        polys
    }

    /// The reduced basis and its trace, from a minimal basis. Only the elements that are free of the
    /// first `eliminate` variables are kept.
    fn finish(
        mut self,
        basis: Vec<usize>,
        eliminate: usize,
    ) -> std::result::Result<(ModularBasis, Trace), Stop> {
        let mut basis = self.ascending(basis);
        basis.retain(|&poly| {
            self.layout.unpack(self.lead(poly))[..eliminate]
                .iter()
                .all(|&e| e == 0)
        });
        self.interreduce(&mut basis)?;

        let mut coefficients: Vec<Vec<u64>> = basis
            .iter()
            .map(|&poly| std::mem::take(&mut self.coefficients[poly]))
            .collect();
        let trim = |(&poly, values): (&usize, &mut Vec<u64>)| self.trim(poly, values);
        let (elements, polys) = basis.iter().zip(&mut coefficients).map(trim).unzip();

        let steps = self.steps.unwrap_or_default();
        let basis = ModularBasis {
            prime: self.field.primes[0],
            shape: Shape {
                layout: self.layout,
                polys,
            },
            coefficients,
        };
        Ok((basis, Trace::new(steps, elements, self.supports.count())))
    }

    /// Takes the zeros out of a polynomial's values, and gives the monomials of the others.
    fn trim(&self, poly: usize, values: &mut Vec<u64>) -> (Element, Vec<u64>) {
        let places = 0..values.len() as u32;
        let zeros: Vec<u32> = places
            .filter(|&place| values[place as usize] == 0)
            .collect();
        let tail = self.supports.monomials(self.supports.tail(poly));
        let mut monomials = self.lead(poly).to_vec();
        let words = self.layout.words;
        monomials.reserve_exact(tail.len() - zeros.len() * words);
        let mut start = 0;
        for end in zeros
            .iter()
            .map(|&place| place as usize)
            .chain([values.len()])
        {
            monomials.extend_from_slice(&tail[start * words..(end - 1) * words]);
            start = end;
        }
        values.retain(|&value| value != 0);
        (Element { poly, zeros }, monomials)
    }

    fn lead(&self, poly: usize) -> &[u64] {
        self.supports.lead(poly)
    }

    fn echelon<'a>(&'a self, matrix: &'a Matrix) -> Echelon<'a> {
        let learns = self.steps.is_some();
        Echelon::new(
            &self.field,
            matrix,
            &self.coefficients,
            &self.scratch,
            learns,
        )
    }

    /// Takes the pairs and the generators of least degree until none is left. Each new lead makes the
    /// ideal of the leads larger, so that ends. The tails are not yet reduced.
    /// Unless the order is graded, the generators must be a homogenised grevlex basis.
    fn minimal_basis(
        &mut self,
        cx: &Context,
        layout: Layout,
        generators: Listed,
    ) -> std::result::Result<Vec<usize>, Stop> {
        self.adopt(layout.clone(), &generators)?;
        let layout = &layout;
        let mut agenda = Agenda::new(layout, &self.supports);
        let mut last_degree: u64 = 0;
        let mut preprocessor = Preprocessor::new(layout, 0);
        while let Some(degree) = agenda.least_degree() {
            cx.progress("basis: pairs left", agenda.pairs.remaining(), 0);
            let tools = Tools {
                cx,
                field: &self.field,
                scratch: &self.scratch,
                rng: &mut self.rng,
                supports: &self.supports,
                coefficients: &self.coefficients,
            };
            let Round { selection, room } = agenda.take(degree, tools)?;
            if selection.rows.is_empty() {
                continue;
            }

            if degree + 1 < last_degree {
                preprocessor = Preprocessor::new(layout, 0);
            }
            last_degree = degree;
            let matrix = preprocessor.build(&self.supports, agenda.pairs.minimal(), &selection)?;
            cx.spend(matrix.work()).map_err(Stop::Halted)?;

            preprocessor = self.reduce(cx, (matrix, room), preprocessor, &mut agenda);
            if let [poly] = agenda.pairs.minimal()[..]
                && layout.degree(self.lead(poly)) == 0
            {
                break;
            }
        }
        Ok(agenda.pairs.minimal())
    }

    /// Adds what is new in the rows to the polynomials, to the agenda and to the trace.
    /// The matrix goes back to its preprocessor.
    fn reduce<'a>(
        &mut self,
        cx: &Context,
        (matrix, room): (Matrix, Option<usize>),
        preprocessor: Preprocessor<'a>,
        agenda: &mut Agenda,
    ) -> Preprocessor<'a> {
        let mut rng = Rng::new(self.rng.word());
        let echelon = self.echelon(&matrix);
        // The size of a trace is charged to a budget, so it must not depend on the threads.
        let may_share = self.steps.is_none() || cx.budget.is_none();
        let mut elimination = Elimination::new(&echelon, may_share);
        elimination.span(room, &mut rng);
        let new_rows = elimination.new_rows();
        let record = echelon.into_record();
        let outputs = self.store(&matrix, new_rows);

        // A greater lead goes in first, so that a lead that divides it makes it redundant.
        let mut by_lead: Vec<&Row> = outputs.list.iter().collect();
        by_lead.sort_unstable_by_key(|row| row.lead);
        let polys: Vec<usize> = by_lead.iter().map(|row| row.poly).collect();
        let work = matrix.work();
        let mut add_pairs = || agenda.extend(&self.supports, &polys, work);

        let large = matrix.is_large();
        let learns = self.steps.is_some();

        let retire = move || {
            let used = record.used_reducers;
            let sources = record.sources;
            let step = learns.then(|| Step::new(&matrix, &used, sources, outputs));
            (step, preprocessor.after(matrix))
        };
        let ((step, preprocessor), ()) = if large {
            rayon::join(retire, add_pairs)
        } else {
            (retire(), add_pairs())
        };

        if let Some(steps) = &mut self.steps {
            steps.extend(step);
        }
        preprocessor
    }

    /// Makes polynomials of the rows, and returns those in the same order.
    fn store(&mut self, matrix: &Matrix, rows: Vec<SparseRow<u64>>) -> Rows {
        let words = self.layout.words;
        let monomial = |column: u32| &matrix.monomials[column as usize * words..][..words];
        let mut stored = Rows::default();
        let mut list: Vec<Option<Row>> = vec![None; rows.len()];
        for Family { columns, members } in Family::sort(rows, 0) {
            let mut monomials: Vec<u64> = Vec::with_capacity(columns.len() * words);
            columns
                .iter()
                .for_each(|&column| monomials.extend(monomial(column)));
            self.supports.begin_family(monomials);
            let strip = stored.add_strip(&columns);
            for member in members {
                let length = member.values.len() - 1;
                list[member.index] = Some(Row {
                    poly: self.supports.count(),
                    lead: member.lead,
                    strip,
                    length: length as u32,
                });
                self.supports.push_member(monomial(member.lead), length);
                self.coefficients.push(member.values);
            }
        }
        let list = list.into_iter().flatten().collect();
        Rows { list, ..stored }
    }

    /// Replaces each element that has a reducible tail.
    fn interreduce(&mut self, basis: &mut [usize]) -> std::result::Result<(), Stop> {
        let selection = Selection {
            rows: basis
                .iter()
                .map(|&poly| Product::itself(&self.supports, poly))
                .collect(),
            ..Selection::default()
        };
        let matrix =
            Preprocessor::new(&self.layout, 0).build(&self.supports, basis.to_vec(), &selection)?;

        let mut is_free = vec![false; matrix.reducers.width()];
        matrix
            .reducers
            .free
            .iter()
            .for_each(|&column| is_free[column as usize] = true);
        let free_end = |strip: &Range<usize>| {
            matrix.rows.columns[strip.clone()]
                .iter()
                .rev()
                .take_while(|&&column| is_free[column as usize])
                .count()
        };
        let free_ends: Vec<usize> = matrix.rows.strips.iter().map(free_end).collect();
        let is_reducible = |&index: &usize| {
            let row = matrix.rows.list[index];
            row.length as usize > free_ends[row.strip as usize]
        };
        let indices: Vec<usize> = (0..basis.len()).filter(is_reducible).collect();

        let echelon = self.echelon(&matrix);
        let tails: Vec<RowView> = indices.iter().map(|&index| echelon.row(index)).collect();
        let reduced =
            Elimination::new(&echelon, true).reduce_tails(&tails, |rows| Load::Tails(rows));
        let used = echelon.into_record().used_reducers;

        let outputs = self.store(&matrix, reduced);
        for (&index, output) in indices.iter().zip(&outputs.list) {
            basis[index] = output.poly;
        }
        if let Some(steps) = &mut self.steps {
            steps.push(Step {
                tails_only: true,
                ..Step::new(&matrix, &used, indices, outputs)
            });
        }
        Ok(())
    }
}
