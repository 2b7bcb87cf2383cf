use super::{refuses, shows, succeed};

#[test]
fn every_help_example_runs() {
    let overview = succeed(&["-e", "help()"]);
    let rows = overview.lines().filter(|line| line.starts_with("  "));
    let names: Vec<&str> = rows
        .flat_map(|row| row.split([',', ' ']))
        .filter(|name| !name.is_empty())
        .collect();
    assert!(names.contains(&"solve"));
    for name in names {
        let page = succeed(&["-e", &format!("help({name})")]);
        let (_, example) = page.split_once("Example:").unwrap();
        assert!(example.contains(&format!("{name}(")), "{page}");
        succeed(&["-e", example]);
    }
}

#[test]
fn the_families_have_their_known_numbers_of_solutions() {
    for (name, size, count) in [
        ("katsura", 5, 16),
        ("cyclic", 5, 70),
        ("eco", 6, 16),
        ("noon", 3, 21),
        ("reimer", 3, 12),
    ] {
        shows(&[(
            &format!("load(\"{name}\"); count({name}({size})).complex"),
            &count.to_string(),
        )]);
    }
}

#[test]
fn algebra() {
    shows(&[
        ("factor(-2a^2*(a - b)/(b + 1))", "-2*a^2*(a - b)*(b + 1)^-1"),
        (
            "det([[1/a, 1], [1, a^2]]); minors([[1, 2, 3], [4, 5, 6]], 2)",
            "a - 1; [-3, -6, -3]",
        ),
        (
            "coeffs(a*b^2 + 1, b); degree(0); numer(a/2 + 1/b); denom(a/2 + 1/b)",
            "[1, 0, a]; -1; a*b + 2; 2*b",
        ),
        (
            "G := groebner([a - 8b], [b, a], mod: 7); G; reduce(b, G)",
            "[6*a + b]; a",
        ),
        (
            "groebner([0]); groebner([a, a - 1]); dim([1]); dim([], [a, b])",
            "[]; [1]; -1; 2",
        ),
        (
            "len(solve([[a^3 = a], 1/a > 0])); len(isolate(rur([a^2 - 2, b^2])))",
            "1; 2",
        ),
    ]);
    refuses(&[
        ("count([a*b - 1], [a])", "found b"),
        ("solve(groebner([a], mod: 7))", "modulo 7"),
        ("groebner([a > 0])", "inequality"),
        ("groebner([a, b], order: [[a]])", "`b`"),
        ("det([[1, 2]])", "square"),
    ]);
}
