"""From Python's and SymPy's values to the trees of a request, by their structure."""

import numbers
import os
import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from . import _numbers
from ._errors import warn
from ._names import name_of
from ._values import List, Text, Tree, Value

# By the name of SymPy's class.
_OPERATIONS: dict[str, str] = {
    "Add": "add",
    "Mul": "multiply",
    "Equality": "=",
    "Unequality": "!=",
    "StrictLessThan": "<",
    "LessThan": "<=",
    "StrictGreaterThan": ">",
    "GreaterThan": ">=",
    "And": "and",
    "Or": "or",
    "Not": "not",
    "Implies": "implies",
    "Tuple": "list",
}
_COMMANDS: dict[str, str] = {
    "Abs": "abs",
    "Min": "min",
    "Max": "max",
    "asin": "asin",
    "acos": "acos",
    "atan": "atan",
    "atan2": "atan2",
}
_RECIPROCALS: dict[str, str] = {"sec": "cos", "csc": "sin"}


def _number(value: Fraction | int) -> Tree:
    return ["number", _numbers.digits(Fraction(value))]


def _decimal(text: str) -> Tree:
    """The decimal that is shown, as when it is typed into the shell."""
    if not Decimal(text).is_finite():
        raise ValueError(f"{text} is no real number")
    return _number(Fraction(Decimal(text)))


def _call(command: str, *arguments: Tree) -> Tree:
    return ["call", command, list(arguments), {}]


def _reciprocal(tree: Tree) -> Tree:
    return ["power", tree, _number(-1)]


class Encoder:
    """For the arguments of one request."""

    def __init__(self) -> None:
        self.symbols: dict[str, Any] = {}
        # Those of the results that are handed back.
        self.inherited: dict[str, Any] = {}

    def tree(self, value: Any, is_text: bool = False) -> Tree:
        """With `is_text`, a string is a string in rsl too, and else it is code."""
        is_changed: bool = isinstance(value, List) and not value._is_unchanged()
        if isinstance(value, Value) and not is_changed:
            self.inherited.update(value._origin.symbols)
            return value._origin.tree
        if isinstance(value, str):
            return ["text" if is_text or isinstance(value, Text) else "code", value]
        if isinstance(value, os.PathLike):
            return ["text", os.fsdecode(value)]
        if isinstance(value, bool):
            return value
        sympy: Any = sys.modules.get("sympy")
        if sympy is not None and isinstance(value, sympy.Basic | sympy.MatrixBase):
            return self._symbolic(value, in_angle=False)
        if isinstance(value, numbers.Rational):
            return _number(Fraction(int(value.numerator), int(value.denominator)))
        if isinstance(value, numbers.Real | Decimal):
            return _decimal(str(value))
        if isinstance(value, Mapping):
            pairs = ((self._key(key), self.tree(own)) for key, own in value.items())
            return ["list", *(["=", key, own] for key, own in pairs)]
        if isinstance(value, set | frozenset):
            value = sorted(value, key=str)
        if isinstance(value, Iterable) and not isinstance(value, bytes):
            return ["list", *(self.tree(item, is_text) for item in value)]
        raise TypeError(f"rsl has no value for a {type(value).__name__}")

    def record(self, fields: Mapping[Any, Any]) -> Tree:
        return ["record", {name_of(key): self.tree(own) for key, own in fields.items()}]

    def _key(self, key: object) -> Tree:
        return ["name", key] if isinstance(key, str) else self.tree(key)

    def _symbol(self, symbol: Any) -> Tree:
        name: str = name_of(symbol)
        if name not in self.symbols:
            self.symbols[name] = symbol
            _warn_of_assumptions(symbol)
        elif self.symbols[name] != symbol:
            raise ValueError(f"two symbols with different assumptions are named {name}")
        return ["name", name]

    def _symbolic(self, value: Any, in_angle: bool) -> Tree:
        kind: str = type(value).__name__
        if getattr(value, "is_Matrix", False):
            explicit: Any = value if hasattr(value, "tolist") else value.as_explicit()
            return self.tree(explicit.tolist())
        if value.is_Symbol or value.is_Indexed:
            return self._symbol(value)
        if value.is_Rational:
            return _number(Fraction(int(value.p), int(value.q)))
        if value.is_Float:
            is_double: bool = value._prec == 53 and float(value) == value
            return _decimal(str(float(value) if is_double else value))
        if kind in ("BooleanTrue", "BooleanFalse"):
            return bool(value)
        if kind == "Pi" and in_angle:
            return ["name", "pi"]
        if value.is_Poly and value.domain.is_FiniteField:
            raise TypeError("give the polynomial's as_expr(), and the option mod")
        if value.is_Poly or value.is_AlgebraicNumber:
            return self._symbolic(value.as_expr(), in_angle)
        if kind == "ComplexRootOf" and value.is_real:
            variable: Any = sys.modules["sympy"].Symbol("x")
            poly: Tree = Encoder().tree(value.poly.as_expr(variable))
            return _call("root", poly, ["name", "x"], _number(value.index + 1))
        if kind in ("Xor", "ITE", "Equivalent"):
            return self._symbolic(value.to_nnf(simplify=False), in_angle)
        # A function of the user's may have any of the names below.
        if not type(value).__module__ or not type(value).__module__.startswith(
            "sympy."
        ):
            raise TypeError(f"rsl has no value for the function {value}")
        if value.is_Pow and value.exp.is_Rational:
            return self._power(value.base, value.exp)
        if kind in _OPERATIONS:
            operands = (self._symbolic(own, in_angle) for own in value.args)
            return [_OPERATIONS[kind], *operands]
        if kind in _COMMANDS:
            return _call(_COMMANDS[kind], *map(self.tree, value.args))
        if kind in ("sin", "cos", "tan", "cot", *_RECIPROCALS):
            return _trigonometric(kind, self._symbolic(value.args[0], in_angle=True))
        raise TypeError(
            f"rsl computes with real algebraic functions and angles, not with {value}"
        )

    def _power(self, base: Any, exponent: Any) -> Tree:
        inner: Tree = self._symbolic(base, in_angle=False)
        if (
            exponent.q == 1
            or exponent.q % 2 == 0
            or base.is_number
            and base.is_positive
        ):
            return ["power", inner, self.tree(exponent)]
        # SymPy's odd root of a negative number is not real, but that of rsl is.
        defined: Tree = ["power", _call("sqrt", inner), _number(2)]
        return ["power", defined, self.tree(exponent)]


def _trigonometric(kind: str, angle: Tree) -> Tree:
    if kind == "cot":
        return ["multiply", _call("cos", angle), _reciprocal(_call("sin", angle))]
    if kind in _RECIPROCALS:
        return _reciprocal(_call(_RECIPROCALS[kind], angle))
    return _call(kind, angle)


def _warn_of_assumptions(symbol: Any) -> None:
    facts: tuple[str, ...] = ("positive", "negative", "nonnegative", "nonpositive")
    for fact in (*facts, "integer", "rational", "nonzero", "imaginary"):
        if getattr(symbol, f"is_{fact}"):
            warn(
                f"rsl does not assume that {symbol} is {fact}; "
                "put such conditions into the system"
            )
            return
