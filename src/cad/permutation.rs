//! A change in the order of a ring's variables, which maps both ways.

use super::order::Heuristic;
use crate::formula::Formula;
use crate::modular::resultant::{common_strides, deflate};
use crate::poly::{Condition, Poly};
use std::cmp::Reverse;

/// The old variable for each new one.
#[derive(Clone, PartialEq, Eq)]
pub struct Permutation(Vec<usize>);

impl Permutation {
    pub fn identity(nvars: usize) -> Self {
        Self((0..nvars).collect())
    }

    /// Brown's order for projecting these polynomials. Variables that it cannot tell apart keep theirs.
    pub fn for_projecting(nvars: usize, polys: &[Poly]) -> Self {
        let polys: Vec<&Poly> = polys.iter().collect();
        let mut order = Heuristic::Brown.arrange((0..nvars).rev().collect(), &polys);
        order.reverse();
        Self(order)
    }

    /// The same for a decomposition that may be large. Resultants cost no more for a variable that
    /// occurs only in its square, so it counts as that square. Among equals it goes first, since its
    /// roots come in pairs and would double the stacks.
    pub fn for_many_cells(nvars: usize, polys: &[Poly]) -> Self {
        let longest = polys.iter().max_by_key(|poly| poly.term_count());
        let strides = longest.map_or(vec![1; nvars], |poly| common_strides(&[poly]));
        let deflated: Vec<Poly> = polys
            .iter()
            .map(|poly| {
                let shared = common_strides(&[poly]).into_iter().zip(&strides);
                deflate(
                    poly,
                    &Vec::from_iter(
                        shared.map(|(its, &stride)| if its % stride == 0 { stride } else { 1 }),
                    ),
                )
            })
            .collect();

        let Self(mut order) = Self::for_projecting(nvars, &deflated);
        let degree = |variable: usize| deflated.iter().map(|poly| poly.degree(variable)).max();
        order.sort_by_key(|&variable| (degree(variable), Reverse(strides[variable])));
        Self(order)
    }

    pub fn nvars(&self) -> usize {
        self.0.len()
    }

    pub fn polys(&self, polys: &[Poly]) -> Vec<Poly> {
        polys.iter().map(|poly| poly.select(&self.0)).collect()
    }

    /// For a ring in which the variables come after `first` others.
    pub fn shifted(&self, poly: &Poly, first: usize) -> Poly {
        poly.select(&Vec::from_iter(
            (0..first).chain(self.0.iter().map(|variable| first + variable)),
        ))
    }

    pub fn conditions(&self, conditions: &[Condition]) -> Vec<Condition> {
        let renamed = |c: &Condition| Condition::new(&c.poly.select(&self.0), c.relation);
        conditions.iter().map(renamed).collect()
    }

    /// From the new order to the old.
    pub fn restored_point<T: Clone>(&self, point: &[T]) -> Vec<T> {
        let mut restored = point.to_vec();
        for (&variable, value) in self.0.iter().zip(point) {
            restored[variable].clone_from(value);
        }
        restored
    }

    /// From the new order to the old.
    pub fn restored_formula(&self, formula: &Formula) -> Formula {
        formula.rename(self.nvars(), &|v| self.0[v])
    }
}
