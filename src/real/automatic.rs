//! The cheapest sound way to sample a variety.

use super::Sampler;
use super::frame::on_columns;
use crate::base::error::Result;
use crate::base::random;
use crate::groebner::Ideal;
use crate::ideal::{Prime, components, solved_for};
use crate::modular::metered;
use crate::poly::matrix::{binomial, subsets};
use crate::poly::{Order, Poly};
use crate::strategy::thresholds::real::MOST_MINORS;

/// A curve is long if its linear equations leave it more variables than this. Its minors grow
/// with them, and so does the number of multipliers, while a tangent field stays small.
const SHORT_CURVE_VARIABLES: usize = 6;
/// Another method takes over from the multipliers, so a few centres are enough.
const MULTIPLIER_CENTRES: usize = 3;

/// A variety as the graph of a polynomial map over a variety in fewer variables.
struct Graph {
    variables: Vec<usize>,
    equations: Vec<Poly>,
    nonzero: Vec<Poly>,
    /// They determine the other variables.
    definitions: Vec<Poly>,
}

impl Graph {
    fn new(nvars: usize, equations: &[Poly], nonzero: &[Poly]) -> Self {
        let mut graph = Self {
            variables: (0..nvars).collect(),
            equations: equations.to_vec(),
            nonzero: nonzero.to_vec(),
            definitions: Vec::new(),
        };

        while let Some((index, variable)) = graph.removable() {
            let equation = graph.equations.remove(index);
            let image = solved_for(&equation, variable).expect("it is removable");
            for poly in graph.equations.iter_mut().chain(&mut graph.nonzero) {
                *poly = poly.substitute(variable, &image);
            }
            graph.variables.retain(|&other| other != variable);
            graph.definitions.push(equation);
        }
        graph.equations.retain(|equation| !equation.is_zero());

        // The set is a cylinder along a variable that occurs nowhere.
        let polys = || graph.equations.iter().chain(&graph.nonzero);
        let (used, unused): (Vec<usize>, Vec<usize>) = graph
            .variables
            .iter()
            .partition(|&&v| polys().any(|poly| poly.degree(v) > 0));
        graph
            .definitions
            .extend(unused.into_iter().map(|v| Poly::variable(nvars, v)));
        graph.variables = used;
        graph
    }

    /// An equation that can be solved for a variable without raising any degree.
    fn removable(&self) -> Option<(usize, usize)> {
        self.equations
            .iter()
            .enumerate()
            .find_map(|(index, equation)| {
                let occurrences = |v: usize| {
                    self.equations
                        .iter()
                        .chain(&self.nonzero)
                        .filter(|poly| poly.degree(v) > 0)
                        .count()
                };
                let solvable = |&v: &usize| solved_for(equation, v).is_some();
                let variable = equation
                    .variables()
                    .into_iter()
                    .filter(solvable)
                    .min_by_key(|&v| occurrences(v))?;
                (equation.total_degree() == 1 || occurrences(variable) == 1)
                    .then_some((index, variable))
            })
    }
}

impl Sampler<'_> {
    /// Takes a finite set that meets each real component of the variety less the zeros of `nonzero`.
    ///
    /// What one method leaves out comes back here: with an equation replaced by a factor, or as a
    /// variety of lower dimension. So it ends.
    pub(super) fn automatic(&mut self, equations: &[Poly]) -> Result<()> {
        let mut equations: Vec<Poly> = equations
            .iter()
            .filter(|poly| !poly.is_zero())
            .map(Poly::primitive)
            .collect();
        equations.sort();
        equations.dedup();
        if self.finished() || !self.visited.insert(equations.clone()) {
            return Ok(());
        }
        let Some(dimension) = self.take_if_finite(&equations)? else {
            return Ok(());
        };

        if equations.len() + dimension == self.nvars() {
            for index in 0..equations.len() {
                let factors = metered::distinct_factors(self.cx, [&equations[index]])?;
                if factors[..] == equations[index..=index] {
                    continue;
                }
                for factor in factors {
                    if self.nonzero.contains(&factor) {
                        continue;
                    }
                    equations[index] = factor;
                    self.automatic(&equations)?;
                }
                return Ok(());
            }
            if !self.is_long_curve(&equations, dimension) && self.by_multipliers(&equations)? {
                return Ok(());
            }
        }

        let parts = components(
            self.cx,
            &Ideal::new(self.nvars(), equations.clone()),
            &self.nonzero,
        )?;
        parts
            .finite
            .into_iter()
            .try_for_each(|rur| self.take(rur))?;
        parts
            .primes
            .iter()
            .try_for_each(|prime| self.on_prime(prime, &equations))
    }

    /// Whether this is a curve in so many variables that minors and multipliers are costly.
    fn is_long_curve(&self, equations: &[Poly], dimension: usize) -> bool {
        let linear = equations
            .iter()
            .filter(|equation| equation.total_degree() == 1)
            .count();
        dimension == 1 && self.nvars() > linear + SHORT_CURVE_VARIABLES
    }

    /// As `automatic`, for one irreducible component of the `equations`.
    fn on_prime(&mut self, prime: &Prime, equations: &[Poly]) -> Result<()> {
        let complete = prime.basis.len() + prime.dimension() == self.nvars();
        let long_curve = self.is_long_curve(&prime.basis, prime.dimension());
        if self.finished() || (complete && !long_curve && self.by_multipliers(&prime.basis)?) {
            return Ok(());
        }
        let frame = self.cheapest_frame(prime, equations)?;
        if long_curve && self.along_curve(prime, &frame, equations)? {
            return Ok(());
        }
        for factor in self.take_regular(prime, &frame)? {
            self.automatic(&[&prime.basis[..], &[factor]].concat())?;
        }
        Ok(())
    }

    /// For a complete intersection whose Jacobian drops rank only on a smaller set: a minimum of
    /// the objective has Lagrange multipliers, or lies in that set. False if this does not apply.
    fn by_multipliers(&mut self, equations: &[Poly]) -> Result<bool> {
        let n = self.nvars();
        let Graph {
            variables,
            equations: rest,
            nonzero,
            definitions,
        } = Graph::new(n, equations, &self.nonzero);
        if binomial(variables.len(), rest.len()) > MOST_MINORS {
            return Ok(false);
        }

        let gradient = |poly: &Poly| variables.iter().map(|&v| poly.derivative(v)).collect();
        let jacobian: Vec<Vec<Poly>> = rest.iter().map(gradient).collect();
        let minors: Vec<Poly> = subsets(variables.len(), rest.len())
            .map(|columns| on_columns(self.cx, n, &jacobian, &columns))
            .collect::<Result<_>>()?;
        // The definitions would only make the minors dearer to reduce.
        let singular = Ideal::new(
            variables.len(),
            rest.iter()
                .chain(&minors)
                .map(|poly| poly.select(&variables)),
        );
        let singular_dimension = singular.dimension(self.cx)?;
        if singular_dimension.is_some_and(|found| found + rest.len() >= variables.len()) {
            return Ok(false);
        }

        for range in random::ranges().take(MULTIPLIER_CENTRES) {
            let critical = self.critical(&nonzero, rest.len(), range);
            let mut system =
                self.constraints(&critical, &[&rest[..], &definitions].concat(), &nonzero);
            system.extend(critical.lagrange(&rest, &variables));
            if self.take_critical(critical.nvars, &system)? {
                if singular_dimension.is_some() {
                    let basis = singular.basis(self.cx, &Order::Grevlex)?;
                    let basis = basis.iter().map(|poly| poly.rename(n, |v| variables[v]));
                    self.automatic(&basis.chain(definitions).collect::<Vec<Poly>>())?;
                }
                return Ok(true);
            }
        }
        Ok(false)
    }
}
