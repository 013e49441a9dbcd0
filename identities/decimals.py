"""Decimals in a claim: each is the fraction that was typed."""

import math
from collections.abc import Iterator
from fractions import Fraction

import sympy as sp

_DOUBLE_BITS, _DOUBLE_DIGITS = 53, 17
_SMALL_DENOMINATOR = 10**5


def typed(number: sp.Float) -> sp.Rational:
    """The shortest decimal that rounds to `number`. Python's float is no way there: it underflows."""
    if number._prec != _DOUBLE_BITS:
        return sp.Rational(str(number))
    for digits in range(1, _DOUBLE_DIGITS + 1):
        decimal = sp.Rational(str(sp.Float(number, _DOUBLE_DIGITS + 10).__format__(f".{digits - 1}e")))
        if sp.Float(decimal, precision=_DOUBLE_BITS) == number:
            break
    return decimal


def rounded_floats(expression: sp.Basic) -> Iterator[float]:
    """Floats that look like Python's rounding of a fraction: 1/3, 0.1 + 0.2."""
    for number in expression.atoms(sp.Float):
        if number._prec == _DOUBLE_BITS and math.isfinite(nearest := float(number)):
            written = Fraction(repr(nearest))
            if 0 < abs(written - written.limit_denominator(_SMALL_DENOMINATOR)) < 4 * math.ulp(nearest):
                yield nearest


def is_plain_decimal(side: sp.Basic) -> bool:
    """Such as 4.008e-41 or 1.5 + 0.25*I: what a table prints."""
    coefficients = (term / sp.I if term.has(sp.I) else term for term in sp.Add.make_args(side))
    return side.has(sp.Float) and all(coefficient.is_Number for coefficient in coefficients)
