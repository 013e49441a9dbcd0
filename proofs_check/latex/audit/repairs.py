"""The search for a near miss: a small edit after which a step holds. It is what marks a failure as a slip."""

import functools
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, takewhile

import sympy as sp

from numerics.support.effort import Account, allowance
from proofs_check.checking.glance import glance, preparation
from proofs_check.checking.outcome import Status
from proofs_check.latex.audit import effort
from proofs_check.latex.audit.candidates import likeliest_first
from proofs_check.latex.audit.edits import Edit
from proofs_check.latex.audit.floats import Values
from proofs_check.latex.audit.screen import NO_VALUE, agree, points
from proofs_check.latex.audit.search import Search
from proofs_check.latex.audit.trials import NAME, Trial
from proofs_check.latex.audit.worth import Worth, worth_of
from proofs_check.latex.claims.domains import Basis, StepDomain
from proofs_check.latex.claims.expansions import Pair
from proofs_check.latex.claims.readings import Reading, read
from proofs_check.latex.claims.steps import DocumentStep
from proofs_check.latex.claims.unknowns import lonely_values, stem
from proofs_check.latex.grammar.reader import Reader
from proofs_check.latex.layout.nodes import letters
from proofs_check.latex.symbols.terms import free_in, has_operator
from proofs_check.latex.tex.errors import Unreadable
from proofs_check.sampling.domain import Domain
from proofs_check.sampling.generic import generic_points
from proofs_check.sampling.instance import numbers_of
from proofs_check.sampling.window import Window

_MENDED_AT_ONCE = 2
_POINTS_TRIED = 4
_PER_EDIT, _PER_FACTOR_AGAIN = 20, 5
"""The work of making an edit, and of reading one factor of the rows that it changes."""
_MOST_CONFIRMED = 4
_MOST_READINGS, _MOST_IN_FULL = 4, 2
_LIKELIEST, _WORTH_A_GLANCE = 8, 4


@dataclass(frozen=True)
class NearMiss:
    trial: Trial
    """The reading that fails."""
    edit: Edit


@dataclass(frozen=True)
class _Candidate:
    """An edit that has passed the screen."""

    near_miss: NearMiss
    edited: Reading
    worth: Worth


class NearMisses:
    """The search among the edits of `sides`, in the `readings` that come nearest to holding."""

    def __init__(self, search: Search, readings: list[Reading], sides: tuple[int, ...]) -> None:
        self.search = search
        search.trier.refill()
        nearest = sorted(filter(_is_within_reach, readings), key=lambda reading: len(reading.one_sided))
        failing = (trial for trial in map(search.trial_of, nearest) if trial.fails or trial.has_no_value)
        trials = list(islice(failing, _MOST_READINGS))
        edits = likeliest_first([trial.reading for trial in trials], sides) if trials else []
        self._menders = [_Mender(search, trial, edits) for trial in trials]
        self._weak: list[_Candidate] = []

    def evidence(self) -> NearMiss | None:
        """An edit that marks the step as a slip."""
        is_close = any(_stands_on_its_own(mender.reading) for mender in self._menders[:1])
        return self._confirmed(self._telling(effort.CLOSE_MISS if is_close else effort.NEAR_MISS))

    def repair(self) -> NearMiss | None:
        """For a step that is flagged on other grounds. The search goes on where `evidence` left it."""
        return self._confirmed(self._telling(effort.REPAIR)) or self._confirmed(self._weak)

    def _telling(self, work: float) -> Iterator[_Candidate]:
        """The likeliest edits in every reading, and then the others in the nearest readings.

        Each turn but the last gets half of the `work` that is left.
        """
        turns: list[tuple[_Mender, int | None]] = [(mender, _LIKELIEST) for mender in self._menders]
        turns += [(mender, None) for mender in self._menders[:_MOST_IN_FULL]]
        while turns and work > 0:
            mender, most = turns.pop(0)
            before = mender.spent.total()
            for candidate in mender.screened(work / 2 if turns else work, most):
                if candidate.worth is Worth.EVIDENCE:
                    yield candidate
                elif candidate.worth is Worth.REPAIR:
                    self._weak.append(candidate)
            work -= mender.spent.total() - before

    def _confirmed(self, candidates: Iterable[_Candidate]) -> NearMiss | None:
        self.search.trier.refill()
        for candidate in islice(candidates, _MOST_CONFIRMED):
            if Search(self.search.ways, self.search.trier).on_some_domain(candidate.edited):
                return candidate.near_miss
        return None


def _stands_on_its_own(reading: Reading) -> bool:
    """It rests on no earlier line, and its sides have all but the same names. It is the likelier a slip."""
    return not (reading.way.picks or reading.way.solution.values) and len(reading.one_sided) <= 1


def _edited(step: DocumentStep, edit: Edit) -> DocumentStep:
    return replace(step, right=edit.side) if edit.of_side else replace(step, left=edit.side)


def _is_within_reach(reading: Reading) -> bool:
    """Lonely and one-sided names seldom cancel. One edit rids a step of two, or of those in one term."""
    if len(reading.notes.formal.sides) == 1:  # no edit takes a formal sign away
        return False
    if lonely_values(reading.sides) > _MENDED_AT_ONCE:
        return False
    printed = letters([*reading.step.left, *reading.step.right])
    if reading.stray_unknowns and printed.isdisjoint(map(stem, reading.stray_unknowns)):
        return False
    stray = (
        reading.lonely
        if any(not free_in(side) for side in reading.sides)
        else reading.lonely | reading.one_sided
    )
    if len(stray) + len(reading.lonely) <= 2 * _MENDED_AT_ONCE:
        return True
    terms = (
        term for side in reading.sides if len(side.args) > 2 for term in sp.Add.make_args(side) if side.is_Add
    )
    return not reading.step.defines and any(stray <= {x.name for x in free_in(term)} for term in terms)


class _Mender:
    def __init__(self, search: Search, trial: Trial, edits: list[Edit]) -> None:
        self.search, self.trial, self.reading, self.step = search, trial, trial.reading, trial.reading.step
        needed = self._needed()
        self.worth_a_glance = edits[:_WORTH_A_GLANCE]
        self.untried = edits[:_LIKELIEST] + [edit for edit in edits[_LIKELIEST:] if needed <= edit.touched]
        self.spent = Counter[int]()
        """On each side, since one may be far dearer to evaluate."""
        self.remembered: dict = {}
        self.floats = search.trier.floats

    @functools.cached_property
    def domain(self) -> StepDomain:
        """The narrowest that is granted, since the mended step may hold only there."""
        *_, last = takewhile(lambda domain: domain.basis is not Basis.NARROWER, self.reading.domains())
        return last

    def screened(self, work: float, most: int | None) -> Iterator[_Candidate]:
        """Of the next edits, those after which the sides agree at a point where they now differ."""
        waiting = self.untried[:most]
        sides = {edit.of_side for edit in waiting}
        limits = {side: self.spent[side] + work / len(sides) for side in sides}
        most_in_all = self.spent.total() + work
        for edit in waiting:
            if self.spent.total() > most_in_all:
                return
            if self.spent[edit.of_side] > limits[edit.of_side]:
                continue
            self.untried.remove(edit)
            with allowance(effort.EDIT, each=effort.EDIT / 2) as account:
                try:
                    edited = self._if_it_agrees(edit, account)
                except Exception:  # SymPy has many ways to refuse nonsense
                    edited = None
            self.spent[edit.of_side] += round(account.spent) + _PER_EDIT
            if edited:
                yield _Candidate(NearMiss(self.trial, edit), edited, worth_of(edit, self.reading, edited))

    @functools.cached_property
    def _failure(self) -> tuple[Values, int] | None:
        """A point at which the rough values differ, and the first of the reading's cases that does so."""
        if not self.reading.equates_numbers:
            return None
        with suppress(Unreadable), allowance(effort.SCREEN):
            for point in self._points():
                if self.trial.has_no_value:
                    return point, 0
                for case, pair in enumerate(self.reading.tested):
                    with suppress(*NO_VALUE):
                        if not agree(self.floats, pair, point):
                            return point, case
        return None

    def _points(self) -> Iterator[Values]:
        settings = self.search.trier.settings
        for domain in (self.domain, self.trial.domain):
            yield from islice(points(self.floats, domain, settings.seed), _POINTS_TRIED)
        window = Window(Domain(self.trial.failing_claims[0]))  # it finds its way into a narrow domain
        found = list(islice(generic_points(window, settings.seed, with_objects=False), _POINTS_TRIED))
        if self.trial.result is not None and self.trial.result.counterexample:  # as in one row of `cases`
            found.append(replace(settings, at=self.trial.result.counterexample).window(window.domain).fixed)
        for point in found:
            yield Values({x.name: complex(value) for x, value in numbers_of(point).items()})

    def _if_it_agrees(self, edit: Edit, account: Account) -> Reading | None:
        """Where there are no rough values, a likely edit gets a glance."""
        step = _edited(self.step, edit)
        if self._failure:
            point, case = self._failure
            pair = self._sides(edit, case, account)
            try:
                is_mended = agree(self.floats, pair, point) and not self._fails_elsewhere(pair)
                return self._read(step, account) if is_mended else None
            except NO_VALUE:
                pass
        if self.reading.equates_numbers and edit not in self.worth_a_glance:
            return None
        edited = self._read(step, account)
        if len(edited.lonely) > len(self.reading.lonely):
            return None
        claim = edited.claims(NAME, next(edited.domains()))[0]
        seen = glance(claim, self.search.trier.settings, effort.EDIT / 2, patience=1)
        account.spent += effort.PER_CLAIM + effort.PER_PART * edited.parts + preparation(claim.lhs, claim.rhs)
        return edited if seen.status is Status.AGREE else None

    def _sides(self, edit: Edit, case: int, account: Account) -> Pair:
        reading = self.reading
        if reading.tested != reading.cases:
            return self._read(_edited(self.step, edit), account).tested[case]
        reader = Reader(self.step.scope, self.search.ways.survey, reading.way.taken, reading.way.picks)
        reader.remembered, reader.lower_sign = self.remembered, bool(case)
        try:
            return reader.expression(edit.side), reading.cases[case][1 - edit.of_side]
        finally:
            account.spent += _PER_FACTOR_AGAIN * (reader.work + reader.searched)

    def _read(self, step: DocumentStep, account: Account) -> Reading:
        account.spent += effort.PER_FACTOR * self.reading.size + self.reading.parts
        edited = read(step, self.reading.way, self.search.ways.survey)
        account.spent += effort.PER_FACTOR * (edited.work - edited.size)
        return edited

    def _fails_elsewhere(self, pair: Pair) -> bool:
        """At a point of small integers, many edits agree by chance."""
        for point in islice(points(self.floats, self.domain, self.search.trier.settings.seed), _POINTS_TRIED):
            with suppress(*NO_VALUE):
                if not agree(self.floats, pair, point):
                    return True
        return False

    def _needed(self) -> set[str]:
        """An edit has to touch each letter that stands only once, and each unknown that is one-sided."""
        step, reading = self.step, self.reading
        lonely = {stem(name) for name in reading.lonely} & letters([*step.left, *step.right])
        if any("_" in name for name in reading.lonely) or self._may_cancel(lonely):
            lonely = set()
        return lonely | {stem(name) for name in reading.stray_unknowns}

    def _may_cancel(self, lonely: set[str]) -> bool:
        """`\\sin n\\pi = 0` holds though n is lonely."""
        return sp.S.Zero in self.reading.sides and len(lonely) < 2 and has_operator(*self.reading.sides)
