//! From a formula that is right off some hypersurfaces to one that is right at every point.
//!
//! Topology settles much of a wall: a closed set holds the limits of its points, and an open one
//! holds no limit of points outside it. On the rest, the wall is a smaller problem of the same kind.
//! What the budget does not reach keeps the question itself.

use super::shorten::shorten;
use crate::base::error::Result;
use crate::decide;
use crate::formula::{Formula, RootAtom};
use crate::ideal::solved_for;
use crate::poly::{Poly, Relation, distinct_factors};
use crate::runtime::context::Context;
use crate::strategy::thresholds::walls::{
    DECISION_WORK, ELIMINATION_WORK, GRAPH_WORK, SHORTENING_WORK, WALLS_WORK, WHOLE_WORK,
};

/// The set where `formula` holds, or where `unsettled` and the question do. Neither has a quantifier.
pub struct Settled {
    pub formula: Formula,
    pub unsettled: Formula,
}

impl From<Formula> for Settled {
    fn from(formula: Formula) -> Self {
        Self {
            formula,
            unsettled: Formula::Constant(false),
        }
    }
}

impl Settled {
    pub fn map(&self, image: impl Fn(&Formula) -> Formula) -> Self {
        Self {
            formula: image(&self.formula),
            unsettled: image(&self.unsettled),
        }
    }

    /// The part in which a condition holds.
    pub fn within(&self, condition: &Formula) -> Self {
        self.map(|part| Formula::all([condition.clone(), part.clone()]))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Topology {
    Open,
    Closed,
}

/// A set of parameters. Every polynomial and formula but the `question` is in their ring.
pub trait Set {
    const TOPOLOGY: Topology;

    fn parameters(&self) -> usize;

    /// The set, where a parameter is this polynomial in the others.
    fn on_graph(&self, cx: &Context, variable: usize, image: &Poly) -> Result<Settled>;

    /// A formula without quantifiers that holds on all of the set, if one is known.
    fn outline(&self) -> Option<Formula> {
        None
    }

    /// Its definition, and the size of that formula's ring, which begins with the parameters.
    fn question(&self) -> (Formula, usize);
}

/// An equivalent formula that is as short as a small budget allows.
pub fn shortened(cx: &Context, nvars: usize, formula: Formula) -> Result<Formula> {
    match formula {
        Formula::Constant(_) => Ok(formula),
        _ => shorten(&cx.quiet(), nvars, formula, &[], SHORTENING_WORK),
    }
}

/// Membership must be locally constant off `boundary` and `outside`, and `generic` right almost
/// everywhere. No zero of a polynomial in `outside` belongs to the set.
pub fn settle<S: Set>(
    cx: &Context,
    set: &S,
    generic: &Formula,
    boundary: &[Poly],
    outside: &[Poly],
) -> Result<Settled> {
    cx.progress("settling the boundary", 0, 0);
    let mut settler = Settler {
        cx: &cx.quiet(),
        set,
        generic,
        outline: set.outline(),
        left: WALLS_WORK,
    };
    let outside = distinct_factors(outside);
    let mut walls = distinct_factors(boundary.iter().chain(&generic.boundary(cx)));
    walls.retain(|wall| !outside.contains(wall));
    walls.sort_by_key(|wall| {
        (
            graph(wall).is_none(),
            wall.total_degree(),
            wall.term_count(),
        )
    });

    // An open formula that lies almost all in a closed set lies all in it.
    let mut cut = Vec::new();
    if S::TOPOLOGY == Topology::Open || !generic.is_open() {
        for wall in walls.iter().chain(&outside) {
            if !settler.is_empty(Formula::all([
                generic.clone(),
                Formula::sign(wall, Relation::EQ),
            ]))? {
                cut.push(wall.clone());
            }
        }
    }

    let mut formulas = vec![generic.without_zeros_of(&cut)];
    let mut unsettled = Vec::new();
    let mut done = outside;
    for wall in walls {
        let part = settler
            .on_wall(&wall, &done)?
            .within(&Formula::sign(&wall, Relation::EQ));
        formulas.push(part.formula);
        unsettled.push(part.unsettled);
        done.push(wall);
    }

    let unsettled = Formula::any(unsettled);
    if unsettled != Formula::Constant(false) {
        // A wall brings equations of its own, so the whole question may be easier.
        let (question, nvars) = set.question();
        if let Some(whole) = settler.attempt(WHOLE_WORK, |cx| super::qe(cx, nvars, &question))? {
            return Ok(whole.rename(set.parameters(), &|v| v).into());
        }
    }
    Ok(Settled {
        formula: shortened(cx, set.parameters(), Formula::any(formulas))?,
        unsettled,
    })
}

/// A variable that the wall gives as a polynomial in the others, and that polynomial.
fn graph(wall: &Poly) -> Option<(usize, Poly)> {
    (0..wall.nvars())
        .rev()
        .find_map(|variable| Some((variable, solved_for(wall, variable)?)))
}

struct Settler<'a, S> {
    cx: &'a Context,
    set: &'a S,
    generic: &'a Formula,
    outline: Option<Formula>,
    left: f64,
}

impl<S: Set> Settler<'_, S> {
    fn attempt<T>(
        &mut self,
        work: f64,
        task: impl FnOnce(&Context) -> Result<T>,
    ) -> Result<Option<T>> {
        let allowed = work.min(self.left);
        if allowed <= 0.0 {
            return Ok(None);
        }
        let outcome = self.cx.within(allowed, |cx| Ok((task(cx)?, cx.spent())))?;
        self.left -= outcome.as_ref().map_or(allowed, |(_, spent)| *spent);
        Ok(outcome.map(|(found, _)| found))
    }

    fn is_empty(&self, formula: Formula) -> Result<bool> {
        let decision = |cx: &Context| decide::is_satisfiable(cx, self.set.parameters(), &formula);
        Ok(self.cx.within(DECISION_WORK, decision)? == Some(false))
    }

    /// The result need be right only on the wall, and off the zeros of the walls that are `done`.
    fn on_wall(&mut self, wall: &Poly, done: &[Poly]) -> Result<Settled> {
        let set = self.set;
        let on_wall = Formula::sign(wall, Relation::EQ);
        let is_smooth = Formula::any(
            wall.gradient()
                .iter()
                .map(|slope| Formula::sign(slope, Relation::NE)),
        );
        let sides =
            [Relation::LT, Relation::GT].map(|side| beside(self.generic, wall, side, S::TOPOLOGY));
        let (inside, doubtful) = match S::TOPOLOGY {
            Topology::Closed => {
                let inside = Formula::all([is_smooth, Formula::any(sides)]);
                let doubtful = inside.negated();
                (inside, doubtful)
            }
            Topology::Open => (
                Formula::Constant(false),
                Formula::any([is_smooth.negated(), Formula::all(sides)]),
            ),
        };
        let is_never_inside = self.is_empty(Formula::all([on_wall.clone(), inside.clone()]))?;
        let inside = if is_never_inside {
            Formula::Constant(false)
        } else {
            inside
        };

        let simple = done
            .iter()
            .filter(|other| other.term_count() <= wall.term_count().max(4));
        let zone = Formula::all([on_wall, doubtful, Formula::off(simple)]);
        if self.is_empty(zone.clone())? {
            return Ok(inside.into());
        }
        if let Some(outline) = &self.outline
            && self.is_empty(Formula::all([zone.clone(), outline.clone()]))?
        {
            return Ok(inside.into());
        }
        if let Some((variable, image)) = graph(wall) {
            let found = self.attempt(GRAPH_WORK, |cx| set.on_graph(cx, variable, &image))?;
            if let Some(found) = found {
                return Ok(found);
            }
        }

        let (question, nvars) = set.question();
        let there = Formula::all([zone.rename(nvars, &|v| v), question]);
        Ok(
            match self.attempt(ELIMINATION_WORK, |cx| super::qe(cx, nvars, &there))? {
                Some(found) => {
                    Formula::any([inside, found.rename(set.parameters(), &|v| v)]).into()
                }
                None => Settled {
                    formula: Formula::Constant(false),
                    unsettled: Formula::Constant(true),
                },
            },
        )
    }
}

/// The formula just beside a smooth point of the wall, where the wall has this sign. For a closed
/// set the result implies that, and for an open one it follows from that.
fn beside(formula: &Formula, wall: &Poly, side: Relation, topology: Topology) -> Formula {
    let is_upper = topology == Topology::Open;
    let loosened = |relation: Relation| {
        if is_upper {
            relation.or(Relation::EQ)
        } else {
            relation.and(Relation::NE)
        }
    };
    match formula {
        Formula::Sign(atom) if atom.poly == *wall => {
            Formula::Constant(atom.relation.and(side) == side)
        }
        Formula::Sign(atom) => Formula::sign(&atom.poly, loosened(atom.relation)),
        Formula::Root(atom) if atom.negated || atom.poly.variables().len() > 1 => {
            Formula::Constant(is_upper)
        }
        Formula::Root(atom) if atom.poly == *wall => {
            // At a root, the side lies to the right if the slope has its sign.
            let slope = wall.derivative(atom.variable);
            let toward = |direction: Relation, slope_sign: Relation| {
                let holds_there = atom.relation.and(direction) == direction;
                let at_root = if holds_there {
                    Relation::EQ
                } else {
                    Relation::NEVER
                };
                let relation = atom.relation.and(Relation::NE).or(at_root);
                Formula::all([
                    Formula::sign(&slope, slope_sign),
                    Formula::Root(RootAtom {
                        relation,
                        ..atom.clone()
                    }),
                ])
            };
            Formula::any([
                toward(Relation::GT, side),
                toward(Relation::LT, side.mirrored()),
            ])
        }
        Formula::Root(atom) => Formula::Root(RootAtom {
            relation: loosened(atom.relation),
            ..atom.clone()
        }),
        _ => formula.map_children(|part| beside(part, wall, side, topology)),
    }
}
