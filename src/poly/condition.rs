//! Sign conditions, and systems of them.

use super::Poly;
use rug::Rational;
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;

/// A set of signs, as a bit each for negative, zero and positive.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Relation(u8);

impl Relation {
    pub const NEVER: Self = Self(0b000);
    pub const LT: Self = Self(0b001);
    pub const EQ: Self = Self(0b010);
    pub const LE: Self = Self(0b011);
    pub const GT: Self = Self(0b100);
    pub const NE: Self = Self(0b101);
    pub const GE: Self = Self(0b110);
    pub const ALWAYS: Self = Self(0b111);
    /// Those that have a symbol.
    pub const COMPARISONS: [Self; 6] = [Self::LT, Self::LE, Self::EQ, Self::NE, Self::GE, Self::GT];

    pub fn only(sign: Ordering) -> Self {
        Self(1 << (sign as i8 + 1))
    }

    pub fn holds(self, sign: Ordering) -> bool {
        self.and(Self::only(sign)) != Self::NEVER
    }

    pub fn is_strict(self) -> bool {
        !self.holds(Ordering::Equal)
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn negated(self) -> Self {
        Self(!self.0 & 0b111)
    }

    /// The relation with its sides exchanged.
    pub fn mirrored(self) -> Self {
        Self((self.0 & 0b010) | (self.0 >> 2) | ((self.0 & 1) << 2))
    }

    /// The signs that a product may have.
    pub fn times(self, other: Self) -> Self {
        let parts = [
            (Ordering::Less, other.mirrored()),
            (Ordering::Equal, Self::EQ),
            (Ordering::Greater, other),
        ];
        let possible = parts.into_iter().filter(|&(sign, _)| self.holds(sign));
        possible.fold(Self::NEVER, |all, (_, signs)| all.or(signs))
    }

    pub fn symbol(self) -> &'static str {
        ["false", "<", "=", "<=", ">", "!=", ">=", "true"][usize::from(self.0)]
    }
}

/// `poly relation 0`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Condition {
    pub poly: Poly,
    pub relation: Relation,
}

impl Condition {
    /// Makes the polynomial primitive, so that equal conditions look equal.
    pub fn new(poly: &Poly, relation: Relation) -> Self {
        Self {
            poly: poly.primitive(),
            relation: if poly.content() < 0 {
                relation.mirrored()
            } else {
                relation
            },
        }
    }
}

/// Equations and inequalities that all hold.
#[derive(Debug, Clone, Hash)]
pub struct System {
    pub nvars: usize,
    pub equations: Vec<Poly>,
    /// No relation here is `=`.
    pub inequalities: Vec<Condition>,
}

impl System {
    pub fn new(nvars: usize, conditions: impl IntoIterator<Item = Condition>) -> Self {
        let (equations, inequalities): (Vec<Condition>, _) = conditions
            .into_iter()
            .partition(|condition| condition.relation == Relation::EQ);
        let equations = equations
            .into_iter()
            .map(|condition| condition.poly)
            .collect();
        Self {
            nvars,
            equations,
            inequalities,
        }
    }

    pub fn of_equations(nvars: usize, equations: Vec<Poly>) -> Self {
        Self {
            nvars,
            equations,
            inequalities: Vec::new(),
        }
    }

    /// The polynomials that vanish nowhere on the set.
    pub fn nonzero(&self) -> Vec<Poly> {
        let strict = self.inequalities.iter().filter(|c| c.relation.is_strict());
        strict.map(|condition| condition.poly.clone()).collect()
    }

    /// Applies a map into a ring of `nvars` variables to every polynomial.
    pub fn map(&self, nvars: usize, map: impl Fn(&Poly) -> Poly) -> Self {
        let mapped = |c: &Condition| Condition::new(&map(&c.poly), c.relation);
        Self {
            nvars,
            equations: self.equations.iter().map(&map).collect(),
            inequalities: self.inequalities.iter().map(mapped).collect(),
        }
    }

    /// The system in its first `unknowns` variables, with these values for the others.
    pub fn instance(&self, unknowns: usize, values: &[Rational]) -> Self {
        self.map(unknowns, |poly| poly.instance(unknowns, values))
    }
}
