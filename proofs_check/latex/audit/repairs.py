"""The search for a near miss: a small edit after which a step holds. It is what marks a failure as a slip."""

import functools
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice, takewhile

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
from proofs_check.latex.claims.ways import Ways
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
_MOST_READINGS = 5
_LIKELIEST = 6
_STRIKING = 7
"""The score of an edit that restores much of what stands elsewhere."""


@dataclass(frozen=True)
class NearMiss:
    trial: Trial
    """The reading that fails."""
    edit: Edit
    is_evidence: bool


class NearMisses:
    """The search among the edits of `sides`, in the `readings` that come nearest to holding."""

    def __init__(
        self,
        search: Search,
        readings: list[Reading],
        sides: tuple[int, ...],
        admits: Callable[[Reading], bool],
    ) -> None:
        self.search, self.admits = search, admits
        self.found: NearMiss | None = None
        search.trier.refill()
        nearest = sorted(filter(admits, readings), key=lambda reading: len(reading.one_sided))
        trials = (search.trial_of(reading) for reading in nearest if _is_within_reach(reading))
        failing = list(islice(filter(_is_wrong, trials), _MOST_READINGS))
        ranked = likeliest_first([trial.reading for trial in failing] or nearest, sides) if nearest else []
        self._striking = [edit for score, edit in ranked[:1] if score >= _STRIKING]
        self._menders = [_Mender(search, trial, [edit for _, edit in ranked]) for trial in failing]

    def within(self, work: float) -> NearMiss | None:
        """A second call goes on where the first ended."""
        for original, edit, edited in chain(self._by_rough_values(work), self._afresh()):
            self.found = NearMiss(original, edit, worth_of(edit, original.reading, edited) is Worth.EVIDENCE)
            if self.found.is_evidence:
                break
        return self.found

    def _is_wanted(self, edit: Edit, original: Reading, edited: Reading) -> bool:
        worth = worth_of(edit, original, edited)
        return worth is Worth.EVIDENCE or (worth is Worth.REPAIR and self.found is None)

    def _by_rough_values(self, work: float) -> Iterator[tuple[Trial, Edit, Reading]]:
        """Each reading gets half of the `work` that is left."""
        trier = self.search.trier
        trier.refill()
        for mender in self._menders:
            before = sum(mender.spent)
            wanted = (
                pair
                for pair in mender.screened(work / 2)
                if self._is_wanted(pair[0], mender.reading, pair[1])
            )
            for edit, edited in islice(wanted, _MOST_CONFIRMED):
                if Search(self.search.ways, trier).on_some_domain(edited):
                    yield mender.trial, edit, edited
            work = max(work / 2, work - sum(mender.spent) + before)

    def _afresh(self) -> Iterator[tuple[Trial, Edit, Reading]]:
        """A slip may hide the reading that is meant, so a striking edit gets a search of its own."""
        search = self.search
        while self._striking:
            edit = self._striking.pop()
            search.trier.refill()
            try:
                mended = Search(Ways(_edited(search.ways.step, edit)), search.trier).holding()
                if mended is None:
                    continue
                original = search.ways.read(mended.reading.way)
            except Unreadable:
                continue
            search.trier.refill()
            if self.admits(original) and self._is_wanted(edit, original, mended.reading):
                if _is_wrong(trial := search.trier.at_a_glance(original, next(original.domains()))):
                    yield trial, edit, mended.reading


def _is_wrong(trial: Trial) -> bool:
    return trial.fails or trial.has_no_value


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
    if len(stray) <= _MENDED_AT_ONCE:
        return True
    terms = (
        term for side in reading.sides if len(side.args) > 2 for term in sp.Add.make_args(side) if side.is_Add
    )
    return not reading.step.defines and any(stray <= {x.name for x in free_in(term)} for term in terms)


class _Mender:
    def __init__(self, search: Search, trial: Trial, edits: list[Edit]) -> None:
        self.search, self.trial, self.reading, self.step = search, trial, trial.reading, trial.reading.step
        needed = self._needed()
        self.untried = edits[:_LIKELIEST] + [edit for edit in edits[_LIKELIEST:] if needed <= edit.touched]
        self.spent = [0.0, 0.0]
        """On each side, since one may be far dearer to evaluate."""
        self.remembered: dict = {}
        self.floats = search.trier.floats
        self.point: Values | None = None
        self.case = 0
        """The first of the reading's cases that fails at that point."""

    @functools.cached_property
    def domain(self) -> StepDomain:
        """The narrowest that is granted, since the mended step may hold only there."""
        *_, last = takewhile(lambda domain: domain.basis is not Basis.NARROWER, self.reading.domains())
        return last

    def screened(self, work: float) -> Iterator[tuple[Edit, Reading]]:
        """The edits after which the sides agree at a point where they now differ."""
        waiting, self.untried = self.untried, []
        if waiting and self.reading.equates_numbers and self.point is None:
            self._find_point()
        sides = {edit.of_side for edit in waiting}
        limits = {side: self.spent[side] + work / len(sides) for side in sides}
        for rank, edit in enumerate(waiting):
            if self.spent[edit.of_side] > limits[edit.of_side]:
                self.untried.append(edit)
                continue
            with allowance(effort.EDIT, each=effort.EDIT / 2) as account:
                try:
                    edited = self._if_it_agrees(edit, account, is_likely=rank < _LIKELIEST)
                except Exception:  # SymPy has many ways to refuse nonsense
                    edited = None
            self.spent[edit.of_side] += account.spent + _PER_EDIT
            if edited:
                yield edit, edited

    def _find_point(self) -> None:
        with suppress(Unreadable), allowance(effort.GLANCE):
            for point in self._points():
                if self.trial.has_no_value:
                    self.point = point
                    return
                for case, pair in enumerate(self.reading.tested):
                    with suppress(*NO_VALUE):
                        if not agree(self.floats, pair, point):
                            self.point, self.case = point, case
                            return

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

    def _if_it_agrees(self, edit: Edit, account: Account, is_likely: bool) -> Reading | None:
        """Where there are no rough values, a likely edit gets a glance."""
        step = _edited(self.step, edit)
        if self.point is not None:
            pair = self._sides(edit, account)
            try:
                is_mended = agree(self.floats, pair, self.point) and not self._fails_elsewhere(pair)
                return self._read(step, account) if is_mended else None
            except NO_VALUE:
                pass
        if self.reading.equates_numbers and not is_likely:
            return None
        edited = self._read(step, account)
        if len(edited.lonely) > len(self.reading.lonely):
            return None
        claim = edited.claims(NAME, next(edited.domains()))[0]
        seen = glance(claim, self.search.trier.settings, effort.GLANCE, patience=1)
        account.spent += effort.PER_CLAIM + preparation(claim.lhs, claim.rhs)
        return edited if seen.status is Status.AGREE else None

    def _sides(self, edit: Edit, account: Account) -> Pair:
        reading = self.reading
        if reading.tested != reading.cases:
            return self._read(_edited(self.step, edit), account).tested[self.case]
        reader = Reader(self.step.scope, self.search.ways.survey, reading.way.taken, reading.way.picks)
        reader.remembered, reader.lower_sign = self.remembered, bool(self.case)
        try:
            return reader.expression(edit.side), reading.cases[self.case][1 - edit.of_side]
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
