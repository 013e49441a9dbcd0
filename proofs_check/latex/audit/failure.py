"""A step that holds in no likely reading, with what can be found out about it. Each fact is found on
demand.
"""

import functools
from dataclasses import dataclass, replace

import sympy as sp

from proofs_check.latex.audit.hints import Diagnosis, diagnose
from proofs_check.latex.audit.repairs import NearMiss, NearMisses
from proofs_check.latex.audit.search import Search
from proofs_check.latex.audit.trials import Trial
from proofs_check.latex.audit.worth import is_long
from proofs_check.latex.claims.readings import Reading
from proofs_check.latex.claims.steps import DocumentStep
from proofs_check.latex.claims.ways import Ways, distinct
from proofs_check.latex.grammar.notes import DefinedName
from proofs_check.latex.layout.cursor import is_operator
from proofs_check.latex.layout.nodes import Nodes, walk
from proofs_check.latex.symbols.definitions import head_of
from proofs_check.latex.symbols.meanings import Standing
from proofs_check.latex.symbols.placeholders import Unknown
from proofs_check.latex.symbols.terms import ELEMENTARY, collected, free_in
from proofs_check.latex.tex.errors import Unreadable


@dataclass
class Failure:
    search: Search

    @property
    def step(self) -> DocumentStep:
        return self.search.ways.step

    @property
    def reading(self) -> Reading:
        return self.search.ways.plain

    @property
    def trial(self) -> Trial:
        return self.search.trial_of(self.reading)

    @functools.cached_property
    def diagnosis(self) -> Diagnosis:
        if not self.trial.fails_by_value or self.reading.has_unknowns:
            return Diagnosis()
        return diagnose(self.trial.failing_claims[0], self.search.trier.settings)

    @functools.cached_property
    def wrong_side(self) -> int | None:
        """In `A = B = C`, the side that is B, if A = C holds."""
        step = self.step
        if step.relation != "=":
            return None
        if step.before and self._holds(step.before[0], step.right):
            return 0
        return 1 if step.after and self._holds(step.left, step.after[0]) else None

    def _holds(self, left: Nodes, right: Nodes) -> bool:
        self.search.trier.refill()
        try:
            ways = Ways(replace(self.step, left=left, right=right))
        except Unreadable:
            return False
        trials = (self.search.trier.at_a_glance(each, next(each.domains())) for each in ways.likeliest()[:3])
        return any(trial.holds and not trial.vanishes for trial in trials)

    @functools.cached_property
    def near_miss(self) -> NearMiss | None:
        return self._near_misses.evidence()

    @property
    def repair(self) -> NearMiss | None:
        """Worth a longer search, once the step is flagged."""
        return self.near_miss or self._near_misses.repair()

    def sparing_neighbours(self, found: NearMiss) -> NearMiss:
        """In `A = B = C`, where `A = B` holds, an edit of B would break that step. One of C is better."""
        step, side = self.step, found.edit.of_side
        neighbours = step.after if side else step.before
        if not (neighbours and self._holds(neighbours[0], (step.left, step.right)[side])):
            return found
        return NearMisses(self.search, [found.trial.reading], (1 - side,)).repair() or found

    @functools.cached_property
    def _near_misses(self) -> NearMisses:
        step, ways = self.step, self.search.ways
        if step.relation != "=" and not self.reading.limit_is_stated:
            return NearMisses(self.search, [], ())
        tried = distinct([*(trial.reading for trial in self.search.first.values()), *ways.likeliest()])
        sides = (1,) if step.defines and len(step.left) <= 2 else (0, 1)
        if len(sides) > 1 and self.wrong_side is not None:
            sides = (self.wrong_side,)
        return NearMisses(self.search, list(filter(self._may_show_a_slip, tried)), sides)

    def _may_show_a_slip(self, reading: Reading) -> bool:
        is_overruled = self._introduces_anew and bool(reading.earlier_meanings)
        return reading.is_common and not is_overruled and not _only_sets_a_value(reading)

    @property
    def _introduces_anew(self) -> bool:
        """With `:=`, or after "as a second example, take". A short formula may well be like the first."""
        step = self.step
        is_marked = any(meaning.standing is Standing.MARKED for meaning in step.defines)
        return (step.introduced or is_marked) and not is_long(step.right)

    @property
    def one_sided(self) -> set[str]:
        return self.reading.one_sided

    @property
    def unknowns(self) -> list[str]:
        sides = sp.Tuple(*map(collected, self.reading.tested[0]))
        return sorted(
            {part.label for part in sides.atoms(Unknown)}
            | {part.name for part in sides.atoms(sp.MatrixSymbol)}
        )

    @property
    def all_declared(self) -> bool:
        """Every unknown was declared a function, so the step is claimed for any."""
        return (
            all(self.step.scope.kinds.get(name) == "function" for name in self.unknowns)
            and not self.one_sided
        )

    @property
    def uses_special_function(self) -> bool:
        functions = {part.func for side in self.reading.sides for part in side.atoms(sp.Function)}
        return bool(functions - {*ELEMENTARY, sp.Piecewise})

    @property
    def restates_standard(self) -> bool:
        """The name that the step would define was read as a standard one, and no text gives it
        another use.
        """
        step, head = self.step, self.step.defines[0].head
        named_side = self.reading.sides[0 if head_of(step.left) else 1]
        if (
            named_side.is_Symbol
            or isinstance(named_side, Unknown)
            or head.name.startswith("^")  # `x^{[k]}` has no standard meaning to restate
            or head.name in self.reading.notes.unvouched
        ):
            return False
        return not step.scope.has_prose or (bool(head.slots) and not self.trial.domain.open_letters)

    def guessed_names(self, reading: Reading) -> list[DefinedName]:
        """Those whose meaning at this place is not beyond doubt."""

        def is_sure(name: DefinedName) -> bool:
            meaning = name.taken
            if meaning is None or meaning.standing is Standing.DECLARED:
                return True
            alike = (each.place for each in name.candidates if each.key == meaning.key)
            rivals = {place for place in alike if place.section == meaning.place.section} - {meaning.place}
            near = (
                meaning.standing is Standing.MARKED or meaning.place.section == self.step.scope.place.section
            )
            return near and not rivals and meaning.standing is not Standing.PASSING and not meaning.is_generic

        return [name for name in reading.notes.names.values() if not is_sure(name)]


def _only_sets_a_value(reading: Reading) -> bool:
    """`a_0 = 2` after `a_0 = 1` is mended by any edit of its number, which shows nothing."""
    guessed = reading.way.solution.values or any(meaning.line for meaning in reading.notes.meanings)
    computes = any(map(is_operator, walk([*reading.step.left, *reading.step.right])))
    numbers = not computes and all(not free_in(side) for side in reading.sides)
    return (
        bool(guessed)
        and numbers
        and any(side.is_Rational and not side.has(sp.Function) for side in reading.sides)
    )
