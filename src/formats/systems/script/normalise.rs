//! Rewrites what one dialect alone has into tokens that the common parser takes.

use crate::formats::fault::{Parsed, fault};
use crate::formats::systems::Format;
use crate::formats::systems::tokens::{Kind, Token, touch};

/// The commands of Redlog whose result is equivalent to their argument.
const EQUIVALENCES: &[&str] = &[
    "rlqe", "rlcad", "rlhqe", "rlsimpl", "rlpnf", "rlnnf", "rldnf", "rlcnf",
];

pub fn normalise(mut tokens: Vec<Token>, format: Format) -> Parsed<Vec<Token>> {
    match format {
        Format::Sympy => return Ok(without_modules(tokens)),
        Format::Matlab | Format::Julia => return Ok(with_commas(tokens, format)),
        Format::Redlog => {
            for (index, _) in tokens.iter().enumerate().filter(|(_, own)| own.is("rlset")) {
                let context = tokens[index + 1..].iter().find(|own| !own.is("("));
                if let Some(own) = context.filter(|own| !own.is_any(&["ofsf", "r", "reals"])) {
                    return fault(own.at.clone(), "this context is not the real numbers");
                }
            }
            tokens.retain(|token| !token.is_any(EQUIVALENCES));
        }
        _ => {}
    }
    Ok(tokens)
}

/// `sp.Eq` is `Eq`, after `import sympy as sp`.
fn without_modules(tokens: Vec<Token>) -> Vec<Token> {
    let imports = tokens
        .windows(3)
        .filter(|own| own[0].is("sympy") && own[1].is("as"));
    let mut modules: Vec<String> = imports.map(|own| own[2].text.to_string()).collect();
    modules.push("sympy".into());
    let (mut kept, mut indent): (Vec<Token>, Option<usize>) = (Vec::new(), None);
    for mut token in tokens {
        let is_module = |last: &mut Token| token.is(".") && modules.iter().any(|own| last.is(own));
        match kept.pop_if(is_module) {
            Some(module) => indent = module.indent,
            None => {
                token.indent = indent.take().or(token.indent);
                kept.push(token);
            }
        }
    }
    kept
}

/// Between square brackets a blank, a line end or a `;` separates two items, and `[a -b]` has two.
fn with_commas(tokens: Vec<Token>, format: Format) -> Vec<Token> {
    let (mut result, mut open): (Vec<Token>, Vec<(bool, bool)>) = (Vec::new(), Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        let comma = Token {
            kind: Kind::Symbol,
            text: ",".into(),
            at: token.at.clone(),
            indent: None,
        };
        if let (Some((true, has_commas)), Some(last)) = (open.last_mut(), result.last()) {
            *has_commas |= token.is(",") && format == Format::Julia;
            if token.is(";") {
                result.push(comma);
                continue;
            }
            let is_sign = token.is_any(&["+", "-"])
                && (token.indent.is_some()
                    || tokens.get(index + 1).is_some_and(|next| touch(token, next)));
            let starts = token.kind != Kind::Symbol || token.nesting() > 0 || is_sign;
            let ends = last.kind != Kind::Symbol || last.nesting() < 0;
            if starts && ends && !touch(last, token) && !*has_commas {
                result.push(comma);
            }
        }
        match token.nesting() {
            1 => open.push((token.is("["), false)),
            -1 => drop(open.pop()),
            _ => {}
        }
        result.push(token.clone());
    }
    result
}
