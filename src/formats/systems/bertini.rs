//! Bertini's input files: settings, then declarations and definitions.

use super::scope::Scope;
use super::tokens::{Kind, extent, tokenise};
use super::{Expr, Format, Listing, expression, ring};
use crate::formats::fault::{Parsed, fault, quoted};

pub fn read(text: &str) -> Parsed<Listing> {
    let tokens = tokenise(text, 0..text.len(), Format::Bertini)?;
    let start = tokens.iter().position(|token| token.is("INPUT"));
    let tokens = &tokens[start.map_or(0, |start| start + 1)..];
    let mut scope = Scope::new(Format::Bertini);
    let (mut unknowns, mut functions) = (Vec::new(), Vec::new());
    for statement in tokens.split(|token| token.is(";")) {
        let at = extent(statement);
        match statement {
            [] => {}
            [end, ..] if end.is("END") => break,
            [name, sign, value @ ..] if name.kind == Kind::Name && sign.is("=") => {
                let value = expression::parse(&mut scope, value, sign.at.clone())?;
                let value = scope.define(value.operand()?);
                scope.bindings.insert(name.text.to_string(), Ok(value));
            }
            [word, names @ ..] => match &*word.text {
                "variable_group" | "variable" => {
                    unknowns.extend(ring::names(names)?);
                    scope.declare(unknowns.clone(), at)?;
                }
                "parameter" | "pathvariable" => scope.declared.extend(ring::names(names)?),
                "function" => {
                    let names = ring::names(names)?.into_iter();
                    functions.extend(names.map(|name| (name, at.clone())));
                }
                "constant" | "subfunction" => {}
                "hom_variable_group" => {
                    let mend = "declare a `variable_group`, and add the equation of a chart";
                    return fault(at, format!("these variables are projective; {mend}"));
                }
                word => return fault(at, format!("`read` cannot follow {}", quoted(word))),
            },
        }
    }
    if functions.is_empty() {
        return fault(0..0, "the file declares no `function`");
    }
    let system = functions
        .into_iter()
        .map(|(name, at)| match scope.bindings.get(&name) {
            Some(value) => value.clone(),
            None => fault(at, format!("the function `{name}` is never defined")),
        });
    let system: Vec<Expr> = system.collect::<Parsed<_>>()?;
    Ok(scope.finish(system))
}
