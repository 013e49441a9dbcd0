"""What conditions say about where a symbol may lie: linear bounds, and Fourier-Motzkin elimination."""

import functools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice, product

import sympy as sp

INEQUALITIES = (sp.Gt, sp.Ge, sp.Lt, sp.Le)
SIGNS = {"positive": sp.Gt, "negative": sp.Lt, "nonnegative": sp.Ge, "nonpositive": sp.Le}


@dataclass(frozen=True)
class Bound:
    """One end of a symbol's range."""

    value: sp.Expr
    strict: bool = False
    chosen: bool = False
    """It comes from a range that someone asked for, and not from the domain."""


@dataclass(frozen=True)
class Constraint:
    """margin >= 0, or margin > 0 if it is strict."""

    margin: sp.Expr
    strict: bool = False
    chosen: bool = False


@dataclass(frozen=True)
class Line:
    """A constraint whose margin is slope * x + offset, in the symbol x that is being eliminated."""

    slope: sp.Expr
    offset: sp.Expr
    constraint: Constraint

    @property
    def root(self) -> sp.Expr:
        """A lower bound of x if the slope is positive, and an upper one if it is negative."""
        return -self.offset / self.slope


@dataclass(frozen=True)
class Elimination:
    """The constraints, sorted by what they say of one symbol."""

    lines: list[Line]
    nonlinear: list[Constraint]
    free: list[Constraint]
    """Those without the symbol."""

    @property
    def lower(self) -> list[Line]:
        return [line for line in self.lines if line.slope.is_number and line.slope.is_positive]

    @property
    def upper(self) -> list[Line]:
        return [line for line in self.lines if line.slope.is_number and line.slope.is_negative]

    def implied(self, most: int | None = None) -> list[Constraint]:
        """What the other symbols must meet for this one to have room: no lower bound above an upper one."""
        return [
            Constraint(
                high.root - low.root,
                strict=low.constraint.strict or high.constraint.strict,
                chosen=low.constraint.chosen or high.constraint.chosen,
            )
            for low, high in islice(product(self.lower, self.upper), most)
        ]


def constraints(condition: sp.Basic) -> Iterator[Constraint]:
    """Inequalities that `condition` implies. They may say less than it does."""
    if isinstance(condition, sp.And):
        for part in condition.args:
            yield from constraints(part)
    elif isinstance(condition, sp.Eq):
        yield Constraint(condition.lhs - condition.rhs)
        yield Constraint(condition.rhs - condition.lhs)
    elif isinstance(condition, INEQUALITIES):
        small, large = condition.lts, condition.gts
        strict = isinstance(condition, sp.Gt | sp.Lt)
        if isinstance(small, sp.Abs):
            yield Constraint(large - small.args[0], strict)
            yield Constraint(large + small.args[0], strict)
        else:
            yield Constraint(large - small, strict)


def eliminate(x: sp.Symbol, given: Iterable[Constraint]) -> Elimination:
    """One step of Fourier-Motzkin elimination. The next works on `free` and `implied()`."""
    found = Elimination([], [], [])
    for constraint in given:
        margin = constraint.margin
        if not margin.has(x):
            found.free.append(constraint)
        elif line := _as_line(margin, x):
            found.lines.append(Line(*line, constraint))
        else:
            found.nonlinear.append(constraint)
    return found


@functools.lru_cache(maxsize=4096)
def _as_line(margin: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """Its slope, and its value at 0."""
    if not margin.is_polynomial(x) or (slope := sp.diff(margin, x)).has(x):
        return None
    return slope, sp.S(margin.xreplace({x: 0}))


def tightest(lines: Iterable[Line], point: Mapping[sp.Symbol, sp.Expr]) -> tuple[Bound | None, Bound | None]:
    """The greatest lower and the least upper bound among the lines that are real numbers at `point`."""
    lows, highs = list[Bound](), list[Bound]()
    for line in lines:
        slope, offset = sp.S(line.slope.xreplace(point)), sp.S(line.offset.xreplace(point))
        if slope.is_number and slope.is_real and slope != 0 and offset.is_number and offset.is_real:
            bound = Bound(-offset / slope, line.constraint.strict, line.constraint.chosen)
            (lows if slope > 0 else highs).append(bound)
    low = max(lows, key=lambda bound: (bound.value, bound.strict, not bound.chosen), default=None)
    high = min(highs, key=lambda bound: (bound.value, not bound.strict, bound.chosen), default=None)
    return low, high


def interval(x: sp.Symbol, conditions: Iterable[sp.Basic]) -> tuple[Bound | None, Bound | None]:
    """The numbers that `conditions` put below and above x."""
    given = [constraint for condition in conditions for constraint in constraints(condition)]
    return tightest(eliminate(x, given).lines, {})
