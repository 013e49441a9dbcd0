"""From the outcomes at the points, and the kernel's answer, to a verdict."""

import math
from contextlib import suppress
from dataclasses import replace

from identities import Identity
from identities.claim import Claim, Definition
from proofs_check.checking.examination import COSTLY_SHARE, Examination
from proofs_check.checking.outcome import Outcome, Status, weakest
from proofs_check.checking.reservations import reservation
from proofs_check.checking.settings import Settings
from proofs_check.proving.attempt import Accepted
from proofs_check.results.causes import Cause, Obstacle
from proofs_check.results.points import point_text, spelled
from proofs_check.results.replay import replay_call, replay_command
from proofs_check.results.result import Result, Verdict
from proofs_check.sampling.domain import Domain
from proofs_check.sampling.instance import numbers_of

_FLOAT_DIGITS = 10
"""Sides that share more digits than this may differ only by the rounding of a float."""
_MEANT_DIGITS = 3
"""Sides that share this many digits hardly do so by chance."""
FALSE_THEOREM = "the kernel accepted a proof of this false claim, which is a fault in proofs-check"


def described(claim: Claim, verdict: Verdict, domain: Domain | None = None, typeset: bool = True) -> Result:
    """A result with all that the claim says of itself."""
    result = Result(claim.name, verdict, equation=claim.equation, uses=tuple(claim.uses) or None)
    if finding := claim.finding:
        witness = {name: str(value) for name, value in finding.witness.items()}
        result = replace(result, finding=finding.text, severity=finding.severity, witness=witness)
        result = replace(result, touches_conclusion=finding.touches_conclusion)
    if isinstance(claim, Definition):
        return replace(result, statement=claim.statement)
    result = replace(result, arbitrary=tuple(item.name for item in claim.objects) or None)
    result = replace(result, special_case=claim.special_case, narrowed=tuple(claim.narrowed) or None)
    if typeset:
        with suppress(Exception):  # SymPy cannot print everything; the verdict stands
            result = replace(result, statement=claim.latex, domain=str(domain or Domain(claim)) or None)
    return result


def by_points(examination: Examination, outcomes: list[Outcome], failure: Outcome | None) -> Result:
    """The verdict of the points alone. `failure` is the simplest outcome at which the sides differ."""
    result = _verdict(examination, outcomes, failure)
    doubt = reservation(examination.claim, [numbers_of(outcome.point) for outcome in outcomes])
    return replace(result, warning=doubt)


def _verdict(examination: Examination, outcomes: list[Outcome], failure: Outcome | None) -> Result:
    claim, settings = examination.claim, examination.settings
    agreed = [outcome for outcome in outcomes if outcome.status is Status.AGREE]
    missed = [outcome for outcome in outcomes if outcome.obstacle]
    result = described(claim, Verdict.UNDECIDED, examination.domain, examination.settings.typeset)
    result = replace(result, points=len(agreed), unevaluated=len(missed), seed=settings.seed)
    if failure and claim.rounded and failure.digits > _FLOAT_DIGITS:
        return result.undecided(_rounded_float(claim, failure))
    if failure:
        return _refuted(examination, replace(result, points=len(outcomes) - len(missed)), failure)
    if not outcomes:
        return result.undecided(_empty_domain(settings))
    if missed:
        first, obstacle = _most_telling(missed), why_not_evaluated(outcomes)
        result = replace(result, reason=obstacle.reason, replay=_replay(examination, first))
        if first.status is not Status.COSTLY or len(missed) * COSTLY_SHARE > len(outcomes):
            return result.undecided(obstacle)
    result = replace(
        result,
        verdict=Verdict.TESTED,
        evidence=weakest(*(outcome.evidence for outcome in agreed)),
        digits=settings.digits_for(claim),
    )
    if all(outcome.polynomial for outcome in agreed):
        result = replace(result, polynomial_in=tuple(x.name for x in examination.domain.continuous) or None)
    if len(outcomes) == 1:
        result = replace(result, lhs=agreed[0].lhs, rhs=agreed[0].rhs)
    return result


def _most_telling(missed: list[Outcome]) -> Outcome:
    return next((outcome for outcome in missed if outcome.status is not Status.COSTLY), missed[0])


def why_not_evaluated(outcomes: list[Outcome]) -> Obstacle:
    missed = [outcome for outcome in outcomes if outcome.obstacle]
    return _not_evaluated(_most_telling(missed), len(missed), len(outcomes))


def with_proof(tested: Result, proof: Accepted | Obstacle, required: bool) -> Result:
    """`proved` needs the points to agree too, so that a fault in the kernel cannot pass unseen.

    Without an accepted proof the verdict of the points stands, unless a proof is `required`.
    """
    if isinstance(proof, Accepted):
        if tested.holds:
            return replace(tested, verdict=Verdict.PROVED, rests_on=proof.rests_on)
        if tested.verdict is Verdict.REFUTED:
            return replace(tested, reason=FALSE_THEOREM)
        return replace(tested, reason=f"a proof was accepted, but the numeric test is open: {tested.reason}")
    unfinished = required or proof.cause is Cause.INTERRUPTED
    if unfinished and tested.verdict is not Verdict.REFUTED:
        hint = f"the sides agreed at the {tested.points} points tried" if tested.holds else tested.reason
        return replace(tested.undecided(proof), hint=hint)
    if tested.verdict is Verdict.UNDECIDED:
        return tested
    return replace(tested, reason=f"its proof was not accepted: {proof.reason}")


def _refuted(examination: Examination, result: Result, failure: Outcome) -> Result:
    broken = examination.domain.violation(failure.point)
    return replace(
        result,
        verdict=Verdict.REFUTED,
        evidence=failure.evidence,
        counterexample=point_text(failure.point),
        lhs=failure.lhs,
        rhs=failure.rhs,
        replay=_replay(examination, failure),
        hint=failure.hint or _decimal_hint(examination.claim, failure),
        reason=f"the point is outside the claim's domain, which requires: {broken}" if broken else None,
    )


def _decimal_hint(claim: Identity, failure: Outcome) -> str | None:
    if not claim.decimal or claim.relation != "=" or not _MEANT_DIGITS <= failure.digits < math.inf:
        return None
    return f"the sides share about {int(failure.digits)} digits; if the decimal is rounded, ask for no more"


def _rounded_float(claim: Identity, failure: Outcome) -> Obstacle:
    return Obstacle(
        Cause.ROUNDED_FLOAT,
        f"the sides differ after {int(failure.digits)} digits, but {claim.rounded[0]!r} "
        "looks like a float that Python has rounded; write it with sp.Rational",
    )


def _empty_domain(settings: Settings) -> Obstacle:
    reason = "empty domain: no point of it was found"
    if settings.ranges or settings.at:
        reason += " within the given ranges"
        if not settings.outside_domain:
            reason += " (--outside-domain drops its conditions)"
    return Obstacle(Cause.EMPTY_DOMAIN, reason)


def _not_evaluated(first: Outcome, missed: int, tried: int) -> Obstacle:
    assert first.obstacle
    if not first.point:
        return first.obstacle
    place = f"{missed} of {tried} points could not be evaluated; at {spelled(point_text(first.point))}"
    return replace(first.obstacle, reason=f"{place} {first.obstacle.reason}")


def _replay(examination: Examination, outcome: Outcome) -> str:
    point, options = point_text(outcome.point), examination.settings.replay_options(Settings())
    if examination.claim.source is None:
        return replay_call(point, options)
    return replay_command(["explore", examination.claim.source], point, options)
