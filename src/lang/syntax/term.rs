//! The parts of a plain term, such as `3/4*x^2*y[1]` or `3 x**2 y`, that the grammar has accepted.

use rug::Rational;

const CHECKED: &str = "the grammar admits only digits";

/// The coefficient, and the names with their exponents.
pub fn read_term(text: &str) -> (Rational, Vec<(&str, u32)>) {
    let (number, mut rest) = split_while(text, |c| c.is_ascii_digit() || c == '/');
    let mut powers = Vec::new();
    while !rest.is_empty() {
        let factor = rest.trim_start_matches([' ', '*']);
        let (name, after) = split_while(factor, |c| !matches!(c, ' ' | '*' | '^'));
        let raised = after.strip_prefix('^').or(after.strip_prefix("**"));
        let (digits, after) = raised.map_or(("1", after), |exponent| {
            split_while(exponent, |c| c.is_ascii_digit())
        });
        powers.push((name, digits.parse().expect(CHECKED)));
        rest = after;
    }
    let number = if number.is_empty() { "1" } else { number };
    (number.parse().expect(CHECKED), powers)
}

fn split_while(text: &str, belongs: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()))
}
