//! Answers with parameters, probed on their walls and at the crossings of those.

use super::{refuses, shows, succeed};

const GRID: &str = "P := [[a = i/2, b = j/2] for i in -4..4 for j in -4..4]:";

/// The claim holds at each point `p` of the grid.
fn on_grid(cases: &[(&str, &str)]) {
    for (setup, claim) in cases {
        shows(&[(
            &format!("{GRID} {setup}: [p for p in P if not ({claim})]"),
            "[]",
        )]);
    }
}

const ONE_REGION: &str = "[R.count for R in C.regions if subs(R.formula, p)] = [subs(C, p)]";

#[test]
fn a_classification_is_right_on_its_boundary() {
    on_grid(&[
        ("C := classify([x^4 + a*x^2 + b*x + a], [x])", ONE_REGION),
        ("C := classify([a*x = b], [x])", ONE_REGION),
        (
            "C := classify([a*x + y = 1, x + a*y = b], [x, y])",
            ONE_REGION,
        ),
        (
            "C := classify([x^2 + y^2 = a, x*y = b, x >= 0], [x, y], cells: false)",
            ONE_REGION,
        ),
        ("C := classify([x^2 + a*y^2 = b], [x, y])", ONE_REGION),
        ("C := classify(abs(x - a) = b or x^2 = a, [x])", ONE_REGION),
        ("C := classify([sqrt(x + a) = x - b], [x])", ONE_REGION),
        ("C := classify([a*cos(t) + b*sin(t) = 1], [t])", ONE_REGION),
    ]);
    shows(&[
        (
            "C := classify([a*x = b], [x]): [R.count for R in C.regions]; C.regions[2].formula; C.undecided",
            "[0, 1, \"infinite\"]; a != 0; false",
        ),
        (
            "C := classify([x^3 + a*x + b], [x]): subs(C, [a = -3, b = 2]); subs(C, [a = -3/2, b = sqrt(1/2)])",
            "2; 2",
        ),
        (
            "[R.formula for R in subs(classify([a*x = b], [x]), [a = 0]).regions]",
            "[b != 0, b = 0]",
        ),
        (
            "[R.count for R in classify([x/a = b], [x]).regions]",
            "[0, 1]",
        ),
        (
            "[R.count for R in subs(classify([x^3 + a*x + b], [x]), [a = 0]).regions]",
            "[1]",
        ),
        (
            "C := classify([abs(x) = a, a + b = 1], [x]): [R.count for R in C.regions if subs(R.formula, [a = 2, b = -1])]",
            "[2]",
        ),
        (
            "\"infinite\" > 10^9; \"-infinity\" < sqrt(2); max(1, \"infinite\") = \"infinite\"",
            "true; true; true",
        ),
    ]);
}

#[test]
fn what_is_undecided_lies_on_the_boundary() {
    let probes = "P := [[a = i, b = j, c = k, d = 1, e = m] for i in [-3, 0] for j in 0..1 for k in [0, 3] for m in -1..1]";
    let claim = "if subs(C.undecided, p) then any(subs(f, p) = 0 for f in C.boundary) and not any(subs(R.formula, p) for R in C.regions)";
    for system in [
        "[x^6 + a*x^4 + b*x^3 + c*x^2 + d*x + e], [x]",
        "[x^2 + a*x*y + b*y + e, y^2 + c*x^2 + d*x + 1], [x, y]",
    ] {
        let code = format!(
            "{probes}: C := classify({system}, cells: false): [p for p in P if not ({claim} else {ONE_REGION})]"
        );
        shows(&[(&code, "[]")]);
    }
}

#[test]
fn a_stable_region_is_right_on_its_boundary() {
    let cases = [
        ("a*s^3 + b*s^2 + s + 1", "[s], region: \"hurwitz\""),
        ("s^2 + s + (a - b)^2", "[s], region: \"hurwitz\""),
        ("sqrt(2)*a*z^2 + b*z + 1/2", "[z], region: \"schur\""),
        ("1 + a*z1 + a*z2 + b*z1*z2^2", "[z1, z2]"),
        (
            "1 + 4*(a^2 + b^2) + z1^2 + z2*(a + b + (a - b)*z1)^2",
            "[z1, z2]",
        ),
    ];
    for (poly, rest) in cases {
        on_grid(&[(
            &format!("F := stable({poly}, {rest})"),
            &format!("subs(F, p) = stable(subs({poly}, p), {rest})"),
        )]);
    }
    shows(&[(
        "subs(stable(1 + a/s, [s], region: \"hurwitz\"), [a = 0])",
        "true",
    )]);
}

#[test]
fn the_variant_is_right_on_its_boundary() {
    let circle = "forall([c, s], c^2 + s^2 = 1 => ";
    shows(&[(
        &format!("vqe({circle}(1 - a*(1 - c))^2 + a^2*s^2 <= 1))"),
        "0 <= a <= 1",
    )]);
    for claim in [
        "(a*c + b*s)^2 <= 0",
        "(c - b)^2 + a^2*s^2 <= 1",
        "a*c + b*s^2 <= 1",
    ] {
        on_grid(&[(
            &format!("Q := {circle}{claim}): F := vqe(Q)"),
            "subs(F, p) = qe(subs(Q, p))",
        )]);
    }
}

#[test]
fn the_variant_is_right_where_necessary_conditions_cut_the_cells() {
    let torus = "forall([c, s, d, t], c^2 + s^2 = 1 and d^2 + t^2 = 1 => ";
    for claim in [
        "(1 - a*(1 - c) - b*(1 - d))^2 <= 1",
        "a^2*c^2 + b*d*s <= 1",
        "a^2*(1 - c) + b^2*t^2 <= 0",
    ] {
        on_grid(&[(
            &format!("Q := {torus}{claim}): F := vqe(Q)"),
            "subs(F, p) = qe(subs(Q, p))",
        )]);
    }
    // Circles that share a variable, or have another radius, have no half angles of their own.
    shows(&[
        ("vqe(forall([c, s], c^2 + s^2 = 4 => c <= a))", "a >= 2"),
        (
            "vqe(forall([c, s, t], c^2 + s^2 = 1 and c^2 + t^2 = 4 => t <= a))",
            "a >= 2",
        ),
    ]);
}

#[test]
fn walls_off_the_stable_set_leave_no_quantifier() {
    shows(&[(
        "vqe(forall([c, s, d, t], c^2 + s^2 = 1 and d^2 + t^2 = 1 => (1 - a^2*(1 - c) - b^2*(1 - d) - a*b*s*t)^2 + (a*s + b*t)^2 <= 1))",
        "a^6 + 3*a^4*b^2 + 3*a^2*b^4 + b^6 - 3*a^4 + 21*a^2*b^2 - 3*b^4 + 3*a^2 + 3*b^2 - 1 <= 0",
    )]);
}

#[test]
fn advection_with_diffusion_in_the_plane_has_its_known_bounds() {
    shows(&[(
"g := (1 - 2*r*(1 - c) - 2*q*(1 - d))^2 + (a*s + b*t)^2:
F := vqe(forall([c, s, d, t], c^2 + s^2 = 1 and d^2 + t^2 = 1 => g <= 1)):
P := [[a = i/4, b = j/4, r = k/8, q = l/8] for i in -1..3 for j in [0, 2] for k in -1..4 for l in 0..3]:
K := r >= 0 and q >= 0 and r + q <= 1/2 and a^2 <= 2r and b^2 <= 2q and a^2*q + b^2*r <= 2r*q:
[p for p in P if subs(F, p) != subs(K, p)]", "[]")]);
}

#[test]
fn cells_that_were_left_out_come_when_they_are_read() {
    let system = "[x^3 + a*x + b, x > 0, a < 1], [x]";
    shows(&[(
        &format!(
            "C := classify({system}, cells: false): exact(C.cells) = exact(classify({system}, cells: true).cells); C[\"cells\"][1].count = subs(C, C.cells[1].sample); unique(sort([K.count for K in subs(C, [a = -3]).cells]))"
        ),
        "true; true; [0, 1, 2]",
    )]);
    // Its boundary has the degree 24 in three parameters.
    let costly = "C := classify([x^2 + 3x*y - z*a + b*y - c^2 + 2, y^2 - 2y*z + c*x + a*z - a*b - 3 + x, z^2 + 5x*z + b*x - c*y + a^2 - 1 + y], [x, y, z])";
    on_grid(&[(
        &format!("{costly}: P := [concat(p, [c = 1/3]) for p in P if subs(a, p) = 1]"),
        ONE_REGION,
    )]);
}

#[test]
fn a_variety_beyond_interpolation_is_refused_unless_it_is_sparse() {
    refuses(&[(
        "disvar([x^100 + a*x^50 + b*x^7 + c*x^3 + d*x + e], [x])",
        "coefficients to interpolate is too large: the limit is 20000000. If you expect",
    )]);
    shows(&[(
        "disvar([x^2 = a^100000 + b], [x]).components",
        "[[a^100000 + b]]",
    )]);
}

#[test]
fn vqe_names_the_form_that_it_takes() {
    let form = "`vqe` takes forall(X, G = 0 => f <= 0) with polynomials";
    refuses(&[
        ("vqe(x^2 + 1)", form),
        ("vqe(forall([t], a*cos(t) <= 1))", form),
    ]);
}

#[test]
fn a_generic_solution_knows_its_terms() {
    shows(&[
        (
            "solve([x^2 = 2a^2, x = sqrt(2)*a], [x]).coords.x",
            "a*sqrt(2)",
        ),
        (
            "solve([x = r*cos(t), y = r*sin(t), x^2 + y^2 = r^2], [x, y]).coords.y",
            "r*sin(t)",
        ),
        (
            "G := solve([x^2 + y^2 = 1, x*cos(t) + y*sin(t) = 1], [x, y]): G.count; G.coords.x; empty(G.provided)",
            "1; cos(t); false",
        ),
        (
            "solve([sqrt(2)*x + 2y = a, x + sqrt(2)*y = b], [x, y]).count",
            "0",
        ),
        ("solve([x^2 = a^2, x = abs(a)], [x]).count", "1"),
        (
            "G := solve(sqrt(x + a) = x, x): G.subject_to; subs(G, [a = 2])",
            "sqrt(a + x) = x; [[x = 2]]",
        ),
        (
            "solve([cos(t) = a, sin(t) = b*r], [t, r]).coords.cos_t",
            "a",
        ),
        (
            "R := rur([a*x^2 = x], [x]): R.provided; degree(subs(R, [a = 0]).f)",
            "a != 0; 1",
        ),
        (
            "H := hermite([x*(x - 1), a*x], 1, [x]): H.provided; subs(H, [a = 0]).signature; subs(H.signature, [a = 1])",
            "a != 0; 2; 1",
        ),
        ("subs(hermite([x^2 - a], 1, [x]).signature, [a = 0])", "1"),
        (
            "H := hermite([x^2 = sqrt(2)*a], x - 1, [x]): [subs(H.signature, [a = k/2]) for k in [-1, 1, 2]]",
            "[0, -2, 0]",
        ),
    ]);
    refuses(&[(
        "subs(hermite([x*(x - 1), a*x], 1, [x]).signature, [a = 0])",
        "division by zero",
    )]);
}

#[test]
fn a_linear_system_takes_many_parameters() {
    let system = "S := [sum(m[i, j]*x[j] for j in 1..4) - v[i] for i in 1..4]: G := solve(S, [x[j] for j in 1..4])";
    shows(&[(
        &format!("{system}: cancel(subs(S, G.coords)); degree(denom(G.coords.x[1]))"),
        "[0, 0, 0, 0]; 4",
    )]);
}

#[test]
fn a_description_is_cylindrical() {
    shows(&[
        (
            "describe(x^2 + y^2 <= 1, [x, y])",
            "-1 <= x <= 1 and y >= -sqrt(-x^2 + 1) and y <= sqrt(-x^2 + 1)",
        ),
        (
            "describe(x^2 < 2); describe(x^2 < 0); describe(x^2 >= 0)",
            "x > -sqrt(2) and x < sqrt(2); false; true",
        ),
        (
            "solve(a*x > 1, x)",
            "a < 0 and x < 1/a or a > 0 and x > 1/a",
        ),
        ("solve([x + y < 1, x > 0], [x, y])", "x > 0 and y < -x + 1"),
    ]);
    for set in [
        "a^2 + b^2 < 2 and a*b >= 1/2",
        "b^3 + a*b + a = 0",
        "a*b^2 + b <= a",
        "sqrt(a + b) > abs(b)",
        "exists([t], t^2 = a and t*b > 1)",
    ] {
        for order in ["[a, b]", "[b, a]"] {
            on_grid(&[(
                &format!("F := {set}: D := describe(F, {order})"),
                "subs(D, p) = subs(F, p)",
            )]);
        }
    }
    refuses(&[
        ("solve(x^2 + y^2 = 1)", "`describe`"),
        ("describe(sin(t) > 0)", "angle"),
    ]);
}

#[test]
fn intervals_are_maximal() {
    let ends =
        "ends(F) := [[J.lower, J.upper, J.lower_closed, J.upper_closed] for J in intervals(F)]:";
    shows(&[
        (
            &format!("{ends} ends(x^2*(x - 1) >= 0)"),
            "[[0, 0, true, true], [1, \"infinity\", true, false]]",
        ),
        (
            &format!("{ends} ends(x/x > 0)"),
            "[[\"-infinity\", 0, false, false], [0, \"infinity\", false, false]]",
        ),
        (
            &format!("{ends} ends(0 < x < 1 or 1 <= x <= 2); ends(x^2 < 0)"),
            "[[0, 2, false, true]]; []",
        ),
    ]);
}

#[test]
fn an_optimum_with_parameters_agrees_with_that_at_each_point() {
    let facts = "facts(A, p) := concat([A.feasible, A.bounded, A.attained], if A.feasible and A.bounded then [subs(A.value, p)] else [])";
    let claim = "[facts(A, p) for A in R.pieces if subs(A.formula, p)] = [facts(subs(R, p), p)]";
    for problem in [
        "minimize(a*x^2 + b*x, [], [x])",
        "maximize(a*x + y, [x^2 + y^2 < b], [x, y])",
        "minimize(x^4 + a*x^2 + x, [x >= b], [x])",
        "minimize(abs(x - a) + b/x, [x > 0], [x])",
        "minimize((x - a)^2 + (y - b)^2, [x^2 + y^2 <= 1], [x, y])",
    ] {
        on_grid(&[(&format!("{facts}: R := {problem}"), claim)]);
    }
}

#[test]
fn a_solution_is_typeset_by_its_formulas() {
    let typeset = succeed(&["-e", "latex(solve(a*x = b, x))"]);
    assert_eq!(
        typeset,
        "\\begin{aligned} x &= \\frac{b}{a} \\\\ &\\text{provided } a \\neq 0 \\end{aligned}"
    );
}
