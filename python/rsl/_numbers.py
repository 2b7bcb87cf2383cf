"""Rational numbers to and from digits. `int` and `str` refuse long ones."""

from decimal import Decimal
from fractions import Fraction

# The least limit that Python can be set to is 640 digits.
_SHORT: int = 600


def _integer(digits: str) -> int:
    if len(digits) <= _SHORT:
        return int(digits)
    if digits.startswith("-"):
        return -_integer(digits[1:])
    half: int = len(digits) // 2
    scale: int = 10**half
    return _integer(digits[:-half]) * scale + _integer(digits[-half:])


def parse(text: str) -> Fraction:
    above, _, below = text.partition("/")
    return Fraction(_integer(above), _integer(below or "1"))


def digits(number: Fraction) -> str:
    return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}"
