//! Every route, with its name, the work that it gets, and the reason.

use crate::base::error::Result;
use crate::runtime::budget::MILLISECOND;
use crate::runtime::context::Context;
use Effort::{Share, Whole, Work};

#[derive(Clone, Copy)]
enum Effort {
    /// In a race, relative to the other routes.
    Share(f64),
    /// It is tried first, for so many milliseconds of work.
    Work(f64),
    /// It is tried first, and sees at once whether it applies.
    Whole,
}

macro_rules! routes {
    ($($(#[$reason:meta])* $route:ident = $name:literal, $effort:expr;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Route {
            $($(#[$reason])* $route,)*
        }

        const TABLE: &[(Route, &str, Effort)] = &[$((Route::$route, $name, $effort),)*];
    };
}

routes! {
    // A point of a formula, or that there is none.
    /// Conflict-driven search. It is complete, and the most reliable.
    Search = "decide/search", Share(1.0);
    /// Intervals, and linear programming on the monomials. It is quick or useless.
    Relaxation = "decide/relaxation", Share(0.5);
    /// The search, once each variable that an equation defines is removed.
    SearchSubstituted = "decide/search-substituted", Share(1.0);
    /// A Gröbner basis of the stated equations.
    Equations = "decide/equations", Share(0.5);
    /// Floating point, rounded and repaired. It finds most points of large formulas.
    Descent = "decide/descent", Share(1.5);
    /// The search in another order of the variables.
    SearchByDegreeSum = "decide/search-degree-sum", Share(0.5);
    /// The search in Brown's order.
    SearchByBrown = "decide/search-brown", Share(0.5);
    /// Short searches in random orders.
    Restarts = "decide/restarts", Share(1.0);
    /// Branch and bound, which refutes a bounded conjunction unless it nearly holds somewhere.
    Refutation = "decide/boxes", Share(0.5);
    /// Clauses of linear conditions, with lemmas on the products. It is complete for a linear formula.
    Linearisation = "decide/linearisation", Share(0.5);
    /// Such clauses, with a few values for one factor of each product. Verifiers' templates need little else.
    SmallValues = "decide/small-values", Share(1.5);
    /// All other routes, on a formula with many variables once it is simplified.
    Simplified = "decide/simplified", Share(1.0);
    /// Sums of squares, for an inequality under hypotheses. Where it applies it is the best hope, and its programs cannot be paused.
    Squares = "decide/squares", Share(4.0);
    /// A point on each component of a conjunction.
    CriticalPoints = "decide/critical-points", Share(0.5);

    // A formula without its quantifiers.
    /// Tidies the formula, and takes its blocks one by one.
    Blocks = "qe/blocks", Share(1.0);
    /// Decomposes the formula as it came, since tidying can do harm.
    WholeCad = "qe/cad", Share(0.1);
    /// One search on the formula as it came; only on request.
    WholeCovering = "qe/covering", Share(1.0);
    /// Decides a sentence.
    Sentence = "qe/decision", Share(1.0);
    /// `vqe`, for a sentence of its shape. There it is far faster than a decision.
    Variant = "qe/variant", Share(3.0);
    /// The claim of `vqe` at one sample, by open cells, if its variety is a product of circles.
    HalfAngles = "vqe/half-angles", Work(40.0);

    // One block of like quantifiers.
    /// Decides a block without free variables.
    BlockSentence = "block/decision", Share(2.0);
    /// Covers the free variables with cells from a search.
    Covering = "block/covering", Share(1.0);
    /// A partial decomposition.
    BlockCad = "block/cad", Share(1.0);
    /// Solves the equations, or keeps to the variety that they imply.
    Basis = "block/basis", Share(1.0);
    /// Splits into cases. Its parts race again, so it needs a large share.
    Cases = "block/cases", Share(5.0);
    /// Virtual substitution, whose parts race again too.
    Substitution = "block/substitution", Share(3.0);
    /// Either of those two, where they would do the same.
    Expansion = "block/expansion", Share(8.0);

    // A cylindrical description.
    /// Eliminates the quantifiers first, which leaves fewer variables.
    DescribeEliminated = "describe/eliminated", Share(1.0);
    /// Decomposes by only the polynomials that the result of that needs.
    Essential = "describe/essential", Whole;
    /// Decomposes the question itself, which may have fewer polynomials.
    DescribeGiven = "describe/given", Share(0.2);

    // A point on each component.
    /// Critical points of an open set, if they are cheap: they are few, and well spread.
    QuickStrata = "points/strata-first", Work(30.0);
    /// An open set, from the corners of its boundary.
    Corners = "points/corners", Share(1.0);
    /// Its critical points, which seldom win once they are not cheap.
    Strata = "points/strata", Share(0.25);
    /// Critical points of a variety, if they are cheap.
    QuickCritical = "variety/critical-first", Work(30.0);
    /// The variety as graphs over smaller bases.
    Charts = "variety/charts", Share(1.0);
    /// Its critical points.
    Critical = "variety/critical", Share(1.0);
    /// Open cells of a base without equations.
    OpenBase = "chart/open", Share(1.0);
    /// The sheets of a base with one equation.
    HypersurfaceBase = "chart/hypersurface", Share(1.0);
    /// Critical points of any base.
    CriticalBase = "chart/critical", Share(1.0);

    /// Combines the rational solutions of many unrelated groups of equations.
    Product = "solve/product", Whole;

    // The solutions of a system in many positive unknowns.
    /// A short decision. Many networks have no positive steady state, for linear reasons.
    NoSolution = "solve/decision", Work(30.0);
    /// Solves the system as it came.
    WholeSystem = "solve/whole", Share(1.0);
    /// First eliminates the unknowns that an equation gives as a quotient with a positive denominator.
    PositiveUnknowns = "solve/positive", Share(1.0);
    /// That elimination, before a classification.
    FewerUnknowns = "classify/positive", Work(300.0);
    /// The boundary of the system as it came, where that elimination applies.
    WholeBoundary = "network/whole", Share(1.0);
    /// The boundary after the elimination. It is favoured, since all that follows is cheaper in few unknowns.
    ReducedBoundary = "network/reduced", Share(3.0);

    // Whether the real solutions are finitely many, where the complex ones are not.
    /// Looks at each prime for a real point, and for a smooth one.
    FiniteByPrimes = "finite/primes", Share(1.0);
    /// Samples each component, and decides whether there is more. It always answers.
    FiniteBySamples = "finite/samples", Share(0.5);

    // Connected components.
    /// The local minima on a compact smooth variety, before a decomposition in many variables.
    Manifold = "shape/manifold", Work(20_000.0);

    // Minimal primes.
    /// Splits by factors and projections. It always ends.
    Splitter = "primes/splitter", Share(0.5);
    /// Solves for variables, which wins on most large inputs.
    PrimeCharts = "primes/charts", Share(1.0);

    // An optimum.
    /// Critical points of each conjunction.
    OptimumCases = "optimum/cases", Share(1.0);
    /// Describes the set of values. It takes any input, and seldom wins.
    OptimumElimination = "optimum/elimination", Share(0.25);
    /// Root isolation, for one variable.
    Line = "optimum/line", Whole;
    /// Eliminates a direction in which a quotient of positive variables is constant.
    Monomials = "optimum/monomials", Work(3000.0);
    /// Critical points on the faces of one system. It is complete, and needs little work where it is the best.
    Faces = "optimum/faces", Share(0.5);
    /// Branch and bound with linear programs, for many inequalities.
    Branching = "optimum/branching", Share(1.0);
    /// Branch and bound with intervals alone, for problems such as packings, whose linear relaxations say little.
    Boxes = "optimum/boxes", Share(1.0);
    /// A curve along which there is no lower bound.
    Curve = "optimum/curve", Whole;
    /// Lemke's pivoting, for a convex quadratic on a polyhedron.
    Quadratic = "optimum/quadratic", Whole;
    /// Shows that there is a minimum.
    Compact = "bound/compact", Share(1.0);
    /// Shows that there is no lower bound.
    Cone = "bound/cone", Share(0.25);
    /// Decides that no point lies below a rational critical value.
    NothingLower = "bound/decision", Share(0.25);
    /// Asymptotic critical values. They settle any problem.
    Asymptotic = "bound/asymptotic", Share(1.0);

    // Systems with parameters.
    /// Linear algebra, for a generic solution.
    LinearSystem = "solution/linear", Whole;
    /// Interpolation, for as many equations as unknowns.
    SquareSystem = "disvar/square", Whole;
    /// A decomposition, for a variety with too many coefficients to interpolate.
    SparseVariety = "disvar/sparse", Work(600.0);
    /// The points at infinity by a block order, if that is cheap.
    BlockOrder = "disvar/block-order", Work(100.0);
    /// The whole variety of an overdetermined system, if that is cheap.
    WholeVariety = "boundary/primes", Work(200.0);
    /// A count on every cell. That leaves nothing undecided, and is worth a few seconds.
    EveryCell = "classify/every-cell", Work(2500.0);
    /// Those cells from discriminant varieties.
    CellsByStrata = "cells/strata", Share(1.0);
    /// Those cells from a projection, which grows fast with the unknowns.
    CellsByProjection = "cells/projection", Share(0.3);
    /// A decomposition of many parameters, before samples take its place.
    OpenCells = "classify/open-cells", Work(700.0);
    /// A decomposition of two parameters, before the regions go without cells.
    PlaneCells = "classify/plane-cells", Work(4000.0);
    /// Hermite's matrices, which give the formulas where there is no decomposition.
    Samples = "classify/samples", Work(12000.0);
    /// A sample of each connected region, before the regions go without cells.
    FewSamples = "classify/few-samples", Work(2500.0);
    /// A second description of long formulas.
    ShorterByMinors = "classify/minors", Work(2000.0);
    /// A cheap decomposition, which tells just which counts occur.
    RegionsByCells = "regions/cells", Work(300.0);

    // A zero on the torus.
    /// Boxes in floating point, with bounds on the errors.
    Subdivision = "torus/subdivision", Share(1.0);
    /// Those boxes, for irrational coefficients that are rounded within the bounds on the errors.
    Rounded = "torus/rounded", Work(5000.0);
    /// Two real equations. The boxes settle all but the closest cases sooner.
    ExactTorus = "torus/exact", Share(0.1);
}

impl Route {
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|(route, ..)| *route)
    }

    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub(super) fn share(self) -> f64 {
        match TABLE[self as usize].2 {
            Share(share) => share,
            Work(_) | Whole => unreachable!("{} does not race", self.name()),
        }
    }

    pub(super) fn is_forced(self, cx: &Context) -> bool {
        cx.routing.forced.iter().any(|name| name == self.name())
    }

    pub(super) fn is_left_out(self, cx: &Context) -> bool {
        cx.routing.left_out.iter().any(|name| name == self.name())
    }

    /// The context for one run, which the trace counts.
    pub(super) fn entered(self, cx: &Context) -> Context {
        Context {
            tally: cx.tally.as_ref().map(|tally| tally.enter(self.name())),
            ..cx.clone()
        }
    }

    /// Runs a route that is tried before others. `None` if it does not apply, or needs more than its work.
    pub fn attempt<T>(
        self,
        cx: &Context,
        task: impl FnOnce(&Context) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        if self.is_left_out(cx) {
            return Ok(None);
        }
        let cx = self.entered(cx);
        let answer = match TABLE[self as usize].2 {
            Work(milliseconds) if !self.is_forced(&cx) => {
                cx.within(milliseconds * MILLISECOND, task)?.flatten()
            }
            _ => task(&cx)?,
        };
        Ok(answer.inspect(|_| note_answer(&cx)))
    }
}

/// For the route that the context was entered for.
pub(super) fn note_answer(cx: &Context) {
    if let Some(tally) = &cx.tally {
        tally.add_answer();
    }
}
