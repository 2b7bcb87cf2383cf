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

/// `hint` comes from the extension, and counts where the content leaves a choice.
pub fn detect(text: &str, hint: Option<Format>) -> Format {
    if text.trim_start().starts_with('<') && text.contains("</") {
        return Format::SymbolicData;
    }
    if text.starts_with('#') && text.contains(BASIS_HEADERS[1]) {
        return Format::Msolve;
    }
    let code = code(&transcript::input(text));
    let mut lines = code.lines().map(str::trim).filter(|line| !line.is_empty());
    let (first, second) = (
        lines.next().unwrap_or_default(),
        lines.next().unwrap_or_default(),
    );
    let is_integer =
        |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
    let is_header = first.starts_with(char::is_alphabetic)
        && first
            .chars()
            .all(|c| c.is_alphanumeric() || c.is_whitespace() || ",_[]".contains(c));
    if is_header && (is_integer(second.trim_end_matches(',')) || hint == Some(Format::Msolve)) {
        return Format::Msolve;
    }
    if !second.is_empty()
        && first.split_whitespace().all(is_integer)
        && (code.contains(';') || hint == Some(Format::Phcpack))
    {
        return Format::Phcpack;
    }
    let starts_statement = |words: &[&str]| {
        code.split([';', '\n']).any(|statement| {
            let mut parts = statement.split_whitespace();
            parts.next().is_some_and(|word| words.contains(&word))
                && parts
                    .next()
                    .is_some_and(|next| next.starts_with(char::is_alphabetic))
        })
    };
    let is_singular = starts_statement(&["ring", "ideal", "poly"]);
    let dense: String = code.split_whitespace().collect();
    let has = |marks: &[&str]| marks.iter().any(|mark| dense.contains(mark));
    let assigns = has(&[":="]);
    let is_mathematica = has(&[
        "Solve[",
        "GroebnerBasis[{",
        "Reduce[",
        "Subscript[",
        "\\[",
        "&&",
        "={",
    ]) || (has(&["=="]) && (dense.starts_with('{') || text.contains("(*")));
    match hint {
        _ if has(&[">:=", "ideal<"]) => Format::Magma,
        _ if is_singular && !assigns => Format::Singular,
        _ if !assigns && has(&[".<", "var(", "PolynomialRing(", ".ideal(", "QQ["]) => Format::Sage,
        Some(Format::Mathematica) if !assigns || has(&["_]:="]) => Format::Mathematica,
        _ if assigns
            && has(&[
                "PolynomialRing(Rational",
                "PolynomialRing(GF",
                "PolynomialRing(Finite",
            ]) =>
        {
            Format::Magma
        }
        Some(Format::Magma) if assigns && !text.contains('#') => Format::Magma,
        _ if assigns || has(&["with(", "solve(", "Basis("]) => Format::Maple,
        _ if is_mathematica => Format::Mathematica,
        Some(Format::Magma) if dense.starts_with('{') => Format::Mathematica,
        Some(Format::Sage) if has(&["=[", "=="]) => Format::Sage,
        Some(Format::Maple) if dense.ends_with([';', ':']) => Format::Maple,
        _ if has(&["=["]) => Format::Sage,
        _ => Format::Plain,
    }
}
