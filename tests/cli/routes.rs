//! `--trace`, `--route` and `--without`.

use super::{remarks, rsl, succeed, text};

const QUESTION: &str = "empty([x + y > z, x - y > 2z, 2x < 3z, x + 5z + y > 1])";

fn answered(flags: &[&str]) -> Vec<String> {
    let trace = remarks(&[flags, &["--trace", "-e", QUESTION]].concat());
    let winners = trace.lines().filter(|line| line.contains("answers 1"));
    winners
        .map(|line| line.trim().split(':').next().unwrap().to_owned())
        .collect()
}

#[test]
fn the_trace_tells_which_route_answered() {
    let question = "qe(exists([x], x^2 + b*x + c = 0))";
    let trace = remarks(&["--trace", "-e", question]);
    assert!(
        trace.contains("the routes of `qe`:\n  qe/blocks: runs 1, answers 1, work "),
        "{trace}"
    );
    assert_eq!(
        succeed(&["--trace", "-e", question]),
        succeed(&["-e", question])
    );
    assert_eq!(remarks(&["-e", question]), "");
}

#[test]
fn a_route_can_be_forced_or_left_out() {
    assert_eq!(answered(&[]), ["decide/search"]);
    assert_eq!(
        answered(&["--route", "decide/restarts"]),
        ["decide/restarts"]
    );
    assert_eq!(
        answered(&["--without", "decide/search"]),
        ["decide/relaxation"]
    );

    let folder = tempfile::tempdir().unwrap();
    let output = rsl(
        folder.path(),
        &[
            "--without",
            "decide/search",
            "-e",
            "empty(x^5 - x > 1 and x^3 + x < 1 or x^7 - x^2 = 3)",
        ],
    );
    assert!(text(&output.stderr).contains("was left out"), "{output:?}");
    assert!(text(&rsl(folder.path(), &["--route", "guess"]).stderr).contains("decide/search"));
}

/// For some routes, questions with their answers. The others have seeded tests in the library.
const QUESTIONS: &[(&str, &str, &str)] = &[
    (
        "qe/decision block/decision",
        "qe(forall([x], exists([y], y^3 + x*y > x^2 and y*x < 5))); qe(exists([x], forall([y], x*y^3 + y > x^2)))",
        "false\nfalse",
    ),
    (
        "qe/variant",
        "subs(forall([c, s], c^2 + s^2 = 1 => 3c^3 + 4s*c <= a), [a = 5])",
        "true",
    ),
    (
        "solve/whole solve/positive",
        "X := [x[i] for i in 1..8]: [p[x[8]] for p in solve([[x[i]*(1 + x[1]) = x[i + 1] for i in 1..7], x[8] = 128, [v > 0 for v in X]])]",
        "[128]",
    ),
    (
        "solve/product",
        "P := solve([[x[i]^2 = x[i] for i in 1..10], sum(x[i] for i in 1..10) > 7]): [len(P), P[1][x[2]], P[1][x[3]]]",
        "[56, 0, 1]",
    ),
    (
        "solve/decision",
        "X := [x[i] for i in 1..8]: solve([[x[i]*x[1] = x[i + 1] for i in 1..7], x[2] + x[1]*x[8] = x[1]^2, [v > 0 for v in X]])",
        "[]",
    ),
    (
        "classify/positive network/whole network/reduced",
        "X := [x[i] for i in 1..8]: C := classify([[x[i] + 1 = x[i + 1] for i in 1..7], x[1]*(9 - x[8]) = a, [v > 0 for v in X]], X): [subs(C, [a = k/2]) for k in -1..3]",
        "[1, 1, 2, 1, 0]",
    ),
    (
        "describe/essential",
        "R := minimize((x - a)^2 + (y - b)^2, [x^2 + y^2 <= 1], [x, y]): [subs(A.value, [a = 3, b = 4]) for A in R.pieces if subs(A.formula, [a = 3, b = 4])]",
        "[16]",
    ),
    (
        "describe/",
        "describe(exists([y], x^2 + y^2 < 4 and y > x))",
        "x > -2 and x < sqrt(2)",
    ),
    (
        "points/",
        "unique(sort([[sign(p.x), sign(p.y)] for p in points(x^2*y^2 > 1 + x^2)]))",
        "[[-1, -1], [-1, 1], [1, -1], [1, 1]]",
    ),
    (
        "variety/ chart/",
        "[unique(sort([sign(p.x) for p in points(S)])) for S in [x*y = 1, x^2 = 1 + y^4 + z^2 + y*z, [x^2 = 1 + y^2 + z^2, y^3 + z^3 + x^2*y*z + y^2*z^2 = 1]]]",
        "[[-1, 1], [-1, 1], [-1, 1]]",
    ),
    (
        "primes/",
        "sort([dim(P, [x, y, z]) for P in decompose([x*z - y^2, x^3 - y*z, z*(x - 1)*(z^2 - x^2*y)])])",
        "[1]",
    ),
    (
        "optimum/cases optimum/elimination bound/compact bound/decision bound/asymptotic",
        "minimize(x^4 + y^4 - 4x*y).value",
        "-2",
    ),
    (
        "optimum/faces optimum/branching optimum/boxes",
        "minimize(x*y - x - 2y, [x^2 + y^2 <= 25, x + y <= 1, x <= 4]).value",
        "-17",
    ),
    (
        "shape/",
        "sort([sign(a*d - b*c, K.sample) for K in components([a^2 + b^2 = 1, c^2 + d^2 = 1, a*c + b*d = 0])])",
        "[-1, 1]",
    ),
    ("optimum/line", "minimize(x + 1/x, x > 0).value", "2"),
    (
        "optimum/monomials",
        "minimize(a*c + 1/(a*c), [1/a + 2/(a*c) <= 1, a > 0, c > 0]).value",
        "5/2",
    ),
    (
        "finite/",
        "[p.x for p in solve([(x + y + 1)*(x - 2) = 0, (x + y + 1)*(y - 3) = 0, x >= 0, y >= 0])]",
        "[2]",
    ),
    (
        "torus/rounded",
        "stable(4 + sqrt(2)*z1^3 + z2^3 - z1*z2^2 + z1^2*z2); stable(1 + pi*z1 + z1*z2^2/2 + z2/3)",
        "true\nfalse",
    ),
    (
        "optimum/curve bound/cone",
        "minimize(x^3 + x*y^2 + y^4 - x^2*y).bounded; minimize(x^2 + y^2 - 3x*y^2).bounded",
        "false\nfalse",
    ),
    (
        "optimum/quadratic",
        "minimize(x^2 + y^2 + x*y, [x + 2y >= 3, x >= 0]).value",
        "9/4",
    ),
    (
        "solution/",
        "solve([a*x + y = 1, x - y = b], [x, y]).coords.x",
        "(b + 1)/(a + 1)",
    ),
    (
        "disvar/sparse",
        "disvar([x^2 = a^600*b^600 + c], [x]).components",
        "[[a^600*b^600 + c]]",
    ),
    (
        "vqe/",
        "vqe(forall([c, s], c^2 + s^2 = 1 => (1 - a*(1 - c))^2 + a^2*s^2 <= 1))",
        "0 <= a <= 1",
    ),
    (
        "classify/plane-cells",
        "C := classify([x^3 + a*x + b], [x]): [R.count for R in C.regions if subs(R.formula, [a = -5, b = 1])]",
        "[3]",
    ),
    (
        "disvar/",
        "disvar([x^2 + y^2 = 1, a*x*y = b], [x, y]).components",
        "[[a], [a + 2*b], [a - 2*b]]",
    ),
    (
        "boundary/",
        "C := classify([x^2 = a, x^3 = b], [x], cells: false): [R.count for R in C.regions if subs(R.formula, [a = 2, b = 1])]",
        "[0]",
    ),
    (
        "classify/every-cell cells/",
        "C := classify([x^2 + y^2 = a, x*y = b], [x, y]): [[R.count for R in C.regions if subs(R.formula, [a = 2, b = k])] for k in 0..2]",
        "[[4], [2], [0]]",
    ),
    (
        "classify/open-cells classify/samples classify/few-samples",
        "C := classify([x^4 + a*x^2 + b*x + c], [x]): [R.count for R in C.regions if subs(R.formula, [a = -5, b = 1, c = 3])]",
        "[4]",
    ),
    (
        "regions/",
        "C := classify([x^4 + a*x^2 + b*x + c], [x], cells: false): [R.count for R in C.regions if subs(R.formula, [a = -5, b = 1, c = 3])]",
        "[4]",
    ),
    (
        "torus/",
        "stable(5 + z1^2*z2 + z1*z2^2 - 2z1 + z2^3 + z1^3*z2^2/2); stable(z1^2*z2^2 - z1*z2 + 1 + z1/9 - z2/9)",
        "true\nfalse",
    ),
];

/// These are tried first, and would answer the small questions above before the route under test.
const FORERUNNERS: [&str; 8] = [
    "optimum/branching",
    "optimum/boxes",
    "qe/decision",
    "points/strata-first",
    "variety/critical-first",
    "optimum/curve",
    "classify/every-cell",
    "classify/open-cells",
];

#[test]
fn each_other_route_gives_the_right_answer_alone() {
    let listing = text(&rsl(tempfile::tempdir().unwrap().path(), &["--route", "guess"]).stderr);
    let routes = listing
        .split(|c: char| !c.is_alphanumeric() && !"/-".contains(c))
        .filter(|word| word.contains('/'));
    let mut failures = Vec::new();
    for route in routes {
        let Some((_, question, answer)) = QUESTIONS
            .iter()
            .find(|(heads, ..)| heads.split(' ').any(|head| route.starts_with(head)))
        else {
            assert!(
                ["decide/", "block/", "qe/", "classify/minors"]
                    .iter()
                    .any(|head| route.starts_with(head)),
                "{route} has no test"
            );
            continue;
        };
        let mut arguments = vec![
            "--route",
            route,
            "--trace",
            "--timeout",
            "30",
            "-e",
            question,
        ];
        for forerunner in FORERUNNERS {
            let is_needed = forerunner == route
                || (route.starts_with("cells/") && forerunner == "classify/every-cell");
            if !is_needed {
                arguments.extend(["--without", forerunner]);
            }
        }
        let output = rsl(tempfile::tempdir().unwrap().path(), &arguments);
        let has_answered = text(&output.stderr)
            .lines()
            .any(|line| line.contains(&format!("{route}:")) && !line.contains("answers 0"));
        if !has_answered || text(&output.stdout) != *answer {
            failures.push(format!("{route} {has_answered} {}", text(&output.stdout)));
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}
