//! From text to statements.

pub mod literal;
mod precedence;
mod scan;
mod tree;

pub use scan::is_unfinished;
pub use tree::*;

use super::{Failure, Outcome, Source, Span};
use pest::Parser;
use pest::error::InputLocation;
use std::sync::Arc;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/rsl.pest"]
struct Grammar;

pub fn parse(source: &Arc<Source>) -> Outcome<Vec<Statement>> {
    // The grammar recurses once for each open bracket, and cannot grow the stack by itself.
    let statement = |piece: &scan::Piece| {
        let stack = (512 << 10) + piece.depth * (16 << 10);
        stacker::maybe_grow(stack, 2 * stack, || parse_statement(source, piece))
    };
    scan::split(&source.text)
        .and_then(|pieces| pieces.iter().map(statement).collect())
        .map_err(|failure| failure.within(source))
}

fn parse_statement(source: &Arc<Source>, piece: &scan::Piece) -> Outcome<Statement> {
    let (text, offset) = (piece.span.of(&source.text), piece.span.start);
    let parsed = Grammar::parse(Rule::statement, text).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        unexpected(text, at, offset)
    })?;
    let mut parts: Vec<_> = parsed.flat_map(|pair| pair.into_inner()).collect();
    parts.retain(|part| part.as_rule() != Rule::EOI);
    let mut builder = precedence::Builder::new(offset);
    let body = builder.expression(parts.pop().expect("a statement has an expression"))?;
    let mut target = parts.into_iter().flat_map(|pair| pair.into_inner());
    let action = match (target.next(), target.next()) {
        (None, _) => Action::Evaluate(body),
        (Some(name), None) => Action::Bind(name.as_str().into(), body),
        (Some(name), Some(list)) => Action::Define(Arc::new(Function {
            name: name.as_str().into(),
            parameters: builder.parameters(list)?,
            body,
            source: source.clone(),
            span: piece.span,
        })),
    };
    Ok(Statement {
        action,
        span: piece.span,
        hidden: piece.hidden,
    })
}

fn unexpected(text: &str, at: usize, offset: usize) -> Failure {
    let rest = &text[at..];
    let Some(first) = rest.chars().next() else {
        let last = text.char_indices().next_back().map_or(0, |(at, _)| at);
        return Failure::new("syntax error: the statement ends where an expression should follow")
            .at(Span::new(offset + last, offset + at));
    };
    let length = match first {
        _ if rest.starts_with(":=") => 2,
        _ if first.is_alphabetic() => rest
            .find(|c: char| !c.is_alphabetic())
            .unwrap_or(rest.len()),
        _ => first.len_utf8(),
    };
    let token = &rest[..length];
    let failure = Failure::new(format!(
        "syntax error: unexpected `{}`",
        token.replace(char::is_control, "\u{fffd}")
    ))
    .at(Span::new(offset + at, offset + at + length));
    match token {
        ":=" => failure
            .note("`:=` binds a name, as in `f := x + 1`, or a function, as in `f(n) := x^n`"),
        "&" | "|" | "!" | "~" => failure.note("the connectives are `and`, `or` and `not`"),
        "'" | "“" | "”" | "‘" | "’" => {
            failure.note("strings stand in straight double quotes")
        }
        "%" | "/" => failure.note("comments start with `#`"),
        "\\" => failure.note("LaTeX goes into a string, as in from_latex(\"x^{2}\")"),
        "for" => failure.note("a loop stands in brackets: [x^i for i in 1..3]"),
        _ => failure,
    }
}
