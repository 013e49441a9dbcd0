"""What the shape of an expression says about where a numerical method must take care."""

from collections.abc import Iterator

import sympy as sp

from numerics.evaluation.functions import CHEAP, Switching
from numerics.evaluation.switches import switches

OPERATORS = (sp.Sum, sp.Product, sp.Integral, sp.Derivative, sp.Limit, sp.Determinant)
_CONSTANT = sp.Dummy("constant")


def parts(expression: sp.Basic, x: sp.Symbol, *kinds: type) -> list[sp.Basic]:
    """The subexpressions of these kinds that depend on x, in a fixed order."""
    return sorted((part for part in expression.atoms(*kinds) if x in part.free_symbols), key=_sort_key)


def _sort_key(part: sp.Basic) -> tuple:
    """SymPy's own evaluates constant terms, and never returns from a sum that diverges."""
    constants = (inner for inner in part.atoms(sp.Sum, sp.Product, sp.Integral) if not inner.free_symbols)
    return sp.default_sort_key(part.xreplace(dict.fromkeys(constants, _CONSTANT)))


def has_operator(expression: sp.Basic, x: sp.Symbol) -> bool:
    return bool(parts(expression, x, *OPERATORS))


def is_cheap_far_out(expression: sp.Basic, x: sp.Symbol) -> bool:
    """Whether the expression costs little at x = 2^60."""
    return not has_operator(expression, x) and all(
        isinstance(f, (*CHEAP, sp.Piecewise)) for f in parts(expression, x, sp.Function)
    )


def _switches_in(expression: sp.Basic, x: sp.Symbol) -> Iterator[sp.Expr]:
    """Functions of x at whose zeros or extrema the expression may peak, break or blow up."""
    for switch in dict.fromkeys(switches(expression)):
        if switch.of_range or x not in switch.expression.free_symbols:
            continue
        yield sp.diff(switch.expression, x) if switch.kind is Switching.AS_EXPONENT else switch.expression


def landmarks(expression: sp.Basic, x: sp.Symbol) -> list[sp.Expr]:
    """The zeros and extrema of the linear and quadratic switches. They may be complex or undefined."""
    found: list[sp.Expr] = []
    for switch in _switches_in(expression, x):
        if {x} <= switch.free_symbols <= expression.free_symbols and (coefficients := quadratic(switch, x)):
            a, b, _ = coefficients
            found += [*([] if a == 0 else [-b / (2 * a)]), *quadratic_zeros(switch, x)]
    return [mark for mark in dict.fromkeys(map(sp.S, found)) if not mark.has(sp.zoo, sp.nan)]


def quadratic_zeros(expression: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """The zeros of a polynomial of degree 1 or 2, and nothing for any other expression."""
    coefficients = quadratic(expression, x)
    if coefficients is None:
        return []
    a, b, c = coefficients
    root = sp.sqrt(b**2 - 4 * a * c)
    return [-c / b] if a == 0 else [(-b + root) / (2 * a), (-b - root) / (2 * a)]


def quadratic(expression: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
    """(a, b, c), if the expression is a x^2 + b x + c."""
    if has_operator(expression, x) or not expression.is_polynomial(x):
        return None
    y = sp.Dummy()
    slope = sp.diff(expression.xreplace({x: y}), y)
    a, b, c = map(sp.S, (sp.diff(slope, y) / 2, slope.xreplace({y: 0}), expression.xreplace({x: 0})))
    return None if a.has(y) else (a, b, c)
