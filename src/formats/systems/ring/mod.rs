//! Declarations of variables and coefficients.

mod generators;
mod macaulay;
mod singular;
mod symbols;

use super::scope::{Ring, Scope};
use super::tokens::{Kind, Token, extent, inside, split_commas};
use super::{Expr, Format, expression};
use crate::formats::fault::{Cause, Fault, Parsed, check_limit, fault};
use crate::limits;
use std::collections::HashMap;

const FINITE_FIELDS: &[&str] = &[
    "GF",
    "FiniteField",
    "GaloisField",
    "Zmod",
    "Integers",
    "IntegerModRing",
    "ResidueClassRing",
];
const REALS: &[&str] = &[
    "RR",
    "CC",
    "AA",
    "QQbar",
    "RDF",
    "RealField",
    "ComplexField",
];
const RATIONALS: &[&str] = &["QQ", "ZZ", "Rationals", "RationalField", "IntegerRing"];

/// A range of names is cut off here, so that a huge one is refused without being built.
const TOO_MANY: usize = limits::VARIABLES.most as usize + 1;

/// Names separated by commas. `x[1]`, `x(1)` and `x(1..3)` give indexed names.
pub fn names(tokens: &[Token]) -> Parsed<Vec<String>> {
    let mut names = Vec::new();
    for part in split_commas(tokens)
        .into_iter()
        .filter(|part| !part.is_empty())
    {
        match indexed_names(part) {
            Some(some) => names.extend(some),
            None => return fault(extent(part), "expected the name of a variable"),
        }
        check_count(&names, extent(tokens))?;
    }
    Ok(names)
}

fn check_count(names: &[String], at: std::ops::Range<usize>) -> Parsed<()> {
    check_limit(limits::VARIABLES, names.len() as f64, at)
}

/// Whether the text of a string can name a variable.
fn is_name(word: &str) -> bool {
    word.starts_with(char::is_alphabetic) && word.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// Takes the symbols so far out of the scope, and adds the new ones. One that is declared again
/// moves to its new place.
fn extended_symbols(scope: &mut Scope, new: Vec<String>) -> Vec<String> {
    let mut all = scope.listing.variables.take().unwrap_or_default();
    all.retain(|name| !new.contains(name));
    all.extend(new);
    all
}

fn indexed_names(tokens: &[Token]) -> Option<Vec<String>> {
    let (stem, mut rest) = tokens.split_first()?;
    let is_name = stem.kind == Kind::Name && !stem.text.starts_with(|c: char| c.is_ascii_digit());
    let mut names = is_name.then(|| vec![stem.text.to_string()])?;
    while rest.first().is_some_and(|open| open.is_any(&["(", "["])) {
        let inner = inside(rest);
        let number = |token: &Token| token.text.parse::<usize>().ok();
        let indices: Vec<String> = match inner {
            [first, dots, last] if dots.is("..") => (number(first)?..=number(last)?)
                .take(TOO_MANY)
                .map(|i| i.to_string())
                .collect(),
            _ => {
                let parts = split_commas(inner).into_iter().map(|part| match part {
                    [index] => Some(number(index)?.to_string()),
                    _ => None,
                });
                vec![parts.collect::<Option<Vec<_>>>()?.join(",")]
            }
        };
        let extended = names
            .iter()
            .flat_map(|name| indices.iter().map(move |i| format!("{name}[{i}]")));
        names = extended.take(TOO_MANY).collect();
        rest = rest.get(inner.len() + 2..)?;
    }
    rest.is_empty().then_some(names)
}

/// Takes the characteristic from the description of a field, and refuses an extension.
pub fn coefficients(scope: &mut Scope, tokens: &[Token]) -> Parsed<()> {
    let extensions = [
        "NumberField",
        "QuadraticField",
        "CyclotomicField",
        "quo",
        "quotient",
        "ext",
        "extension",
    ];
    if let Some(token) = tokens.iter().find(|token| token.is_any(&extensions)) {
        return unsupported(token);
    }
    for (index, token) in tokens.iter().enumerate() {
        let arguments = match &tokens[index + 1..] {
            call @ [open, ..] if open.is("(") && token.is_any(FINITE_FIELDS) => inside(call),
            _ => &[],
        };
        scope.listing.characteristic = match scope.rings.get(&*token.text) {
            Some(characteristic) if token.kind == Kind::Name => characteristic.clone(),
            _ if !arguments.is_empty() => {
                match expression::parse(scope, arguments, token.at.clone())? {
                    size if size.is_list() => return unsupported(token),
                    size => Some(size),
                }
            }
            _ if token.is_any(RATIONALS) || token.is_any(FINITE_FIELDS) || token.is_any(REALS) => {
                None
            }
            _ => match scope.bindings.get(&*token.text) {
                Some(Err(failure)) if token.kind == Kind::Name => return Err(failure.clone()),
                _ => continue,
            },
        };
        return Ok(());
    }
    // Except in Julia, the tokens start with the ring's own constructor.
    let mut calls = tokens
        .windows(2)
        .skip(usize::from(scope.format != Format::Julia));
    if let Some(call) = calls.find(|own| own[0].kind == Kind::Name && own[1].is("(")) {
        return unsupported(&call[0]);
    }
    if let Some(name) = tokens.get(2).filter(|name| name.kind == Kind::Name) {
        let message =
            "the file does not say what these coefficients are; they are taken as rational";
        scope.remark(name.at.clone(), message);
    }
    scope.listing.characteristic = None;
    Ok(())
}

fn unsupported<T>(token: &Token) -> Parsed<T> {
    let mend = "give the extension a variable and add its equation to the system";
    let message = format!(
        "`{}`: the coefficients must be rational or modulo a prime; {mend}",
        token.text
    );
    fault(token.at.clone(), message)
}

/// Whether the statement declares or enters a ring or a field; if so, the scope now has it.
pub fn declaration(scope: &mut Scope, statement: &[Token]) -> Parsed<bool> {
    let is_entry = statement[0].is_any(&["setring", "use"]);
    let before = scope.declarations;
    let found = match scope.format {
        Format::Singular => singular::declaration(scope, statement),
        Format::Magma | Format::Sage => generators::declaration(scope, statement),
        Format::Macaulay2 => macaulay::declaration(scope, statement),
        Format::Julia => symbols::julia(scope, statement),
        Format::Sympy => symbols::sympy(scope, statement),
        Format::Matlab => symbols::matlab(scope, statement),
        _ => Ok(false),
    }?;
    if scope.declarations > before {
        let variables = scope.listing.variables.clone().unwrap_or_default();
        let (names, name) = match scope.format {
            Format::Singular => (scope.declared.iter().cloned().collect(), statement.get(1)),
            _ => (variables.clone(), statement.first()),
        };
        if let Some(name) = name.filter(|_| !is_entry) {
            scope
                .ring_names
                .insert(name.text.to_string(), scope.history.len());
        }
        scope.history.push(Ring {
            start: extent(statement).start,
            variables,
            names,
            characteristic: scope.listing.characteristic.clone(),
        });
    }
    Ok(found)
}

/// Singular's `setring` and Macaulay2's `use`.
fn enter(scope: &mut Scope, name: &Token) {
    let known = scope.ring_names.get(&*name.text);
    let Some(ring) = known.map(|&index| scope.history[index].clone()) else {
        let message = format!("`read` cannot tell which ring `{}` is", name.text);
        scope.unknown_ring = Some(Fault::new(Cause::Other, name.at.clone(), message));
        return;
    };
    scope.declared = ring.names.into_iter().collect();
    scope.listing.characteristic = ring.characteristic;
    scope.adopt(ring.variables);
}

/// The ring that a system belongs to: the latest of those that its variables come from.
pub fn home(scope: &Scope, system: &[Expr]) -> Parsed<Option<Ring>> {
    let history = &scope.history;
    if history.len() <= 1 {
        return Ok(history.first().cloned());
    }
    let mut owners: HashMap<&str, Vec<usize>> = HashMap::new();
    for (index, ring) in history.iter().enumerate() {
        for name in &ring.names {
            owners.entry(name).or_default().push(index);
        }
    }
    let owner = |(name, at): (&str, usize)| {
        let own = owners.get(name)?;
        let earlier = own.partition_point(|&index| history[index].start <= at);
        own[..earlier].last().copied()
    };
    let used: Vec<usize> = scope
        .variables_in(system)
        .into_iter()
        .filter_map(owner)
        .collect();
    let end = system.iter().map(|item| item.at.end).max();
    let by_place = history.iter().rposition(|ring| Some(ring.start) < end);
    let Some(latest) = used.iter().copied().max() else {
        return Ok(by_place.map(|index| history[index].clone()));
    };
    let field = |index: usize| history[index].characteristic.as_ref().map(|own| &own.at);
    if used.iter().any(|&index| field(index) != field(latest)) {
        return fault(
            system[0].at.clone(),
            "this system mixes rings over different fields",
        );
    }
    // Symbols have no ring of their own: each declaration adds to one list.
    let has_rings = !matches!(scope.format, Format::Sympy | Format::Matlab);
    let extends = |index: &usize| {
        let names = &history[*index].names;
        !has_rings || (field(*index) == field(latest) && names.starts_with(&history[latest].names))
    };
    Ok(Some(
        history[by_place.filter(extends).unwrap_or(latest)].clone(),
    ))
}

fn unwrapped<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    match tokens.first() {
        Some(open) if open.is("(") => inside(tokens),
        _ => tokens,
    }
}
