"""Checks whose effort is counted: a glance at a few points, and a check as deep as an allowance pays for."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

import sympy as sp
from sympy.core.function import AppliedUndef

from identities import Identity
from numerics.evaluation.evaluator import nesting
from numerics.support.effort import allowance
from numerics.support.errors import Unsupported
from proofs_check.checking.examination import Examination
from proofs_check.checking.judging import by_points, why_not_evaluated
from proofs_check.checking.outcome import Outcome, Status
from proofs_check.checking.relations import comparer
from proofs_check.checking.runner import survey
from proofs_check.checking.settings import Settings
from proofs_check.checking.tasks import guarded
from proofs_check.results.causes import Cause, Obstacle
from proofs_check.results.result import Result, Verdict
from proofs_check.sampling.generic import generic_points
from proofs_check.sampling.instance import numbers_of

GLANCE_DIGITS, SHORT_DIGITS = 8, 12
_AGREEING, _MOST_POINTS = 2, 6
FEWEST_POINTS = 3
"""Of a check in depth."""
_COST_OF_DIGITS = 1.5
"""The work of a numerical method grows about as this power of the digits."""
_ROOM = 3
"""The points of a check cost more than those of a glance, since some lie far out."""
_PER_OPERATOR, _PER_PART, _PER_ARGUMENT = 200, 15, 250
_SEARCH_FOR_A_POINT, _DEAR_POINT = 3000, 1000
_NOT_EVALUATED = (Status.UNDEFINED, Status.UNSETTLED)


@dataclass(frozen=True)
class Glance:
    """What a few generic points show. It holds no SymPy, so that it can pass between processes."""

    status: Status
    obstacle: Obstacle | None = None
    work: float = 0
    """For one point."""
    agreed: int = 0
    counterexample: dict[str, complex] = field(default_factory=dict)
    """The numbers of the point at which the sides differ, roughly."""
    zero: bool = False
    """Both sides were zero wherever they agreed."""
    in_a_corner: bool = False
    """They agreed only where a coordinate is 0, as none of a generic point is unless it must be."""
    total: float = 0
    """The work for all its points, with what no evaluation counted."""


def glance(claim: Identity, settings: Settings, work: float, patience: int = _MOST_POINTS) -> Glance:
    """Points without a value are passed over, unless the first `patience` are all such."""
    if _writing_in(claim.lhs, claim.rhs) * FEWEST_POINTS > work:
        return Glance(Status.COSTLY, Obstacle(Cause.TOO_COSTLY, "it holds too many arbitrary functions"))
    fixed = preparation(claim.lhs, claim.rhs)
    outcomes: list[Outcome] = []
    with allowance(work) as account:
        try:
            for outcome in _at_generic_points(claim, replace(settings, at=None)):
                outcomes.append(outcome)
                is_dear = account.spent > work / 2 or fixed * len(outcomes) > work
                is_barren = len(outcomes) >= patience and all(each.obstacle for each in outcomes)
                if is_dear or is_barren or _suffice(outcomes, account.spent):
                    break
        except Unsupported as error:
            return Glance(Status.UNSETTLED, Obstacle(Cause.UNSUPPORTED, str(error)), total=fixed)
    if not outcomes:
        empty = Obstacle(Cause.EMPTY_DOMAIN, "empty domain: no point of it was found")
        return Glance(Status.UNDEFINED, empty, total=_SEARCH_FOR_A_POINT)
    total = account.spent + fixed * len(outcomes)
    return replace(_shown_by(outcomes), work=account.spent / len(outcomes), total=total)


def _at_generic_points(claim: Identity, settings: Settings) -> Iterator[Outcome]:
    """Raises `Unsupported`."""
    examination = Examination(claim, settings)
    digits = settings.digits_for(claim) if claim.decimal else min(GLANCE_DIGITS, settings.digits_for(claim))
    compare = comparer(examination.domain, digits, settings.backend)
    return map(compare, islice(generic_points(examination.window, settings.seed), _MOST_POINTS))


def _suffice(outcomes: list[Outcome], spent: float) -> bool:
    """One dear point will do, since a check in depth follows a glance that agrees."""
    agreed = [outcome for outcome in outcomes if outcome.status is Status.AGREE]
    return outcomes[-1].status is Status.DIFFER or (
        len(agreed) >= (1 if spent > _DEAR_POINT else _AGREEING) and not all(map(_is_zero, agreed))
    )


def _shown_by(outcomes: list[Outcome]) -> Glance:
    agreed = [outcome for outcome in outcomes if outcome.status is Status.AGREE]
    if outcomes[-1].status is Status.DIFFER:
        numbers = {x.name: complex(value) for x, value in numbers_of(outcomes[-1].point).items()}
        return Glance(Status.DIFFER, agreed=len(agreed), counterexample=numbers)
    if not agreed:
        return Glance(outcomes[0].status, why_not_evaluated(outcomes))
    is_zero, in_a_corner = all(map(_is_zero, agreed)), all(0 in each.point.values() for each in agreed)
    return Glance(Status.AGREE, agreed=len(agreed), zero=is_zero, in_a_corner=in_a_corner)


def preparation(*sides: sp.Basic) -> float:
    """The work at each point that no evaluation counts: operators are analysed, stand-ins written in."""
    parts = [
        part
        for side in sides
        for part in side.atoms(sp.Integral, sp.Sum, sp.Product, sp.Limit)
        if nesting(part)
    ]
    return _writing_in(*sides) + sum(_PER_OPERATOR + _PER_PART * _size(part) for part in parts)


def _writing_in(*sides: sp.Basic) -> float:
    """The work of putting stand-ins for functions. Each argument stands in them about once for each other."""
    counts = [len(value.args) for side in sides for value in side.atoms(AppliedUndef)]
    rebuilt = sum(_size(side) for side in sides if side.has(AppliedUndef))
    return _PER_ARGUMENT * sum(count * (count + 1) / 2 for count in counts) + _PER_PART * rebuilt


def _size(tree: sp.Basic) -> int:
    return sum(1 for _ in sp.preorder_traversal(tree))


def _is_zero(outcome: Outcome) -> bool:
    return outcome.lhs is not None and outcome.lhs.split()[0] == "0"


def _first_difference(claim: Identity, settings: Settings, work: float) -> Outcome | None:
    """At the generic points of a glance."""
    with allowance(work), suppress(Unsupported):
        outcomes = _at_generic_points(claim, settings)
        return next((outcome for outcome in outcomes if outcome.status is Status.DIFFER), None)
    return None


def refutation(claim: Identity, settings: Settings, work: float, shrinking: float) -> Result | None:
    """If the claim fails at a generic point: with the simplest such point that the work for `shrinking`
    finds.
    """
    failure = _first_difference(claim, settings, work)
    if failure is None:
        return None
    costly = nesting(sp.Tuple(claim.lhs, claim.rhs), series=()) and not claim.decimal
    examination = Examination(replace(claim, digits=SHORT_DIGITS) if costly else claim, settings)
    with allowance(shrinking):
        sharper = comparer(examination.domain, settings.digits_for(examination.claim), settings.backend)(
            failure.point
        )
        failure = sharper if sharper.status is Status.DIFFER else failure
        simplest = guarded(partial(examination.shrunk, failure))  # if that fails, the first point stands
        return by_points(examination, [failure], simplest if isinstance(simplest, Outcome) else failure)


def in_depth(claim: Identity, settings: Settings, cost: float, work: float, redraw: bool) -> Result:
    """The check with as many of the points and digits asked for as `work` pays for.

    `cost` is what one point took at a glance. With `redraw`, the domain is only a guess: a point at which
    a side has no value lies outside it, and others are drawn.
    """
    digits, examples = settings.digits_for(claim), settings.examples_for(claim)
    fixed = preparation(claim.lhs, claim.rhs)

    def affordable(digits: int) -> float:
        return work / max(fixed + cost * max(digits / GLANCE_DIGITS, 1) ** _COST_OF_DIGITS, 1)

    fewest = min(FEWEST_POINTS if claim.symbols else 1, examples)
    if affordable(digits) < 2 * fewest - 1 and not claim.decimal:
        digits = min(digits, SHORT_DIGITS)
    points = int(max(fewest, min(examples, affordable(digits))))
    curtailed = digits < settings.digits_for(claim) or (points < examples and bool(claim.symbols))
    limited = replace(claim, digits=digits, examples=points) if curtailed else claim
    result = _checked(limited, settings, max(work, work * points / affordable(digits)), redraw)
    if (
        result.cause in (Cause.TOO_COSTLY, Cause.NOT_CONVERGED)
        and digits > SHORT_DIGITS
        and not claim.decimal
    ):
        curtailed = True
        result = _checked(
            replace(claim, digits=SHORT_DIGITS, examples=min(points, 5)), settings, work, redraw
        )
    if curtailed and result.holds and not result.reason:
        return replace(
            result, reason="more points or digits cost too much; a larger --examples pays for more"
        )
    return result


def _checked(claim: Identity, settings: Settings, work: float, redraw: bool) -> Result:
    examination = Examination(claim, settings)
    share = _ROOM * work / max(FEWEST_POINTS, settings.examples_for(claim) / 2 if claim.symbols else 1)
    with allowance(_ROOM * work, each=share if claim.symbols else _ROOM * work):
        (checked,) = survey([claim], settings)
    if checked.result.interrupted:
        raise KeyboardInterrupt
    outcomes = checked.outcomes
    passed_over = (*_NOT_EVALUATED, Status.COSTLY) if redraw else (Status.COSTLY,)
    kept = [outcome for outcome in outcomes if outcome.status not in passed_over]
    if checked.result.verdict is not Verdict.UNDECIDED or settings.at or len(kept) == len(outcomes):
        return checked.result
    if any(outcome.status is not Status.AGREE for outcome in kept):
        return checked.result
    return _redrawn(examination, checked.result, kept, outcomes, work, passed_over)


def _redrawn(
    examination: Examination,
    open_result: Result,
    kept: list[Outcome],
    first: list[Outcome],
    work: float,
    passed_over: tuple[Status, ...],
) -> Result:
    """With generic points in place of those that had no value, or cost too much."""
    claim, settings = examination.claim, examination.settings
    compare = comparer(examination.domain, settings.digits_for(claim), settings.backend)
    wanted, tried = settings.examples_for(claim), [outcome.point for outcome in first]
    missed = [outcome for outcome in first if outcome.obstacle]
    fresh = 0
    with allowance(_ROOM * work) as account:
        for point in islice(generic_points(examination.window, settings.seed), 2 * wanted):
            if point in tried:
                continue
            outcome = compare(point)
            if outcome.status is Status.DIFFER:
                return by_points(examination, [*kept, outcome], outcome)
            if outcome.status is Status.AGREE:
                kept, fresh = [*kept, outcome], fresh + 1
            elif outcome.status in passed_over:
                missed.append(outcome)
            else:
                return open_result
            if fresh >= _AGREEING and (len(kept) >= wanted or account.spent > work):
                break
    exhausted = not any(kind != "integer" for kind in examination.domain.kinds.values()) and len(kept) > len(
        missed
    )
    if len(kept) < min(FEWEST_POINTS, wanted) or (fresh < _AGREEING and not exhausted):
        return open_result
    result = replace(by_points(examination, kept, None), unevaluated=len(missed))
    return replace(result, reason=f"others were drawn in their place: {open_result.reason}")
