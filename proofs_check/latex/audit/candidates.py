"""The edits of one step, in the order in which they are worth trying.

Mathematics repeats itself: most runs of a few symbols stand elsewhere too, on the other side, in the next
line or in a definition. A slip makes runs that stand nowhere else, and the edit that undoes it removes them.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import chain

from proofs_check.latex.audit.edits import KINDS, Edit, Pool, edits, letters_in
from proofs_check.latex.claims.readings import Reading
from proofs_check.latex.claims.unknowns import stem
from proofs_check.latex.layout.nodes import Nodes
from proofs_check.latex.symbols.terms import free_in

Words = tuple[str, ...]
_LENGTHS = (2, 4, 6)
_AROUND = max(_LENGTHS) - 1
_PER_WORD_TAKEN, _PER_WORD_GIVEN = 2, 1 / 2
"""What speaks against a large edit, which may mend a step by chance. One strange run counts 1."""
_MOST_TAKEN = 4
"""Words. Few slips add more, so an edit that takes more away comes last."""
_PER_ODD_NAME = 2
"""What speaks for one that touches a name which stands on one side only."""


def likeliest_first(readings: list[Reading], sides: tuple[int, ...]) -> list[Edit]:
    """Those of the `sides` of a step. The first of its `readings` is the nearest to holding."""
    step = readings[0].step
    printed = [step.left, step.right]
    names = (name for reading in readings for name in reading.notes.names.values())
    bodies = list(dict.fromkeys(meaning.body for name in names for meaning in name.candidates))
    givens = [side for given in step.earlier_equations() for side in (given.left, given.right)]
    origins = [*step.before, *step.after, *bodies, *givens]
    hidden = sorted({x.name for reading in readings for side in reading.sides for x in free_in(side)})
    pool = Pool.of(printed, origins, [*hidden, *(node.text for node in letters_in([*chain(*origins)]))])
    runs = Counter(run for row in (*printed, *origins) for run in _runs(_Text(row).words))
    odd = [_letters_of(name) for name in readings[0].one_sided]
    scored = []
    for side in sorted(sides, reverse=True):  # the right is the later, and so wins a tie
        text = _Text(printed[side])
        for kind, commonness in KINDS.items():
            for edit in edits(side, printed[side], kind, pool):
                touched = sum(not name.isdisjoint(edit.touched) for name in odd)
                scored.append((commonness + _PER_ODD_NAME * touched + text.gain(edit, runs), edit))
    return [edit for _, edit in sorted(scored, key=lambda pair: -pair[0])]


def _letters_of(name: str) -> set[str]:
    """The letter of a name such as `h_l`, and those of its subscript."""
    label = name.partition("_")[2]
    return {stem(name), label, *label}


class _Text:
    """The symbols of a row in their printed order, with marks for what encloses them."""

    def __init__(self, row: Nodes) -> None:
        self._written: list[str] = ["{"]
        self._spans: dict[int, tuple[int, int]] = {}
        self._write(row)
        self.words = (*self._written, "}")

    def _write(self, row: Nodes) -> None:
        words = self._written
        for node in row:
            start = len(words)
            words.append(node.text)
            if node.parts or node.sub or node.sup:
                for mark, inner in (*(("{", part) for part in node.parts), ("_", node.sub), ("^", node.sup)):
                    if inner:
                        words.append(mark)
                        self._write(inner)
                        words.append("}")
            self._spans[id(node)] = start, len(words)

    def gain(self, edit: Edit, runs: Counter[Words]) -> float:
        """How many runs that stand nowhere else the edit removes, less those it makes, and less its size."""
        words, new = self.words, _Text(edit.change.new).words[1:-1]
        start, end = self._spans[id(edit.old[0])][0], self._spans[id(edit.old[-1])][1]
        while new and start < end and new[0] == words[start]:
            start, new = start + 1, new[1:]
        while new and start < end and new[-1] == words[end - 1]:
            end, new = end - 1, new[:-1]
        if end - start > _MOST_TAKEN:
            return -math.inf
        before, after = words[max(start - _AROUND, 0) : start], words[end : end + _AROUND]
        removed = sum(runs[run] == 1 for run in _runs_over(before, words[start:end], after))
        made = sum(run not in runs for run in _runs_over(before, new, after))
        return removed - made - _PER_WORD_TAKEN * (end - start) - _PER_WORD_GIVEN * len(new)


def _runs(words: Words) -> Iterator[Words]:
    return (words[start : start + n] for n in _LENGTHS for start in range(len(words) - n + 1))


def _runs_over(before: Words, middle: Words, after: Words) -> list[Words]:
    """Those that hold a word of `middle`, or the gap if it is empty."""
    words, start, end = before + middle + after, len(before), len(before) + len(middle)
    return [
        words[first : first + n]
        for n in _LENGTHS
        for first in range(max(start - n + 1, 0), min(end, len(words) - n + 1))
    ]
