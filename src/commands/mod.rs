//! The commands, one file for each family.

mod arguments;
mod formulas;
mod ideals;
mod library;
mod lists;
mod numbers;
mod polynomials;
mod problem;
mod session;
mod solutions;

use crate::lang::command::Family;

pub const FAMILIES: &[Family] = &[
    polynomials::FAMILY,
    ideals::FAMILY,
    solutions::FAMILY,
    formulas::FAMILY,
    numbers::FAMILY,
    lists::FAMILY,
    session::FAMILY,
];
