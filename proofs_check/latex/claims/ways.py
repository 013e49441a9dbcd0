"""The ways to read a step: which meanings its names take, how its ambiguities go, and what it may follow
from.
"""

import functools
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import sympy as sp

from proofs_check.latex.claims import termwise
from proofs_check.latex.claims.matrices import has_matrices
from proofs_check.latex.claims.readings import Reading, Solution, Way, read
from proofs_check.latex.claims.steps import DocumentStep, Equation
from proofs_check.latex.claims.unknowns import occurrences
from proofs_check.latex.grammar.notes import DefinedName
from proofs_check.latex.grammar.survey import Survey
from proofs_check.latex.layout.nodes import letters
from proofs_check.latex.symbols.ambiguities import TERM_BY_TERM
from proofs_check.latex.symbols.meanings import Standing
from proofs_check.latex.symbols.placeholders import Unknown
from proofs_check.latex.symbols.scope import MAX_CANDIDATES
from proofs_check.latex.symbols.terms import collected, free_in, with_part
from proofs_check.latex.tex.errors import Unreadable
from proofs_check.sampling.solving import solutions

MAX_COMBINED = 5
"""Up to this many ambiguities are tried in every combination, and more only one at a time."""
_MAX_SINGLE = 40
_MAX_WITH_RARE = 3
"""Among more ambiguities than this, the rare readings are tried only one at a time."""
_MOST_VARIATIONS = 10
"""Of the meanings of a step's names."""
_MOST_READ = 1500
"""Factors, for unfolding one reading, and for all variations."""
_LARGEST_GUESS = 250
"""Factors. A reading that guessed definitions have made larger is not unfolded further, and hardly varied."""
_LARGEST_COMBINED = 60
"""Factors. In a larger reading with unknown functions, ambiguities are tried only one at a time."""
_UNKNOWNS_TRIED = 2


def _lasts(name: DefinedName) -> bool:
    return name.candidates[0].standing is not Standing.PASSING


def _is_one_sided(name: DefinedName) -> bool:
    """Then the step cannot hold whatever the name means."""
    return len(name.sides) == 1


def _turn(name: DefinedName) -> tuple[bool, bool, int]:
    """Special values come last, since the other definitions may bring their letters to the other side.

    So may those of a later section bring the names of an earlier one.
    """
    nearest = name.candidates[0]
    return nearest.is_special_case, name.loose, -nearest.place.section if _is_one_sided(name) else 0


class Ways:
    """Raises `Unreadable` if the step cannot be read even with all its names left unknown."""

    def __init__(self, step: DocumentStep) -> None:
        self.step, self.survey = step, Survey(step.chain)
        self._known: dict[tuple, Reading] = {}
        self.bare = self.read(Way())
        """With no definition unfolded."""

    def read(self, way: Way) -> Reading:
        key = (tuple(sorted(way.picks.items())), way.taken, way.solution)
        if key not in self._known:
            self._known[key] = read(self.step, way, self.survey)
        return self._known[key]

    def _unfolded(self, reading: Reading, wanted: Callable[[DefinedName], bool]) -> Reading:
        """With every name that is `wanted` in its nearest meaning, and so on for the names in those."""
        before = self._work
        while not self._introduces_a_name and self._work - before <= _MOST_READ:
            if reading.size > _LARGEST_GUESS:
                break
            picks = reading.way.picks
            names = reading.notes.names.items()
            pending = {
                key: name for key, name in names if key not in picks and not name.taken and wanted(name)
            }
            first = min(map(_turn, pending.values()), default=None)
            more = {key: 0 for key, name in pending.items() if _turn(name) == first}
            if not more:
                return reading
            further = self._with(reading, more) or self._with(reading, dict.fromkeys(pending, 0))
            if further is None:
                return reading
            reading = further
        return reading

    def _with(self, reading: Reading, picks: dict[str, int]) -> Reading | None:
        """None if that cannot be read, as when only some of a product's matrices have got their shapes."""
        try:
            return self.read(replace(reading.way, picks={**reading.way.picks, **picks}))
        except Unreadable:
            return None

    @property
    def _work(self) -> int:
        return sum(reading.work for reading in self._known.values())

    @functools.cached_property
    def _introduces_a_name(self) -> bool:
        """Nothing before it speaks of the name that it defines, so no other definition can make it hold."""
        step, names = self.step, self.bare.notes.names.values()
        if not step.defines or not any(
            side.is_Symbol or isinstance(side, Unknown) for side in self.bare.sides
        ):
            return False
        own = step.defines[0].head.name
        meanings = [meaning for name in names for meaning in name.candidates]
        spoken_of = {meaning.head.name for meaning in meanings}.union(
            *map(step.scope.letters_behind, meanings),
            *(letters([*given.left, *given.right]) for given in step.earlier_equations()),
        )
        return own not in spoken_of

    @functools.cached_property
    def plain(self) -> Reading:
        """What the step says on its face: lasting definitions are unfolded, and passing ones are not."""
        return self._unfolded(self.bare, _lasts)

    @functools.cached_property
    def needed(self) -> Reading:
        return self._unfolded(self.bare, _is_one_sided)

    def likeliest(self) -> list[Reading]:
        """Those that unfold least come first: they cost less, and what holds for any value holds for the
        true one.
        """
        return distinct(
            [
                self._unfolded(self.bare, lambda name: _is_one_sided(name) and _lasts(name)),
                self.needed,
                self.plain,
                self._unfolded(self.needed, lambda name: _is_one_sided(name) or _lasts(name)),
                self._unfolded(self.plain, lambda name: not name.fixes_a_kept_letter),
            ]
        )

    def worth_varying(self, *readings: Reading) -> list[Reading]:
        return [each for each in distinct(readings) if each.size <= max(_LARGEST_GUESS, self.bare.size)]

    def term_by_term(self) -> Iterator[Reading]:
        """Cheap readings that hold if the step only rearranges what stands under integrals and series."""
        for reading in self.likeliest():
            if reading.equates_numbers and not reading.differentiated and termwise.applies(reading.sides):
                with suppress(Unreadable):
                    yield self.read(replace(reading.way, taken=(*reading.way.taken, TERM_BY_TERM)))

    def other_meanings(self) -> Iterator[Reading]:
        """Each departs from a likely reading in one name: the next nearest meanings first."""
        changes: list[tuple[int, Reading, str, int | None]] = []
        for start in distinct([self.needed, self.plain]):
            within_reach = start if self.worth_varying(start) else self.bare
            for key, name in start.notes.names.items():
                if key not in within_reach.notes.names:
                    continue
                if not name.taken:
                    changes.append((1 if _is_one_sided(name) else MAX_CANDIDATES, start, key, 0))
                elif name.taken.standing is not Standing.DECLARED:
                    changes += [(pick, start, key, pick) for pick in range(1, len(name.candidates))]
                    changes += [] if _is_one_sided(name) else [(2, start, key, None)]
        yield self.bare
        before = self._work
        for _, start, key, pick in sorted(changes, key=lambda change: change[0])[:_MOST_VARIATIONS]:
            if self._introduces_a_name or self._work - before > _MOST_READ:
                return
            with suppress(Unreadable):
                changed = self.read(replace(start.way, picks={**start.way.picks, key: pick}))
                yield self._unfolded(changed, _is_one_sided)

    def alternatives(self, first: Reading) -> Iterator[Reading]:
        """The other readings of its ambiguities, those with the fewest departures first."""
        choices = dict(first.notes.choices)
        is_a_guess = first.has_unknowns and "function" not in self.step.scope.kinds.values()
        for size in range(1, 2 if is_a_guess and first.size > _LARGEST_COMBINED else MAX_COMBINED + 1):
            pool = sorted(choices, key=lambda choice: not choices[choice])[:_MAX_SINGLE]
            if is_a_guess or (size > 1 and len(pool) > _MAX_WITH_RARE):
                pool = [choice for choice in pool if choices[choice]]
            if size > 1 and len(pool) > MAX_COMBINED:
                continue
            for taken in combinations(pool, size):
                try:
                    reading = self.read(replace(first.way, taken=(*first.way.taken, *taken)))
                except Unreadable:
                    continue
                choices |= reading.notes.choices
                reading.notes.choices = choices
                yield reading

    def consequences(self, start: Reading, is_given: Callable[[Reading], bool]) -> Iterator[Reading]:
        """`start` at points that satisfy one earlier equation, and then more and more of them.

        `is_given` tells an equation that is no identity, which alone says something of its unknowns.
        """
        introduces = any(each.standing is Standing.MARKED or each.explains for each in self.step.defines)
        if introduces or not start.equates_numbers:
            return
        own = occurrences(start.sides).keys()
        earlier = self.step.earlier_equations()
        givens = [reading for equation in earlier if (reading := self._given(equation, start.way))]
        givens = [given for given in givens if own & occurrences(given.sides).keys() and is_given(given)]
        for given in givens:
            for solution in _solved(given, start, Solution()):
                with suppress(Unreadable):
                    yield self.read(replace(start.way, solution=solution))
        together = Solution()
        for given in givens:
            together = next(_solved(given, start, together), together)
            if len(together.values) > 1:
                with suppress(Unreadable):
                    yield self.read(replace(start.way, solution=together))

    def _given(self, equation: Equation, way: Way) -> Reading | None:
        chain = [*equation.left, *equation.right]
        if len(chain) == 3 and chain[0] == chain[1]:  # u = u(x)
            return None
        earlier = replace(self.step, left=equation.left, right=equation.right, chain=chain, relation="=")
        try:
            reading = read(replace(earlier, line=equation.line), way)
        except Unreadable:
            return None
        usable = len(reading.cases) == 1 and not reading.remarks and not has_matrices(reading.cases[0])
        return reading if usable and not reading.notes.strangers and reading.size <= _LARGEST_GUESS else None


def distinct(readings: Iterable[Reading]) -> list[Reading]:
    """The first of each group that says the same."""
    kept: dict[str, Reading] = {}
    for reading in readings:
        kept.setdefault(reading.fingerprint, reading)
    return list(kept.values())


def _solved(given: Reading, start: Reading, before: Solution) -> Iterator[Solution]:
    """`before`, and the given equation solved for one more unknown that the step holds."""
    left, right = (collected(before.applied(side)) for side in given.sides)
    sides = [collected(before.applied(side)) for side in start.sides]
    counts = occurrences([left, right])
    wanted = set(_unknowns_in(*sides))
    shared = [atom for atom in _unknowns_in(left, right) if atom in wanted]
    x, tried = sp.Dummy("x"), 0
    for atom in sorted(
        shared, key=lambda atom: (atom.is_Symbol, sp.Tuple(left, right).count(atom), str(atom))
    ):
        if any(
            atom in part.args[1].args[:1]
            for side in (left, right, *sides)
            for part in side.atoms(sp.Derivative)
        ):
            continue
        first, second = (collected(with_part(side, atom, x)) for side in (left, right))
        values = [value for value in solutions(first, second, x) if not value.has(sp.zoo, sp.nan, x)]
        if len(counts) > 1:  # a factor that vanishes says nothing of the others
            values = [value for value in values if value != 0 or {left, right} == {atom, sp.S.Zero}]
        if atom.is_Symbol and all(atom in free_in(side) for side in sides):  # it was not put in
            values = [value for value in values if not value.is_Rational]
        for value in values:
            yield Solution((*before.values, (atom, value)), (*before.lines, given.step.line))
        tried += bool(values)
        if tried >= _UNKNOWNS_TRIED:
            return


def _unknowns_in(*sides: sp.Expr) -> list[sp.Expr]:
    """Free letters, and values of unknown functions and of their derivatives."""
    found: list[sp.Expr] = []
    for side in sides:
        free = free_in(side)
        derivatives = [part for part in side.atoms(sp.Derivative, sp.Subs) if part.has(Unknown)]
        found += [x for x in free if type(x) is sp.Symbol]
        found += [part for part in (*derivatives, *side.atoms(Unknown)) if free_in(part) <= free]
    return list(dict.fromkeys(found))
