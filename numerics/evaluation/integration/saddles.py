"""A Gaussian times a fast wave is integrated along a line through its saddle, where nothing cancels.

On the real axis exp(-x^2 + 100 i x) reaches 1, and its integral has a thousand zeros after the point.
But P(x) exp(a x^2 + b x) is entire for a polynomial P, and if Re a < 0 it dies at both ends of every
horizontal strip. So by Cauchy's theorem each line Im x = h gives the same integral. The saddle only
steers the choice of h: no closed form is used.
"""

import sympy as sp
from flint import acb, arb, fmpq

from numerics.evaluation.integration import pieces, rewriting
from numerics.evaluation.integration.integrand import Integrand
from numerics.evaluation.integration.points import Point
from numerics.support.balls import is_real

LEAST_CANCELLATION = 30
"""In powers of e. Less than this is made up more cheaply by a higher precision."""
_HEIGHT = sp.Dummy("h", real=True)
_ALONG = sp.Dummy("s", real=True)
"""No user's expression holds these two, and a moved integrand is not moved again."""
_AS_EXPONENTIALS = {
    sp.exp: {1: sp.S.One},
    sp.cosh: {1: sp.S.Half, -1: sp.S.Half},
    sp.sinh: {1: sp.S.Half, -1: -sp.S.Half},
    sp.cos: {sp.I: sp.S.Half, -sp.I: sp.S.Half},
    sp.sin: {sp.I: -sp.I / 2, -sp.I: sp.I / 2},
}
"""f(z) is the sum of weight * exp(rate * z), over rate: weight."""


def _exponentials(expression: sp.Expr, x: sp.Symbol) -> dict[sp.Expr, sp.Expr] | None:
    """exponent -> factor, both polynomials in x, for the sum of factor * exp(exponent)."""
    if expression.is_polynomial(x):
        return {sp.S.Zero: expression}
    if expression.is_Add or expression.is_Mul:
        return rewriting.combined([_exponentials(part, x) for part in expression.args], expression.is_Mul)
    if expression.is_Pow and expression.exp.is_Integer and 0 < expression.exp <= rewriting.MAX_WAVES:
        return rewriting.combined([_exponentials(expression.base, x)] * int(expression.exp), True)
    if type(expression) in _AS_EXPONENTIALS and expression.args[0].is_polynomial(x):
        return {rate * expression.args[0]: c for rate, c in _AS_EXPONENTIALS[type(expression)].items()}
    return None


def _gaussians(expression: sp.Expr, x: sp.Symbol) -> list[tuple[sp.Expr, list[sp.Expr]]]:
    """(P, [a, b, c]) for each term P(x) exp(a x^2 + b x + c). Empty unless all terms are such."""
    found = []
    for exponent, factor in (_exponentials(expression, x) or {}).items():
        polynomial = exponent.as_poly(x)
        if polynomial is None or polynomial.degree() != 2:
            return []
        found.append((factor, polynomial.all_coeffs()))
    return found


def _on_lines(expression: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Each term at x = s + i h, with its exponent in powers of s."""
    terms, up = [], sp.I * _HEIGHT
    for factor, (a, b, c) in _gaussians(expression, x):
        exponent = a * _ALONG**2 + (2 * a * up + b) * _ALONG + (a * up**2 + b * up + c)
        terms.append(factor.xreplace({x: _ALONG + up}) * sp.exp(exponent))
    return terms


def _is_even(expression: sp.Expr, x: sp.Symbol) -> bool:
    return bool(expression.xreplace({x: -_ALONG}) == expression.xreplace({x: _ALONG}))


def _share_of_the_axis(f: Integrand, low: Point, high: Point) -> fmpq | None:
    finite = [end for end in (low, high) if end.is_finite]
    if not finite:
        return fmpq(1)
    return fmpq(1, 2) if finite[0].value.is_zero() and f.formula.read(_is_even) else None


def integrate(f: Integrand, low: Point, high: Point, bits: int) -> acb | None:
    """The integral from low to high. None if f is no sum of Gaussians, or if little cancels."""
    gaussians = [] if low.is_finite and high.is_finite else f.formula.read(_gaussians)
    if not gaussians or (share := _share_of_the_axis(f, low, high)) is None:
        return None
    heights, cancels = [], False
    for _, coefficients in gaussians:
        a, b = (acb(f.of(coefficient).constant()) for coefficient in coefficients[:2])
        if not (a.real < 0 and a.is_finite() and b.is_finite()):
            return None
        log_on_the_axis, log_at_the_saddle = -b.real * b.real / (4 * a.real), -(b * b / (4 * a)).real
        cancels |= log_on_the_axis - log_at_the_saddle > LEAST_CANCELLATION
        heights.append(acb((-b / (2 * a)).imag.mid()))
    # The formula as written must have values: collecting its terms may cancel a pole in a parameter.
    if not cancels or not (stretch := f.on(arb(0, 1))).is_finite():
        return None
    total, axis = acb(0), (Point.infinity(-1), Point.infinity(1))
    for term, height in zip(f.formula.read(_on_lines), heights, strict=True):
        total += share * pieces.integrate(f.of(term, _ALONG).given(_HEIGHT, height), *axis, bits)
    # An entire function that is real on a stretch of the axis is so on all of it.
    return acb(total.real) if is_real(stretch) else total
