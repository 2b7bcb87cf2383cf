//! The cut-offs and the costs by which the solver chooses. They change how fast it is, how short a
//! formula is and how much of a boundary it settles, and never make an answer wrong.

pub mod race {
    use crate::runtime::budget::MILLISECOND;

    /// What each route of a race gets in the first round, times its share. It is small, so that no
    /// route holds up another's quick answer.
    pub const FIRST_ROUND: f64 = 2.0 * MILLISECOND;
    /// Each round has this many times the work of the last. A route that cannot resume then repeats,
    /// in all, at most half of its last round's work.
    pub const GROWTH: f64 = 3.0;
    /// Shorter rounds are not worth a second thread.
    pub const SHARED_ROUND: f64 = 20.0 * MILLISECOND;
}

pub mod qe {
    use crate::runtime::budget::MILLISECOND;

    /// A definition that adds no more terms than this is substituted for all routes: a variable less
    /// is worth that much.
    pub const HARMLESS_GROWTH: f64 = 60.0;
    /// A definition that adds more terms than this is never substituted: no route could use the
    /// result.
    pub const RUINOUS_GROWTH: f64 = 1e7;
    /// Test points are tried for all routes only on a variable in so few atoms, since each point
    /// copies all of them.
    pub const LOCAL_ATOMS: usize = 4;
    /// Test points are not tried for all routes if they promise more terms than this for each unit of
    /// the formula's size: the result is kept only if it is no longer.
    pub const LOCAL_COST: f64 = 30.0;
    /// A trial of test points, or of whether a clause is needless, is given up after this work: all
    /// routes wait for it.
    pub const LOCAL_WORK: f64 = 5.0 * MILLISECOND;
    /// Rewritings that remove no variable might undo each other, so only this many are made in a row.
    pub const IDLE_STEPS: usize = 4;
    /// Conjuncts in so few variables are eliminated on their own, which a decomposition does quickly.
    pub const SMALL_PART: usize = 3;
    /// A Gröbner basis brings new equations, so splitting on them need not end by itself.
    pub const BASIS_SPLITS: usize = 12;
    /// Implied equations are split by their factors into at most this many cases, since each is a
    /// block to eliminate.
    pub const FACTOR_CASES: usize = 16;
    /// With more variables than this, a whole decomposition is hopeless.
    pub const DECOMPOSED_VARIABLES: usize = 7;
    /// A formula with no more polynomials is decomposed sooner than it is known which of them it needs.
    pub const FEW_POLYS: usize = 5;
    /// With more free variables than this, a result is not decomposed to shorten it: that would
    /// hardly finish within its budget.
    pub const DESCRIBED_VARIABLES: usize = 4;
    /// Each way to shorten a result gets this work, or a third of that of the elimination's last
    /// round if that is more. So shortening stays in proportion to the elimination.
    pub const SHORTENING: f64 = 250.0 * MILLISECOND;
    /// A polynomial's subresultants are hints for a result only if it has such a degree. Below, the
    /// discriminant says as much; above, they are too long to describe anything.
    pub const COUNTED_DEGREES: std::ops::RangeInclusive<usize> = 3..=5;
    /// The subresultants of a polynomial with more terms than this are too long to be hints.
    pub const COUNTED_TERMS: usize = 8;
}

pub mod cad {
    use crate::runtime::budget::MILLISECOND;

    /// Polynomials in one variable above this degree are only made squarefree: their roots are
    /// merged exactly anyway, and factoring them costs more than it saves.
    pub const FACTORED_DEGREE: usize = 150;
    /// The variables keep their order if that decomposes the space with this much work, so that small
    /// answers are in the order in which they were asked.
    pub const PLAIN_ORDER_WORK: f64 = 30.0 * MILLISECOND;
    /// A description of cells tries the given factors, the walls, and this many of the simplest other
    /// factors. Each one more is weighed at every step.
    pub const SIMPLE_FACTORS: usize = 120;
}

pub mod decide {
    use crate::runtime::budget::MILLISECOND;

    /// The work to find out whether one part of a formula is needed, so that a hard part does not use
    /// up the budget of all.
    pub const PRUNING_STEP: f64 = 15.0 * MILLISECOND;
    /// The work for each way to shorten an open formula. The formula is right already, so none is
    /// worth a long wait.
    pub const SHORTENING: f64 = 100.0 * MILLISECOND;
    /// The first simplification is skipped if it costs more: the searches do not need it.
    pub const SIMPLIFICATION: f64 = 1500.0 * MILLISECOND;
    /// A definition that adds no more terms than this is substituted for all routes. It is low, since
    /// some searches substitute the others for themselves.
    pub const HARMLESS_GROWTH: f64 = 12.0;
    /// A definition that adds more terms than this is never substituted: no search could use the
    /// result.
    pub const RUINOUS_GROWTH: f64 = 1e5;
    /// With so many variables, the routes on clauses start before the formula is simplified.
    pub const MANY_VARIABLES: usize = 40;
    /// With fewer variables, those routes would only take work from the searches.
    pub const SEVERAL_VARIABLES: usize = 6;
    /// With more variables, the bases for sums of squares are too large.
    pub const SQUARED_VARIABLES: usize = 10;
    /// What the linear part of a script's assertions may cost, before the whole of them is decided.
    pub const LINEAR_PART: f64 = 100.0 * MILLISECOND;
    /// What it may cost to find out whether a condition is needed for a conflict, beside some times the first refutation.
    pub const CONFLICT_STEP: f64 = 1000.0 * MILLISECOND;
    /// Where floating point has found nothing after so many starts, it will hardly find anything.
    pub const GUESSES: usize = 4000;
    /// Independent parts take turns, since any may be the one that fails. This is the work of the
    /// first turn.
    pub const FIRST_TURN: f64 = 10.0 * MILLISECOND;
    /// The turns of the independent parts grow by this factor.
    pub const TURN_GROWTH: f64 = 4.0;
    /// The work of the shortest search in a random order, for each atom. It is small, so that many
    /// orders are tried.
    pub const SHORTEST_RESTART: f64 = MILLISECOND;
    /// Critical points are sought on every subset of the weak inequalities, so there must be few.
    pub const WEAK_INEQUALITIES: usize = 6;
    /// What it may cost at first to solve the equations exactly near a numerical guess. It grows with
    /// the failures, since another guess may be easier.
    pub const FIRST_REPAIR: f64 = 3.0 * MILLISECOND;
    /// The work to find out whether the real points of an infinite complex set are finitely many. It
    /// is generous, since `solve` can list nothing without that.
    pub const FINITENESS_WORK: f64 = 10_000.0 * MILLISECOND;
    /// With more unknowns, a description of infinitely many solutions seldom ends, so `solve` gives it only this work.
    pub const DESCRIBED_UNKNOWNS: usize = 4;
    pub const DESCRIPTION_WORK: f64 = 500.0 * MILLISECOND;
}

pub mod walls {
    use crate::runtime::budget::MILLISECOND;

    /// The work to settle all walls of a set together. What it does not reach keeps the question
    /// itself, which is right too.
    pub const WALLS_WORK: f64 = 4000.0 * MILLISECOND;
    /// The work for one wall that is a graph. That is the same problem with a parameter less, and so
    /// is likely to finish.
    pub const GRAPH_WORK: f64 = 1500.0 * MILLISECOND;
    /// The work for the general elimination on one wall. It is small, since the whole set was not
    /// left to that method either.
    pub const ELIMINATION_WORK: f64 = 200.0 * MILLISECOND;
    /// The work for the general elimination on the whole question, if some wall is left unsettled.
    pub const WHOLE_WORK: f64 = 400.0 * MILLISECOND;
    /// The work to show that a part of a wall is empty. It is asked several times for each wall, and
    /// a failure only leaves the part in.
    pub const DECISION_WORK: f64 = 40.0 * MILLISECOND;
    /// The work for each way to shorten the formula with its walls, which only makes it easier to
    /// read.
    pub const SHORTENING_WORK: f64 = 250.0 * MILLISECOND;
    /// How many slices of the variety supply the first candidates for counterexamples. A candidate
    /// that serves saves the critical points at a sample.
    pub const SLICES: usize = 200;
    /// With more variables, the points with the coordinates -1, 0 and 1 are too many to try.
    pub const SIMPLE_VARIABLES: usize = 8;
}

pub mod real {
    use crate::runtime::budget::MILLISECOND;

    /// Beyond this many minors, the singular locus is reached through one frame instead, since each
    /// minor is one more equation.
    pub const MOST_MINORS: f64 = 400.0;
    /// The work to show that a stratum misses the set, for each wall that could still join it: the
    /// more of those, the more strata a success saves.
    pub const REFUTING_WORK: f64 = 0.5 * MILLISECOND;
    /// The most monomials in a component of a tangent field. Each is an unknown of the linear system
    /// that fits it.
    pub const MOST_MONOMIALS: usize = 1_000;
    /// A chart's base with several equations needs critical points, as the whole variety does, and is
    /// seldom much easier. Its work counts this many times, so that it does not hold up the whole.
    pub const BASE_HANDICAP: f64 = 5.0;
    /// How many linear forms are tried on a curve before the distance, which has more critical
    /// points.
    pub const PROJECTIONS: u64 = 12;
    /// A point from which no step of two to the minus this is safe counts as a degenerate corner, so
    /// that the refinement ends.
    pub const MOST_BITS: u64 = 1 << 11;
}

/// Branch and bound on boxes.
pub mod boxes {
    /// Propagation can creep on for ever, and a split gains more than further sweeps.
    pub const SWEEPS: usize = 12;
    /// A range that keeps more of its width gives its neighbours too little to look at them again.
    pub const WORTHWHILE_SHRINKING: f64 = 0.95;
    /// One interval product and sum.
    pub const TERM_WORK: f64 = 20.0;
    /// A range with less of its first width is not split, since rounding hides what that would gain.
    pub const NARROWEST: f64 = 1e-10;
    /// The queue takes about 100 MB at this size.
    pub const QUEUED_RANGES: usize = 1 << 22;
    /// Of so many factors in each box, the ends are moved by linear programs of their own.
    pub const TIGHTENED_COLUMNS: usize = 3;
}

pub mod optimum {
    use crate::runtime::budget::MILLISECOND;

    /// To put in the variables that equations define only helps to see a special shape, so it must be cheap.
    pub const SUBSTITUTION_WORK: f64 = 5.0 * MILLISECOND;
    /// A face with fewer walls is solved sooner than it is ruled out.
    pub const FEWEST_WALLS: usize = 3;
    /// A search that may rule out a face gets this much for each subset of its walls, since those are
    /// the faces that it may save.
    pub const SEARCH_WORK: f64 = 0.25 * MILLISECOND;
    /// The most that a search on one face gets, since the subsets of its walls grow exponentially.
    pub const MOST_SEARCH_WORK: f64 = 32.0 * MILLISECOND;
    /// Beyond this many cases of the constraints, the work on each would cost more than one
    /// elimination is likely to.
    pub const MOST_CASES: usize = 1 << 14;
    /// The sign of a denominator only helps to bound its inverse, and is not worth a long search.
    pub const SIGN_WORK: f64 = 50.0 * MILLISECOND;
    /// How many random curves are tried as a quick proof that the objective has no lower bound. Each
    /// costs one pass over the terms.
    pub const CURVES: usize = 64;
    /// What is charged for the substitutions and factorisations of one face, so that a budget ends a
    /// walk through many easy faces.
    pub const FACE_WORK: f64 = 0.1 * MILLISECOND;
    /// Up to this many variables, elimination may finish first, and runs beside the critical points.
    pub const ELIMINATED_VARIABLES: usize = 3;
    /// Up to this product of their degrees, two points are tested for lying in one number field. The
    /// test's cost grows with that product.
    pub const COMPARED_DEGREE: usize = 150;
    /// The ceiling of a branch and bound lies this much, relatively, above the best local minimum: far more than the error of that.
    pub const CEILING_MARGIN: f64 = 1e-7;
    /// Local searches from random points before the first box, whose ceiling may be what bounds the variables.
    pub const FIRST_SEARCHES: usize = 2;
    /// The work on later local searches, relative to that on the boxes.
    pub const LOCAL_SHARE: f64 = 0.25;
    /// The bounds so far are reported after each stretch of this much work.
    pub const REPORT_WORK: f64 = 50.0 * MILLISECOND;
}

pub mod parametric {
    use crate::runtime::budget::MILLISECOND;

    /// The most factors of minors in which a count is described. Every pattern of their signs is
    /// looked at, and a formula may need half of them.
    pub const MOST_FACTORS: usize = 9;
    /// The work to show that an inequality follows from the rest. Each that does halves the matrices.
    pub const IMPLICATION_WORK: f64 = 100.0 * MILLISECOND;
    /// The work to write the signatures as signs of minors. Beyond it, the signatures themselves
    /// describe the regions.
    pub const MINORS_WORK: f64 = 1500.0 * MILLISECOND;
    /// Minors with more terms than this say less than the matrices do.
    pub const MINOR_TERMS: usize = 1500;
    /// The work to look at random for a point with each count. Some counts may not occur, so the
    /// search needs an end.
    pub const SAMPLING_WORK: f64 = 1000.0 * MILLISECOND;
    /// The most random points in the search for each count, which ends it sooner where they are
    /// cheap.
    pub const SAMPLES: usize = 3000;
    /// The work to decide whether a count occurs that no random point had. Beyond it, the region is
    /// listed without a sample.
    pub const DECISION_WORK: f64 = 100.0 * MILLISECOND;
    /// The work for the factors of a solution's discriminant. Beyond it, a quantifier says that the
    /// roots are simple.
    pub const DISCRIMINANT_WORK: f64 = 2000.0 * MILLISECOND;
    /// Projecting in another order only thins out a border, so it may cost just this many times the
    /// first order, besides `SECOND_ORDER_WORK` and `CUT_WORK`.
    pub const SECOND_ORDER_SHARE: f64 = 3.0;
    /// What another order of projection gets in any case, since the first may have been very cheap.
    pub const SECOND_ORDER_WORK: f64 = 1000.0 * MILLISECOND;
    /// What another order of projection gets for each factor that it may save, since each cuts the
    /// space into more cells.
    pub const CUT_WORK: f64 = 10.0 * MILLISECOND;
    /// The work to show that a factor keeps its sign where the restrictions hold. It is asked of many
    /// factors, and a failure only keeps one.
    pub const SIGN_WORK: f64 = 3.0 * MILLISECOND;
    /// With this many parameters or more, a decomposition that takes longer gives way to samples alone,
    /// if Hermite's matrices can be had for the formulas.
    pub const MANY_PARAMETERS: usize = 3;
    /// What is charged for the count at one sample, so that too many samples are seen to be costly.
    pub const COUNT_WORK: f64 = 0.2 * MILLISECOND;
    /// Formulas with more terms than this are worth a second description, by Hermite's matrices.
    pub const LONG: usize = 2000;
}

pub mod classify {
    use crate::runtime::budget::MILLISECOND;

    /// What is charged for counting at one cell, beyond its bases. It is charged in advance, so that
    /// too many cells are given up at once.
    pub const CELL_WORK: f64 = 2e5;
    /// What is charged in advance for describing one cell, for each count, since the description
    /// charges nothing itself.
    pub const DESCRIPTION_WORK: f64 = 2e4;
    /// To classify every cell is not even tried if the boundary's degree, times one less than the
    /// parameters, is beyond this: the samples on the walls would need too large fields.
    pub const COMPLETE_SIZE: usize = 14;
    /// The work to expand the determinant off which a tally is exact. Beyond it, the matrix stands
    /// for its determinant.
    pub const DETERMINANT_WORK: f64 = 300.0 * MILLISECOND;
    /// The work to show that a polynomial has no zero in the domain. A failure only leaves a needless
    /// guard in the answer.
    pub const DECISION_WORK: f64 = 10.0 * MILLISECOND;
}

pub mod stability {
    use crate::runtime::budget::MILLISECOND;

    /// The work to show that one polynomial has no zero on the torus, which saves seeking a shared
    /// zero exactly.
    pub const EXCLUSION_WORK: f64 = 300.0 * MILLISECOND;
    /// The most terms of a polynomial whose terms vary independently. The formula has an atom for
    /// each choice of their signs.
    pub const MOST_TERMS: usize = 10;
    /// The work to show that the zeros which touch the torus lie over the hypersurfaces. It is
    /// generous, since nothing is settled without that.
    pub const CONTAINMENT_WORK: f64 = 3000.0 * MILLISECOND;
}

pub mod ideal {
    use crate::runtime::budget::MILLISECOND;

    /// A basis with this many terms is worth some probes for finite parts and for zero divisors,
    /// which may save it a block order.
    pub const MANY_TERMS: usize = 1000;
    /// The work of a probe for a finite part, for each term of the basis: the larger that is, the
    /// more a success saves.
    pub const PROBE_WORK: f64 = 2e4;
    /// The work for a basis that may show a chart to be too small. It is tried on many charts, and a
    /// failure only keeps one.
    pub const DIMENSION_WORK: f64 = 2.0 * MILLISECOND;
    /// A substitution that may give more terms than this is left to a basis.
    pub const MOST_TERMS: f64 = 50_000.0;
    /// A substitution that splits the chart counts as this many times its terms, since it leaves more
    /// charts to solve.
    pub const SPLITTING_COST: f64 = 4.0;
    /// Up to this many terms, a substitution that splits nothing goes before any product, since each
    /// factor's chart would repeat it.
    pub const CHEAP_TERMS: f64 = 300.0;
}

pub mod squares {
    use crate::runtime::budget::MILLISECOND;

    /// Up to so many equations times cubed sizes of blocks, the solver starts with twice the digits.
    pub const SMALL_PROGRAM: usize = 1_500_000;
    /// A larger block takes minutes.
    pub const LARGEST_BASIS: usize = 130;
    /// Products of many inequalities are too many, and seldom needed.
    pub const MOST_PRODUCTS: usize = 64;
    /// By how much the degree of an identity may exceed that of the claim, and that of a lemma.
    pub const HIGHEST_LEVEL: usize = 8;
    pub const LEMMA_LEVEL: usize = 2;
    /// Each case within a case loses a dimension, so few are needed.
    pub const DEEPEST_CASE: usize = 5;
    /// A lemma on the sign of a factor only lowers a degree.
    pub const LEMMA_WORK: f64 = 60.0 * MILLISECOND;
    /// The exact zeros are sought only where rounding has failed.
    pub const ZEROS_WORK: f64 = 2000.0 * MILLISECOND;
    /// A first search for a counterexample, before that for a proof.
    pub const COUNTEREXAMPLE_WORK: f64 = 200.0 * MILLISECOND;
    /// After this, `sos` gives up and `prove` goes without a certificate. A claim that is known to hold gets a quarter of it.
    pub const PROOF_WORK: f64 = 60_000.0 * MILLISECOND;
}

pub mod positive {
    /// With fewer positive unknowns a system is solved as it is, which then is quick.
    pub const MANY_UNKNOWNS: usize = 8;
    /// Elimination stops before an equation passes this degree, beyond which a basis gains nothing from fewer unknowns.
    pub const HIGHEST_DEGREE: usize = 16;
    /// And before a substitution could give more terms than factor quickly.
    pub const MOST_TERMS: usize = 100_000;
}

pub mod product {
    /// With fewer unrelated groups of equations, their product is small enough to be solved as one system.
    pub const MANY_GROUPS: usize = 5;
}
