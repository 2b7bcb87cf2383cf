//! Declarations of variables and coefficients.

use super::scope::Scope;
use super::tokens::{Kind, Token, extent, find_outside, inside, split_commas};
use super::{Expr, Format, Node, expression};
use crate::formats::fault::{Parsed, fault};
use crate::limits;

const FINITE_FIELDS: &[&str] = &[
    "GF",
    "FiniteField",
    "GaloisField",
    "Zmod",
    "Integers",
    "IntegerModRing",
    "ResidueClassRing",
];
const RATIONALS: &[&str] = &["QQ", "ZZ", "Rationals", "RationalField", "IntegerRing"];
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
        let count = limits::VARIABLES.check(names.len() as f64);
        count.or_else(|error| fault(extent(tokens), error.to_string()))?;
    }
    Ok(names)
}

fn indexed_names(tokens: &[Token]) -> Option<Vec<String>> {
    let (stem, mut rest) = tokens.split_first()?;
    let is_name = stem.kind == Kind::Name && !stem.text.starts_with(|c: char| c.is_ascii_digit());
    let mut names = is_name.then(|| vec![stem.text.to_string()])?;
    while rest.first().is_some_and(|open| open.is_any(&["(", "["])) {
        let inner = inside(rest);
        let number = |token: &Token| token.text.parse::<usize>().ok();
        let most = limits::VARIABLES.most as usize + 1;
        let indices: Vec<String> = match inner {
            [first, dots, last] if dots.is("..") => (number(first)?..=number(last)?)
                .take(most)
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
        names = extended.take(most).collect();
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
            _ if token.is_any(RATIONALS) || token.is_any(FINITE_FIELDS) => None,
            _ => continue,
        };
        break;
    }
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

/// Whether the statement declares a ring or a field; if so, the scope now has it.
pub fn declaration(scope: &mut Scope, statement: &[Token]) -> Parsed<bool> {
    match scope.format {
        Format::Singular => singular(scope, statement),
        Format::Magma | Format::Sage => magma_or_sage(scope, statement),
        _ => Ok(false),
    }
}

fn unwrapped<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    match tokens.first() {
        Some(open) if open.is("(") => inside(tokens),
        _ => tokens,
    }
}

/// `ring r = (0, a), (x, y), dp`, `ring r = QQ[x, y]` or `ring r`.
fn singular(scope: &mut Scope, statement: &[Token]) -> Parsed<bool> {
    let at = extent(statement);
    let description = match statement {
        [first, ..] if first.is_any(&["minpoly", "qring"]) => return unsupported(first),
        [first, _, _, description @ ..] if first.is("ring") => description,
        [first, _] if first.is("ring") => {
            let node = Node::Number("32003".into());
            scope.listing.characteristic = Some(Expr {
                node,
                at: at.clone(),
            });
            scope.declare(["x", "y", "z"].map(String::from).into(), at)?;
            return Ok(true);
        }
        _ => return Ok(false),
    };
    let (field, variables) = match (
        &split_commas(description)[..],
        find_outside(description, |t| t.is("[")),
    ) {
        (&[field, variables, ..], _) => (unwrapped(field), unwrapped(variables)),
        (_, Some(open)) => (
            unwrapped(&description[..open]),
            inside(&description[open..]),
        ),
        _ => return fault(at, "expected a ring such as `ring r = 0, (x, y), dp`"),
    };
    let base = split_commas(field)[0];
    scope.declared.clear();
    scope.listing.characteristic = match base {
        [word, ..] if word.is("complex") => return unsupported(word),
        [word] if word.is_any(&["real", "integer", "QQ", "ZZ"]) => None,
        [word, slash, prime @ ..] if word.is("ZZ") && slash.is("/") => {
            Some(expression::parse(scope, prime, at.clone())?)
        }
        _ => Some(expression::parse(scope, base, at.clone())?),
    };
    let parameters = field.get(base.len() + 1..).unwrap_or_default();
    if parameters
        .first()
        .is_some_and(|first| first.kind == Kind::Name)
    {
        scope.declare(names(parameters)?, at.clone())?;
    }
    scope.declare(names(variables)?, at)?;
    Ok(true)
}

/// `P<x, y> := PolynomialRing(K, 2)`, `R.<x, y> = QQ[]`, `R = PolynomialRing(QQ, "x, y")`,
/// `var("x y")`, `K := GF(7)` and their variants.
fn magma_or_sage(scope: &mut Scope, statement: &[Token]) -> Parsed<bool> {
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
    coefficients(scope, value)?;
    if let Some(name) = target.first().filter(|_| !is_symbols) {
        let characteristic = scope.listing.characteristic.clone();
        scope.rings.insert(name.text.to_string(), characteristic);
    }
    let count = value.windows(2).find_map(|pair| match pair[0].is(",") {
        true => pair[1].text.parse::<usize>().ok(),
        false => None,
    });
    let count = count.map(|count| count.min(limits::VARIABLES.most as usize + 1));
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
        let mut all = scope.listing.variables.take().unwrap_or_default();
        all.retain(|name| !variables.contains(name));
        variables = [all, variables].concat();
        scope.declared.insert("x".into());
    } else if is_symbols {
        scope.declared.clear();
    }
    if !variables.is_empty() {
        scope.declare(variables, at)?;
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
            let is_name = name.starts_with(char::is_alphabetic)
                && name.chars().all(|c| c.is_alphanumeric() || c == '_');
            if !is_name {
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
