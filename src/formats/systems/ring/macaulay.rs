//! Macaulay2's rings: `R = QQ[x, y]`, `kk = ZZ/7`, `frac(kk[a])[x_1..x_3]` and `use R`.

use super::{TOO_MANY, enter, unsupported};
use crate::formats::fault::{Parsed, fault};
use crate::formats::systems::expression;
use crate::formats::systems::scope::Scope;
use crate::formats::systems::tokens::{Kind, Token, extent, inside, split_commas};

/// The options of a ring that leave its arithmetic alone.
const HARMLESS: &[&str] = &[
    "MonomialOrder",
    "MonomialSize",
    "Degrees",
    "Weights",
    "Heft",
];

pub fn declaration(scope: &mut Scope, statement: &[Token]) -> Parsed<bool> {
    let (name, value) = match statement {
        [first, name] if first.is("use") => {
            enter(scope, name);
            return Ok(true);
        }
        [name, sign, value @ ..] if sign.is_any(&["=", ":="]) => (Some(name), value),
        _ => (None, statement),
    };
    let start = value.iter().position(|token| !token.is_any(&["(", "frac"]));
    let [base, rest @ ..] = &value[start.unwrap_or(value.len())..] else {
        return Ok(false);
    };
    let named = scope.rings.get(&*base.text).cloned();
    if named.is_none() && !base.is_any(&["QQ", "ZZ", "RR", "CC", "GF", "toField"]) {
        return Ok(false);
    }
    let length = rest.iter().position(|token| token.is("["));
    let (field, mut rest) = rest.split_at(length.unwrap_or(rest.len()));
    let size: Vec<Token> = field
        .iter()
        .filter(|token| token.nesting() == 0)
        .cloned()
        .collect();
    let characteristic = match &size[..] {
        [] if !base.is("toField") => named.flatten(),
        [slash, prime @ ..] if base.is("ZZ") && slash.is("/") => {
            Some(expression::parse(scope, prime, slash.at.clone())?)
        }
        [prime] if base.is("GF") => Some(expression::parse(scope, &size, prime.at.clone())?),
        _ => {
            // The variables of a quotient ring take over the names.
            scope.unknown_ring = unsupported::<()>(size.first().unwrap_or(base)).err();
            return Ok(true);
        }
    };
    while let [first, after @ ..] = rest {
        if first.is(")") {
            rest = after;
            continue;
        }
        if !first.is("[") {
            return unsupported(first);
        }
        let list = inside(rest);
        scope.declare(variables(list)?, extent(list))?;
        scope.listing.characteristic = characteristic.clone();
        rest = rest.get(list.len() + 2..).unwrap_or_default();
    }
    if let Some(name) = name {
        scope.rings.insert(name.text.to_string(), characteristic);
    }
    Ok(true)
}

fn variables(list: &[Token]) -> Parsed<Vec<String>> {
    let mut names = Vec::new();
    for part in split_commas(list) {
        let some = match part {
            [option, arrow, ..] if arrow.is("->") && option.is_any(HARMLESS) => continue,
            [option, arrow, ..] if arrow.is("->") => {
                let message = format!("a ring with `{}` is no polynomial ring", option.text);
                return fault(option.at.clone(), message);
            }
            [name] if name.kind == Kind::Name => Some(vec![name.text.to_string()]),
            [first, dots, last] if dots.is("..") => range(&first.text, &last.text),
            _ => None,
        };
        match some {
            Some(some) => names.extend(some),
            None => return fault(extent(part), "expected the name of a variable, or a range"),
        }
        super::check_count(&names, extent(list))?;
    }
    Ok(names)
}

/// `a..d`, `x_1..x_4` or `x1..x4`.
fn range(first: &str, last: &str) -> Option<Vec<String>> {
    if let (&[from], &[to]) = (first.as_bytes(), last.as_bytes()) {
        let letters = (from..=to)
            .map(char::from)
            .filter(char::is_ascii_alphabetic);
        return Some(letters.map(String::from).collect());
    }
    let stem = first.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = |name: &str| name.strip_prefix(stem)?.parse::<usize>().ok();
    let indices = (number(first)?..=number(last)?).take(TOO_MANY);
    Some(indices.map(|index| format!("{stem}{index}")).collect())
}
