//! Virtual substitution for linear and quadratic variables (Weispfenning 1997).

use super::order::block_of;
use crate::cad::{Formula, Quantifier};
use crate::poly::{Condition, Poly, Relation};

/// Removes the quantified variables that an equation gives as a polynomial; and all that occur
/// with at most `degree`, which is at most two, or in such an equation.
pub fn eliminate(formula: &Formula, degree: usize) -> Formula {
    match formula {
        Formula::Quantified(Quantifier::Forall, ..) => {
            eliminate(&formula.negated(), degree).negated()
        }
        Formula::Quantified(Quantifier::Exists, ..) => {
            let (block, body) = block_of(Quantifier::Exists, formula);
            exists(&block, eliminate(body, degree), degree)
        }
        _ => formula.map_children(|child| eliminate(child, degree)),
    }
}

/// Removes one variable from a body, if it has at most the given degree.
type Step = fn(usize, &Formula, usize) -> Option<Formula>;

fn exists(block: &[usize], body: Formula, degree: usize) -> Formula {
    let block: Vec<usize> = block
        .iter()
        .copied()
        .filter(|&variable| body.mentions(variable))
        .collect();
    if !body.has_root() && !block.is_empty() {
        let steps: [Step; 3] = [by_definition, by_equation, by_test_points];
        for step in &steps[..if degree > 0 && !body.has_quantifier() {
            3
        } else {
            1
        }] {
            if let Some(result) = block
                .iter()
                .rev()
                .find_map(|&variable| step(variable, &body, degree))
            {
                let cases = result.operands(false).into_iter();
                return Formula::any(
                    cases.map(|case| exists(&block, in_context(&case, &[]), degree)),
                );
            }
        }
    }
    block.into_iter().rev().fold(body, |body, variable| {
        Formula::quantified(Quantifier::Exists, variable, body)
    })
}

/// Simplifies each atom by what its neighbours say of the same polynomial.
fn in_context(formula: &Formula, known: &[Condition]) -> Formula {
    if let Formula::Sign(Condition { poly, relation }) = formula {
        let possible = known
            .iter()
            .filter(|c| c.poly == *poly)
            .fold(Relation::ALWAYS, |signs, c| signs.and(c.relation));
        return match possible.and(*relation) {
            Relation::NEVER => Formula::Constant(false),
            signs if signs == possible => Formula::Constant(true),
            _ => formula.clone(),
        };
    }
    let assumed = |part: &Formula| match (part, formula) {
        (Formula::Sign(c), Formula::And(_)) => Some(c.clone()),
        (Formula::Sign(c), Formula::Or(_)) => Some(Condition::new(&c.poly, c.relation.negated())),
        _ => None,
    };
    let inner: Vec<Condition> = known
        .iter()
        .cloned()
        .chain(formula.children().iter().filter_map(assumed))
        .collect();
    formula.map_children(|child| {
        in_context(
            child,
            if matches!(child, Formula::Sign(_)) {
                known
            } else {
                &inner
            },
        )
    })
}

/// The conjuncts that are equations of degree one or two in `variable`, the simplest first.
fn equations(variable: usize, body: &Formula) -> Vec<Poly> {
    let equation = |part: Formula| match part {
        Formula::Sign(c)
            if c.relation == Relation::EQ && (1..=2).contains(&c.poly.degree(variable)) =>
        {
            Some(c.poly)
        }
        _ => None,
    };
    let mut found: Vec<Poly> = body
        .clone()
        .operands(true)
        .into_iter()
        .filter_map(equation)
        .collect();
    found.sort_by_key(|poly| poly.degree(variable));
    found
}

fn by_definition(variable: usize, body: &Formula, _: usize) -> Option<Formula> {
    let solved =
        |poly: &Poly| poly.degree(variable) == 1 && poly.coefficient(variable, 1).is_constant();
    let equation = equations(variable, body).into_iter().find(solved)?;
    let value =
        (-&equation.coefficient(variable, 0)).exact_quotient(&equation.coefficient(variable, 1));
    Some(body.map_conditions(&|c| Formula::sign(&c.poly.substitute(variable, &value), c.relation)))
}

/// The variable is a root of the equation, or the equation says nothing.
fn by_equation(variable: usize, body: &Formula, degree: usize) -> Option<Formula> {
    let equation = equations(variable, body)
        .into_iter()
        .find(|poly| poly.degree(variable) <= degree)?;
    let at_roots = Surd::roots(&equation, variable)
        .into_iter()
        .map(|(guard, root)| {
            Formula::all([guard, body.map_conditions(&|c| root.satisfies(variable, c))])
        });
    let rest = body.map_conditions(&|c| {
        if c.poly == equation {
            Formula::Constant(c.relation.holds(std::cmp::Ordering::Equal))
        } else {
            Formula::Sign(c.clone())
        }
    });
    let vacuous = equation
        .coefficients(variable)
        .into_iter()
        .map(|c| sign(&c, Relation::EQ));
    Some(Formula::any(
        at_roots.chain([Formula::all(vacuous.chain([rest]))]),
    ))
}

/// A set that is not empty holds all very low numbers, a left end, or all numbers just above one.
fn by_test_points(variable: usize, body: &Formula, degree: usize) -> Option<Formula> {
    if body
        .polys()
        .iter()
        .any(|poly| poly.degree(variable) > degree)
    {
        return None;
    }
    let far_left = |c: &Condition| {
        let alternating = c
            .poly
            .coefficients(variable)
            .into_iter()
            .enumerate()
            .map(|(k, c)| if k % 2 == 1 { -&c } else { c });
        by_first_nonzero(alternating.collect(), c.relation, &sign)
    };
    let mut cases = vec![body.map_conditions(&far_left)];
    for part in body.subformulas() {
        let Formula::Sign(atom) = part else { continue };
        for (guard, root) in Surd::roots(&atom.poly, variable) {
            let at_root = |poly: &Poly, relation: Relation| {
                root.satisfies(variable, &Condition::new(poly, relation))
            };
            let just_above = |c: &Condition| {
                let derivatives = std::iter::successors(Some(c.poly.clone()), |poly| {
                    (poly.degree(variable) > 0).then(|| poly.derivative(variable))
                });
                by_first_nonzero(
                    derivatives
                        .collect::<Vec<Poly>>()
                        .into_iter()
                        .rev()
                        .collect(),
                    c.relation,
                    &at_root,
                )
            };
            let substituted = if atom.relation.is_strict() {
                body.map_conditions(&just_above)
            } else {
                body.map_conditions(&|c| root.satisfies(variable, c))
            };
            cases.push(Formula::all([guard, substituted]));
        }
    }
    Some(Formula::any(cases))
}

/// The condition on the last of `polys` that is not zero, or on zero if all are.
fn by_first_nonzero(
    polys: Vec<Poly>,
    relation: Relation,
    test: &impl Fn(&Poly, Relation) -> Formula,
) -> Formula {
    let all_zero = Formula::Constant(!relation.is_strict());
    polys.iter().fold(all_zero, |later, poly| {
        Formula::any([
            test(poly, relation.and(Relation::NE)),
            Formula::all([test(poly, Relation::EQ), later]),
        ])
    })
}

/// A sign condition with the powers in its polynomial lowered, which keeps later degrees down.
fn sign(poly: &Poly, relation: Relation) -> Formula {
    let by_zero = matches!(relation, Relation::EQ | Relation::NE);
    let lowered = poly
        .squarefree_factors()
        .into_iter()
        .map(|(factor, power)| factor.pow(if by_zero { 1 } else { 2 - power % 2 }));
    Formula::sign(
        &lowered.fold(
            Poly::constant(poly.nvars(), poly.content()),
            |product, factor| product * factor,
        ),
        relation,
    )
}

/// `(rational + irrational * sqrt(radicand)) / denominator`.
struct Surd {
    rational: Poly,
    irrational: Poly,
    radicand: Poly,
    denominator: Poly,
}

impl Surd {
    /// The roots of a polynomial of degree at most two, each with the condition that it is one.
    fn roots(poly: &Poly, variable: usize) -> Vec<(Formula, Self)> {
        let n = poly.nvars();
        let [c, b, a] = [0, 1, 2].map(|power| poly.coefficient(variable, power));
        let linear = Self {
            rational: -&c,
            irrational: Poly::zero(n),
            radicand: Poly::zero(n),
            denominator: b.clone(),
        };
        let mut roots = vec![(
            Formula::all([sign(&a, Relation::EQ), sign(&b, Relation::NE)]),
            linear,
        )];
        let radicand = &b * &b - (&a * &c).scale(&4.into());
        for side in [-1, 1] {
            let root = Self {
                rational: -&b,
                irrational: Poly::constant(n, side),
                radicand: radicand.clone(),
                denominator: &a + &a,
            };
            roots.push((
                Formula::all([sign(&a, Relation::NE), sign(&radicand, Relation::GE)]),
                root,
            ));
        }
        roots.retain(|(guard, _)| *guard != Formula::Constant(false));
        roots
    }

    fn satisfies(&self, variable: usize, Condition { poly, relation }: &Condition) -> Formula {
        // The value, times an even power of the denominator, is `a + b * sqrt(radicand)`.
        let n = poly.nvars();
        let (mut a, mut b) = (Poly::zero(n), Poly::zero(n));
        let mut power = Poly::one(n);
        for coefficient in poly.coefficients(variable).iter().rev() {
            (a, b) = (
                &a * &self.rational + &b * &self.irrational * &self.radicand + coefficient * &power,
                &a * &self.irrational + &b * &self.rational,
            );
            power = power * &self.denominator;
        }
        if poly.degree(variable) % 2 == 1 {
            (a, b) = (a * &self.denominator, b * &self.denominator);
        }
        if b.is_zero() {
            return sign(&a, *relation);
        }
        let norm = &a * &a - &b * &b * &self.radicand;
        let side = |weak: Relation| {
            Formula::any([
                Formula::all([sign(&a, weak), sign(&norm, Relation::GE)]),
                Formula::all([sign(&b, weak), sign(&norm, Relation::LE)]),
            ])
        };
        let zero = || Formula::all([sign(&(&a * &b), Relation::LE), sign(&norm, Relation::EQ)]);
        match *relation {
            Relation::EQ => zero(),
            Relation::NE => zero().negated(),
            Relation::LE | Relation::GE => side(*relation),
            strict => side(strict.negated()).negated(),
        }
    }
}
