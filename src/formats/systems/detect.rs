//! Tells the format from the content of a file.

use super::plain::BASIS_HEADERS;
use super::tokens::comment;
use super::{Format, transcript};

/// The text without the comments of any format.
fn code(text: &str) -> String {
    let (mut code, mut rest, mut starts_line) = (String::new(), text, true);
    while let Some(first) = rest.chars().next() {
        match comment(rest, Format::Plain, starts_line) {
            Some(length) => rest = &rest[length.unwrap_or(rest.len())..],
            None => {
                code.push(first);
                starts_line = first == '\n' || (starts_line && first.is_whitespace());
                rest = &rest[first.len_utf8()..];
            }
        }
    }
    code
}

const MATHEMATICA: &[&str] = &[
    "Solve[",
    "GroebnerBasis[{",
    "Reduce[",
    "Subscript[",
    "\\[",
    "&&",
    "={",
];
const SAGE: &[&str] = &[".<", "var(", "PolynomialRing(", ".ideal(", "QQ["];
const MAPLE: &[&str] = &[":=", "with(", "solve(", "Basis("];
/// Maple has a `PolynomialRing` too, but of a list of variables.
const MAGMA_RINGS: &[&str] = &[
    "PolynomialRing(Rational",
    "PolynomialRing(GF",
    "PolynomialRing(Finite",
];

/// `hint` comes from the extension, and counts where the content leaves a choice.
pub fn detect(text: &str, hint: Option<Format>) -> Format {
    if text.trim_start().starts_with('<') && text.contains("</") {
        return Format::SymbolicData;
    }
    if text.starts_with('#') && text.contains(BASIS_HEADERS[1]) {
        return Format::Msolve;
    }
    let code = code(&transcript::input(text));
    by_header(&code, hint).unwrap_or_else(|| by_syntax(text, &code, hint))
}

fn is_integer(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

fn by_header(code: &str, hint: Option<Format>) -> Option<Format> {
    let mut lines = code.lines().map(str::trim).filter(|line| !line.is_empty());
    let (first, second) = (lines.next()?, lines.next().unwrap_or_default());
    let is_in_names = |c: char| c.is_alphanumeric() || c.is_whitespace() || ",_[]".contains(c);
    let has_names = first.starts_with(char::is_alphabetic) && first.chars().all(is_in_names);
    if has_names && (is_integer(second.trim_end_matches(',')) || hint == Some(Format::Msolve)) {
        return Some(Format::Msolve);
    }
    let has_counts = !second.is_empty() && first.split_whitespace().all(is_integer);
    (has_counts && (code.contains(';') || hint == Some(Format::Phcpack))).then_some(Format::Phcpack)
}

fn is_singular_declaration(statement: &str) -> bool {
    let mut words = statement.split_whitespace();
    matches!(words.next(), Some("ring" | "ideal" | "poly"))
        && words
            .next()
            .is_some_and(|name| name.starts_with(char::is_alphabetic))
}

/// The surest signs come first.
fn by_syntax(text: &str, code: &str, hint: Option<Format>) -> Format {
    let dense: String = code.split_whitespace().collect();
    let has = |marks: &[&str]| marks.iter().any(|mark| dense.contains(mark));
    let assigns = has(&[":="]);
    match hint {
        _ if has(&[">:=", "ideal<"]) => Format::Magma,
        _ if !assigns && code.split([';', '\n']).any(is_singular_declaration) => Format::Singular,
        _ if !assigns && has(SAGE) => Format::Sage,
        Some(Format::Mathematica) if !assigns || has(&["_]:="]) => Format::Mathematica,
        _ if assigns && has(MAGMA_RINGS) => Format::Magma,
        Some(Format::Magma) if assigns && !text.contains('#') => Format::Magma,
        _ if has(MAPLE) => Format::Maple,
        _ if has(MATHEMATICA) => Format::Mathematica,
        _ if has(&["=="]) && (dense.starts_with('{') || text.contains("(*")) => Format::Mathematica,
        // Mathematica also uses the extension `.m`.
        Some(Format::Magma) if dense.starts_with('{') => Format::Mathematica,
        Some(Format::Sage) if has(&["=[", "=="]) => Format::Sage,
        Some(Format::Maple) if dense.ends_with([';', ':']) => Format::Maple,
        _ if has(&["=["]) => Format::Sage,
        _ => Format::Plain,
    }
}
