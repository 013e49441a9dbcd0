"""Sifts readings and edits by their rough values at one point. What passes is then checked in earnest."""

import functools
import math
import random
from collections.abc import Iterable, Iterator
from contextlib import suppress

import sympy as sp

from numerics.support.errors import EvaluationError
from proofs_check.latex.audit.floats import Floats, Values
from proofs_check.latex.claims.domains import StepDomain
from proofs_check.latex.claims.expansions import Pair
from proofs_check.latex.symbols.terms import parts_of
from proofs_check.latex.tex.errors import Unreadable

NO_VALUE = (ArithmeticError, ValueError, TypeError, EvaluationError, Unreadable)
NEAR, FAR_APART = 1e-6, 1e-4
_MODERATE_ATTEMPTS, _ATTEMPTS = 6, 100
_MOST_DECADES = 9
_SAFETY = 20
"""The error of a rough value may be so many times the difference of its two estimates."""
_SIZE_OF_A_ZERO = 1e-3
"""Opposite a printed 0, a side is measured against at least this."""


def points(floats: Floats, domain: StepDomain, seed: int) -> Iterator[Values]:
    """A letter's values depend on its name alone, so that the readings of a step meet at the same points."""
    for attempt in range(_ATTEMPTS if domain.symbols else 1):
        values = Values({x.name: _drawn(x, attempt, seed) for x in domain.symbols.values()})
        if admits(floats, domain, values):
            yield values


def admits(floats: Floats, domain: StepDomain, values: Values) -> bool:
    for x in domain.symbols.values():
        value = values[x.name]
        if (x.is_real and value.imag) or (x.is_integer and not value.real.is_integer()):
            return False
    with suppress(*NO_VALUE):
        return all(floats.holds(test, values) for test in domain.tests)
    return False


@functools.lru_cache(maxsize=4096)
def _drawn(x: sp.Symbol, attempt: int, seed: int) -> complex:
    source = random.Random(f"{x.name} {attempt} {seed}")
    is_moderate = attempt < _MODERATE_ATTEMPTS or attempt % 2
    if x.is_integer:
        return complex(source.randint(2, 6) if is_moderate else source.randint(-2, 9))
    if not x.is_real:
        return complex(source.uniform(-1.9, 1.9), source.uniform(-1.9, 1.9)) / (1 if attempt % 2 else 3)
    size = source.uniform(0.35, 2.8) if attempt % 2 else source.uniform(0.15, 0.9)
    if not is_moderate:
        size = 10 ** source.uniform(-1.5, 1)
    return complex(size if x.is_positive or not attempt else source.choice((1, -1)) * size)


def agree(floats: Floats, pair: Pair, values: Values, tolerance: float = NEAR, relation: str = "=") -> bool:
    """Raises one of `NO_VALUE`."""
    left, right = map(sp.Add.make_args, pair)
    coarse, fine = floats.twice([*left, *right], values)
    rough_gap, gap = (sum(terms[: len(left)]) - sum(terms[len(left) :]) for terms in (coarse, fine))
    size = max(*map(abs, fine), _SIZE_OF_A_ZERO if sp.S.Zero in pair else 0)
    doubt = _SAFETY * abs(gap - rough_gap)
    if doubt > max(size, abs(gap)) / 2:
        raise ArithmeticError
    margin = max(tolerance * size, doubt)
    if relation == "=":
        return abs(gap) <= margin
    if abs(gap.imag) > margin:
        raise ArithmeticError
    return (gap.real if relation.startswith("<") else -gap.real) <= margin


def _is_extreme(part: sp.Expr) -> bool:
    """A constant such as 10^-20, which a sum of floats loses without a trace."""
    base, exponent = part.args if part.is_Pow else (part, sp.S.One)
    if not (base.is_Rational and exponent.is_Rational and base):
        return False
    return abs(float(exponent) * (math.log10(abs(base.p)) - math.log10(base.q))) > _MOST_DECADES


def gross_failure(floats: Floats, pairs: list[Pair], relation: str, among: Iterable[Values]) -> Values | None:
    """A point at which the step fails by far. For most readings the first will do."""
    with suppress(*NO_VALUE):
        if any(_is_extreme(part) for pair in pairs for part in parts_of(*pair)):
            return None
        for values in among:
            failing = (pair for pair in pairs if not agree(floats, pair, values, FAR_APART, relation))
            if any(_is_steady(floats, pair, values) for pair in failing):
                return values
    return None


def _is_steady(floats: Floats, pair: Pair, values: Values) -> bool:
    """Both estimates of an integral whose peak they miss are small, but they are not alike."""
    coarse, fine = floats.twice([term for side in pair for term in sp.Add.make_args(side)], values)
    return all(_SAFETY * abs(one - other) <= abs(other) for one, other in zip(coarse, fine, strict=True))
