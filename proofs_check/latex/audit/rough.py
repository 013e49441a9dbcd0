"""Sums, products, integrals, derivatives and limits in floats, quickly and with no guarantee.

Each method has a coarse and a `fine` form with other nodes. How far the two agree is all that is known of
the error. They raise `ArithmeticError` where they find no value.
"""

import cmath
import functools
import math
from collections.abc import Callable

import sympy as sp
from numpy.polynomial.legendre import leggauss

from numerics.support.errors import TooCostly

NOISE = 1e-13
"""The relative size of what is taken for rounding."""
_MOST_CANCELLED = 1e-8
_FINITE_TERMS, _LEAST_TERMS, _LAST_TERMS = 400, 24, 8
_TERMS = {False: 64, True: 101}
_NODES = {False: 22, True: 31}
"""In each half of the range."""
_NEAR_AN_END = 0.01
"""There a value that overflows or cancels is left out."""
_APPROACH = {False: (8, 12, 16, 24, 32, 48), True: (10, 14, 20, 28, 40, 56, 80)}
"""A limit is extrapolated from these numbers, or from their reciprocals as distances."""
_STEP = {False: 2**-7, True: 2**-8}
_HIGHEST_ORDER = 3

Along = Callable[[complex], complex]


def exact(value: complex) -> sp.Expr:
    """A float that is all but an integer is that integer."""
    real, imaginary = (
        sp.Integer(round(part)) if abs(part - round(part)) < 10 * NOISE else sp.Rational(part)
        for part in (value.real, value.imag)
    )
    return real + sp.I * imaginary if imaginary else real


def total(terms: list[complex]) -> complex:
    value, size = sum(terms, 0j), max(map(abs, terms), default=0)
    if abs(value) <= NOISE * size:
        return 0j
    if abs(value) < _MOST_CANCELLED * size:
        raise ArithmeticError
    return value


def _indices(low: complex, high: complex) -> range:
    first, last = round(low.real), round(high.real)
    if max(abs(low - first), abs(high - last)) > 10 * NOISE or not -1 <= last - first < _FINITE_TERMS:
        raise ArithmeticError
    return range(first, last + 1)


def _sum(term: Along, fine: bool, low: complex, high: complex) -> complex:
    """A slow series is faded out, which makes one that oscillates converge fast."""
    if low == -math.inf:
        last = 0j if high == math.inf else high
        rest = _sum(term, fine, 1, high) if high == math.inf else 0
        return _sum(lambda k: term(-k), fine, -last, math.inf) + rest
    if high != math.inf:
        return total([term(k) for k in _indices(low, high)])
    terms, count = [], _TERMS[fine]
    for k in _indices(low, low + count - 1):
        terms.append(term(k))
        if len(terms) >= _LEAST_TERMS and max(map(abs, terms[-_LAST_TERMS:])) < NOISE * max(map(abs, terms)):
            return total(terms)
    if max(map(abs, terms[-count // 4 :])) > max(map(abs, terms[: count // 4])) * 0.9:  # it diverges
        raise ArithmeticError
    return sum(value * math.erfc(10 * k / count - 6) / 2 for k, value in enumerate(terms))


def _product(factor: Along, fine: bool, low: complex, high: complex) -> complex:
    last = low + _TERMS[fine] if high == math.inf else high
    return math.prod((factor(k) for k in _indices(low, last)), start=1 + 0j)


@functools.cache
def _rule(fine: bool) -> list[tuple[float, float]]:
    """Nodes and weights on (0, 1): Gauss's on each half, crowded towards 0 and 1 by s = sin^2."""
    halves = [
        (math.pi / 8 * (float(node) + centre), math.pi / 8 * float(weight))
        for node, weight in zip(*leggauss(_NODES[fine]), strict=True)
        for centre in (1, 3)
    ]
    return [(math.sin(angle) ** 2, weight * math.sin(2 * angle)) for angle, weight in halves]


def _integral(integrand: Along, fine: bool, low: complex, high: complex) -> complex:
    if low.imag or high.imag:
        raise ArithmeticError
    if not cmath.isfinite(low):
        middle = high if cmath.isfinite(high) else 0j
        return _integral(integrand, fine, middle, high) - _integral(integrand, fine, middle, low)

    def mapped(s: float) -> complex:
        if cmath.isfinite(high):
            return (high - low) * integrand(low + s * (high - low))
        way = math.copysign(1, high.real)
        return way / (1 - s) ** 2 * integrand(low + way * s / (1 - s))

    terms = []
    for s, weight in _rule(fine):
        try:
            value = mapped(s)
        except TooCostly:
            raise
        except ArithmeticError:
            value = math.nan
        if cmath.isfinite(value):
            terms.append(weight * value)
        elif min(s, 1 - s) > _NEAR_AN_END:
            raise ArithmeticError
    return sum(terms, 0j) if abs(sum(terms)) > _MOST_CANCELLED * sum(map(abs, terms)) else 0j


def _extrapolated(values: list[complex], nearness: tuple[int, ...]) -> complex:
    """To infinite nearness, by the polynomial in its reciprocal (Neville's scheme)."""
    for order in range(1, len(values)):
        pairs = zip(nearness, nearness[order:], values, values[1:], strict=False)
        values = [(near * closer - far * farther) / (near - far) for far, near, farther, closer in pairs]
    return values[0]


def _derivative(function: Along, fine: bool, place: complex, order: complex) -> complex:
    """By central differences, whose error is a series in the square of the step."""
    n = len(_indices(1, order))
    if n > _HIGHEST_ORDER:
        raise ArithmeticError

    def difference(step: float) -> complex:
        values = [(-1) ** j * math.comb(n, j) * function(place + (n / 2 - j) * step) for j in range(n + 1)]
        return sum(values) / step**n

    return _extrapolated([difference(n * _STEP[fine] / parts) for parts in (1, 2)], (1, 4))


def _limit(function: Along, fine: bool, target: complex, side: complex) -> complex:
    nearness = _APPROACH[fine]
    places = [
        target + side / n if cmath.isfinite(target) else math.copysign(n, target.real) for n in nearness
    ]
    return _extrapolated([function(place) for place in places], nearness)


METHODS: dict[type, Callable[..., complex]] = {
    sp.Sum: _sum,
    sp.Product: _product,
    sp.Integral: _integral,
    sp.Derivative: _derivative,
    sp.Limit: _limit,
}
