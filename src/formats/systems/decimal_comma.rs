//! `6,25` in a plain file, where the comma separates two polynomials.

use super::tokens::{Kind, Token, tokenise, touch};
use super::{Format, transcript};
use std::ops::Range;

/// The first two numbers that were probably meant as one.
pub fn decimal_comma(text: &str) -> Option<Range<usize>> {
    let text = transcript::input(text);
    let tokens = tokenise(&text, 0..text.len(), Format::Plain).ok()?;
    let is_dense = is_dense_list(&tokens);
    let (mut in_index, mut previous) = (false, None::<&Token>);
    for (index, token) in tokens.iter().enumerate() {
        let before = previous.replace(token).filter(|_| token.indent.is_none());
        if token.nesting() != 0 {
            in_index = token.is("[") && before.is_some_and(|name| name.kind == Kind::Name);
        }
        let [whole, comma, fraction, rest @ ..] = &tokens[index..] else {
            break;
        };
        if in_index
            || !joins_digits(whole, comma, fraction)
            || before.is_some_and(|own| own.is("^"))
        {
            continue;
        }
        // A number alone is no equation that anybody means.
        let starts_item = |own: &Token| own.is_any(&[",", ";", "[", "{", "("]);
        let ends_item =
            |own: &Token| own.indent.is_some() || own.is_any(&[",", ";"]) || own.nesting() < 0;
        let is_alone = before.is_none_or(starts_item) || rest.first().is_none_or(ends_item);
        let has_leading_zero =
            |number: &Token| number.text.starts_with('0') && !number.text.contains('.');
        let is_factor = has_leading_zero(whole)
            && !before.is_some_and(|own| own.is_any(&["=", "==", "<", ">", "<=", ">=", "!="]));
        if !is_dense || is_alone || is_factor || has_leading_zero(fraction) {
            return Some(whole.at.start..fraction.at.end);
        }
    }
    None
}

fn joins_digits(whole: &Token, comma: &Token, fraction: &Token) -> bool {
    let is_integer = |own: &Token| own.kind == Kind::Number && !own.text.contains('.');
    is_integer(whole)
        && comma.is(",")
        && is_integer(fraction)
        && touch(whole, comma)
        && touch(comma, fraction)
}

/// Whether the file separates its polynomials by commas without a space, as in `x-1,2*y-3`.
fn is_dense_list(tokens: &[Token]) -> bool {
    let has_tight_separator = tokens.windows(3).any(|three| {
        three[1].is(",")
            && touch(&three[1], &three[2])
            && !joins_digits(&three[0], &three[1], &three[2])
    });
    has_tight_separator || tokens.windows(2).all(|pair| touch(&pair[0], &pair[1]))
}
