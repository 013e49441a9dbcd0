"""Tries one reading of a step on one domain: at a glance, and then in depth."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import islice

import sympy as sp

from identities import Identity
from numerics.evaluation.evaluator import nesting
from numerics.support.effort import allowance
from proofs_check.checking.glance import Glance, glance, in_depth, refutation
from proofs_check.checking.outcome import Status
from proofs_check.checking.settings import Proofs, Settings
from proofs_check.checking.tasks import guarded
from proofs_check.latex.audit import effort
from proofs_check.latex.audit.floats import Floats, Values
from proofs_check.latex.audit.screen import admits, gross_failure, points
from proofs_check.latex.claims.domains import StepDomain
from proofs_check.latex.claims.readings import MOST_PARTS, Reading
from proofs_check.latex.layout.cursor import is_operator
from proofs_check.latex.layout.nodes import walk
from proofs_check.latex.symbols.placeholders import Unknown
from proofs_check.latex.symbols.printing import plain
from proofs_check.latex.symbols.terms import fingerprint
from proofs_check.latex.tex.errors import Unreadable
from proofs_check.results.causes import Cause, Obstacle
from proofs_check.results.result import Result, Verdict
from proofs_check.results.wording import condition_text
from proofs_check.sampling.bounds import INEQUALITIES
from proofs_check.sampling.domain import Domain
from proofs_check.sampling.generic import generic_points
from proofs_check.sampling.window import Window

NAME = "step"
Glances = dict[str, Glance]
"""By the text of the claim. A second round starts from those of the first."""
_TOO_COSTLY = Obstacle(Cause.TOO_COSTLY, "its readings need more work than one step is allowed")


@dataclass
class Trial:
    reading: Reading
    domain: StepDomain
    status: Status = Status.AGREE
    claims: list[tuple[Identity, Glance]] = field(default_factory=list)
    """Those that were tried. Unless all agree, the last is the one that does not."""
    obstacle: Obstacle | None = None
    result: Result | None = None
    """Of the check in depth, if there was one."""
    remarks: list[str] = field(default_factory=list)
    is_screened_out: bool = False
    """It failed by its rough values, and no claim was made of it."""
    failed_at: Values | None = None
    """It fails on any other domain that holds this point, though the points drawn there may miss that."""

    @property
    def holds(self) -> bool:
        return self.status is Status.AGREE

    @property
    def fails(self) -> bool:
        return self.status is Status.DIFFER

    @property
    def has_no_value(self) -> bool:
        """A side diverges, or divides by zero."""
        if self.obstacle is None:
            return False
        is_undefined = self.obstacle.cause in (Cause.UNDEFINED, Cause.DIVERGES) and self.result is None
        return is_undefined or any(side.has(sp.zoo, sp.nan) for side in self.reading.sides)

    @property
    def fails_by_value(self) -> bool:
        """And not by its mere form."""
        return self.fails and (self.is_screened_out or bool(self.claims))

    @property
    def failing_claims(self) -> list[Identity]:
        return [claim for claim, _ in self.claims[-1:]] or self.reading.claims(NAME, self.domain)

    @property
    def fails_in_part(self) -> bool:
        """The sides agree at some generic point."""
        return self.fails and any(seen.agreed and not seen.zero for _, seen in self.claims[-1:])

    @property
    def vanishes(self) -> bool:
        """Both sides are 0, though neither is written so."""
        written = any(side.is_zero for side in self.reading.cases[0] if side.is_Number)
        return not written and all(seen.zero for _, seen in self.claims)

    def shown(self, result: Result) -> Result:
        """`result` with the reading and the domain, and what a reader should know of them."""
        reading = self.reading
        remarks = [result.reason, *reading.remarks, *self.remarks]
        if used := sorted({(m.head.name, m.line) for m in reading.notes.meanings if m.line}):
            remarks.append(f"it uses {', '.join(f'`{name}` (line {line})' for name, line in used)}")
        if lines := sorted(set(reading.way.solution.lines)):
            verb = "follows from" if result.holds else "was tried at points that satisfy"
            remarks.append(f"it {verb} line {' and '.join(map(str, lines))}")
        return replace(
            result,
            statement=reading.latex,
            reading=reading.text,
            domain=str(self.domain) or None,
            reason="; ".join(filter(None, remarks)) or None,
        )


class Trier:
    """Keeps count of one step's work."""

    def __init__(self, settings: Settings, glances: Glances) -> None:
        self.settings, self.glances = (
            replace(settings, at=None, proofs=Proofs.IGNORED, typeset=False),
            glances,
        )
        self.floats = Floats(settings.backend)
        self.work: float = effort.SEARCH
        self.in_depth = effort.MOST_IN_DEPTH
        self._hard_points: list[Values] = []

    @property
    def is_spent(self) -> bool:
        return self.work <= 0

    def refill(self) -> None:
        self.work, self.in_depth = effort.SEARCH / 2, effort.MOST_IN_DEPTH

    def at_a_glance(self, reading: Reading, domain: StepDomain) -> Trial:
        trial = Trial(reading, domain)
        if _is_plainly_false(reading):
            return replace(trial, status=Status.DIFFER)
        is_asked_for = not (domain.guessed or reading.way.taken or reading.has_unknowns)
        if (self.is_spent and not is_asked_for) or is_beyond_a_guess(reading, domain):
            return replace(trial, status=Status.COSTLY, obstacle=_TOO_COSTLY)
        point = self._screened(reading, domain) if reading.compares_numbers and not is_asked_for else None
        if point is not None:
            return replace(trial, status=Status.DIFFER, is_screened_out=True, failed_at=point)
        self.work -= effort.PER_CLAIM + effort.PER_PART * reading.parts
        try:
            claims = reading.claims(NAME, domain)
        except Unreadable as error:
            return replace(trial, status=Status.UNSETTLED, obstacle=error.obstacle)
        for claim in claims:
            seen = self._glance(claim, domain)
            trial.claims.append((claim, seen))
            if seen.status is Status.DIFFER or (trial.holds and seen.status is not Status.AGREE):
                trial.status, trial.obstacle = seen.status, seen.obstacle
            if trial.fails:
                return replace(trial, failed_at=Values(seen.counterexample))
        return trial

    def _screened(self, reading: Reading, domain: StepDomain) -> Values | None:
        """A point at which the rough values differ. `refuted` confirms that before a flag."""
        key = f"roughly {reading.fingerprint} {reading.step.relation} {domain}"
        if key not in self.glances:
            with allowance(effort.SCREEN) as account:
                first = islice(points(self.floats, domain, self.settings.seed), 1)
                point = gross_failure(self.floats, reading.tested, reading.step.relation, first)
            status = Status.UNSETTLED if point is None else Status.DIFFER
            self.glances[key] = Glance(status, counterexample=dict(point or {}), total=account.spent)
        seen = self.glances[key]
        self.work -= seen.total + effort.PER_DOMAIN
        return Values(seen.counterexample) if seen.status is Status.DIFFER else None

    def _glance(self, claim: Identity, domain: StepDomain) -> Glance:
        key = f"{fingerprint(claim.lhs)} {claim.relation} {fingerprint(claim.rhs)} {domain}"
        if key not in self.glances:
            limits = (
                (effort.GLANCE, effort.POINTS_WITHOUT_VALUE) if domain.guessed else (effort.DECLARED_GLANCE,)
            )
            seen = guarded(partial(glance, claim, self.settings, *limits))  # another reading may do
            self.glances[key] = seen if isinstance(seen, Glance) else Glance(Status.UNSETTLED, seen)
        self.work -= self.glances[key].total
        return self.glances[key]

    def deepened(self, trial: Trial) -> Trial:
        """A trial that holds at a glance, checked in depth."""
        if (point := self._known_failure(trial)) is not None:
            return replace(trial, status=Status.DIFFER, failed_at=point)
        if trial.domain.guessed and (row := self._ruled_out(trial)) is not None:
            reason = f"the guessed domain leaves out its case {condition_text(row, plain)}"
            return replace(trial, status=Status.UNSETTLED, obstacle=Obstacle(Cause.UNREACHED_CASE, reason))
        self.in_depth -= 1
        if self.in_depth < 0:
            return replace(trial, status=Status.COSTLY, obstacle=_TOO_COSTLY)
        work = effort.depth(self.settings) / len(trial.claims) ** 0.5
        results = []
        for claim, seen in trial.claims:
            result = in_depth(claim, self.settings, seen.work, work, redraw=bool(trial.domain.guessed))
            if result.verdict is Verdict.REFUTED:
                self._hard_points.append(_numbers_in(result.counterexample or {}))
                return replace(trial, status=Status.DIFFER, claims=[(claim, seen)], result=result)
            results.append(result)
        if (stuck := next((result for result in results if not result.holds), None)) is not None:
            assert stuck.cause and stuck.reason
            status = (
                Status.UNDEFINED if stuck.cause in (Cause.UNDEFINED, Cause.DIVERGES) else Status.UNSETTLED
            )
            return replace(trial, status=status, obstacle=Obstacle(stuck.cause, stuck.reason), result=stuck)
        weakest = min(
            results,
            key=lambda result: (result.digits, result.evidence != "estimate", result.evidence == "exact"),
        )
        return replace(trial, result=weakest)

    def _ruled_out(self, trial: Trial) -> sp.Basic | None:
        """The range of a row of the step's own `cases` in which the domain has no generic point."""
        rows = (row for table in trial.reading.notes.branches for row in table)
        for row in (row for row in rows if isinstance(row, INEQUALITIES)):
            claim, test = trial.claims[0][0], trial.domain.typed(row)
            if not test.has(Unknown) and set() < test.free_symbols <= set(claim.symbols):
                window = Window(Domain(claim)).within((test,))
                if next(generic_points(window, self.settings.seed, with_objects=False), None) is None:
                    return row
        return None

    def _known_failure(self, trial: Trial) -> Values | None:
        """Where one reading failed in depth, such as at n = 0, the next most often does."""
        reading = trial.reading
        if reading.compares_numbers and (any(reading.way.picks.values()) or reading.way.taken):
            inside = (point for point in self._hard_points if admits(self.floats, trial.domain, point))
            with allowance(effort.SCREEN):
                return gross_failure(self.floats, reading.tested, reading.step.relation, inside)
        return None

    def why_no_value(self, trial: Trial) -> Obstacle | None:
        """If a side diverges or divides by zero. Its rough value may have hidden that."""
        if trial.is_screened_out:
            seen = self._glance(trial.failing_claims[0], trial.domain)
            trial = replace(trial, obstacle=seen.obstacle)
        return trial.obstacle if trial.has_no_value else None

    def refuted(self, trial: Trial) -> Result | None:
        """The result for a trial that fails, with its point and values."""
        if trial.result is not None:
            return trial.result
        for claim in trial.failing_claims:
            if (result := refutation(claim, self.settings, effort.CONFIRMATION, effort.GLANCE)) is not None:
                return result
        return self._refuted_in_depth(trial) if trial.is_screened_out else None

    def _refuted_in_depth(self, trial: Trial) -> Result | None:
        """The rough values may have met a point such as m = n, which no generic one is."""
        for claim in trial.failing_claims:
            seen = self._glance(claim, trial.domain)
            if seen.status is Status.AGREE:
                result = in_depth(claim, self.settings, seen.work, effort.depth(self.settings), redraw=True)
                if result.verdict is Verdict.REFUTED:
                    return result
        return None


def _numbers_in(counterexample: Mapping[str, str]) -> Values:
    """The real coordinates."""
    values = Values()
    for name, text in counterexample.items():
        with suppress(ValueError, OverflowError):
            values[name] = complex(Fraction(text))
    return values


def is_beyond_a_guess(reading: Reading, domain: StepDomain) -> bool:
    """Guesses have made it huge, or a series of integrals."""
    is_unfolded = any(meaning.line for meaning in reading.notes.meanings)
    computes_far = any(is_operator(node) for meaning in reading.far_meanings for node in walk(meaning.body))
    if computes_far or any(reading.way.picks.values()) or (is_unfolded and reading.has_unknowns):
        return nesting(sp.Tuple(*reading.sides), series=()) > 1
    return bool(domain.guessed) and reading.parts >= MOST_PARTS


def _is_plainly_false(reading: Reading) -> bool:
    """A term that is a mere product of letters holds one that nothing could cancel.

    Nor does an arbitrary function drop out of one side. No value is needed to see either.
    """
    if reading.is_inequality or reading.tendency:
        return False
    if reading.stray_unknowns:
        return True
    if any(isinstance(test, sp.Eq | sp.Or) for test in reading.step.ranges.declared.tests):
        return False
    for term in (term for side in reading.sides for term in sp.Add.make_args(side)):
        bases = [
            factor.base if factor.is_Pow and factor.exp.is_Rational else factor
            for factor in sp.Mul.make_args(term)
        ]
        if all(base.is_Atom or isinstance(base, Unknown) for base in bases):
            names = {base.label if isinstance(base, Unknown) else str(base) for base in bases}
            if names & reading.lonely:
                return True
    return False
