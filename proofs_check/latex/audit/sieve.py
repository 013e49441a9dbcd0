"""Sifts the edits of a reading that fails, by its rough values where it has any."""

import functools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice, takewhile

import sympy as sp

from numerics.support.effort import allowance
from proofs_check.checking.glance import glance, preparation
from proofs_check.checking.outcome import Status
from proofs_check.latex.audit import effort
from proofs_check.latex.audit.edits import Edit
from proofs_check.latex.audit.floats import Values
from proofs_check.latex.audit.rough import exact
from proofs_check.latex.audit.screen import NO_VALUE, agree, points
from proofs_check.latex.audit.search import Search
from proofs_check.latex.audit.trials import NAME, Trial
from proofs_check.latex.claims.domains import Basis, StepDomain
from proofs_check.latex.claims.expansions import Pair
from proofs_check.latex.claims.readings import Reading, read
from proofs_check.latex.claims.steps import DocumentStep
from proofs_check.latex.grammar.reader import Reader
from proofs_check.latex.tex.errors import Unreadable
from proofs_check.sampling.domain import Domain
from proofs_check.sampling.generic import generic_points
from proofs_check.sampling.instance import numbers_of
from proofs_check.sampling.window import Window

_POINTS_TRIED = 4
_PER_EDIT, _PER_FACTOR_AGAIN = 20, 8
"""The work of making an edit, and of reading one factor of the rows that it changes."""


class Sieve:
    def __init__(self, search: Search, trial: Trial) -> None:
        self.search, self.trial, self.reading, self.step = search, trial, trial.reading, trial.reading.step
        self.remembered: dict = {}
        self.floats = search.trier.floats
        self._uncounted = 0.0
        """For the present edit: all that no evaluation counts."""

    def mended(self, edit: Edit, is_likely: bool) -> tuple[Reading | None, float]:
        """The edited reading, if its sides agree where they now differ; and the work of finding out."""
        is_blind = self._failure is None and self.reading.equates_numbers and not is_likely
        if is_blind and self._computed is None:
            return None, 0
        self._uncounted = _PER_EDIT
        with allowance(effort.EDIT, each=effort.EDIT / 2) as account:
            try:
                edited = (
                    self._if_it_gives_the_other_side(edit)
                    if is_blind
                    else self._if_it_agrees(edit, is_likely)
                )
            except Exception:  # SymPy has many ways to refuse nonsense
                edited = None
        return edited, account.spent + self._uncounted

    @functools.cached_property
    def domain(self) -> StepDomain:
        """The narrowest that is granted, since the mended step may hold only there."""
        *_, last = takewhile(lambda domain: domain.basis is not Basis.NARROWER, self.reading.domains())
        return last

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

    @functools.cached_property
    def _computed(self) -> tuple[Values, list[sp.Expr]] | None:
        """A point and both sides there, in earnest, for mending a side beside one with no rough value."""
        reading = self.reading
        if reading.way.picks or reading.has_unknowns or reading.tested != reading.cases:
            return None
        with suppress(StopIteration, *NO_VALUE), allowance(effort.EDIT):
            point = next(self._points())
            return point, [exact(self.floats.by_evaluator(side, point)) for side in reading.cases[0]]
        return None

    def _if_it_gives_the_other_side(self, edit: Edit) -> Reading | None:
        assert self._computed
        point, values = self._computed
        pair = self._sides(edit, 0)[0], values[1 - edit.of_side]
        return self._read(_edited(self.step, edit)) if agree(self.floats, pair, point) else None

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

    def _if_it_agrees(self, edit: Edit, is_likely: bool) -> Reading | None:
        """Where there are no rough values, a likely edit gets a glance."""
        step = _edited(self.step, edit)
        if self._failure:
            point, case = self._failure
            pair = self._sides(edit, case)
            try:
                is_mended = agree(self.floats, pair, point) and not self._fails_elsewhere(pair)
                return self._read(step) if is_mended else None
            except NO_VALUE:
                if not is_likely:
                    return None
        edited = self._read(step)
        if len(edited.lonely) > len(self.reading.lonely):
            return None
        claim = edited.claims(NAME, next(edited.domains()))[0]
        seen = glance(claim, self.search.trier.settings, effort.GLANCE, patience=1)
        self._uncounted += (
            effort.PER_CLAIM + effort.PER_PART * edited.parts + preparation(claim.lhs, claim.rhs)
        )
        return edited if seen.status is Status.AGREE else None

    def _sides(self, edit: Edit, case: int) -> Pair:
        reading = self.reading
        if reading.tested != reading.cases:
            return self._read(_edited(self.step, edit)).tested[case]
        reader = Reader(self.step.scope, self.search.ways.survey, reading.way.taken, reading.way.picks)
        reader.remembered, reader.lower_sign = self.remembered, bool(case)
        try:
            return reader.expression(edit.side), reading.cases[case][1 - edit.of_side]
        finally:
            self._uncounted += _PER_FACTOR_AGAIN * (reader.work + reader.searched)

    def _read(self, step: DocumentStep) -> Reading:
        self._uncounted += effort.PER_FACTOR * self.reading.size + self.reading.parts
        edited = read(step, self.reading.way, self.search.ways.survey)
        self._uncounted += effort.PER_FACTOR * (edited.work - edited.size)
        return edited

    def _fails_elsewhere(self, pair: Pair) -> bool:
        """At a point of small integers, many edits agree by chance."""
        for point in islice(points(self.floats, self.domain, self.search.trier.settings.seed), _POINTS_TRIED):
            with suppress(*NO_VALUE):
                if not agree(self.floats, pair, point):
                    return True
        return False


def _edited(step: DocumentStep, edit: Edit) -> DocumentStep:
    return replace(step, right=edit.side) if edit.of_side else replace(step, left=edit.side)
