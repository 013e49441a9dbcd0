"""Rewriting by those axioms that give a function in terms of its neighbours, such as a recurrence.

A step replaces an instance of an axiom's left side by that of its right side, where the region shows
that the instance lies in the axiom's domain. That is sound whichever instances are chosen. The choice
only serves to end with few neighbours: parameters go up to the highest that occurs, then degrees go
down to the lowest two.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from proofs_check.kernel.ratios import Field, collected, constant, offset, small
from proofs_check.kernel.region import Region
from proofs_check.kernel.statements import Statement, domain_of
from proofs_check.kernel.terms import ZERO, Term, node


class Recurrence(NamedTuple):
    """An axiom. Its left side is a function of its variables, one in each argument, plus numbers."""

    name: str
    statement: Statement
    raises: int | None
    """The place of the parameter that it raises by one, if it does."""


def reduced(term: Term, recurrences: Sequence[Recurrence], region: Region) -> tuple[Term, set[str]]:
    """An equal term, and the names of the axioms that were used. May raise Unsettled."""
    used: set[str] = set()
    families = {recurrence.statement.lhs.term.op for recurrence in recurrences}

    def tidied(part: Term) -> Term:  # so that f(n + 1 - 1) is f(n)
        return node(part.op, *map(collected, part.args)) if part.op in families else part

    def calls_in(whole: Term) -> list[Term]:
        return [part for part in whole.subterms(into_binders=False) if part.op in families]

    # The term grows with each step. So the steps are chosen on its calls alone, and then put in together.
    # A call is missed if one in its argument changes first; the next round finds it again.
    term, count = term.rewritten(tidied), 0
    while True:
        calls, steps = calls_in(term), []
        while step := _next_step(calls, recurrences, region):
            name, old, new = step
            steps.append((old, new := new.rewritten(tidied)))
            calls, count = calls_in(node("list", *calls).replaced(old, new)), small(count + 1)
            used.add(name)
        if not steps:
            return term, used
        term = _after(steps, term)


def _after(steps: Sequence[tuple[Term, Term]], term: Term) -> Term:
    """`term` with each old call replaced by its new value, in which the later steps are taken too."""
    values: dict[Term, Term] = {}

    def value(part: Term) -> Term:
        return values.get(part, part)

    for old, new in reversed(steps):
        values[old] = new.rewritten(value)
    return term.rewritten(value)


def _next_step(
    parts: Sequence[Term], recurrences: Sequence[Recurrence], region: Region
) -> tuple[str, Term, Term] | None:
    for recurrence in sorted(recurrences, key=lambda recurrence: recurrence.raises is None):
        calls = [part for part in parts if part.op == recurrence.statement.lhs.term.op]
        for call in sorted(calls, key=_height, reverse=True):
            if _is_wanted(recurrence, call, calls) and (new := _instance(recurrence.statement, call, region)):
                return recurrence.name, call, new
    return None


@lru_cache(maxsize=65536)
def _height(call: Term) -> Fraction:
    """The number that is added in its degree. The highest call goes first, or it would bring others back."""
    ratio = Field(call.args[0]).ratio(call.args[0])
    return Fraction(0) if ratio is None else ratio.offset


def _is_wanted(recurrence: Recurrence, call: Term, calls: Sequence[Term]) -> bool:
    if call.op == "gamma":  # the reflection formula, for the later of two functions that it relates
        (x,) = call.args
        earlier = calls[: calls.index(call)]
        return not x.is_integer and any(offset(x, -other.args[0]) is not None for other in earlier)
    neighbours = [row for other in calls if (row := _gaps(call, other))]
    if recurrence.raises is not None:
        return any(row[recurrence.raises] < 0 for row in neighbours)
    degree, is_polynomial = constant(call.args[0]) or 0, recurrence.statement.lhs.term.args[0].is_integer
    if degree > 1 and (is_polynomial or degree.denominator == 2):  # down to the values in its row
        return True
    return any(row[0] >= 2 and not any(row[1:]) for row in neighbours)


@lru_cache(maxsize=65536)
def _gaps(call: Term, other: Term) -> tuple[int, ...]:
    """By how much each argument exceeds that of `other`. Empty unless the two are neighbours."""
    row = [offset(a, b) for a, b in zip(call.args, other.args, strict=True)]
    return () if None in row or row[-1] != 0 else tuple(gap or 0 for gap in row)


def _instance(axiom: Statement, call: Term, region: Region) -> Term | None:
    values = {}
    for pattern, arg in zip(axiom.lhs.term.args, call.args, strict=True):
        (v,) = pattern.free
        values[v] = arg - pattern.put({v: ZERO})
        if offset(pattern, v) is None or v.kind == "real" or (v.is_integer and not arg.is_integer):
            return None
    if set(values) != set(axiom.variables) or len(values) != len(call.args):
        return None
    if all(region.decide(fact.put(values)) for fact in domain_of(axiom).facts):
        return axiom.rhs.term.put(values)
    return None
