"""The edits of one step, in the order in which they are worth trying."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, product

from proofs_check.latex.audit.edits import COMMON_KINDS, RARER_KINDS, Edit, Pool, edits, letters_in
from proofs_check.latex.claims.readings import Reading
from proofs_check.latex.layout.nodes import Nodes
from proofs_check.latex.symbols.terms import free_in

Phrase = tuple[str, str, str]
_LONGEST_SMALL = 4


@dataclass(frozen=True)
class Candidate:
    side: int
    edit: Edit


class Candidates:
    """Of the `sides` of a step, for all its `readings`. The right side comes first, being the later."""

    def __init__(self, readings: list[Reading], sides: tuple[int, ...]) -> None:
        step = readings[0].step
        self._printed, self._sides = (step.left, step.right), sorted(sides, reverse=True)
        bodies = dict.fromkeys(meaning.body for reading in readings for meaning in reading.notes.meanings)
        origins = [*step.before[:1], *step.after[:1], *bodies]
        hidden = sorted({x.name for reading in readings for side in reading.sides for x in free_in(side)})
        others = [*hidden, *(node.text for node in letters_in([*step.chain, *chain(*bodies)]))]
        self._pool = Pool.of(list(self._printed), origins, others)
        self._phrases = {each for row in (*self._printed, *origins) for each in _phrases(_words(row))}
        self.likeliest: list[Candidate] = []
        self.others: list[Candidate] = []
        self._sort()

    def _sort(self) -> None:
        """Most slips are made in copying. Undoing one leaves no three symbols in a row that are new."""
        seen = set()
        common: list[Candidate] = []
        for kind, side in product((*COMMON_KINDS, *RARER_KINDS), self._sides):
            for edit in edits(self._printed[side], kind, self._pool):
                words = _words(edit.side)
                if not words or (side, words) in seen:
                    continue
                seen.add((side, words))
                if self._phrases.issuperset(_phrases(words)):
                    self.likeliest.append(Candidate(side, edit))
                else:
                    (common if kind in COMMON_KINDS else self.others).append(Candidate(side, edit))
        self.likeliest += common
        self.likeliest.sort(key=lambda each: _is_large(each.edit))


def _is_large(edit: Edit) -> bool:
    """It comes after the others, since it may mend a step by chance, and absurdly."""
    taken_or_given = edit.change.other if edit.change.new else edit.old
    return len(_words(taken_or_given)) > _LONGEST_SMALL


def _words(row: Nodes) -> tuple[str, ...]:
    """The symbols in their printed order, with marks for what encloses them."""
    words: list[str] = []

    def write(nodes: Nodes) -> None:
        for node in nodes:
            words.append(node.text)
            if node.parts or node.sub or node.sup:
                for mark, inner in (*(("{", part) for part in node.parts), ("_", node.sub), ("^", node.sup)):
                    if inner:
                        words.append(mark)
                        write(inner)
                        words.append("}")

    write(row)
    return tuple(words)


def _phrases(words: tuple[str, ...]) -> Iterator[Phrase]:
    return zip(words, words[1:], words[2:], strict=False)
