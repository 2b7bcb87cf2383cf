"""Compares rsl's decisions with z3's, and has z3 and cvc5 read what `write` makes."""

import importlib.util
import json
import random
import shutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import programs
from programs import Rsl

Z3 = shutil.which("z3")
LIMIT = 10
# cvc5 seldom decides a nonlinear quantifier, and has read the file long before this.
READING_LIMIT = 2
AGREE, DIFFER = "agree", "differ"
ANSWERS = ("sat", "unsat")

# What was compared, the outcome, and the input.
Findings = Iterator[tuple[str, str, str]]


@dataclass(frozen=True)
class Text:
    """One term or formula in both syntaxes."""

    rsl: str
    smtlib: str


def apply(operator: str, *operands: Text) -> Text:
    infix = {"distinct": "!=", "iff": "<=>"}.get(operator, operator)
    prefix = "=" if operator == "iff" else operator
    return Text(
        "(" + f" {infix} ".join(operand.rsl for operand in operands) + ")",
        f"({prefix} {' '.join(operand.smtlib for operand in operands)})",
    )


def number(value: int) -> Text:
    return Text(f"({value})", f"(- {-value}.0)" if value < 0 else f"{value}.0")


def square(term: Text) -> Text:
    return Text(f"{term.rsl}^2", f"(let ((s {term.smtlib})) (* s s))")


class Formulas:
    """Small coefficients and a shared factor make degenerate cases common."""

    def __init__(self, draw: random.Random, names: list[str]) -> None:
        self.draw = draw
        self.variables = [Text(name, name) for name in names]
        self.shared = self.dense(1, 3)

    def dense(self, degree: int, most: int) -> Text:
        def term() -> Text:
            coefficient = number(self.draw.choice([-3, -2, -1, 1, 2, 3]))
            factors = self.draw.choices(self.variables, k=self.draw.randint(0, degree))
            return apply("*", coefficient, *factors) if factors else coefficient

        return apply("+", *(term() for _ in range(self.draw.randint(2, most))))

    def vanishing_lead(self) -> Text:
        variable = self.draw.choice(self.variables)
        lead = apply("*", self.shared, square(variable))
        middle = apply("*", self.draw.choice([self.shared, self.dense(1, 2)]), variable)
        return apply("+", lead, middle, self.dense(1, 2))

    def isolated(self) -> Text:
        """Its real zeros have a lower dimension than its complex ones."""
        return apply("+", square(self.dense(2, 2)), square(self.dense(1, 3)))

    def polynomial(self) -> Text:
        return self.draw.choice(
            [
                lambda: self.dense(1, 3),
                lambda: self.dense(2, 4),
                lambda: self.dense(2, 4),
                lambda: self.dense(3, 4),
                lambda: square(self.dense(2, 3)),
                lambda: apply("*", self.shared, self.dense(2, 3)),
                self.vanishing_lead,
                self.isolated,
            ]
        )()

    def atom(self) -> Text:
        relation = self.draw.choice(["=", "=", "<", "<=", "<=", ">", ">=", "distinct"])
        return apply(relation, self.polynomial(), number(0))

    def formula(self, atoms: int) -> Text:
        if atoms == 1:
            return self.atom()
        left = self.draw.randint(1, atoms - 1)
        joint = self.draw.choice(["and"] * 7 + ["or", "=>", "iff"])
        both = apply(joint, self.formula(left), self.formula(atoms - left))
        if self.draw.random() < 0.1:
            return Text(f"(not {both.rsl})", f"(not {both.smtlib})")
        return both


class Extended(Formulas):
    """With what only SMT-LIB can say: its division, `ite` and a Boolean constant."""

    def polynomial(self) -> Text:
        def term() -> str:
            return self.draw.choice([self.shared, self.dense(1, 2), number(0)]).smtlib

        condition = self.draw.choice(["p", f"(xor p (< {term()} {term()}))"])
        choices = [f"(/ {term()} {term()})", f"(ite {condition} {term()} {term()})"]
        return apply("+", Text("", self.draw.choice(choices)), self.dense(1, 2))


def quantified(draw: random.Random, names: list[str], body: Text) -> Text:
    for name in names:
        word = draw.choice(["exists", "forall", "forall"])
        body = Text(
            f"{word}([{name}], {body.rsl})", f"({word} (({name} Real)) {body.smtlib})"
        )
    return body


def script(names: list[str], formula: Text) -> str:
    reals = "".join(f"(declare-const {name} Real)" for name in names)
    return f"(declare-const p Bool){reals}(assert {formula.smtlib})(check-sat)"


def z3(text: str) -> str:
    """The default tactic gives up on most quantifiers, and nlqsat cannot divide by zero."""
    if "(forall" in text or "(exists" in text:
        text = text.replace("(check-sat)", "(check-sat-using (then simplify nlqsat))")
    return programs.run([str(Z3), "-in"], text, LIMIT).output.strip()


def cvc5(text: str) -> str:
    driver = [sys.executable, "-B", str(Path(__file__).with_name("run_cvc5.py"))]
    return programs.run(driver, text, READING_LIMIT).output.strip()


def outcome(ours: str, theirs: str) -> str:
    if theirs in ANSWERS:
        return AGREE if ours == theirs else DIFFER
    return DIFFER if "(error" in theirs else "peer gave up"


def failure(done: programs.Run) -> str:
    """An error is a difference, since every input here is valid."""
    return "rsl gave up" if done.seconds >= LIMIT else DIFFER


def check_formula(rsl: Rsl, names: list[str], formula: Text, bound: int) -> Findings:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "a.smt2")
        holds = "true" if bound else "all(subs(F, point) for point in W)"
        code = f'F := {formula.rsl}\nwrite("{path}", F)\nW := witness(F)\nlen(W) > 0; {holds}'
        done = rsl.run(code, limit=LIMIT)
        if not done.succeeded:
            yield "z3, witness", failure(done), formula.rsl
            return
        written = path.read_text()
    found, satisfies = map(json.loads, done.output.splitlines())
    ours = "sat" if found else "unsat"
    verdict = outcome(ours, z3(script(names, formula))) if satisfies else DIFFER
    yield f"z3, witness ({ours})", verdict, formula.rsl
    yield "z3, write", outcome(ours, z3(written)), formula.rsl
    if importlib.util.find_spec("cvc5"):
        yield "cvc5, write", outcome(ours, cvc5(written)), formula.rsl


def check_script(rsl: Rsl, names: list[str], formula: Text) -> Findings:
    """In its own model, the assertion must have the value true."""
    text = script(names, formula)
    done = rsl.run(f"{text}(get-value ({formula.smtlib}))", limit=LIMIT)
    if not done.succeeded:
        yield "z3, check-sat", failure(done), text
        return
    ours, value = map(json.loads, done.output.splitlines())
    is_model = ours != "sat" or value.endswith(" true))")
    verdict = outcome(ours, z3(text)) if is_model else DIFFER
    yield f"z3, check-sat ({ours})", verdict, text


def check(rsl: Rsl, draw: random.Random) -> Findings:
    """A formula in the language, one in four with quantifiers, and at times a script too."""
    bound = draw.choice([0] * 6 + [1, 2])
    names = ["x", "y", "z", "w"][: draw.randint(2, 3 if bound else 4)]
    body = Formulas(draw, names).formula(draw.randint(1, 3 if bound else 7))
    yield from check_formula(rsl, names, quantified(draw, names[:bound], body), bound)
    if draw.random() < 0.25:
        extended = Extended(draw, names).formula(draw.randint(2, 6))
        yield from check_script(rsl, names, extended)
