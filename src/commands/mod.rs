//! The commands. Each family has a module with its `FAMILY`; the other modules serve those.

mod asking;
mod classify;
mod complex;
mod control;
mod derivative;
mod description;
pub mod exchange;
mod formulas;
mod functions;
mod generic;
pub mod help;
mod hermite;
mod ideal_operations;
mod ideals;
pub mod library;
mod lists;
mod matrices;
mod numbers;
mod optimum;
mod parameters;
mod plot;
mod polynomials;
mod prime_field;
mod proofs;
mod quantifiers;
mod question;
mod real_sets;
mod rounding;
mod rur_record;
pub mod scripts;
mod session;
mod shape;
mod solutions;
mod solve;
mod spectra;
mod stability;

use crate::lang::eval::command::Family;

pub use classify::deferred_field;

pub const FAMILIES: &[Family] = &[
    polynomials::FAMILY,
    matrices::FAMILY,
    spectra::FAMILY,
    ideals::FAMILY,
    ideal_operations::FAMILY,
    solutions::FAMILY,
    real_sets::FAMILY,
    parameters::FAMILY,
    quantifiers::FAMILY,
    optimum::FAMILY,
    proofs::FAMILY,
    shape::FAMILY,
    stability::FAMILY,
    formulas::FAMILY,
    numbers::FAMILY,
    complex::FAMILY,
    rounding::FAMILY,
    functions::FAMILY,
    lists::FAMILY,
    control::FAMILY,
    exchange::FAMILY,
    asking::FAMILY,
    plot::FAMILY,
    session::FAMILY,
];
