//! Polynomials and balls: safe owners of FLINT's types, and the algebra that needs nothing more.

mod condition;
mod flint;
pub mod matrix;
mod order;
mod range;
pub mod subresultant;
mod text;
mod transform;

pub use condition::{Condition, Relation, System};
pub use flint::allocation;
pub use flint::ball::{Ball, ComplexBall, complex_roots, real_roots_of_balls};
pub use flint::integer::{CrtTree, is_prime, reconstruct, residue, simplest_between, square_root};
pub use flint::lattice::{integer_relation, null_space};
pub use flint::matrix::QMatrix;
pub use flint::multivariate::{Coefficients, Poly};
pub use flint::quotient::QPoly;
pub use flint::ratio::Ratio;
pub use flint::univariate::UPoly;
pub use order::{Order, divides};
pub use range::Range;
pub use transform::{distinct_factors, occurring, sum_balanced};
