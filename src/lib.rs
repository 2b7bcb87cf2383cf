//! Exact real solutions of polynomial systems.
//!
//! A [`Session`] runs the language of the `rsl` shell, and returns the values as JSON:
//!
//! ```
//! let mut session = rsl::Session::new();
//! session.run("S := [x^2 + y^2 = 4, x*y = 1]")?;
//!
//! let output = session.run("solve(S)")?;
//! let points = output.values[0].as_array().unwrap();
//! assert_eq!(points.len(), 4);
//! assert_eq!(points[3]["coords"]["x"]["approx"], "1.93185165257814");
//! # Ok::<(), rsl::Error>(())
//! ```

mod api;
mod budget;
mod cad;
mod checkpoint;
mod cluster;
mod commands;
mod context;
mod decide;
mod error;
mod evidence;
mod formats;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
mod groebner;
mod ideal;
mod lang;
mod limits;
mod linear;
mod lock;
mod modular;
mod optimum;
mod parametric;
mod poly;
mod qe;
mod random;
mod real;
mod roots;
mod shared;
mod shell;
mod simplify;
mod stability;
mod stack;
#[cfg(test)]
mod testing;
mod union;
mod zerodim;

pub use api::{CancelHandle, Error, Options, Output, Session};
pub use lang::FailureKind as ErrorKind;
#[doc(hidden)]
pub use {modular::kernel_rates, poly::allocation::Allocator, shell::run_shell};

// Checkouts share a build folder; reading this makes cargo tell them apart.
const _: Option<&str> = option_env!("RSL_CHECKOUT");
