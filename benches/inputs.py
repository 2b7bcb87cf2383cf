"""The inputs of the benchmarks that the library does not hold."""

import itertools
import random
from dataclasses import dataclass
from math import prod


def dense(count: int, degree: int) -> str:
    """A square system with every monomial, and random coefficients of eight bits."""
    draw = random.Random(1)
    names = [f"x{i + 1}" for i in range(count)]
    monomials = [
        monomial
        for size in range(degree + 1)
        for monomial in itertools.combinations_with_replacement(names, size)
    ]

    def term(monomial: tuple[str, ...]) -> str:
        return draw.choice("+-") + "*".join([str(draw.randint(1, 255)), *monomial])

    return "[" + ", ".join("".join(map(term, monomials)) for _ in names) + "]"


def quadrics(relation: str) -> str:
    """A dozen random quadratic inequalities in four variables."""
    draw = random.Random(3)
    monomials = list(itertools.combinations_with_replacement("xyzw1", 2))

    def quadric() -> str:
        return " + ".join(f"({draw.randint(-5, 5)})*{a}*{b}" for a, b in monomials)

    return "[" + ", ".join(f"{quadric()} + 6 {relation} 0" for _ in range(12)) + "]"


def univariate(coefficients: list[int]) -> str:
    return "".join(f"{c:+}*x^{power}" for power, c in enumerate(coefficients) if c)


def chebyshev(degree: int) -> str:
    older, newer = [1], [0, 1]
    for _ in range(degree - 1):
        pairs = zip([0, *newer], [*older, 0, 0], strict=True)
        older, newer = newer, [2 * a - b for a, b in pairs]
    return univariate(newer)


def wilkinson(degree: int) -> str:
    return f"product(x - i for i in 1..{degree})"


def mignotte(degree: int) -> str:
    return f"x^{degree} - 2*(101*x - 1)^2"


def random_univariate(degree: int) -> str:
    draw = random.Random(degree)
    return univariate([draw.randint(-(2**63), 2**63) for _ in range(degree + 1)])


def stable_polynomial(count: int, degree: int, seed: int) -> str:
    """Dense and stable, with a constant term below the sum of the other coefficients.

    The constant is the largest modulus that the rest takes on a grid on the torus, and a tenth more.
    """
    draw = random.Random(seed)
    exponents = list(itertools.product(range(degree + 1), repeat=count))[1:]
    terms = {powers: draw.choice([-1, 1]) * draw.randint(1, 99) for powers in exponents}
    steps = 8 * degree
    circle = [(-1 + 0j) ** (2 * k / steps) for k in range(steps)]
    largest = max(
        abs(sum(c * prod(map(pow, point, powers)) for powers, c in terms.items()))
        for point in itertools.product(circle, repeat=count)
    )
    constant = round(1.1 * largest)
    if constant >= sum(map(abs, terms.values())):
        return stable_polynomial(count, degree, seed + 1000)
    return str(constant) + "".join(
        f"{c:+}" + "".join(f"*z{v + 1}^{e}" for v, e in enumerate(powers))
        for powers, c in terms.items()
    )


@dataclass(frozen=True)
class Elimination:
    formula: str
    # For QEPCAD B: the variables with the free ones first, how many are free, and the formula.
    variables: str
    free: int
    prenex: str


ELIMINATIONS = {
    "quadratic has a root": Elimination(
        "exists([x], a*x^2 + b*x + c = 0)", "abcx", 3, "(E x)[a x^2 + b x + c = 0]"
    ),
    "quadratic is positive": Elimination(
        "forall([x], a*x^2 + b*x + c > 0)", "abcx", 3, "(A x)[a x^2 + b x + c > 0]"
    ),
    "quartic": Elimination(
        "forall([x], x^4 + p*x^2 + q*x + r >= 0)",
        "pqrx",
        3,
        "(A x)[x^4 + p x^2 + q x + r >= 0]",
    ),
    "Whitney": Elimination(
        "exists([u, v], x = u*v and y = v and z = u^2)",
        "xyzuv",
        3,
        r"(E u)(E v)[x = u v /\ y = v /\ z = u^2]",
    ),
    "line meets disc": Elimination(
        "exists([x, y], x^2 + y^2 <= 1 and a*x + b*y = c)",
        "abcxy",
        3,
        r"(E x)(E y)[x^2 + y^2 <= 1 /\ a x + b y = c]",
    ),
    "Davenport-Heintz": Elimination(
        "exists([c], forall([b, a], (a = d and b = c) or (a = c and b = 1) => a^2 = b))",
        "dcba",
        1,
        r"(E c)(A b)(A a)[[[a = d /\ b = c] \/ [a = c /\ b = 1]] ==> a^2 = b]",
    ),
    "Collins-Johnson": Elimination(
        "exists([r], 0 < r < 1 and 3*a^2*r + 3*b^2*r - 2*a*r - a^2 - b^2 < 0"
        " and 3*a^2*r + 3*b^2*r - 4*a*r + r - 2*a^2 - 2*b^2 + 2*a > 0)",
        "abr",
        2,
        r"(E r)[0 < r /\ r < 1 /\ 3 a^2 r + 3 b^2 r - 2 a r - a^2 - b^2 < 0"
        r" /\ 3 a^2 r + 3 b^2 r - 4 a r + r - 2 a^2 - 2 b^2 + 2 a > 0]",
    ),
    "ellipse in circle": Elimination(
        "a > 0 and b > 0 and"
        " forall([x, y], b^2*(x - c)^2 + a^2*y^2 = a^2*b^2 => x^2 + y^2 <= 1)",
        "abcxy",
        3,
        r"(A x)(A y)[a > 0 /\ b > 0 /\ "
        r"[b^2 (x - c)^2 + a^2 y^2 = a^2 b^2 ==> x^2 + y^2 <= 1]]",
    ),
    "half disc": Elimination(
        "exists([y], x^2 + y^2 < 1 and x + y > 0)",
        "xy",
        1,
        r"(E y)[x^2 + y^2 < 1 /\ x + y > 0]",
    ),
    "alternation": Elimination(
        "forall([x], exists([y], y^2 + a*x*y + b*x^2 - 1 = 0))",
        "abxy",
        2,
        "(A x)(E y)[y^2 + a x y + b x^2 - 1 = 0]",
    ),
    "vanishing fibre": Elimination(
        "exists([w], w*x + y*z = 0 and w > 0)",
        "xyzw",
        3,
        r"(E w)[w x + y z = 0 /\ w > 0]",
    ),
}
