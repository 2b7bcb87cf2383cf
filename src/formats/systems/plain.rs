//! The two formats that are a header and then polynomials: msolve's and PHCpack's.

use super::scope::Scope;
use super::tokens::{Kind, Token, extent, split_commas, tokenise};
use super::{Expr, Format, Listing, Node, expression, ring};
use crate::formats::expanded::{self, Term};
use crate::formats::fault::{Parsed, fault};
use std::collections::HashSet;

fn split_line<'t, 'a>(tokens: &'t [Token<'a>]) -> (&'t [Token<'a>], &'t [Token<'a>]) {
    let next_line = tokens
        .iter()
        .skip(1)
        .position(|token| token.indent.is_some());
    tokens.split_at(next_line.map_or(tokens.len(), |position| position + 1))
}

/// In the bases that msolve writes, these comments give the variables and the characteristic.
pub const BASIS_HEADERS: [&str; 2] = ["#variable order:", "#field characteristic:"];

fn after_label<'a>(text: &'a str, label: &str) -> Option<Vec<Token<'a>>> {
    let start = text.find(label)? + label.len();
    let end = start + text[start..].find('\n')?;
    tokenise(text, start..end, Format::Msolve).ok()
}

/// What msolve writes as its answer is a list of lists of numbers, and would pass for a system.
pub fn refuse_solutions(text: &str) -> Parsed<()> {
    let starts = ["[0,", "[1,", "[-1]"];
    let is_answer = starts.iter().any(|own| text.trim_start().starts_with(own))
        && text.trim_end().ends_with("]:")
        && (text.contains('\'') || !text.contains(char::is_alphabetic));
    match is_answer {
        true => fault(
            0..0,
            "this is an answer of msolve, not a system; read its input",
        ),
        false => Ok(()),
    }
}

/// The variables, the characteristic, and polynomials separated by commas.
pub fn msolve(text: &str) -> Parsed<Listing> {
    expanded_msolve(text).map_or_else(|| general_msolve(text), Ok)
}

/// A file of sums of terms alone, as large ones are. It needs neither tokens nor trees, which
/// take a hundred times the room of the text.
fn expanded_msolve(text: &str) -> Option<Listing> {
    let (second_end, _) = text.match_indices('\n').nth(1)?;
    let mut listing = general_msolve(&format!("{}\n0", &text[..second_end])).ok()?;
    let names: HashSet<&str> = listing
        .variables
        .iter()
        .flatten()
        .map(|own| &**own)
        .collect();
    let (mut system, mut start) = (Vec::new(), second_end);
    for piece in text[second_end..].split(',') {
        let is_declared = |term: Option<Term>| {
            term.is_some_and(|term| term.powers.iter().all(|(name, _)| names.contains(name)))
        };
        if piece.trim().is_empty() || !expanded::terms(piece).all(is_declared) {
            return None;
        }
        system.push(Expr {
            node: Node::Expanded(piece.into()),
            at: start + piece.len() - piece.trim_start().len()..start + piece.trim_end().len(),
        });
        start += piece.len() + 1;
    }
    listing.system = system;
    Some(listing)
}

fn general_msolve(text: &str) -> Parsed<Listing> {
    let tokens = tokenise(text, 0..text.len(), Format::Msolve)?;
    let comments = BASIS_HEADERS.map(|label| after_label(text, label));
    let (header, (second, mut body)) = match (&comments, split_line(&tokens)) {
        ([Some(header), Some(second)], _) => (&header[..], (&second[..], &tokens[..])),
        (_, (header, rest)) => (header, split_line(rest)),
    };
    let mut scope = Scope::new(Format::Msolve);
    scope.declare(ring::names(header)?, extent(header))?;
    scope.listing.characteristic = match split_commas(second)[..] {
        [[number]] | [[number], []] if number.kind == Kind::Number => Some(Expr {
            node: Node::Number(number.text.to_string()),
            at: number.at.clone(),
        }),
        _ => {
            let line = if second.is_empty() { header } else { second };
            let message = "the line after the variables must be the characteristic: 0 or a prime";
            return fault(extent(line), message);
        }
    };
    if let [start @ .., last] = body
        && last.is_any(&[";", ":"])
    {
        body = start;
    }
    let system = expression::parse(&mut scope, body, extent(second))?;
    Ok(scope.finish(system.into_items()))
}

/// The numbers of equations and perhaps of variables, polynomials that each end in `;`, and free text.
pub fn phcpack(text: &str) -> Parsed<Listing> {
    let (mut at, mut header) = (0, Vec::new());
    for line in text.split_inclusive('\n') {
        header = tokenise(text, at..at + line.len(), Format::Phcpack)?;
        at += line.len();
        if !header.is_empty() {
            break;
        }
    }
    let counts: Option<Vec<usize>> = header.iter().map(|token| token.text.parse().ok()).collect();
    let (equations, variables) = match counts.as_deref() {
        Some(&[equations]) => (equations, None),
        Some(&[equations, variables]) => (equations, Some(variables)),
        _ => return fault(extent(&header), "expected the number of equations"),
    };
    let (mut scope, mut system) = (Scope::new(Format::Phcpack), Vec::new());
    while system.len() < equations {
        let Some(length) = text[at..].find(';') else {
            let found = system.len();
            let message = format!("{equations} equations are announced, and {found} end in `;`");
            return fault(extent(&header), message);
        };
        let tokens = tokenise(text, at..at + length, Format::Phcpack)?;
        match expression::parse(&mut scope, &tokens, at + length..at + length + 1)? {
            Expr {
                node: Node::List(_),
                at,
            } => return fault(at, "expected one polynomial"),
            polynomial => system.push(polynomial),
        }
        at += length + 1;
    }
    if let Some(surplus) = further_polynomial(text, at, &scope.seen) {
        let message = format!(
            "as in PHCpack, this is ignored: the first line announces only {equations} equations"
        );
        scope.remark(surplus.at, message);
    }
    if let Some(announced) = variables.filter(|&count| count != scope.seen.len()) {
        let found = scope.seen.len();
        let message = format!("{announced} variables are announced, and {found} occur");
        scope.remark(extent(&header), message);
    }
    scope.listing.variables = Some(scope.seen.clone());
    Ok(scope.finish(system))
}

/// A polynomial that stands where the free text should begin.
fn further_polynomial(text: &str, at: usize, variables: &[String]) -> Option<Expr> {
    let tokens = tokenise(text, at..at + text[at..].find(';')?, Format::Phcpack).ok()?;
    let is_variable = |token: &Token| variables.iter().any(|name| token.is(name));
    let parsed = expression::parse(&mut Scope::new(Format::Phcpack), &tokens, at..at).ok();
    parsed.filter(|_| tokens.iter().any(is_variable))
}
