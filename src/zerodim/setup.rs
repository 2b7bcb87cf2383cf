//! What the first primes find out about a system, and the lifting of its RUR by that.

use super::algebra::Algebra;
use super::forms::{Combinations, Form};
use super::rur::Rur;
use super::separation::Method;
use crate::base::error::{Error, Result};
use crate::base::evidence::Evidence;
use crate::base::limits;
use crate::groebner::{Generators, Ideal, Shape, Trace, staircase};
use crate::modular::jobs::{Driver, Job};
use crate::modular::lift::{Image, Lifted, Plan, Work, images_of, lift};
use crate::modular::{LANES, LaneField, Primes};
use crate::poly::{Order, Poly, UPoly};
use crate::runtime::context::{Context, Kernel};
use rayon::prelude::*;
use rug::Integer;
use serde::{Deserialize, Serialize};

/// Up to this many solutions every variable is tried as the form, since a try costs little.
const FEW_SOLUTIONS: usize = 24;

/// The RUR modulo a batch of primes.
#[derive(Serialize, Deserialize)]
pub struct RurJob {
    generators: Generators,
    trace: Trace,
    method: Method,
}

impl RurJob {
    /// For generators with the job's supports.
    fn images(&self, kernel: Kernel, generators: &Generators, primes: &[u64]) -> Vec<Image> {
        images_of(kernel, primes, |field, alive| {
            let basis = generators.replay(&self.trace, field, alive);
            (basis.map(|basis| self.method.apply(field, &basis, alive))).unwrap_or_default()
        })
    }
}

impl Job for RurJob {
    const NAME: &str = "rur";
    type Input = Vec<u64>;
    type Output = Vec<Image>;

    fn perform(&self, kernel: Kernel, primes: &Vec<u64>) -> Vec<Image> {
        self.images(kernel, &self.generators, primes)
    }
}

/// All that the first primes find out: a separating form, a trace, and how to read the RUR.
pub(super) struct RurSetup {
    nvars: usize,
    form: Form,
    job: RurJob,
    /// From a prime that takes no part in the lifting.
    check: Image,
}

enum Finding {
    Setup(Box<RurSetup>),
    NoSolution,
    /// The only solution, with this multiplicity.
    Origin(usize),
    DegreesTooHigh,
    Unlucky,
}

/// `None` after an unlucky prime.
pub(super) fn attempt(
    cx: &Context,
    nvars: usize,
    equations: &[Poly],
    primes: &mut Primes,
) -> Result<Option<Rur>> {
    Ok(match RurSetup::find(cx, nvars, equations, primes)? {
        Finding::Setup(setup) => {
            let identity = (&setup.job.generators, &setup.check);
            let driver = Driver::new(cx, &setup.job, setup.is_heavy().then_some(identity));
            setup.lift(cx, primes, Vec::new(), driver, &setup.check)
        }
        Finding::NoSolution => Some(Rur::empty(nvars)),
        Finding::Origin(degree) => Some(Rur::origin(nvars, degree)),
        Finding::DegreesTooHigh => {
            // `rur` proves the outcome from the equations that it was given.
            let unchecked = cx.uncertified(Evidence::Proved);
            let basis = Ideal::new(nvars, equations.to_vec()).basis(&unchecked, &Order::Grevlex)?;
            attempt(cx, nvars, &basis, primes)?
        }
        Finding::Unlucky => None,
    })
}

/// What the leads of a basis settle alone, if anything.
///
/// The zeros of homogeneous equations fill lines through the origin, so finitely many are that point
/// alone. A simple origin is left to the usual route.
fn told_by_leads(equations: &[Poly], nvars: usize, shape: &Shape) -> Result<Option<Finding>> {
    let leads = shape.leads();
    match staircase::independent_variables(shape.nvars(), &leads).map(|free| free.len()) {
        None => return Ok(Some(Finding::NoSolution)),
        Some(0) => {}
        Some(dimension) => return Err(Error::PositiveDimension(dimension)),
    }
    if nvars == 0 || !equations.iter().all(Poly::is_homogeneous) {
        return Ok(None);
    }
    let degree = staircase::degree(shape.nvars(), &leads);
    limits::SOLUTIONS.check(degree.to_f64())?;
    Ok((degree.to_usize().filter(|&degree| degree > 1)).map(Finding::Origin))
}

impl RurSetup {
    /// Tries forms until one separates the solutions modulo a prime: the last variable, for few
    /// solutions the others, and then the finitely many `Combinations`. A second prime must give a basis
    /// of the same shape, and records the trace.
    fn find(
        cx: &Context,
        nvars: usize,
        equations: &[Poly],
        primes: &mut Primes,
    ) -> Result<Finding> {
        let check_prime = primes.draw();
        let other_prime = primes.draw();
        let field = LaneField::uniform(cx.kernel, check_prime);
        let mut combinations = Combinations::new(cx.rng("forms", equations));
        let mut form = nvars
            .checked_sub(1)
            .map_or(Form::Combination(Vec::new()), Form::Variable);

        loop {
            let generators = form.generators(nvars, equations);
            let basis = generators.solve(cx, check_prime)?;
            let leads = basis.shape.leads();
            if let Some(finding) = told_by_leads(equations, nvars, &basis.shape).transpose() {
                let is_confirmed = generators.solve(cx, other_prime)?.shape.leads() == leads;
                return if is_confirmed {
                    finding
                } else {
                    Ok(Finding::Unlucky)
                };
            }

            let algebra = Algebra::new(&basis.shape)?;
            let solutions = algebra.dimension();
            let few = algebra.dimension() <= FEW_SOLUTIONS;
            cx.spend((solutions as f64).powi(2) * (300.0 + solutions as f64))?;
            let insist = combinations.should_have_separated();
            let choose = || Method::choose(&field, &basis, algebra, nvars, insist);
            let learn = || generators.learn(cx, other_prime);
            // The trace is wasted if the form fails, so only a spare thread learns it early.
            let spare = cx.budget.is_none() && rayon::current_num_threads() > 1;
            let (chosen, early) = if few || !spare {
                (choose(), None)
            } else {
                rayon::join(choose, || Some(learn()))
            };

            if let Some((method, result)) = chosen? {
                let (learned, trace) = early.unwrap_or_else(learn)?;
                let setup = Self {
                    nvars,
                    form,
                    job: RurJob {
                        generators,
                        trace,
                        method,
                    },
                    check: Image::of_lane(&field, &result, 0),
                };
                return Ok(if learned.shape == basis.shape {
                    Finding::Setup(Box::new(setup))
                } else {
                    Finding::Unlucky
                });
            }

            // A change of variables would expand a high power that the basis has long got rid of.
            let degree = leads
                .iter()
                .map(|lead| lead.iter().sum::<u32>() as usize)
                .max()
                .unwrap_or(0);
            if matches!(form, Form::Variable(last) if last + 1 == nvars)
                && equations
                    .iter()
                    .any(|equation| equation.total_degree() > 3 * degree + 8)
            {
                return Ok(Finding::DegreesTooHigh);
            }

            form = match form {
                Form::Variable(last) if few && last > 0 => Form::Variable(last - 1),
                _ => match combinations.next(nvars, solutions) {
                    Some(coefficients) => Form::Combination(coefficients),
                    None => return Ok(Finding::Unlucky),
                },
            };
        }
    }

    fn is_heavy(&self) -> bool {
        self.job.method.dimension() > FEW_SOLUTIONS
    }

    /// The RUR behind `images` and those of `work`, if `check` confirms it. `None` after an unlucky prime.
    fn lift(
        &self,
        cx: &Context,
        primes: &mut Primes,
        images: Vec<Image>,
        work: impl Work,
        check: &Image,
    ) -> Option<Rur> {
        let plan = Plan {
            stage: "RUR: primes",
            groups: self.job.method.lengths(self.check.length()),
            shared_denominator: true,
            batch: LANES,
            heavy: self.is_heavy(),
            divisible: false,
        };
        let lifted = lift(cx, primes, &plan, images, work, |lifted| {
            check.confirms(lifted)
        })?;

        let common = lifted.iter().fold(Integer::from(1), |common, group| {
            common.lcm(&group.denominator)
        });
        let integral = |group: Lifted| {
            UPoly::new(&group.numerators).scale(&Integer::from(&common / &group.denominator))
        };
        let mut polys: Vec<UPoly> = lifted.into_par_iter().map(integral).collect();
        let weights = polys.drain(1 + self.nvars..).next();
        let f = polys[0].primitive();
        let den = polys[0].derivative();

        let coordinate = |v: usize| {
            std::mem::replace(
                &mut polys[1 + self.form.place(self.nvars, v)],
                UPoly::zero(),
            )
        };
        let coords = (0..self.nvars).map(coordinate).collect();
        Some(Rur {
            form: self.form.coefficients(self.nvars),
            f,
            den,
            coords,
            weights,
            degree: self.job.method.dimension(),
        })
    }

    pub(super) fn for_simple_solutions(
        cx: &Context,
        nvars: usize,
        equations: &[Poly],
    ) -> Option<Self> {
        match Self::find(cx, nvars, equations, &mut Primes::new(cx, equations)) {
            Ok(Finding::Setup(setup)) if setup.job.method.is_simple() => Some(*setup),
            _ => None,
        }
    }

    /// The RUR of a specialisation of the system that this came from, if the setup fits it.
    pub(super) fn reuse(&self, cx: &Context, equations: &[Poly]) -> Option<Rur> {
        let generators = self
            .form
            .generators(self.nvars, equations)
            .on_supports_of(&self.job.generators)?;
        let work = |primes: &[u64]| self.job.images(cx.kernel, &generators, primes);
        let mut primes = Primes::new(cx, equations);
        // A prime of the first batch is held back as the check.
        let mut images = work(&primes.batch());
        let check = images
            .pop()
            .filter(|image| image.length() == self.check.length())?;
        let rur = self.lift(cx, &mut primes, images, work, &check)?;
        (rur.f.gcd(&rur.den).degree() == 0).then_some(rur)
    }
}
