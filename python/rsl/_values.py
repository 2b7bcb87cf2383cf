"""What the commands return. Each value can be handed back, to any session."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NoReturn, Protocol

from . import _numbers, _to_sympy
from ._names import name_of

# A value in the protocol: a boolean, or a list that starts with its kind.
Tree = Any


class Evaluator(Protocol):
    def _operate(self, head: str, operands: Sequence[object]) -> Any: ...
    def _form(self, tree: Tree, form: str) -> Any: ...
    def call(self, command: str, /, *arguments: object, **options: object) -> Any: ...


@dataclass(frozen=True)
class Origin:
    """Where a result came from."""

    # It gives the value again, with nothing lost.
    tree: Tree
    # The session that made it while that is open, and then the default one.
    session: Callable[[], Evaluator]
    symbols: Mapping[str, Any]

    def item(self, place: int) -> "Origin":
        return replace(self, tree=["item", self.tree, place])

    def field(self, name: str) -> "Origin":
        return replace(self, tree=["field", self.tree, name])


class Text(str):
    """A string that is a string in rsl too, wherever it is given."""


class Plot(str):
    """A picture: it prints as characters, and a notebook shows its `svg`."""

    svg: str

    def _repr_svg_(self) -> str:
        return self.svg


class Value:
    """An exact result. `str` gives it as the shell shows it."""

    _origin: Origin

    def to_sympy(self) -> Any:
        raise TypeError(f"SymPy has nothing for {self}")

    def _form(self, form: str) -> Any:
        return self._origin.session()._form(self._origin.tree, form)

    def _operate(self, head: str, *operands: object) -> Any:
        return self._origin.session()._operate(head, operands)

    def __repr__(self) -> str:
        return str(self._form("text"))

    def _repr_latex_(self) -> str | None:
        latex: str | None = self._form("latex")
        return typeset(latex)

    def _repr_html_(self) -> str | None:
        html: str | None = self._form("html")
        return html

    def __reduce__(self) -> NoReturn:
        raise TypeError("a result of rsl is not pickled; use to_sympy() or save()")

    def __copy__(self) -> "Value":
        return self

    def __deepcopy__(self, memo: object) -> "Value":
        return self


def typeset(latex: str | None) -> str | None:
    """For a notebook, unless it is so long that a browser would stall."""
    longest: int = 5000
    return f"$\\displaystyle {latex}$" if latex and len(latex) <= longest else None


class Scalar(Value):
    """rsl does its arithmetic and its comparisons, exactly."""

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def __add__(self, other: object) -> Any:
        return self._operate("add", self, other)

    def __mul__(self, other: object) -> Any:
        return self._operate("multiply", self, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: object) -> Any:
        return self + self._operate("multiply", -1, other)

    def __rsub__(self, other: object) -> Any:
        return self._operate("add", other, -self)

    def __pow__(self, exponent: object) -> Any:
        return self._operate("power", self, exponent)

    def __truediv__(self, other: object) -> Any:
        return self * self._operate("power", other, -1)

    def __rtruediv__(self, other: object) -> Any:
        return self._operate("multiply", other, self**-1)

    def __abs__(self) -> Any:
        return self._origin.session().call("abs", self)

    def __lt__(self, other: object) -> Any:
        return self._operate("<", self, other)

    def __le__(self, other: object) -> Any:
        return self._operate("<=", self, other)

    def __gt__(self, other: object) -> Any:
        return self._operate(">", self, other)

    def __ge__(self, other: object) -> Any:
        return self._operate(">=", self, other)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Scalar | int | Fraction) or hasattr(other, "is_number"):
            difference: object = self - other
            return isinstance(difference, int | Number) and not difference
        return NotImplemented


class Number(Scalar):
    """A real number between the rational numbers `lo` and `hi`, or on them."""

    def __init__(self, origin: Origin, lo: str, hi: str, approx: str) -> None:
        self._origin = origin
        self.lo: Fraction = _numbers.parse(lo)
        self.hi: Fraction = _numbers.parse(hi)
        self.approx: str = approx

    def bounds(self, bits: int = 64) -> tuple[Fraction, Fraction]:
        """No further apart than 2**-bits * max(1, abs(self))."""
        if (self.hi - self.lo) * 2**bits <= max(1, min(abs(self.lo), abs(self.hi))):
            return self.lo, self.hi
        finer: Any = self._origin.session().call("refine", self, bits)
        if isinstance(finer, Number):
            return finer.lo, finer.hi
        return Fraction(finer), Fraction(finer)

    def __float__(self) -> float:
        """The nearest float."""
        lo, hi, bits = self.lo, self.hi, 64
        while float(lo) != float(hi):
            bits *= 2
            lo, hi = self.bounds(bits)
        return float(lo)

    def __bool__(self) -> bool:
        return not self.lo == self.hi == 0

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int | float | Fraction):
            return self.lo == self.hi == other
        if isinstance(other, Number) and (self.hi < other.lo or other.hi < self.lo):
            return False
        return super().__eq__(other)

    def __hash__(self) -> int:
        return hash(self.lo if self.lo == self.hi else float(self))

    def __format__(self, style: str) -> str:
        return format(float(self), style) if style else repr(self)


class Real(Number):
    """A real algebraic number. It is rational just if `lo == hi`."""

    multiplicity: int | None = None

    def to_sympy(self) -> Any:
        """A Rational, a radical or a CRootOf."""
        if self.lo == self.hi:
            return _to_sympy.rational(self.lo)
        return _to_sympy.convert(self._form("exact"), {})


class Angle(Number):
    """An angle in radians, whose cosine and sine are algebraic."""

    def to_sympy(self) -> Any:
        session: Evaluator = self._origin.session()
        sine, cosine = (to_sympy(session.call(own, self)) for own in ("sin", "cos"))
        return _to_sympy.angle(sine, cosine, self.lo, self.hi)


class Symbolic(Value):
    def __init__(self, origin: Origin, text: str, tree: Tree) -> None:
        self._origin = origin
        self._text: str = text
        self._tree: Tree = tree

    def __repr__(self) -> str:
        return self._text

    def to_sympy(self) -> Any:
        """In the symbols that were given."""
        return _to_sympy.convert(self._tree, self._origin.symbols)

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def subs(self, values: object) -> Any:
        """With the values of a dict or a point."""
        return self._origin.session().call("subs", self, values)


class Expression(Symbolic, Scalar):
    """A polynomial, a rational function, or one with radicals or angles."""


class Formula(Symbolic):
    """Comparisons, joined by `&`, `|` and `~`."""

    def __bool__(self) -> NoReturn:
        raise TypeError("the truth of this formula depends on its variables")

    def __and__(self, other: object) -> Any:
        return self._operate("and", self, other)

    def __or__(self, other: object) -> Any:
        return self._operate("or", self, other)

    def __invert__(self) -> Any:
        return self._operate("not", self)


class List(Value, list[Any]):
    """A list that remembers the ring of a basis, as long as it is not changed."""

    def __init__(self, origin: Origin, items: Sequence[Any]) -> None:
        list.__init__(self, items)
        self._origin = origin
        self._items: tuple[Any, ...] = tuple(items)

    def _is_unchanged(self) -> bool:
        return list(map(id, self)) == list(map(id, self._items))

    def _form(self, form: str) -> Any:
        return super()._form(form) if self._is_unchanged() else None

    def __repr__(self) -> str:
        return str(self._form("text") or list(self))

    def __copy__(self) -> "List":
        twin: List = List(self._origin, self._items)
        twin[:] = self
        return twin

    def __deepcopy__(self, memo: object) -> "List":
        return self.__copy__()

    def to_sympy(self) -> Any:
        """A Matrix, if it is a list of rows; or else a list."""
        return _to_sympy.matrix_or_list([to_sympy(item) for item in self])


class Record(Value, Mapping[Any, Any]):
    """Named fields, which are attributes too."""

    def __init__(self, origin: Origin, fields: dict[str, Any]) -> None:
        self._origin = origin
        self._fields: dict[str, Any] = fields

    def __getitem__(self, key: object) -> Any:
        return self._fields[name_of(key)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._fields:
            raise AttributeError(name)
        return self._fields[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def to_sympy(self) -> Any:
        """A dict."""
        return {name: to_sympy(own) for name, own in self._fields.items()}


class Point(Record):
    """The value of each unknown, by its symbol or its name."""

    multiplicity: int | None = None

    def to_sympy(self) -> Any:
        """A dict by symbols, as SymPy's `subs` takes it."""
        return {
            _to_sympy.convert(["name", name], self._origin.symbols): to_sympy(own)
            for name, own in self._fields.items()
        }


class Complex(Record):
    """A box around a complex number: `re` and `im` each have `lo` and `hi`."""

    def __complex__(self) -> complex:
        re, im = (float((own.lo + own.hi) / 2) for own in (self.re, self.im))
        return complex(re, im)

    def to_sympy(self) -> Any:
        if any(own.lo != own.hi for own in (self.re, self.im)):
            raise TypeError("rsl has only a box for this number; `rur` is exact")
        return _to_sympy.gaussian(Fraction(self.re.lo), Fraction(self.im.lo))


def to_sympy(value: object) -> Any:
    """Any result in SymPy, also one that is a plain number or a truth value."""
    if isinstance(value, Value):
        return value.to_sympy()
    if isinstance(value, bool):
        return _to_sympy.convert(value, {})
    if isinstance(value, int | Fraction):
        return _to_sympy.rational(Fraction(value))
    if isinstance(value, list):
        return _to_sympy.matrix_or_list([to_sympy(item) for item in value])
    return value
