"""The search for a near miss: a small edit after which a step holds. It is what marks a failure as a slip."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import sympy as sp

from proofs_check.latex.audit import effort
from proofs_check.latex.audit.candidates import likeliest_first
from proofs_check.latex.audit.edits import Edit
from proofs_check.latex.audit.search import Search
from proofs_check.latex.audit.sieve import Sieve
from proofs_check.latex.audit.trials import Trial, is_beyond_a_guess
from proofs_check.latex.audit.worth import Worth, worth_of
from proofs_check.latex.claims.readings import Reading
from proofs_check.latex.claims.unknowns import lonely_values, stem
from proofs_check.latex.layout.nodes import letters
from proofs_check.latex.symbols.terms import free_in, has_operator

_MENDED_AT_ONCE = 2
_MOST_READINGS, _MOST_CONFIRMED = 4, 4
_LIKELIEST = 8
"""So many edits are tried whatever letters they touch."""
_WORTH_A_GLANCE = 4
"""So many are tried even where there are no rough values."""


@dataclass(frozen=True)
class NearMiss:
    trial: Trial
    """The reading that fails."""
    edit: Edit
    edited: Reading


@dataclass
class _Queue:
    """The edits of one side in one reading."""

    sieve: Sieve
    edits: deque[tuple[int, Edit]]
    """Each with its place among all edits of the step, from 0 for the likeliest."""
    rank: int
    """Of the reading, from 1 for the nearest."""
    spent: float
    """It starts at about the cost of one edit, so that the cheap queues have their turns first."""

    @property
    def lateness(self) -> float:
        return self.spent * self.rank * (self.edits[0][0] + _LIKELIEST)


class NearMisses:
    """The search among the edits of `sides`, in the `readings` that come nearest to holding."""

    def __init__(self, search: Search, readings: list[Reading], sides: tuple[int, ...]) -> None:
        self.search = search
        search.trier.refill()
        nearest = sorted(filter(_is_within_reach, readings), key=lambda reading: len(reading.one_sided))
        self._trials = list(islice(filter(_can_be_mended, map(search.trial_of, nearest)), _MOST_READINGS))
        ranked = likeliest_first([trial.reading for trial in self._trials], sides) if self._trials else []
        self._queues: list[_Queue] = []
        for rank, trial in enumerate(self._trials, 1):
            sieve, possible = Sieve(search, trial), _possible_in(trial.reading, ranked)
            handicap = sum(seen.work for _, seen in trial.claims) + trial.reading.parts
            for side in reversed(sides):
                edits = deque((place, edit) for place, edit in possible if edit.of_side == side)
                self._queues.append(_Queue(sieve, edits, rank, handicap))
        self._weak: list[NearMiss] = []

    def evidence(self) -> NearMiss | None:
        """An edit that marks the step as a slip."""
        is_close = any(_stands_on_its_own(trial.reading) for trial in self._trials[:1])
        return self._confirmed(self._telling(effort.CLOSE_MISS if is_close else effort.NEAR_MISS))

    def repair(self) -> NearMiss | None:
        """For a step that is flagged on other grounds. The search goes on where `evidence` left it."""
        return self._confirmed(self._telling(effort.REPAIR)) or self._confirmed(self._weak)

    def _telling(self, work: float) -> Iterator[NearMiss]:
        """The queues take turns, so that a dear side or reading starves no other."""
        while work > 0 and (waiting := [queue for queue in self._queues if queue.edits]):
            queue = min(waiting, key=lambda queue: queue.lateness)
            (place, edit), trial = queue.edits.popleft(), queue.sieve.trial
            edited, cost = queue.sieve.mended(edit, is_likely=place < _WORTH_A_GLANCE)
            queue.spent, work = queue.spent + cost, work - cost
            worth = worth_of(edit, trial.reading, edited) if edited else Worth.NONE
            if edited and worth is Worth.EVIDENCE:
                yield NearMiss(trial, edit, edited)
            elif edited and worth is Worth.REPAIR:
                self._weak.append(NearMiss(trial, edit, edited))

    def _confirmed(self, candidates: Iterable[NearMiss]) -> NearMiss | None:
        self.search.trier.refill()
        for candidate in islice(candidates, _MOST_CONFIRMED):
            search = Search(self.search.ways, self.search.trier)
            if search.on_some_domain(candidate.edited):
                return candidate
            if not search.trial_of(candidate.edited).fails:  # no other edit would be confirmed in it either
                self._queues = [queue for queue in self._queues if queue.sieve.trial is not candidate.trial]
        return None


def _can_be_mended(trial: Trial) -> bool:
    """It is wrong, and an edit of it could be checked."""
    return (trial.fails or trial.has_no_value) and not is_beyond_a_guess(trial.reading, trial.domain)


def _stands_on_its_own(reading: Reading) -> bool:
    """It rests on no earlier line, and its sides have all but the same names. It is the likelier a slip."""
    return not (reading.way.picks or reading.way.solution.values) and len(reading.one_sided) <= 1


def _is_within_reach(reading: Reading) -> bool:
    """Lonely and one-sided names seldom cancel. One edit rids a step of a few, or of those in one term."""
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
    if len(stray) + len(reading.lonely) <= 2 * _MENDED_AT_ONCE:  # one that is not lonely counts half
        return True
    terms = (
        term for side in reading.sides if len(side.args) > 2 for term in sp.Add.make_args(side) if side.is_Add
    )
    return not reading.step.defines and any(stray <= {x.name for x in free_in(term)} for term in terms)


def _possible_in(reading: Reading, ranked: list[Edit]) -> list[tuple[int, Edit]]:
    needed = _to_be_touched(reading)
    return [(n, edit) for n, edit in enumerate(ranked) if n < _LIKELIEST or needed <= edit.touched]


def _to_be_touched(reading: Reading) -> set[str]:
    """The letters that stand only once, and the unknowns that stand on one side only."""
    step = reading.step
    lonely = {stem(name) for name in reading.lonely} & letters([*step.left, *step.right])
    may_cancel = sp.S.Zero in reading.sides and len(lonely) < 2 and has_operator(*reading.sides)
    if may_cancel or any("_" in name for name in reading.lonely):  # an integral of sin nt may be 0
        lonely = set()
    return lonely | {stem(name) for name in reading.stray_unknowns}
