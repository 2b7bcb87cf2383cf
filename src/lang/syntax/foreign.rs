//! rsl's form of the functions that Mathematica writes with square brackets.

use super::words;

const QUANTIFIERS: &str = "qe(forall([x], ...)) and qe(exists([x], ...)) remove a quantifier";

const FORMS: &[(&[&str], &str)] = &[
    (&["Resolve", "ForAll", "Exists"], QUANTIFIERS),
    (
        &["Reduce"],
        "qe(F) removes the quantifiers of a formula, and solve(S, [x, y]) solves a system",
    ),
    (
        &["Solve", "NSolve", "SolveValues", "FindRoot"],
        "solve([f = 0, g = 0], [x, y]) gives the real solutions",
    ),
    (
        &["FindInstance"],
        "points([f = 0, g > 0]) gives real points",
    ),
    (
        &["CylindricalDecomposition"],
        "qe(F) describes a set, and cad([f, g], [x, y]) lists the cells",
    ),
    (
        &["GroebnerBasis"],
        "groebner(S, [x, y]) gives the reduced Gröbner basis",
    ),
    (&["PolynomialReduce"], "reduce(f, S) gives the normal form"),
    (
        &["Roots", "NRoots", "CountRoots", "RootIntervals"],
        "isolate(f) gives the real roots",
    ),
    (&["Root"], "root(f, x, k) is the k-th real root"),
    (&["Sqrt"], "a square root is written sqrt(2)"),
    (&["Table"], "a loop makes a list: [x^i for i in 1..5]"),
    (&["Implies"], "an implication is written F => G"),
    (
        &["And", "Or", "Not"],
        "the connectives are `and`, `or` and `not`",
    ),
    (&["Expand", "Simplify"], "polynomials are always expanded"),
];

pub fn form_of(head: &str) -> Option<&'static str> {
    let entry = FORMS.iter().find(|(heads, _)| heads.contains(&head));
    entry.map(|(_, form)| *form)
}

/// The form of the first such function in a text.
pub fn form_in(text: &str) -> Option<&'static str> {
    text.match_indices('[')
        .find_map(|(at, _)| form_of(words(&text[..at]).next_back()?))
}
