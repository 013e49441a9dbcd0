"""The search for a near miss: a small edit after which a step holds. It is what marks a failure as a slip."""

import functools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import sympy as sp

from numerics.evaluation.evaluator import nesting
from numerics.support.effort import allowance
from proofs_check.checking.glance import glance, preparation
from proofs_check.checking.outcome import Status
from proofs_check.latex.audit import effort
from proofs_check.latex.audit.candidates import Candidate, Candidates
from proofs_check.latex.audit.edits import Edit
from proofs_check.latex.audit.floats import Values
from proofs_check.latex.audit.screen import NO_VALUE, agree, points
from proofs_check.latex.audit.search import Search
from proofs_check.latex.audit.trials import NAME, Trial
from proofs_check.latex.audit.worth import Worth, worth_of
from proofs_check.latex.claims.domains import Basis
from proofs_check.latex.claims.expansions import Pair
from proofs_check.latex.claims.readings import Reading, read
from proofs_check.latex.claims.steps import DocumentStep
from proofs_check.latex.claims.unknowns import lonely_values, stem
from proofs_check.latex.grammar.reader import Reader
from proofs_check.latex.layout.nodes import Nodes, letters
from proofs_check.latex.symbols.terms import free_in, has_operator
from proofs_check.latex.tex.errors import Unreadable
from proofs_check.sampling.domain import Domain
from proofs_check.sampling.generic import generic_points
from proofs_check.sampling.instance import numbers_of
from proofs_check.sampling.window import Window

_MENDED_AT_ONCE = 2
_SHARE_OF_UNLIKELY = 0.2
_POINTS_TRIED = 4
_PER_EDIT, _PER_FACTOR_AGAIN = 20, 5
"""The work of making an edit, and of reading one factor of the rows that it changes."""
_MOST_CONFIRMED = 4
_MOST_READINGS, _MOST_WITH_RARER_KINDS = 5, 2


@dataclass(frozen=True)
class NearMiss:
    trial: Trial
    """The reading that fails."""
    edit: Edit
    is_evidence: bool


def near_miss(
    search: Search, readings: list[Reading], sides: tuple[int, ...], work: float = effort.NEAR_MISS
) -> NearMiss | None:
    """`sides` are those to edit. Each reading gets half of the `work` that is left, the nearest first."""
    search.trier.refill()
    nearest = sorted(filter(_is_within_reach, readings), key=lambda reading: len(reading.one_sided))
    failing = (trial for trial in map(search.trial_of, nearest) if trial.fails or trial.has_no_value)
    menders = [_Mender(search, trial) for trial in islice(failing, _MOST_READINGS)]
    if not menders:
        return None
    candidates = Candidates([mender.reading for mender in menders], sides)
    turns = [(mender, candidates.likeliest) for mender in menders]
    turns += [(mender, candidates.others) for mender in menders[:_MOST_WITH_RARER_KINDS]]
    repair = None
    for mender, tried in turns:
        mender.allowed, mender.spent = work / 2, 0
        for edit, edited, worth in islice(mender.screened(tried), _MOST_CONFIRMED):
            is_wanted = worth is Worth.EVIDENCE or repair is None
            if is_wanted and Search(search.ways, search.trier).on_some_domain(edited):
                if worth is Worth.EVIDENCE:
                    return NearMiss(mender.trial, edit, is_evidence=True)
                repair = NearMiss(mender.trial, edit, is_evidence=False)
        work -= mender.spent
    return repair


def _is_within_reach(reading: Reading) -> bool:
    """Lonely and one-sided names seldom cancel. One edit rids a step of two, or of those in one term."""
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
    def __init__(self, search: Search, trial: Trial) -> None:
        self.search, self.trial, self.reading, self.step = search, trial, trial.reading, trial.reading.step
        self.allowed = self.spent = 0.0
        self.remembered: dict = {}
        self.floats = search.trier.floats
        self.point: Values | None = None
        self.case = 0
        """The first of the reading's cases that fails at that point."""
        self.domain = [domain for domain in self.reading.domains() if domain.basis is not Basis.NARROWER][-1]
        """The narrowest that is granted, since the mended step may hold only there."""

    def screened(self, candidates: list[Candidate]) -> Iterator[tuple[Edit, Reading, Worth]]:
        """The edits after which the sides agree at a point where they now differ."""
        reading = self.reading
        by_value = reading.equates_numbers
        for candidate in self._promising(candidates):
            side, edit = candidate.side, candidate.edit
            if by_value and self.point is None and not self._find_point():
                return
            if self.spent > self.allowed:
                return
            step = replace(self.step, left=edit.side) if side == 0 else replace(self.step, right=edit.side)
            with allowance(effort.EDIT, each=effort.EDIT / 2) as account:
                try:
                    edited = self._if_it_agrees(step, side)
                except Exception:  # SymPy has many ways to refuse nonsense
                    edited = None
            self.spent += account.spent + _PER_EDIT
            if edited and (worth := worth_of(edit, reading, edited)) is not Worth.NONE:
                yield edit, edited, worth

    def _find_point(self) -> bool:
        with suppress(Unreadable), allowance(effort.GLANCE):
            for point in self._points():
                if self.trial.has_no_value:
                    self.point = point
                    return True
                for case, pair in enumerate(self.reading.tested):
                    with suppress(*NO_VALUE):
                        if not agree(self.floats, pair, point):
                            self.point, self.case = point, case
                            return True
        return False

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

    def _if_it_agrees(self, step: DocumentStep, side: int) -> Reading | None:
        reading, survey = self.reading, self.search.ways.survey
        if self.point is None:
            edited = self._read(step)
            if len(edited.lonely) > len(reading.lonely):
                return None
            claim = edited.claims(NAME, next(edited.domains()))[0]
            seen = glance(claim, self.search.trier.settings, effort.GLANCE, patience=1)
            self.spent += effort.PER_CLAIM + preparation(claim.lhs, claim.rhs)
            return edited if seen.status is Status.AGREE else None
        if reading.tested != reading.cases:
            pair = self._read(step).tested[self.case]
        else:
            reader = Reader(step.scope, survey, reading.way.taken, reading.way.picks)
            reader.remembered, reader.lower_sign = self.remembered, bool(self.case)
            try:
                pair = (
                    reader.expression(tuple(step.left) if side == 0 else self._left),
                    reader.expression(tuple(step.right) if side else self._right),
                )
            finally:
                self.spent += _PER_FACTOR_AGAIN * (reader.work + reader.searched)
        if not agree(self.floats, pair, self.point) or self._fails_elsewhere(pair):
            return None
        return self._read(step)

    def _read(self, step: DocumentStep) -> Reading:
        self.spent += effort.PER_FACTOR * self.reading.size + self.reading.parts
        edited = read(step, self.reading.way, self.search.ways.survey)
        self.spent += effort.PER_FACTOR * (edited.work - edited.size)
        return edited

    def _fails_elsewhere(self, pair: Pair) -> bool:
        """At a point of small integers, many edits agree by chance."""
        for point in islice(points(self.floats, self.domain, self.search.trier.settings.seed), _POINTS_TRIED):
            with suppress(*NO_VALUE):
                if not agree(self.floats, pair, point):
                    return True
        return False

    @functools.cached_property
    def _left(self) -> Nodes:
        return tuple(self.step.left)

    @functools.cached_property
    def _right(self) -> Nodes:
        return tuple(self.step.right)

    def _promising(self, candidates: list[Candidate]) -> Iterator[Candidate]:
        """An edit has to touch each letter that stands only once.

        It most likely touches each one-sided name too, since those seldom cancel. Other edits come after,
        and get little of the work. A side that is cheap to evaluate goes first.
        """
        step, reading = self.step, self.reading
        printed = letters([*step.left, *step.right])
        needed = {stem(name) for name in reading.lonely} & printed
        if any("_" in name for name in reading.lonely) or self._may_cancel(needed):
            needed = set()
        needed |= {stem(name) for name in reading.stray_unknowns}
        is_a_value = not all(map(free_in, reading.sides)) and not reading.has_unknowns
        odd = set() if is_a_value else reading.one_sided
        is_dear = [_is_dear(side) for side in reading.sides]
        computes = [has_operator(side) for side in reading.sides]
        possible = [each for each in candidates if not is_dear[each.side] and needed <= each.edit.touched]
        possible.sort(key=lambda each: computes[each.side])
        untouched = [sum(not _touches(each.edit, name) for name in odd) for each in possible]
        yield from (each for each, count in zip(possible, untouched, strict=True) if not count)
        self.allowed = min(self.allowed, self.spent + _SHARE_OF_UNLIKELY * self.allowed)
        for missed in sorted(set(untouched) - {0}):
            yield from (each for each, count in zip(possible, untouched, strict=True) if count == missed)

    def _may_cancel(self, lonely: set[str]) -> bool:
        """`\\sin n\\pi = 0` holds though n is lonely."""
        return sp.S.Zero in self.reading.sides and len(lonely) < 2 and has_operator(*self.reading.sides)


def _touches(edit: Edit, name: str) -> bool:
    """It changes the letter of a name such as `h_l`, or a letter of its subscript."""
    label = name.partition("_")[2]
    return not edit.touched.isdisjoint({stem(name), label, *label})


def _is_dear(side: sp.Expr) -> bool:
    """Each value takes a second or more: of nested integrals and series, or of the limit of a sequence."""
    of_sequence = any(limit.args[1].is_integer for limit in side.atoms(sp.Limit))
    return nesting(side, series=()) > 1 or of_sequence
