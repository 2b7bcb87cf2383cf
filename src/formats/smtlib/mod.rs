//! SMT-LIB 2.6, in the logics of real arithmetic.

mod elaborate;
mod script;
mod sexp;
mod terms;
pub mod write;

pub use script::{Command, Script, is_script};
pub use terms::{Sort, Term, TermId, Terms, VariableId};
