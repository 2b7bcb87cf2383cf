//! The rings of Magma and Sage, which both name their generators in angle brackets.

use super::{
    FINITE_FIELDS, RATIONALS, TOO_MANY, coefficients, extended_symbols, is_name, names, unsupported,
};
use crate::formats::fault::{Parsed, fault};
use crate::formats::systems::Format;
use crate::formats::systems::scope::Scope;
use crate::formats::systems::tokens::{Kind, Token, extent, find_outside};

const RINGS: &[&str] = &[
    "PolynomialRing",
    "PolynomialAlgebra",
    "FunctionField",
    "RationalFunctionField",
    "polygens",
    "polygen",
    "FractionField",
    "Frac",
    "FieldOfFractions",
    "AffineSpace",
];

/// `P<x, y> := PolynomialRing(K, 2)`, `R.<x, y> = QQ[]`, `R = PolynomialRing(QQ, "x, y")`,
/// `var("x y")`, `K := GF(7)` and their variants.
pub fn declaration(scope: &mut Scope, statement: &[Token]) -> Parsed<bool> {
    let at = extent(statement);
    let sign = find_outside(statement, |token| token.is_any(&[":=", "="]));
    let (target, value) = match sign {
        Some(sign) => (&statement[..sign], &statement[sign + 1..]),
        None => (&statement[..0], statement),
    };
    let Some(head) = value.first() else {
        return Ok(false);
    };
    let angle = target.iter().position(|token| token.is("<"));
    let has_names = value
        .windows(2)
        .any(|pair| pair[0].is("[") && pair[1].kind == Kind::Text);
    let is_ring = head.is_any(RINGS)
        || (has_names && (head.is_any(&["QQ", "ZZ", "RR"]) || head.is_any(FINITE_FIELDS)));
    let is_symbols = head.is_any(&["var", "AssignNames"]);
    let is_field = head.is_any(FINITE_FIELDS) || (head.is_any(RATIONALS) && value.len() <= 3);
    if angle.is_none() && !is_ring && !is_symbols && !is_field {
        return Ok(false);
    }
    let is_commutative = is_ring
        || is_symbols
        || head.is_any(FINITE_FIELDS)
        || value.get(1).is_some_and(|open| open.is("["));
    let outer = scope.listing.characteristic.clone();
    let outcome = match (is_commutative || angle.is_none(), head.is("var")) {
        (false, _) => unsupported(head),
        (_, true) => {
            scope.listing.characteristic = None;
            Ok(())
        }
        _ => coefficients(scope, value),
    };
    if let Err(failure) = outcome {
        if angle.is_none() && !is_field {
            return Err(failure);
        }
        // Only a system in this ring is refused.
        for name in target.iter().filter(|token| token.kind == Kind::Name) {
            scope.rings.remove(&*name.text);
            scope
                .bindings
                .insert(name.text.to_string(), Err(failure.clone()));
        }
        return Ok(true);
    }
    if let Some(name) = target.first().filter(|_| !is_symbols) {
        let characteristic = scope.listing.characteristic.clone();
        scope.rings.insert(name.text.to_string(), characteristic);
    }
    let count = value.windows(2).find_map(|pair| match pair[0].is(",") {
        true => pair[1].text.parse::<usize>().ok(),
        false => None,
    });
    let count = count.map(|count| count.min(TOO_MANY));
    let indexed = |stem: &str| {
        (1..=count.unwrap_or(1))
            .map(|i| format!("{stem}[{i}]"))
            .collect()
    };
    let mut variables = match angle.map(|angle| &target[angle + 1..]) {
        Some([open, stem, _, _]) if open.is("[") => indexed(&stem.text),
        Some([list @ .., close]) if close.is(">") => names(list)?,
        Some(other) => return fault(extent(other), "expected the names of the variables"),
        None => quoted_names(value, count, scope.format)?,
    };
    if variables.is_empty() && is_ring && scope.format == Format::Magma && count.is_some() {
        variables = indexed("x");
    }
    if is_symbols && scope.format == Format::Sage {
        // Sage starts with the symbol x, and each `var` adds to the symbols.
        variables = extended_symbols(scope, variables);
        scope.declared.insert("x".into());
    } else if is_symbols {
        scope.declared.clear();
    }
    match variables.is_empty() {
        true => scope.listing.characteristic = outer,
        false => scope.declare(variables, at)?,
    }
    Ok(true)
}

/// The names in the strings of a declaration. With a count, one name is a stem: `x0, x1, ...`.
fn quoted_names(value: &[Token], count: Option<usize>, format: Format) -> Parsed<Vec<String>> {
    let mut names = Vec::new();
    for (index, token) in value.iter().enumerate() {
        let is_option =
            index >= 2 && value[index - 1].is("=") && !value[index - 2].is_any(&["names", "name"]);
        let is_order = token.text.ends_with("lex");
        if token.kind != Kind::Text || is_option || is_order {
            continue;
        }
        for name in token.text.split([',', ' ']).filter(|name| !name.is_empty()) {
            if !is_name(name) {
                return fault(token.at.clone(), "expected the names of the variables");
            }
            names.push(name.to_owned());
        }
    }
    Ok(match (&names[..], count) {
        ([stem], Some(count @ 2..)) if format == Format::Sage => {
            (0..count).map(|index| format!("{stem}{index}")).collect()
        }
        _ => names,
    })
}
