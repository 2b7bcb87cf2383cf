"""Compares rsl with other programs on seeded random inputs.

    crosscheck.py RSL [SYSTEMS [FORMULAS [SEED [DECISIONS]]]]

Each difference is printed with its input. A peer that is not installed is left out.
"""

import json
import random
import sys
from collections import Counter
from typing import Any

import decisions
import exchange
import programs
from decisions import AGREE, DIFFER, Z3, Findings
from programs import Rsl, System

LIMIT = 20
DECIDE = "(check-sat-using (then simplify nlqsat)) (reset)"

# A formula in rsl's syntax, and in SMT-LIB's.
Formula = tuple[str, str]
Terms = list[tuple[int, list[str]]]


def terms(draw: random.Random, names: list[str], degree: int, most: int) -> Terms:
    return [
        (
            draw.choice([-3, -2, -1, 1, 2, 3]),
            draw.choices(names, k=draw.randint(0, degree)),
        )
        for _ in range(draw.randint(2, most))
    ]


def infix(poly: Terms) -> str:
    return "(" + "".join("*".join([f"{c:+}", *names]) for c, names in poly) + ")"


def random_system(draw: random.Random) -> list[str]:
    """Products, squares and shared factors make degenerate ideals common."""
    names = ["x", "y", "z", "w"][: draw.choice([2, 2, 3, 3, 3, 4])]
    shared = infix(terms(draw, names, 1, 3))

    def polynomial() -> str:
        small = infix(terms(draw, names, 2, 3))
        plain = infix(terms(draw, names, 3 if len(names) < 4 else 2, 4))
        linear = infix(terms(draw, names, 1, 3))
        return draw.choice(
            [
                plain,
                plain,
                plain,
                f"{small}*{linear}",
                f"{small}^2",
                f"{small}*{shared}",
            ]
        )

    return [polynomial() for _ in range(len(names) + draw.choice([-1, 0, 0, 0, 0, 1]))]


def verdict(same: bool) -> str:
    return AGREE if same else DIFFER


def ideal(polynomials: list[str]) -> str:
    return f"ideal({', '.join(polynomials) or 0})"


def against_singular(system: System, answers: list[Any]) -> Findings:
    basis, lex, dimension, radical, primes = answers
    script = f"""LIB "primdec.lib"; option(redSB);
        proc same(ideal a, ideal b) {{
            return (size(reduce(a, std(b))) + size(reduce(b, std(a))) == 0);
        }}
        proc reduced(ideal ours, ideal theirs) {{
            ideal a = simplify(ours, 3); ideal b = simplify(theirs, 3);
            return (string(sort(a)[1]) == string(sort(b)[1]));
        }}
        ring r = 0, ({",".join(system.variables)}), dp;
        ideal I = {ideal(system.polynomials)};
        print(reduced({ideal(basis)}, std(I)));
        print(dim(std(I)) == {dimension});
        print(same({ideal(radical)}, radical(I)));
        list ours = list({", ".join(map(ideal, primes))});
        list theirs; int found; int i; int j;
        if (dim(std(I)) >= 0) {{ theirs = minAssGTZ(I); }}
        for (i = 1; i <= size(ours); i++) {{
            for (j = 1; j <= size(theirs); j++) {{ found = found + same(ours[i], theirs[j]); }}
        }}
        print(found == size(ours) && found == size(theirs));
        ring l = 0, ({",".join(system.variables)}), lp;
        print(reduced({ideal(lex)}, groebner(imap(r, I))));
        quit;"""
    done = programs.run([str(programs.SINGULAR), "-q"], script, LIMIT)
    results = [line for line in done.output.splitlines() if line in ("0", "1")]
    for index, kind in enumerate(
        ["basis", "dimension", "radical", "primes", "lex basis"]
    ):
        outcome = (
            verdict(results[index] == "1") if index < len(results) else "peer gave up"
        )
        yield f"Singular, {kind}", outcome, system.arguments()


def check_system(rsl: Rsl, polynomials: list[str]) -> Findings:
    system = rsl.system(f"S := [{', '.join(polynomials)}]")
    system = System(system.variables, [p for p in system.polynomials if p != "0"])
    if not system.variables:
        return
    given = system.arguments()
    done = rsl.run(
        f'groebner({given}); groebner({given}, order: "lex"); dim({given})\n'
        f"radical({given}); decompose({given})\n"
        f"if dim({given}) = 0 then len(solve({given})) else -1",
        limit=LIMIT,
    )
    if not done.succeeded:
        yield "systems", "rsl gave up", given
        return
    *answers, real = map(json.loads, done.output.splitlines())
    if programs.SINGULAR:
        yield from against_singular(system, answers)
    if programs.MSOLVE and int(real) >= 0:
        theirs = programs.msolve(system, 0, limit=LIMIT)
        outcome = verdict(programs.msolve_count(theirs, system) == int(real))
        if not theirs.succeeded:
            outcome = "peer gave up"
        elif outcome == DIFFER and count_by_singular(system) == real:
            outcome = "Singular sides with rsl"
        yield "msolve, real count", outcome, given


def count_by_singular(system: System) -> str | None:
    script = f"""option(noredefine); LIB "rootsmr.lib";
        ring r = 0, ({",".join(system.variables)}), dp;
        nrRootsDeterm(std({ideal(system.polynomials)})); quit;"""
    if not programs.SINGULAR:
        return None
    return programs.run([programs.SINGULAR, "-q"], script, LIMIT).output.strip()


def prefix(poly: Terms) -> str:
    return "(+ " + " ".join(f"(* 1 {c} {' '.join(names)})" for c, names in poly) + ")"


def random_body(draw: random.Random, names: list[str], atoms: int) -> Formula:
    if atoms == 1:
        poly = terms(draw, names, draw.choice([2, 2, 3]), 4)
        relation = draw.choice(["=", "=", "<", "<=", ">", ">=", "!="])
        theirs = relation.replace("!=", "distinct")
        return f"{infix(poly)} {relation} 0", f"({theirs} {prefix(poly)} 0)"
    joint = draw.choice(["and", "and", "or", "=>"])
    left, right = random_body(draw, names, 1), random_body(draw, names, atoms - 1)
    return f"({left[0]} {joint} {right[0]})", f"({joint} {left[1]} {right[1]})"


def check_formula(rsl: Rsl, draw: random.Random) -> Findings:
    """Small integers often lie on the boundary, where the answer must be exact too."""
    bound, free = ["x", "y"][: draw.randint(1, 2)], ["a", "b"][: draw.randint(1, 2)]
    ours, theirs = random_body(draw, bound + bound + free, draw.randint(1, 3))
    for name in bound:
        quantifier = draw.choice(["exists", "forall"])
        ours = f"{quantifier}([{name}], {ours})"
        theirs = f"({quantifier} (({name} Real)) {theirs})"
    values = [-6, -4, -2, -2, -1, 0, 0, 0, 1, 2, 2, 3, 4, 6]
    points = [{name: draw.choice(values) for name in free} for _ in range(12)]
    script, queries = f"F := qe({ours})\n", ""
    for point in points:
        script += (
            f"subs(F, [{', '.join(f'{name} = {k}/2' for name, k in point.items())}])\n"
        )
        bindings = " ".join(f"({name} (/ {k} 2))" for name, k in point.items())
        queries += f"(assert (let ({bindings}) {theirs})) {DECIDE}\n"
    done = rsl.run(script, limit=LIMIT)
    if not done.succeeded:
        yield "formulas", "rsl gave up", ours
        return
    answers = programs.run([str(Z3), "-in"], queries, LIMIT).output.split()
    truths = [{"sat": "true", "unsat": "false"}.get(answer) for answer in answers]
    if len(truths) != len(points) or None in truths:
        yield "z3, qe", "peer gave up", ours
    else:
        yield "z3, qe", verdict(truths == done.output.split()), ours


def findings(
    rsl: Rsl,
    systems: int = 2000,
    formulas: int = 500,
    seed: int = 0,
    decided: int = 2000,
) -> Findings:
    for index in range(min(systems, 20)):
        yield from exchange.check(rsl, random.Random(f"{seed} {index}"))
    for index in range(systems if programs.SINGULAR or programs.MSOLVE else 0):
        yield from check_system(rsl, random_system(random.Random(f"{seed} {index}")))
    for index in range(formulas if Z3 else 0):
        yield from check_formula(rsl, random.Random(f"{seed} {index}"))
    for index in range(decided if Z3 else 0):
        yield from decisions.check(rsl, random.Random(f"{seed} {index}"))


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    tally: Counter[tuple[str, str]] = Counter()
    for kind, outcome, given in findings(Rsl(sys.argv[1]), *map(int, sys.argv[2:])):
        tally[kind, outcome] += 1
        if outcome != AGREE:
            print(f"{kind}: {outcome}: {given}", flush=True)
    for (kind, outcome), count in sorted(tally.items()):
        print(f"{count:6} {kind}: {outcome}")
    if not tally:
        sys.exit("none of Singular, msolve and z3 is installed")
    sys.exit(any(outcome == DIFFER for _, outcome in tally))


if __name__ == "__main__":
    main()
