//! Polynomial systems in the files of other programs.

mod decimal_comma;
mod detect;
mod expression;
mod plain;
mod ring;
mod scope;
mod script;
mod statements;
mod symbolic_data;
mod tokens;
mod transcript;
mod write;

pub use decimal_comma::decimal_comma;
pub use detect::detect;
pub use write::{Draft, spellings, write};

use super::fault::{Fault, Parsed};
use super::{Expr, Node};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Msolve,
    Phcpack,
    SymbolicData,
    Maple,
    Singular,
    Magma,
    Sage,
    Mathematica,
    /// One polynomial a line, or a bare list.
    Plain,
}

impl Format {
    pub const NAMED: [(&str, Self); 9] = [
        ("msolve", Self::Msolve),
        ("phcpack", Self::Phcpack),
        ("symbolicdata", Self::SymbolicData),
        ("maple", Self::Maple),
        ("singular", Self::Singular),
        ("magma", Self::Magma),
        ("sage", Self::Sage),
        ("mathematica", Self::Mathematica),
        ("plain", Self::Plain),
    ];

    pub fn name(self) -> &'static str {
        let found = Self::NAMED.iter().find(|(_, own)| *own == self);
        found.expect("every format has a name").0
    }

    pub fn of_extension(extension: &str) -> Option<Self> {
        Some(match extension.to_lowercase().as_str() {
            "ms" | "msolve" => Self::Msolve,
            "phc" | "phcpack" => Self::Phcpack,
            "xml" => Self::SymbolicData,
            "mpl" | "maple" | "mm" => Self::Maple,
            "sing" | "singular" => Self::Singular,
            "m" | "mag" | "magma" | "mgm" => Self::Magma,
            "sage" | "py" => Self::Sage,
            "wl" | "wls" | "mma" => Self::Mathematica,
            "txt" => Self::Plain,
            _ => return None,
        })
    }

    /// The names that stand for constants there, unless a ring declares them.
    fn constants(self) -> &'static [&'static str] {
        match self {
            Self::Phcpack => &["i", "I"],
            Self::Maple => &["I", "Pi"],
            Self::Mathematica => &["I", "Pi", "E"],
            Self::Sage => &["I", "pi"],
            _ => &[],
        }
    }
}

/// What a file says.
#[derive(Debug, Default)]
pub struct Listing {
    /// Greatest first, if the file gives an order.
    pub variables: Option<Vec<String>>,
    /// Zero where there is none.
    pub characteristic: Option<Expr>,
    pub definitions: Vec<Expr>,
    /// Polynomials and relations; no list is left among them.
    pub system: Vec<Expr>,
    /// What the user should know of how the file was read.
    pub remarks: Vec<Fault>,
}

/// Where a script holds several systems, `wanted` names one.
pub fn read(text: &str, format: Format, wanted: Option<&str>) -> Parsed<Listing> {
    match format {
        Format::Msolve => plain::msolve(text),
        Format::Phcpack => plain::phcpack(text),
        Format::SymbolicData => symbolic_data::read(text),
        _ => script::read(&transcript::input(text), format, wanted),
    }
}
