//! Cuts a script into statements. A loop or a procedure stays one statement.

use super::Format;
use super::tokens::{Token, find_outside};
use crate::formats::fault::{Parsed, fault};

const OPERATORS: &[&str] = &[
    "+", "-", "*", "/", "^", "=", "==", ":=", ",", "&&", "||", "//", "<", "<=", ">=", "!=",
];

pub fn split<'t, 'a>(tokens: &'t [Token<'a>], format: Format) -> Parsed<Vec<&'t [Token<'a>]>> {
    let has_separators = find_outside(tokens, |token| token.is_any(&[",", ";"]))
        .is_some_and(|position| position + 1 < tokens.len());
    let (mut statements, mut start) = (Vec::new(), 0);
    let (mut open, mut blocks): (Vec<&Token>, usize) = (Vec::new(), 0);
    for (index, token) in tokens.iter().enumerate() {
        let current = &tokens[start..index];
        // Where a line ends a statement, it does not end a block.
        if open.is_empty()
            && blocks == 0
            && starts_statement(current, token, format, has_separators)?
        {
            statements.push(current);
            start = index;
        }
        match token.nesting() {
            1 => open.push(token),
            -1 if open.pop().is_none() => {
                return fault(
                    token.at.clone(),
                    format!("this `{}` closes no bracket", token.text),
                );
            }
            _ => {}
        }
        let follows_end = matches!(format, Format::Maple | Format::Magma)
            && current.last().is_some_and(|last| last.is("end"));
        if open.is_empty() && !follows_end {
            blocks = blocks.saturating_add_signed(block_nesting(token, format));
        }
        let ends = match format {
            Format::Maple | Format::Plain => token.is_any(&[";", ":"]),
            Format::Singular => token.is_any(&[";", "}"]),
            Format::Matlab => token.is_any(&[";", ","]),
            _ => token.is(";"),
        };
        if ends && open.is_empty() && blocks == 0 {
            statements.push(&tokens[start..index]);
            start = index + 1;
        }
    }
    if let Some(token) = open.last() {
        return fault(
            token.at.clone(),
            format!("this `{}` is never closed", token.text),
        );
    }
    statements.push(&tokens[start..]);
    statements.retain(|statement| !statement.is_empty());
    Ok(statements)
}

fn block_nesting(token: &Token, format: Format) -> isize {
    let (opening, closing) = format.dialect().blocks;
    isize::from(token.is_any(opening)) - isize::from(token.is_any(closing))
}

/// Whether a line end before the token ends the statement.
fn starts_statement(
    current: &[Token],
    token: &Token,
    format: Format,
    has_separators: bool,
) -> Parsed<bool> {
    let (Some(indent), Some(first), Some(last)) = (token.indent, current.first(), current.last())
    else {
        return Ok(false);
    };
    let is_indented = indent > first.indent.unwrap_or(0);
    Ok(match format {
        Format::Maple | Format::Magma | Format::Singular | Format::Redlog => false,
        // Python goes on only inside brackets, and `import *` ends its line.
        Format::Sage | Format::Sympy if first.is("from") => true,
        _ if last.is_any(OPERATORS) => false,
        Format::Sage | Format::Sympy => !is_indented,
        Format::Mathematica | Format::Macaulay2 | Format::Julia | Format::Matlab => true,
        _ if token.is("+") || (token.is("-") && is_indented) => match has_separators {
            true => false,
            false => {
                let doubt = "cannot tell whether this line continues the one before";
                let mend =
                    "end each polynomial with a comma, or each broken line with its operator";
                return fault(token.at.clone(), format!("{doubt}; {mend}"));
            }
        },
        _ if token.is("-") => !has_separators,
        _ => !token.is_any(OPERATORS),
    })
}
