//! Terms as a graph, in which equal subterms are one node.

use crate::base::limits;
use crate::formats::fault::{Parsed, check_limit};
use crate::poly::{Poly, Relation};
use rug::Rational;
use rustc_hash::FxHashMap;
use std::collections::HashMap;
use std::ops::{Index, Range};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Real,
}

impl Sort {
    pub fn name(self) -> &'static str {
        match self {
            Self::Bool => "Bool",
            Self::Real => "Real",
        }
    }
}

/// A term comes after all its operands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(usize);

/// A bound variable comes after those of the quantifiers around its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    Truth(bool),
    Number(Rational),
    Variable(VariableId),
    Sum(Vec<TermId>),
    Product(Vec<TermId>),
    /// By zero, it is an unspecified function of the dividend.
    Quotient([TermId; 2]),
    /// The real root with this index, from 2. For an even one it is not negative, and an unspecified function of a negative operand.
    Radical(u32, TermId),
    /// Of the polynomial with these coefficients, ascending, the real root with this number, from 1. There is one.
    Root(Vec<Rational>, usize),
    /// The condition, and then two terms of either sort.
    Ite([TermId; 3]),
    Compare(Relation, [TermId; 2]),
    Not(TermId),
    And(Vec<TermId>),
    Or(Vec<TermId>),
    Iff([TermId; 2]),
    Forall(Vec<VariableId>, TermId),
    Exists(Vec<VariableId>, TermId),
}

impl Term {
    pub fn operands(&self) -> &[TermId] {
        match self {
            Self::Truth(_) | Self::Number(_) | Self::Variable(_) | Self::Root(..) => &[],
            Self::Sum(all) | Self::Product(all) | Self::And(all) | Self::Or(all) => all,
            Self::Quotient(pair) | Self::Compare(_, pair) | Self::Iff(pair) => pair,
            Self::Ite(parts) => parts,
            Self::Not(inner)
            | Self::Radical(_, inner)
            | Self::Forall(_, inner)
            | Self::Exists(_, inner) => std::slice::from_ref(inner),
        }
    }
}

/// A declared constant, or a variable of one quantifier or one definition.
pub struct Variable {
    pub symbol: String,
    pub sort: Sort,
    /// The first variable of the quantifier that binds it.
    binder: Option<VariableId>,
}

struct Node {
    term: Term,
    sort: Sort,
    /// Where it was first written.
    at: Range<usize>,
    /// The quantifiers outside the term on whose variables it depends, the outermost first.
    binders: Vec<VariableId>,
}

#[derive(Default)]
pub struct Terms {
    nodes: Vec<Node>,
    ids: FxHashMap<Term, TermId>,
    variables: Vec<Variable>,
}

impl Index<TermId> for Terms {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.nodes[id.0].term
    }
}

impl Index<VariableId> for Terms {
    type Output = Variable;

    fn index(&self, id: VariableId) -> &Variable {
        &self.variables[id.0]
    }
}

impl Terms {
    pub fn sort(&self, id: TermId) -> Sort {
        self.nodes[id.0].sort
    }

    pub fn at(&self, id: TermId) -> Range<usize> {
        self.nodes[id.0].at.clone()
    }

    /// The innermost quantifier around the term that it depends on, by its first variable.
    pub fn scope(&self, id: TermId) -> Option<VariableId> {
        self.nodes[id.0].binders.last().copied()
    }

    pub fn is_bound(&self, id: VariableId) -> bool {
        self[id].binder.is_some()
    }

    /// The term as a polynomial in the variable, if it is one, of a moderate degree.
    pub fn polynomial(&self, id: TermId, variable: Option<VariableId>) -> Option<Poly> {
        let mut below: Vec<TermId> = self.uses(&[id]).into_keys().collect();
        below.sort_unstable();
        let mut known: FxHashMap<TermId, Poly> = FxHashMap::default();
        for next in below {
            let parts: Vec<&Poly> = self[next]
                .operands()
                .iter()
                .map(|operand| &known[operand])
                .collect();
            let poly = match &self[next] {
                Term::Number(number) => Poly::constant(1, number.clone()),
                Term::Variable(found) if Some(*found) == variable => Poly::variable(1, 0),
                Term::Sum(_) => Poly::sum(1, parts.into_iter().cloned()),
                Term::Product(_) => {
                    limits::RADICAL_INDEX
                        .check(parts.iter().map(|part| part.total_degree() as f64).sum())
                        .ok()?;
                    limits::PRECISION
                        .check(parts.iter().map(|part| part.height() as f64).sum())
                        .ok()?;
                    Poly::product(1, parts)
                }
                Term::Quotient(_) => parts[0].scale(
                    &parts[1]
                        .as_constant()
                        .filter(|divisor| *divisor != 0)?
                        .recip(),
                ),
                _ => return None,
            };
            known.insert(next, poly);
        }
        known.remove(&id)
    }

    /// For each term below these, how often it is an operand or one of them.
    pub fn uses(&self, roots: &[TermId]) -> HashMap<TermId, usize> {
        let mut uses = HashMap::new();
        let mut pending = roots.to_vec();
        while let Some(id) = pending.pop() {
            let count = uses.entry(id).or_insert(0);
            *count += 1;
            if *count == 1 {
                pending.extend(self[id].operands());
            }
        }
        uses
    }

    pub(super) fn constant(&mut self, symbol: &str, sort: Sort) -> VariableId {
        self.variable(symbol, sort, None)
    }

    /// The variables of one quantifier.
    pub(super) fn bind(&mut self, symbols: &[(&str, Sort)]) -> Vec<VariableId> {
        let binder = Some(VariableId(self.variables.len()));
        let variable = |&(symbol, sort): &(&str, Sort)| self.variable(symbol, sort, binder);
        symbols.iter().map(variable).collect()
    }

    fn variable(&mut self, symbol: &str, sort: Sort, binder: Option<VariableId>) -> VariableId {
        self.variables.push(Variable {
            symbol: symbol.into(),
            sort,
            binder,
        });
        VariableId(self.variables.len() - 1)
    }

    /// The sorts of the operands must fit.
    pub(super) fn add(&mut self, term: Term, at: Range<usize>) -> Parsed<TermId> {
        if let Some(&known) = self.ids.get(&term) {
            return Ok(known);
        }
        if let Term::Not(inner) = term
            && let Term::Not(plain) = self[inner]
        {
            return Ok(plain);
        }

        let binders = self.binders(&term);
        check_limit(limits::SUBTERMS, self.nodes.len() as f64 + 1.0, at.clone())?;
        check_limit(limits::NESTING, binders.len() as f64, at.clone())?;

        let sort = match &term {
            Term::Variable(variable) => self[*variable].sort,
            Term::Ite([_, branch, _]) => self.sort(*branch),
            Term::Number(_)
            | Term::Sum(_)
            | Term::Product(_)
            | Term::Quotient(_)
            | Term::Radical(..)
            | Term::Root(..) => Sort::Real,
            _ => Sort::Bool,
        };

        let id = TermId(self.nodes.len());
        self.ids.insert(term.clone(), id);
        self.nodes.push(Node {
            term,
            sort,
            at,
            binders,
        });
        Ok(id)
    }

    fn binders(&self, term: &Term) -> Vec<VariableId> {
        let inherited = (term.operands().iter()).flat_map(|id| &self.nodes[id.0].binders);
        let mut binders: Vec<VariableId> = inherited.copied().collect();
        match term {
            Term::Variable(variable) => binders.extend(self[*variable].binder),
            Term::Forall(bound, _) | Term::Exists(bound, _) => binders.retain(|id| *id != bound[0]),
            _ => {}
        }
        binders.sort_unstable();
        binders.dedup();
        binders
    }
}
