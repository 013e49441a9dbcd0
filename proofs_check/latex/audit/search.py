"""Looks for a reading and a domain on which a step holds, the likeliest first."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from proofs_check.checking.glance import FEWEST_POINTS
from proofs_check.checking.outcome import Status
from proofs_check.latex.audit import effort
from proofs_check.latex.audit.floats import Values
from proofs_check.latex.audit.screen import admits
from proofs_check.latex.audit.trials import Trial, Trier
from proofs_check.latex.claims.domains import Basis, StepDomain
from proofs_check.latex.claims.readings import Reading
from proofs_check.latex.claims.ways import Ways
from proofs_check.latex.symbols.meanings import Standing, has_remainder
from proofs_check.latex.symbols.placeholders import BigO
from proofs_check.results.causes import Cause


class Promising(Exception):
    """The step holds at a glance. Its check in depth can wait until every step has had its glance."""


@dataclass
class Search:
    ways: Ways
    trier: Trier
    patient: bool = True
    """Whether to check in depth now."""
    first: dict[int, Trial] = field(default_factory=dict)
    """For each reading that was tried, by its id, the trial that says most: one that fails, if any does."""
    rare: Trial | None = None
    """It holds, but in a reading that could as well be a slip."""
    part: Trial | None = None
    """It holds, but on a part of the first domain that nothing speaks for."""
    unconfirmed: Trial | None = None
    """It agrees at a glance in a common reading, and the check in depth is open."""
    undecided_readings: list[Reading] = field(default_factory=list)
    barren: set[str] = field(default_factory=set)
    """The domains on which the likeliest reading has no value."""

    def holding(self) -> Trial | None:
        seen = set()
        for reading in self._readings():
            if (key := reading.fingerprint) in seen:
                continue
            seen.add(key)
            common = reading.is_common
            trial = self.on_some_domain(reading, passes=common)
            if trial and common:
                return trial
            self.rare = self.rare or trial
            tried = self.first[id(reading)]
            if common and reading.way.taken and tried.status in (Status.UNSETTLED, Status.COSTLY):
                self.undecided_readings.append(reading)
        return None

    def _readings(self) -> Iterator[Reading]:
        ways = self.ways
        yield from ways.term_by_term()
        yield from ways.likeliest()
        for start in ways.worth_varying(ways.plain, ways.needed):
            yield from self._while_affordable(ways.alternatives(start))
        yield from self._while_affordable(ways.other_meanings())
        for start in ways.worth_varying(ways.bare, ways.plain):
            yield from self._while_affordable(ways.consequences(start, self._is_given))

    def _while_affordable(self, readings: Iterator[Reading]) -> Iterator[Reading]:
        """The first that is not paid for still comes, so that the verdict knows of one that was not tried."""
        in_depth = effort.MOST_IN_DEPTH
        for reading in readings:
            if self.trier.in_depth < in_depth:  # another reading nearly held, and this one may
                self.trier.work, in_depth = max(self.trier.work, effort.SEARCH), self.trier.in_depth
            self.trier.work -= effort.PER_FACTOR * reading.work
            was_spent = self.trier.is_spent
            yield reading
            if was_spent:
                return

    def _is_given(self, equation: Reading) -> bool:
        trial = self.trier.at_a_glance(equation, next(equation.domains()))
        return trial.fails and not trial.fails_in_part

    def on_some_domain(self, reading: Reading, passes: bool = True) -> Trial | None:
        """A trial that holds, on a domain that may pass the step."""
        thorough = reading is self.ways.plain or reading is self.ways.needed
        differed = False
        counterexamples: list[Values] = []
        for domain in self._domains_of(reading):
            if domain.basis is Basis.NARROWER and any(reading.way.picks.values()):
                break  # that would be a guess on top of a guess
            first = self.first.get(id(reading))
            worth_narrowing = domain.basis is not Basis.NARROWER or (thorough and _may_have_regimes(reading))
            if (
                first
                and first.fails
                and not first.fails_in_part
                and not (first.fails_by_value and worth_narrowing)
            ):
                break
            if any(admits(self.trier.floats, domain, point) for point in counterexamples):
                continue
            trial = self.trier.at_a_glance(reading, domain)
            suffices = domain.basis is not Basis.NARROWER or not differed
            if trial.holds and _is_empty_pass(trial):
                trial.status = Status.DIFFER
                trial.claims = []
            if trial.holds:
                if passes and suffices and not self.patient:
                    raise Promising
                trial = self.trier.deepened(trial)
                if differed and _has_few_points(trial):
                    continue
                if passes and suffices and not (trial.holds or trial.fails):
                    self.unconfirmed = self.unconfirmed or trial
            if first is None or (trial.fails and not first.fails):
                self.first[id(reading)] = trial
            if trial.holds and suffices:
                return trial
            if trial.holds:
                self.part = self.part or (trial if passes else None)
                return None
            differed = differed or trial.fails
            if trial.obstacle and thorough:
                self.barren.add(str(domain))
            counterexamples += filter(None, [trial.failed_at])
            if trial.obstacle and trial.obstacle.cause in _HOPELESS:
                break
        return None

    def _domains_of(self, reading: Reading) -> Iterator[StepDomain]:
        """Where the likeliest reading had no value, another seldom has one. So those are put off."""
        put_off: list[StepDomain] = []
        for domain in reading.domains():
            if domain.basis is Basis.NARROWER:
                yield from put_off
                put_off = []
            elif reading.way.taken and str(domain) in self.barren:
                put_off.append(domain)
                continue
            yield domain
        yield from put_off

    def trial_of(self, reading: Reading) -> Trial:
        if id(reading) not in self.first:
            same = (
                trial for trial in self.first.values() if trial.reading.fingerprint == reading.fingerprint
            )
            self.first[id(reading)] = next(same, None) or self.trier.at_a_glance(
                reading, next(reading.domains())
            )
        return self.first[id(reading)]


_HOPELESS = (Cause.UNSUPPORTED, Cause.UNKNOWN_NOTATION, Cause.TOO_COSTLY)
"""Another domain would not help, or would cost as much again."""


def _may_have_regimes(reading: Reading) -> bool:
    """Without a lonely name, a step that fails at generic points may still hold for small or large values."""
    return not reading.lonely and not reading.has_unknowns


def _repeats_a_condition(reading: Reading) -> bool:
    """`j < 1` and `x(0) = 0` hold if they were demanded before, or by chance in another section's meaning."""
    step = reading.step
    if reading.is_inequality and all(side.is_Atom for side in reading.sides):
        return any(side.is_Symbol for side in reading.sides)
    is_condition = [node.kind for node in step.left] == ["letter", "fence"] and reading.sides[1].is_Integer
    sections = {meaning.place.section for meaning in reading.notes.meanings if meaning.is_generic}
    return is_condition and bool(reading.way.solution.values or sections - {step.scope.place.section})


def _only_bounds(reading: Reading) -> bool:
    """After `t(z) = O(z^{-4})`, any formula for `t(z)` that falls so fast would pass."""
    return any(isinstance(side, BigO) for side in reading.sides) and not has_remainder(reading.step.chain)


def _has_few_points(trial: Trial) -> bool:
    """Far remarks may combine to `t integer; 0 <= t <= 1`, where `t^2` is `t`."""
    result = trial.result
    return trial.holds and bool(trial.domain.symbols and result and (result.points or 0) < FEWEST_POINTS)


def _is_empty_pass(trial: Trial) -> bool:
    """A guess that makes both sides vanish shows nothing, nor does the only corner where they have values."""
    reading = trial.reading
    names = reading.notes.names.values()
    if _repeats_a_condition(reading) or _only_bounds(reading):
        return True
    if any(name.taken and name.fixes_a_kept_letter for name in names):
        return True
    guessed = (
        reading.way.solution.values
        or reading.way.taken
        or reading.far_meanings
        or any(m.standing is Standing.PASSING or m.is_generic for m in reading.notes.meanings)
    )
    formally_zero = reading.notes.formal.sides and all(seen.zero for _, seen in trial.claims)
    is_a_corner = trial.domain.guessed and any(seen.in_a_corner for _, seen in trial.claims)
    return bool(guessed or is_a_corner) and (trial.vanishes or bool(formally_zero))
