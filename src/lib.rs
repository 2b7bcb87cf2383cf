//! Exact real solutions of polynomial systems.

mod cad;
mod commands;
mod context;
mod error;
mod formats;
mod groebner;
mod ideal;
mod lang;
mod limits;
mod modular;
mod parametric;
mod poly;
mod qe;
mod random;
mod real;
mod roots;
mod shell;
mod stability;
#[cfg(test)]
mod testing;
mod zerodim;

#[doc(hidden)]
pub use shell::run_shell;

// Checkouts share a build folder; reading this makes cargo tell them apart.
const _: Option<&str> = option_env!("RSL_CHECKOUT");
