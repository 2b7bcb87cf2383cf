//! Prime fields, vector kernels, and the driver that lifts modular images to Q.

mod crt;
mod field;
pub mod jobs;
mod kernels;
mod lanes;
pub mod lift;
pub mod lower_set;
pub mod metered;
mod primes;
mod progression;
pub mod recurrence;
pub mod resultant;
pub mod series;
pub mod simplex;
mod sliding;
pub mod sparse;

pub use field::Field;
pub use kernels::rates::kernel_rates;
pub use kernels::{Accumulator, DenseMatrix, LaneField, Packed, ScaledRow, Stored};
pub use lanes::{LANES, Lanes, Mask};
pub use primes::Primes;
