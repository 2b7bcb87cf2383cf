//! Singular's rings.

use super::{enter, names, unsupported, unwrapped};
use crate::formats::fault::{Parsed, fault};
use crate::formats::systems::expression;
use crate::formats::systems::scope::Scope;
use crate::formats::systems::tokens::{Kind, Token, extent, find_outside, inside, split_commas};
use crate::formats::{Expr, Node};

/// `ring r = (0, a), (x, y), dp`, `ring r = QQ[x, y]` or `ring r`.
pub fn declaration(scope: &mut Scope, statement: &[Token]) -> Parsed<bool> {
    let at = extent(statement);
    let description = match statement {
        [first, ..] if first.is_any(&["minpoly", "qring"]) => return unsupported(first),
        [first, name] if first.is("setring") => {
            enter(scope, name);
            return Ok(true);
        }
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
