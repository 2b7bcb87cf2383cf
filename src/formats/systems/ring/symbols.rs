//! How Julia, SymPy and MATLAB declare their variables.

use super::{FINITE_FIELDS, TOO_MANY, coefficients, extended_symbols, is_name, names};
use crate::formats::fault::{Parsed, fault};
use crate::formats::systems::scope::Scope;
use crate::formats::systems::tokens::{Kind, Token, extent, find_outside, inside, split_commas};
use crate::formats::{Expr, Node};

const ASSUMPTIONS: &[&str] = &[
    "positive",
    "negative",
    "nonnegative",
    "nonpositive",
    "nonzero",
    "integer",
    "rational",
];

/// Each declaration adds to the symbols.
fn add(scope: &mut Scope, new: Vec<String>, statement: &[Token]) -> Parsed<bool> {
    let at = extent(statement);
    if let Some(word) = statement.iter().find(|own| own.is_any(ASSUMPTIONS)) {
        let message = format!("the assumption `{}` is not part of the system", word.text);
        scope.remark(word.at.clone(), message);
    }
    let all = extended_symbols(scope, new);
    super::check_count(&all, at.clone())?;
    scope.listing.characteristic = None;
    scope.declare(all, at).map(|()| true)
}

fn assignment<'t, 'a>(statement: &'t [Token<'a>]) -> Option<(Vec<Token<'a>>, &'t [Token<'a>])> {
    let sign = find_outside(statement, |token| token.is("="))?;
    let target = statement[..sign]
        .iter()
        .filter(|token| token.nesting() == 0);
    Some((target.cloned().collect(), &statement[sign + 1..]))
}

fn numbered(from: usize, to: usize, name: impl Fn(usize) -> String) -> Vec<String> {
    (from..=to).take(TOO_MANY).map(name).collect()
}

/// The script's own names stand for the variables: one each, or one for the list of all.
fn bind(scope: &mut Scope, targets: &[String], variables: &[String], at: &[Token]) -> Parsed<()> {
    let expr = |node| Expr {
        node,
        at: extent(at),
    };
    let mut values: Vec<Expr> = variables
        .iter()
        .map(|own| expr(Node::Variable(own.clone())))
        .collect();
    if targets.len() == 1 && values.len() > 1 {
        values = vec![expr(Node::List(values))];
    }
    if targets.len() != values.len() {
        return fault(
            extent(at),
            "cannot tell which name stands for which variable",
        );
    }
    for (target, value) in targets.iter().zip(values) {
        scope.bindings.insert(target.clone(), Ok(value));
    }
    Ok(())
}

/// `syms x y real`.
pub fn matlab(scope: &mut Scope, statement: &[Token]) -> Parsed<bool> {
    let (first, words) = (&statement[0], &statement[1..]);
    if first.is_any(&["assume", "assumeAlso"]) {
        scope.remark(
            first.at.clone(),
            "this assumption is not part of the system",
        );
        return Ok(true);
    }
    if !first.is("syms") {
        return Ok(false);
    }
    if let Some(other) = words.iter().find(|token| token.kind != Kind::Name) {
        return fault(other.at.clone(), "expected the names of scalar variables");
    }
    let words = words
        .iter()
        .filter(|own| !own.is("real") && !own.is_any(ASSUMPTIONS));
    add(
        scope,
        words.map(|own| own.text.to_string()).collect(),
        statement,
    )
}

/// `x, y = symbols("x y")`, `x = symbols("x1:4")` and `from sympy.abc import x, y`.
pub fn sympy(scope: &mut Scope, statement: &[Token]) -> Parsed<bool> {
    if let [from, module, import, list @ ..] = statement
        && from.is("from")
        && module.is("abc")
        && import.is("import")
    {
        return match list {
            [all] if all.is("*") => Ok(true),
            _ => add(scope, names(list)?, statement),
        };
    }
    let (target, value) = assignment(statement).unwrap_or((Vec::new(), statement));
    let text = match value {
        [call, _, text, ..] if call.is_any(&["symbols", "Symbol", "var"]) => text,
        _ => return Ok(false),
    };
    let is_other = |token: &Token| token.is_any(&["cls", "commutative"]);
    let words = text.text.split([' ', ',']).filter(|word| !word.is_empty());
    let variables: Option<Vec<Vec<String>>> = words.map(symbol_range).collect();
    let variables = variables.filter(|_| text.kind == Kind::Text && !value.iter().any(is_other));
    let Some(variables) = variables.map(|own| own.concat()) else {
        return Ok(false);
    };
    add(scope, variables.clone(), statement)?;
    if !target.is_empty() {
        bind(scope, &names(&target)?, &variables, statement)?;
    }
    Ok(true)
}

/// `x`, or `x1:4` for x1, x2 and x3.
fn symbol_range(word: &str) -> Option<Vec<String>> {
    let (start, end) = word.split_once(':').unwrap_or((word, ""));
    if !is_name(start) {
        return None;
    }
    if start == word {
        return Some(vec![word.into()]);
    }
    let stem = start.trim_end_matches(|c: char| c.is_ascii_digit());
    let from = start[stem.len()..].parse().unwrap_or(0);
    let to = end.parse::<usize>().ok()?.checked_sub(1)?;
    Some(numbered(from, to, |index| format!("{stem}{index}")))
}

/// `@var x y[1:3]`, `R, (x, y) = polynomial_ring(QQ, ["x", "y"])` and `K = GF(7)`.
pub fn julia(scope: &mut Scope, statement: &[Token]) -> Parsed<bool> {
    if let [at, call, list @ ..] = statement
        && at.is("@")
        && call.is_any(&["var", "polyvar", "variables", "unique_var"])
    {
        let (mut variables, mut vectors, mut rest) = (Vec::new(), Vec::new(), list);
        while let [name, after @ ..] = rest {
            rest = after;
            match after.first() {
                _ if name.is_any(&[",", "(", ")"]) => {}
                _ if name.kind != Kind::Name => {
                    return fault(name.at.clone(), "expected the name of a variable");
                }
                Some(open) if open.is("[") => {
                    let range = inside(after);
                    let Some(own) = vector(&name.text, range) else {
                        return fault(extent(range), "expected a range such as 1:3");
                    };
                    variables.extend(own.iter().cloned());
                    vectors.push((name.text.to_string(), own));
                    rest = after.get(range.len() + 2..).unwrap_or_default();
                }
                _ => variables.push(name.text.to_string()),
            }
        }
        add(scope, variables, statement)?;
        for (name, own) in vectors.into_iter().filter(|(_, own)| own.len() > 1) {
            bind(scope, &[name], &own, statement)?;
        }
        return Ok(true);
    }
    let Some((target, value @ [head, ..])) = assignment(statement) else {
        return Ok(false);
    };
    let is_call = head.is_any(&[
        "polynomial_ring",
        "PolynomialRing",
        "graded_polynomial_ring",
    ]);
    let is_base = head.is_any(&["QQ", "ZZ"])
        || head.is_any(FINITE_FIELDS)
        || scope.rings.contains_key(&*head.text);
    if !is_call && !is_base {
        return Ok(false);
    }
    let (base, description) = match (is_call, find_outside(value, |token| token.is("["))) {
        (true, _) => {
            let arguments = inside(&value[1..]);
            arguments.split_at(split_commas(arguments)[0].len())
        }
        (_, Some(open)) => value.split_at(open),
        _ if value.len() > 1 && !head.is_any(FINITE_FIELDS) => return Ok(false),
        _ => (value, &value[..0]),
    };
    let outer = scope.listing.characteristic.clone();
    coefficients(scope, base)?;
    let targets = names(&target)?;
    let Some((ring, targets)) = targets.split_first() else {
        return Ok(false);
    };
    scope
        .rings
        .insert(ring.clone(), scope.listing.characteristic.clone());
    if description.is_empty() {
        scope.listing.characteristic = outer;
        return Ok(true);
    }
    let variables = ring_variables(description, targets);
    if variables.is_empty() {
        return fault(extent(description), "expected the names of the variables");
    }
    scope.declare(variables.clone(), extent(statement))?;
    bind(scope, targets, &variables, statement).map(|()| true)
}

/// `x[1]`, `x[2]`, ... for a range that starts at 1.
fn vector(stem: &str, range: &[Token]) -> Option<Vec<String>> {
    match range {
        [one, colon, last] if one.is("1") && colon.is(":") => {
            Some(numbered(1, last.text.parse().ok()?, |index| {
                format!("{stem}[{index}]")
            }))
        }
        _ => None,
    }
}

/// From `, ["x", "y"]`, `[:x, :y]`, `, 3` or `, :x => 1:3`, before any option.
fn ring_variables(description: &[Token], targets: &[String]) -> Vec<String> {
    let end = description
        .iter()
        .position(|token| token.is_any(&[";", "="]));
    let description = &description[..end.unwrap_or(description.len())];
    let stem = targets.first().map_or("x", |own| own);
    if let Some(arrow) = description.iter().position(|token| token.is("->")) {
        return vector(stem, &description[arrow + 1..]).unwrap_or_default();
    }
    if let [_, count, ..] = description
        && count.kind == Kind::Number
    {
        return match count.text.parse() {
            Ok(count) if count == targets.len() && count > 1 => targets.to_vec(),
            Ok(count) => numbered(1, count, |index| format!("{stem}[{index}]")),
            Err(_) => Vec::new(),
        };
    }
    let is_named = |pair: &&[Token]| pair[1].kind == Kind::Text || pair[0].is(":");
    let names: Vec<String> = description
        .windows(2)
        .filter(is_named)
        .map(|pair| pair[1].text.to_string())
        .collect();
    match names.iter().all(|name| is_name(name)) {
        true => names,
        false if names.len() == targets.len() => targets.to_vec(),
        false => Vec::new(),
    }
}
