use super::{refuses, shows, succeed};
use rug::Float;
use rug::float::Round;
use serde_json::Value;

#[test]
fn numbers_are_exact() {
    shows(&[
        (
            "sqrt(4); cbrt(-27); (-8)^(2/3); 4^(-3/2); sqrt(8) = 2sqrt(2)",
            "2; -3; 4; 1/8; true",
        ),
        (
            "sqrt(3 + 2sqrt(2)) - sqrt(2); tan(pi/4); sin(-7pi/6); cos(pi)",
            "1; 1; 1/2; -1",
        ),
        (
            "exact([2cos(pi/5), -sqrt(3)/2, cbrt(2)])",
            "[(1 + sqrt(5))/2, -sqrt(3)/2, root(x^3 - 2, x, 1)]",
        ),
        (
            "minpoly(2cos(2pi/7), t); minpoly(-2/3, t)",
            "t^3 + t^2 - 2*t - 1; 3*t + 2",
        ),
        (
            "latex(sqrt(5)/2)",
            r"\frac{\sqrt{5}}{2} \approx 1.11803398874989",
        ),
        (
            "acos(-1); atan2(-1, -1); atan(0)",
            "3.14159265358979...; -2.35619449019234...; 0",
        ),
        (
            "4atan(1/5) - atan(1/239) = atan(1); 8atan(1) > 6.28; cos(asin(3/5))",
            "true; true; 4/5",
        ),
    ]);
    refuses(&[
        ("sqrt(1 - sqrt(2))", "negative"),
        ("(-4)^(3/2)", "negative"),
        ("tan(pi/2)", "division by zero"),
        ("asin(2)", "from -1 to 1"),
        ("2^(1/10^9)", "limit"),
    ]);
}

#[test]
fn expressions_have_arithmetic() {
    shows(&[
        ("(sqrt(2)*x + sqrt(3))^2", "2*sqrt(6)*x + 2*x^2 + 3"),
        (
            "x/sqrt(2); 10^(-6.55)*x*10^(0.05)",
            "1/2*sqrt(2)*x; 1/10000000*sqrt(10)*x",
        ),
        (
            "sin(a)^2 + cos(a)^2; cos(a + pi/2); sin(2a)",
            "1; -sin(a); 2*cos(a)*sin(a)",
        ),
        (
            "diff(sqrt(x^2 + 1), x); diff(cos(a)*x, a)",
            "x/sqrt(x^2 + 1); -sin(a)*x",
        ),
        (
            "subs(x^2*y + x, [x = sqrt(2)]); subs(cos(a), [a = pi/3])",
            "sqrt(2) + 2*y; 1/2",
        ),
        (
            "subs(sqrt(x) >= 0, [x = -1]); subs(max(x, abs(y)), [x = 1, y = -2])",
            "false; 2",
        ),
        (
            "degree(sqrt(2)*x^3 + x); vars(sqrt(y) + cos(a)*sqrt(2))",
            "3; [a, y]",
        ),
    ]);
    refuses(&[
        ("groebner([x - sqrt(2)])", "irrational"),
        ("factor(abs(x))", "abs"),
        ("subs(sqrt(x), [x = -1])", "undefined"),
    ]);
}

#[test]
fn no_spurious_solution_and_no_helper() {
    shows(&[
        (
            "solve(sqrt(x + 6) = x); solve(sqrt(x) = -1)",
            "[[x = 3]]; []",
        ),
        ("solve(x = -1 or sqrt(x) = 2)", "[[x = -1],;  [x = 4]]"),
        ("solve([x^2 = 1, not sqrt(x) > 5])", "[[x = -1],;  [x = 1]]"),
        ("solve(sqrt(1/x) = 0 or x = 0)", "[[x = 0]]"),
        (
            "exact(solve(abs(x - 1) + max(x, 2, -x) = 4))",
            "[[x = -1], [x = 5/2]]",
        ),
        (
            "solve(sqrt(x)^2 = x); solve(abs(x - 1) < 2)",
            "x >= 0; -1 < x < 3",
        ),
        (
            "count((x - sqrt(2))^2*(x^2 + 1)); count(abs(x) = 1)",
            "{complex: 4, distinct: 3, real: 1}; {real: 2}",
        ),
        (
            "exact(isolate(x^2 - 2sqrt(2)*x + 1))",
            "[-1 + sqrt(2), 1 + sqrt(2)]",
        ),
        (
            "qe(forall([x], sqrt(x) >= 0)); qe(forall([x], sqrt(x) > 1 => x > 1))",
            "false; true",
        ),
        (
            "qe(exists([x], sqrt(x) = a and forall([x], sqrt(x^2) > b)))",
            "a >= 0 and b < 0",
        ),
        ("vars(witness(not forall([x], sqrt(x^2) <= x))[1])", "[x]"),
        (
            "minimize(abs(x - 1) + sqrt(x)).value; maximize(3cos(a) + 4sin(a)).value",
            "1; 5",
        ),
        (
            "[R.count for R in classify([sqrt(x) = x - a], [x]).regions]",
            "[0, 1, 2]",
        ),
        (
            "exact(subs(solve([x = sqrt(2)*cos(t)], [x]), [t = pi/4]))",
            "[[x = 1]]",
        ),
    ]);
}

#[test]
fn angles() {
    shows(&[
        (
            "solve(sin(a) = 0)",
            "[[a = 0],;  [a = 3.14159265358979...]]",
        ),
        (
            "[p.a for p in solve(tan(a) = 1)] = [atan2(-1, -1), atan(1)]",
            "true",
        ),
        (
            "F := qe(exists([x], x^2 = cos(a))): [subs(F, [a = k*pi]) for k in 0..1]",
            "[true, false]",
        ),
    ]);
    refuses(&[
        ("solve(cos(x) = x)", "transcendental"),
        ("qe(exists([x], sin(x) > x))", "transcendental"),
        ("minimize(x + cos(x))", "transcendental"),
        ("classify([x^2 = cos(a)], [x])", "tan(a/2)"),
    ]);
}

#[test]
fn solve_does_what_it_can() {
    shows(&[
        (
            "solve([x^2 + (y - 1)^2]); solve([x^2 + y^2 + 1])",
            "[[x = 0, y = 1]]; []",
        ),
        (
            "solve(x^2 > 1); solve(x^2 <= 0)",
            "x < -1 or x > 1; [[x = 0]]",
        ),
        ("solve((x - 1, y - x), y, x)", "[[y = 1, x = 1]]"),
        (
            "solve((x - len(solve(z^2 - 1)), y), (x, y))",
            "[[x = 2, y = 0]]",
        ),
        ("solve([x^2 + 1], complex: true)[1].x.re.lo", "0"),
        (
            "solve([x^2 = 2, y = x + 1], mod: 7)",
            "[[x = 3, y = 4],;  [x = 4, y = 5]]",
        ),
        (
            "count([x^2*(x^2 + 1), y^2 - y, x != 2], mod: 3)",
            "{complex: 8, distinct: 6, real: 2}",
        ),
        (
            "R := rur([x^2 - 3, y - 2x], mod: 7): R.f; R.coords.x",
            "t^2 + 2; 5",
        ),
        (
            "load(\"katsura\"): S := katsura(7): R := rur(S, mod: 65521): X := vars(S): degree(R.f); unique(reduce([numer(subs(g, [v = R.coords[v]/d for v in X])) for g in S], [R.f, d - R.den], mod: 65521))",
            "64; [0]",
        ),
        (
            "f := 1: g := 2: bindings(); unbind(bindings()); f",
            "[\"f\", \"g\"]; f",
        ),
    ]);
    refuses(&[
        ("solve([x^2 + y^2 = 1])", "in the unknowns x, y"),
        ("solve([x > 0], mod: 7)", "no order"),
        ("grad(x)", "gradient"),
    ]);
}

#[test]
fn the_new_values_survive_a_session() {
    let values = "[x*10^(9/20)/(cos(a) + cos(pi/7)) + (x + 1)^(2/5), min(x, sqrt(2)) < abs(y), \
                  solve([cos(a) = x, x^2 = 1/2]), solve(sqrt(2)*x^2 = sqrt(8)), 7atan(1), solve([x^2 - 2], mod: 7)]";
    let saved = format!("L := {values}: save(\"s.rsl\"): unbind(\"L\"): load(\"s.rsl\")");
    assert_eq!(
        succeed(&["-e", &format!("{saved}: L")]),
        succeed(&["-e", values])
    );
    shows(&[(&format!("{saved}: exact(L) = exact({values})"), "true")]);
}

/// An interval with outward rounding, apart from the arithmetic that is under test.
#[derive(Clone)]
struct Interval(Float, Float);

impl Interval {
    const BITS: u32 = 200;

    fn of(real: &Value) -> Self {
        let end = |name: &str, round| {
            let text = real.get(name).unwrap_or(real).as_str().unwrap();
            Float::with_val_round(Self::BITS, text.parse::<rug::Rational>().unwrap(), round).0
        };
        Self(end("lo", Round::Down), end("hi", Round::Up))
    }

    /// For a function whose slope is at most one in size.
    fn through(&self, function: fn(Float) -> Float) -> Self {
        let radius = Float::with_val(Self::BITS, &self.1 - &self.0) + 1e-50;
        let value = function(self.0.clone());
        Self(value.clone() - &radius, value + &radius)
    }

    fn sum(terms: &[(i64, Self)], constant: i64) -> Self {
        let end = |is_upper: bool| {
            let part = |(factor, operand): &(i64, Self)| {
                (if (*factor > 0) == is_upper {
                    &operand.1
                } else {
                    &operand.0
                })
                .clone()
                    * factor
            };
            let slack = if is_upper { 1e-50 } else { -1e-50 };
            (terms.iter().map(part)).fold(Float::with_val(Self::BITS, slack), |a, b| a + b)
                + constant
        };
        Self(end(false), end(true))
    }

    fn sqrt(&self) -> Self {
        assert!(self.1 >= 0);
        let zero = Float::new(Self::BITS);
        Self(
            self.0.clone().max(&zero).sqrt() - 1e-50,
            self.1.clone().sqrt() + 1e-50,
        )
    }

    fn is_zero(&self) -> bool {
        self.0 <= 0 && self.1 >= 0 && self.1.clone() - &self.0 < 1e-6
    }
}

/// Each system has the planted solution `x = 4, a = pi/2`.
#[test]
fn solutions_of_random_systems_satisfy_the_original_expressions() {
    let mut state = 17_u64;
    let mut draw = || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        [-3, -2, -1, 1, 2, 3][(state >> 40) as usize % 6]
    };
    for _ in 0..20 {
        let [p, q, r, u, v, w]: [i64; 6] = std::array::from_fn(|_| draw());
        let constants = [-(3 * p - q + 4 * r), -(u + 3 * v + 2 * w)];
        let code = format!(
            "P := solve([({p})*sqrt(x + 5) + ({q})*cos(2a) + ({r})*x + ({}), \
                         ({u})*sin(a) + ({v})*abs(x - 7) + ({w})*sqrt(x) + cos(a) + ({})]):
             any(p.x = 4 and p.a = asin(1) for p in P); [[p.x, p.a] for p in P]",
            constants[0], constants[1]
        );
        let output = succeed(&["--json", "-e", &code]);
        let (planted, points) = output.split_once('\n').unwrap();
        assert_eq!(planted, "true", "{code}");
        for point in serde_json::from_str::<Vec<[Value; 2]>>(points).unwrap() {
            let [x, a] = point.each_ref().map(Interval::of);
            let shifted = |offset: i64| Interval::sum(&[(1, x.clone())], offset);
            let doubled = Interval::sum(&[(2, a.clone())], 0);
            let first = [
                (p, shifted(5).sqrt()),
                (q, doubled.through(Float::cos)),
                (r, x.clone()),
            ];
            let second = [
                (u, a.through(Float::sin)),
                (v, shifted(-7).through(Float::abs)),
                (w, x.sqrt()),
                (1, a.through(Float::cos)),
            ];
            assert!(Interval::sum(&first, constants[0]).is_zero(), "{code}");
            assert!(Interval::sum(&second, constants[1]).is_zero(), "{code}");
        }
    }
}
