//! Critical points on a curve of high codimension, without any determinant.
//!
//! A polynomial vector field that is tangent to the curve moves its real points along it. So at a
//! minimum of the objective, singular or not, the field is orthogonal to the objective's gradient.
//! The field of least degree is found by linear algebra, and is far smaller than a minor.

use super::Sampler;
use super::frame::Frame;
use super::slicer::Slicer;
use crate::base::error::Result;
use crate::base::evidence::Evidence;
use crate::groebner::{Dependence, Ideal, Images, members};
use crate::ideal::Prime;
use crate::modular::{LaneField, Lanes, Mask, Primes, series};
use crate::poly::matrix::jacobian;
use crate::poly::{Order, Poly, divides};
use crate::strategy::thresholds::real::{MOST_MONOMIALS, PROJECTIONS};
use crate::zerodim::{Quotient, Rur};
use rayon::prelude::*;

/// Points beyond twice the monomials, so that a fit is unlikely to succeed by chance.
const SPARE_POINTS: usize = 8;
/// So many slices without enough regular points mean that the prime is unlucky.
const MOST_SLICES: usize = 4 * MOST_MONOMIALS;

impl Sampler<'_> {
    /// False if the curve, on which the `equations` hold, has no tangent field of moderate degree.
    pub(super) fn along_curve(
        &mut self,
        curve: &Prime,
        frame: &Frame,
        equations: &[Poly],
    ) -> Result<bool> {
        let nonzero = self.nonzero.clone();
        let Some(field) = self.tangent_field(curve, frame, equations)? else {
            return Ok(false);
        };
        if nonzero.is_empty() && self.by_projection(curve, &field)? {
            return Ok(true);
        }
        self.until_finite(|sampler, range| {
            let critical = sampler.critical(&nonzero, 0, range);
            let terms = field
                .iter()
                .zip(&critical.gradient)
                .map(|(a, b)| critical.embed(a) * b);
            let mut equations = sampler.constraints(&critical, &curve.basis, &nonzero);
            equations.push(Poly::sum(critical.nvars, terms));
            sampler.take_critical(critical.nvars, &equations)
        })?;
        Ok(true)
    }

    /// A linear form that is proper on the curve takes each component to a closed interval. That is
    /// the whole line, so that any level meets the component, or it has an end, which is a critical
    /// value (Safey El Din, Schost 2003). These points are fewer than those of the distance.
    fn by_projection(&mut self, curve: &Prime, field: &[Poly]) -> Result<bool> {
        let n = self.nvars();
        let at_infinity: Vec<Poly> = curve.basis.iter().map(Poly::top_form).collect();
        for range in 1..=PROJECTIONS {
            let slopes: Vec<i64> = (0..n).map(|_| self.rng.signed(range)).collect();
            let form = Poly::linear(n, &slopes);
            let missed = at_infinity.iter().chain([&form]).cloned();
            if Ideal::new(n, missed).dimension(self.cx)? != Some(0) {
                continue;
            }

            let terms = field
                .iter()
                .zip(&slopes)
                .map(|(component, &slope)| component.scale(&slope.into()));
            let critical = [&curve.basis[..], &[Poly::sum(n, terms)]].concat();
            if self.take_if_finite(&critical)?.is_none() {
                let level = [&curve.basis[..], &[form]].concat();
                return Ok(self.take_if_finite(&level)?.is_none());
            }
        }
        Ok(false)
    }

    /// The field is fitted to the tangents at some points, and then checked on the whole curve.
    fn tangent_field(
        &mut self,
        curve: &Prime,
        frame: &Frame,
        equations: &[Poly],
    ) -> Result<Option<Vec<Poly>>> {
        let cx = self.cx;
        let n = self.nvars();
        let leads: Vec<Vec<u32>> = curve
            .basis
            .iter()
            .map(|poly| Order::Grevlex.leading(poly))
            .collect();
        let polys: Vec<Poly> = frame.polys.iter().map(Poly::primitive).collect();
        let mut fit = Fit {
            jacobian: jacobian(&polys, 0..n),
            dependent: &frame.variables,
            parameter: (0..n).find(|v| !frame.variables.contains(v)).unwrap_or(0),
            points: Vec::new(),
            monomials: vec![vec![0; n]],
        };

        // A field is returned only once `members` has checked it.
        let unchecked = &cx.uncertified(Evidence::Proved);
        let mut primes = Primes::new(unchecked, &curve.basis);
        let field = LaneField::uniform(cx.kernel, primes.draw());
        let mut slicer = Slicer::new(&curve.basis, equations, fit.parameter, self.rng.signed(30));

        let mut slices: usize = 0;
        let mut degree: usize = 0;
        while fit.monomials.len() <= MOST_MONOMIALS {
            // No polynomial of this degree vanishes on more slices than that.
            while slices <= degree + 1 || fit.point_count() < 2 * fit.monomials.len() + SPARE_POINTS
            {
                let found = slicer.next(unchecked)?;
                slices += found.len();
                let is_regular = |conjugates: &Rur| {
                    let points = Quotient::new(conjugates, &field, &mut Mask(1));
                    fit.tangent(&points, &mut Mask(1)).is_some()
                };
                let conjugates = found.par_iter().flatten().flat_map_iter(Rur::conjugates);
                let regular: Vec<Rur> = conjugates.filter(is_regular).collect();
                fit.points.extend(regular);
                if slices > MOST_SLICES {
                    return Ok(None);
                }
            }

            // One elimination over the values of the monomials, for each dependent variable.
            cx.spend(10.0 * (n * fit.point_count() * fit.monomials.len().pow(2)) as f64)?;
            if let Some(check) = fit.field(&field, &mut { Mask::ALL }) {
                let work = |field: &LaneField, alive: &mut Mask| {
                    fit.field(field, alive).unwrap_or_default()
                };
                let Some(components) = check.lift(cx, &mut primes, n, &field, work) else {
                    return Ok(None);
                };
                let derivative =
                    |row: &Vec<Poly>| Poly::sum(n, row.iter().zip(&components).map(|(a, b)| a * b));
                let derivatives: Vec<Poly> = fit.jacobian.par_iter().map(derivative).collect();
                let tangent = members(cx, &curve.basis, &derivatives)?;
                return Ok(tangent.iter().all(|&member| member).then_some(components));
            }

            fit.monomials = next_degree(&fit.monomials, &leads);
            degree += 1;
        }
        Ok(None)
    }
}

/// The standard monomials up to one degree more, ascending.
fn next_degree(monomials: &[Vec<u32>], leads: &[Vec<u32>]) -> Vec<Vec<u32>> {
    let mut all = monomials.to_vec();
    for monomial in monomials {
        for variable in 0..monomial.len() {
            let mut raised = monomial.clone();
            raised[variable] += 1;
            if !leads.iter().any(|lead| divides(lead, &raised)) {
                all.push(raised);
            }
        }
    }
    all.sort_by_cached_key(|monomial| Order::Grevlex.key(monomial));
    all.dedup();
    all
}

/// A function on conjugate points: a polynomial modulo their minimal polynomial.
type Function = Vec<Lanes>;

/// The linear problem whose solution is a field that is tangent to the curve at some of its points.
struct Fit<'a> {
    jacobian: Vec<Vec<Poly>>,
    /// The variables that are functions of `parameter` along the curve.
    dependent: &'a [usize],
    parameter: usize,
    /// Each with an irreducible `f`.
    points: Vec<Rur>,
    monomials: Vec<Vec<u32>>,
}

impl Fit<'_> {
    fn point_count(&self) -> usize {
        self.points.iter().map(|rur| rur.f.degree()).sum()
    }

    /// The derivatives of the dependent variables in the parameter. `None` where there are none.
    fn tangent(&self, points: &Quotient, alive: &mut Mask) -> Option<Vec<Function>> {
        let field = points.field;
        let size = self.dependent.len();
        debug_assert_eq!(self.jacobian.len(), size, "a frame is square");
        let augmented = |row: &Vec<Poly>| {
            let last = -&row[self.parameter];
            let entries = self.dependent.iter().map(|&v| &row[v]).chain([&last]);
            entries.map(|entry| points.value(entry, alive)).collect()
        };
        let mut rows: Vec<Vec<Function>> = self.jacobian.iter().map(augmented).collect();

        // Gauss and Jordan's elimination. It leaves the cleared columns as they were.
        let is_zero = |entry: &Function| entry.iter().all(|c| *c == Lanes::ZERO);
        for column in 0..size {
            let found =
                (column..size).find(|&k| rows[k][column].iter().any(|c| !alive.sees_zero(c)))?;
            rows.swap(column, found);
            let inverse = series::inverse_mod(field, &rows[column][column], &points.f, alive);
            let mut pivot = std::mem::take(&mut rows[column]);
            // The Jacobian is sparse, so most products would be zero.
            let places = Vec::from_iter((column + 1..=size).filter(|&k| !is_zero(&pivot[k])));
            for &k in &places {
                pivot[k] = points.times(&pivot[k], &inverse);
            }
            for row in rows
                .iter_mut()
                .filter(|row| row.get(column).is_some_and(|entry| !is_zero(entry)))
            {
                for &k in &places {
                    let product = points.times(&row[column], &pivot[k]);
                    field.sub_scaled(&mut row[k], Lanes::ONE, &product);
                }
            }
            rows[column] = pivot;
        }
        Some(rows.iter_mut().filter_map(Vec::pop).collect())
    }

    /// The field whose component along the parameter has the least leading monomial. That
    /// component, times each derivative, must again be a combination of the monomials.
    fn field(&self, field: &LaneField, alive: &mut Mask) -> Option<Images> {
        let read = |rur: &Rur| {
            let mut alive = *alive;
            let points = Quotient::new(rur, field, &mut alive);
            let tangent = self.tangent(&points, &mut alive)?;
            let functions = |monomial: &Vec<u32>| {
                let value = points.monomial(monomial);
                let products = tangent
                    .iter()
                    .map(|derivative| points.times(&value, derivative));
                products.chain([value.clone()]).collect()
            };
            Some((self.monomials.iter().map(functions).collect(), alive))
        };
        // For each group of points and each monomial: its product with each derivative, and then itself.
        let (table, masks): (Vec<Vec<Vec<Function>>>, Vec<Mask>) =
            self.points.par_iter().map(read).collect::<Option<_>>()?;
        alive.0 = masks.iter().fold(alive.0, |all, mask| all & mask.0);
        let everywhere = |monomial: usize, function: usize| -> Vec<Lanes> {
            table
                .iter()
                .flat_map(|group| &group[monomial][function])
                .copied()
                .collect()
        };
        let count = self.dependent.len();

        // The points must tell the monomials apart.
        let mut span = Dependence::default();
        let length = self.point_count();
        if (0..self.monomials.len()).any(|monomial| {
            span.add(field, everywhere(monomial, count), alive)
                .is_some()
        }) {
            return None;
        }

        let mut dependence = Dependence::default();
        let mut combinations = Vec::new();
        let relation = (0..self.monomials.len()).find_map(|monomial| {
            let residue = |function: usize| span.reduce(field, everywhere(monomial, function));
            let mut residues: Vec<Vec<Lanes>> = (0..count).into_par_iter().map(residue).collect();
            combinations.push(
                residues
                    .iter_mut()
                    .map(|residue| residue.split_off(length))
                    .collect::<Vec<Vec<Lanes>>>(),
            );
            dependence.add(field, residues.concat(), alive)
        })?;

        let n = count + 1;
        let mut components = vec![vec![Lanes::ZERO; self.monomials.len()]; n];
        components[self.parameter][..relation.len()].copy_from_slice(&relation);
        for (&weight, combinations) in relation.iter().zip(&combinations) {
            for (&variable, combination) in self.dependent.iter().zip(combinations) {
                field.sub_scaled(&mut components[variable], weight, combination);
            }
        }
        Some(Images {
            supports: vec![self.monomials.concat(); n],
            values: components,
        })
    }
}
