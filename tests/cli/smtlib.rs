//! SMT-LIB: `read`, `write`, and scripts that are answered as a solver does.

use super::{refuses, rsl, shows, text};
use std::process::Output;

const REALS: &str = "(declare-const x Real) (declare-const y Real) (declare-const p Bool)\n";

fn run(script: &str, arguments: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.smt2"), script).unwrap();
    rsl(folder.path(), arguments)
}

fn lines(script: &str, arguments: &[&str]) -> String {
    let output = run(script, arguments);
    assert!(
        output.status.success(),
        "{script:.300}\n{}",
        text(&output.stderr)
    );
    text(&output.stdout).replace('\n', "; ")
}

/// The responses to these commands, which may use `x`, `y` and `p`.
fn responses(commands: &str) -> String {
    lines(&format!("{REALS}{commands}"), &["a.smt2"])
}

#[test]
fn a_long_chain_of_definitions_is_expanded_once() {
    let link = |k: usize| format!("(define-fun f{} ((z Real)) Real (+ 1 (f{k} z)))", k + 1);
    let chain: String = (0..3000).map(link).collect();
    let claim = "(assert (distinct (f3000 y) (+ y 3000))) (check-sat)";
    assert_eq!(
        responses(&format!(
            "(define-fun f0 ((z Real)) Real z) {chain} {claim}"
        )),
        "unsat"
    );
}

#[test]
fn definitions_that_double_are_refused_past_their_limit() {
    let script = |depth: usize| {
        let doubled = |k: usize| format!("(define-fun f{} ((z Real)) Real (f{k} (f{k} z)))", k + 1);
        let definitions: String = (0..depth).map(doubled).collect();
        format!(
            "(define-fun f0 ((z Real)) Real (+ z 1)) {definitions} (assert (< (f{depth} x) (+ x 64))) (check-sat)"
        )
    };
    assert_eq!(responses(&script(6)), "unsat");
    let refused = text(&run(&format!("{REALS}{}", script(40)), &["a.smt2"]).stdout);
    assert!(
        refused.contains("apply a definition is too large") && refused.ends_with("unknown"),
        "{refused}"
    );
}

/// What the code shows, with `F` read from the same.
fn with_formula(commands: &str, code: &str) -> String {
    let code = format!("F := read(\"a.smt2\"): {code}");
    lines(&format!("{REALS}{commands}"), &["-e", &code])
}

/// `count` nested bindings of `a`, each made of the one before.
fn chain(first: &str, step: &str, count: usize, body: &str) -> String {
    let open = format!("(let ((a {step})) ").repeat(count);
    let close = ")".repeat(count);
    format!("(assert (let ((a {first})) {open}{body}{close}))")
}

#[test]
fn each_construct_means_what_the_standard_says() {
    for (term, meaning) in [
        ("(< 0 x y 2.5)", "0 < x and x < y and y < 5/2"),
        ("(= x y 1)", "x = 1 and y = 1"),
        ("(distinct x y 1)", "x != y and x != 1 and y != 1"),
        ("(=> p (> x 0) (> y 0))", "p <= 0 or x <= 0 or y > 0"),
        ("(xor p (> x 0) (> y 0))", "(p > 0 <=> x > 0) <=> y > 0"),
        ("(distinct p (> x 0) (> y 0))", "false"),
        ("(and and (implies p or))", "p <= 0"),
        ("(= (- x y 1) (- 2) (/ y 2 3))", "x = -13 and y = -12"),
        (
            "(ite p (> x 0) (> y 0))",
            "p > 0 and x > 0 or p <= 0 and y > 0",
        ),
        ("(< (* 2 (ite (< x 0) (- x) x)) 2)", "x^2 < 1"),
        ("(let ((x y) (y x)) (< x (* 2 y)))", "y < 2x"),
        ("(let ((a x)) (exists ((x Real)) (= (* x x) a)))", "x >= 0"),
        ("(forall ((q Bool)) (or q (> |x| 0)))", "x > 0"),
        ("(exists ((y Real)) (above y))", "true"),
        (
            "(forall ((z Real)) (=> (> z 0) (> (/ (* x z) z) y)))",
            "x > y",
        ),
        ("(and (> y 0) (= (/ x y) -2))", "y > 0 and x = -2y"),
        ("(= (/ x y) 2)", "y = 0 or x = 2y"),
        (
            "(< (+ (^ x 2.0) (^ y 5) (^ x 0)) (abs (to_real y)))",
            "x^2 + y^5 + 1 < abs(y)",
        ),
        ("(and (distinct x 0) (= (^ x (- 2)) y))", "x^2*y = 1"),
        ("(= (^ x (/ 1.0 2.0)) y)", "x < 0 or y = sqrt(x)"),
        ("(= (^ x (/ 2 3)) y)", "y^3 = x^2"),
        ("(< y (root-obj (+ (^ x 3) (* (- 3) x)) 1))", "y < -sqrt(3)"),
        ("(exists ((z Real)) (and (= y 0) (= (/ z y) x)))", "y = 0"),
    ] {
        let commands = format!("(define-fun above ((z Real)) Bool (> z y)) (assert {term})");
        let code = format!("empty(not (F <=> ({meaning})))");
        assert_eq!(with_formula(&commands, &code), "true", "{term}");
    }
}

#[test]
fn division_by_zero_is_some_function_of_the_dividend() {
    for (assertions, answer) in [
        ("(= y 0) (= (/ x y) 5)", "sat"),
        ("(distinct (/ x 0) (/ y 0))", "sat"),
        ("(= x y) (distinct (/ x 0) (/ y 0))", "unsat"),
        ("(= x y 0) (distinct (/ 1 x) (/ 1 y))", "unsat"),
        ("(distinct (/ x x) 1) (distinct x 0)", "unsat"),
        ("(distinct (* y (/ x y)) x)", "sat"),
        (
            "(= (/ 1 0) 3) (forall ((z Real)) (distinct (/ 1 z) 0))",
            "sat",
        ),
        (
            "(= (/ 1 0) 0) (forall ((z Real)) (distinct (/ 1 z) 0))",
            "unsat",
        ),
        ("(forall ((z Real)) (= (/ z z) 1))", "unknown"),
        ("(exists ((z Real)) (distinct (/ z z) 1))", "sat"),
        ("(= x y (- 1)) (distinct (^ x 0.5) (^ y 0.5))", "unsat"),
        ("(= x (- 1)) (distinct (^ x 0.5) (/ x 0))", "sat"),
    ] {
        let commands = format!("(assert (and {assertions})) (check-sat)");
        assert_eq!(responses(&commands), answer, "{assertions}");
    }
    let commands = "(assert (and (= x 2) (= y 0) (= (/ x y) 5))) (check-sat)
                    (get-value ((/ 2 0) (/ x 4)))";
    assert_eq!(
        responses(commands),
        "sat; (((/ 2 0) 5.0) ((/ x 4) (/ 1.0 2.0)))"
    );
}

#[test]
fn shared_terms_are_not_copied() {
    let doubled = chain("x", "(+ a a)", 200, "(= (- a a 1) x)");
    assert_eq!(with_formula(&doubled, "witness(F)"), "[[x = -1]]");
    let squared = chain("x", "(* a a)", 60, "(and (= x 1) (> a 0))");
    assert_eq!(with_formula(&squared, "witness(F)"), "[[x = 1]]");
    let formulas = chain("(= x 3)", "(and (or a p) (or a (not p)))", 100, "(and p a)");
    assert_eq!(
        with_formula(
            &formulas,
            "q := witness(F)[1]: vars(q); q.x; subs(F, q); subs(F, [x = 2, p = 1])"
        ),
        "[p, x]; 3; true; false"
    );
    let choices = chain(
        "x",
        "(ite (< a 100) (+ a 1) a)",
        40,
        "(and (= x 0) (= y a))",
    );
    assert_eq!(with_formula(&choices, "witness(F)"), "[[x = 0, y = 40]]");
    let definitions: String = (1..60)
        .map(|k| {
            format!(
                "(define-fun f{k} ((a Real)) Real (+ (f{0} a) (f{0} a)))",
                k - 1
            )
        })
        .collect();
    let commands =
        format!("(define-fun f0 ((a Real)) Real a) {definitions} (assert (= (f59 x) 1))");
    assert_eq!(with_formula(&commands, "witness(F)[1].x * 2^59"), "1");
}

#[test]
fn helpers_stay_under_the_quantifier_that_they_depend_on() {
    let inner = chain(
        "(> z x)",
        "(and (or a p) (or a (not p)))",
        5,
        "(or a (< z 1))",
    );
    let body = &inner["(assert ".len()..inner.len() - 1];
    let commands = format!("(assert (forall ((z Real)) {body}))");
    assert_eq!(
        with_formula(&commands, "empty(F and x >= 1); empty(F and x > 0)"),
        "true; false"
    );
}

#[test]
fn deep_nesting_needs_no_stack() {
    const DEPTH: usize = 50_000;
    let nested =
        |open: &str, core: &str| format!("{}{core}{}", open.repeat(DEPTH), ")".repeat(DEPTH));
    for assertion in [
        format!("(assert (= 50002 {}))", nested("(+ 1 ", "x")),
        format!("(assert {})", nested("(not ", "(= x 2)")),
        format!("(assert {})", nested("(or false ", "(= x 2)")),
        chain("x", "(+ a 1)", DEPTH, "(= a 50002)"),
    ] {
        let commands = format!("{assertion} (check-sat) (get-value (x))");
        assert_eq!(responses(&commands), "sat; ((x 2.0))");
    }
}

#[test]
fn a_script_is_answered_as_a_solver_does() {
    let commands = "(assert (! (= (* x x) 2) :named two)) (assert (= p (< x 0) (= y (- 3))))
        (push 2) (declare-const z Real) (assert (> x z 2)) (check-sat) (get-model) (pop 2)
        (declare-const z Bool) (check-sat-assuming (p)) (get-model) (get-value ((* x x) two))
        (get-assignment) (echo \"a \"\"b\"\"\") (get-unsat-core)
        (reset-assertions) (check-sat) (exit) (assert false) (check-sat)";
    let expected = [
        "unsat",
        "(error \"there is no model: the last `check-sat` on these assertions did not answer sat\")",
        "sat",
        "(",
        "  (define-fun x () Real (root-obj (+ (^ x 2) (- 2)) 1))",
        "  (define-fun y () Real (- 3.0))",
        "  (define-fun p () Bool true)",
        "  (define-fun z () Bool false)",
        ")",
        "(((* x x) 2.0) (two true))",
        "((two true))",
        "\"a \"\"b\"\"\"",
        "(error \"there is no core: the last `check-sat` on these assertions did not answer unsat\")",
        "sat",
    ];
    assert_eq!(responses(commands), expected.join("; "));
    let options = "(set-option :print-success true) (set-option :global-declarations true)
        (push 1) (declare-const z Real) (pop 1) (assert (> z 0)) (set-option :other 1)";
    assert_eq!(responses(options), "success; ".repeat(6) + "unsupported");
}

#[test]
fn what_is_outside_the_logics_is_refused_by_name_and_line() {
    for (commands, words) in [
        (
            "(declare-const n Int) (assert (> n 0))",
            "`n` of the sort `Int` is outside",
        ),
        (
            "(declare-fun f (Real) Real) (assert (> (f x) 0))",
            "uninterpreted function `f`",
        ),
        ("(assert (> (^ 2 x) 0))", "exponent is no number"),
        (
            "(assert (= x (root-obj (+ (^ x 2) 1) 1)))",
            "has 0 real roots",
        ),
        ("(assert (> (sin x) 0))", "`sin` is outside"),
        ("(assert (> z 0))", "`z` is not declared"),
        (
            "(push 1) (declare-const z Real) (pop 1) (assert (> z 0))",
            "`z` is not declared",
        ),
        (
            "(define-fun f ((a Real)) Real (f a))",
            "`f` is not declared",
        ),
        ("(assert (+ x 1))", "expected a term of sort Bool"),
        ("(assert (= x p))", "expected a term of sort Real"),
        ("(assert (ite p p))", "wrong number of operands"),
        ("(declare-const x Real)", "`x` has a meaning already"),
        ("(pop 1)", "too many levels"),
        ("(assert (> x 1e3))", "`1e3` is no number"),
        ("(assert (> x 0)", "never closed"),
        ("(assert (> |x 0))", "never closed"),
        ("(assert (> x 0)))", "closes nothing"),
    ] {
        for arguments in [&["a.smt2"][..], &["-e", "read(\"a.smt2\")"]] {
            let output = run(&format!("{REALS}{commands} (check-sat)"), arguments);
            let message = text(&output.stderr);
            assert_eq!(output.status.code(), Some(1), "{commands}");
            assert!(
                message.contains(words) && message.contains("a.smt2:2:"),
                "{message}"
            );
            if words.contains("outside") {
                assert!(!text(&output.stdout).lines().any(|line| line == "sat"));
            }
        }
    }
}

#[test]
fn symbols_become_names_that_paste_back() {
    assert_eq!(
        with_formula("(declare-const pi Real) (assert (> pi 4))", "empty(F)"),
        "false"
    );
    let commands = "(declare-const |a b| Real) (declare-const a_b Real) (declare-const if Real)
        (declare-const |q[1,2]| Real) (declare-const ?1 Real) (assert (< |a b| a_b if |q[1,2]| ?1))";
    assert_eq!(
        with_formula(commands, "F"),
        "a_b_1 < a_b and a_b < vif and vif < q[1,2] and q[1,2] < v1"
    );
}

#[test]
fn what_is_written_reads_back_with_the_same_meaning() {
    for formula in [
        "x^2 + y/3 < 1 or not (x = y => x > -1/2)",
        "not 1/x > y <=> x[1] != 0",
        "forall([x], exists([y], x*y = a or x = 0))",
        "x^67 > 2",
        "not sqrt(x) + abs(y) < max(x, sqrt(2))",
        "x < root(t^2 - 2, t, 2)",
        "x = root(t^2 - a, t, 2)",
        "true",
    ] {
        let code =
            format!("F := {formula}: write(\"a.smt2\", F): empty(not (read(\"a.smt2\") <=> F))");
        shows(&[(&code, "true")]);
    }
    shows(&[(
        "write(\"a.txt\", [ite - 1, let > 0], format: \"smtlib\"): read(\"a.txt\")",
        "ite_1 - 1 = 0 and let_1 > 0",
    )]);
    refuses(&[(
        "write(\"a.smt2\", groebner([x], mod: 7))",
        "a characteristic",
    )]);
}
