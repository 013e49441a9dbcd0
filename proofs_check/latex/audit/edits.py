"""The small edits of a formula that undo the slips that authors make."""

import functools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from proofs_check.latex.layout.cursor import is_d, is_operator
from proofs_check.latex.layout.nodes import DOTS, SIGNS, Node, Nodes, is_relation, letters, spell, split, walk
from proofs_check.latex.symbols.meanings import INDEX_LETTERS
from proofs_check.latex.tex.spelling import GREEK

_OPPOSITE = {"+": "-", "-": "+", "\\pm": "\\mp", "\\mp": "\\pm"}
_TWINS = {"\\sin": "\\cos", "\\sinh": "\\cosh", "\\tan": "\\cot", "\\arcsin": "\\arccos"}
_TWINS |= {second: first for first, second in _TWINS.items()}
_PLUS, _MINUS, _ONE, _TWO = Node("symbol", "+"), Node("symbol", "-"), Node("number", "1"), Node("number", "2")
_THREE = Node("number", "3")
_HALF = Node("command", "\\frac", ((_ONE,), (_TWO,)))
_PI = Node("letter", "pi")
_MOST_LETTERS, _MOST_TERMS, _MOST_NAMES = 14, 16, 40


class Change(NamedTuple):
    """`row[start:end]` becomes `new`."""

    start: int
    end: int
    new: tuple[Node, ...]
    template: str
    """The new source. `OLD` stands for the old, and `OTHER` for that of `other`."""
    other: tuple[Node, ...] = ()
    bare: bool = False
    """It changes a node but not its scripts."""


@dataclass(eq=False)
class Edit:
    of_side: int
    row: Nodes
    """The innermost row that it changes, as it was."""
    change: Change
    in_side: Callable[[tuple[Node, ...]], tuple[Node, ...]]
    """The whole side, with another row in the place of that one."""

    @property
    def old(self) -> tuple[Node, ...]:
        return tuple(self.row[self.change.start : self.change.end])

    @property
    def new_row(self) -> tuple[Node, ...]:
        return (*self.row[: self.change.start], *self.change.new, *self.row[self.change.end :])

    @functools.cached_property
    def side(self) -> tuple[Node, ...]:
        """The whole side after it."""
        return self.in_side(self.new_row)

    @functools.cached_property
    def touched(self) -> set[str]:
        """The letters that it takes away or brings in."""
        before, after = (
            [node.text for node in walk(nodes) if node.kind == "letter"]
            for nodes in (self.old, self.change.new)
        )
        return {name for name in {*before, *after} if before.count(name) != after.count(name)}


@dataclass(frozen=True)
class Pool:
    """What an edit may bring in."""

    letters: list[Node]
    terms: list[tuple[Node, ...]]
    names: list[Node]
    """Letters with their subscripts."""

    @staticmethod
    def of(sides: list[Nodes], origins: list[Nodes], others: Iterable[str]) -> "Pool":
        """The letters of the sides, `others` that bear on the step, and pi; and the terms of the sides, and
        of the `origins` that they may have been copied from.
        """
        own = [node for side in sides for node in side]
        terms = [term for formula in (*sides, *origins) for term in _terms_in(formula)]
        longer = [term for term in dict.fromkeys(terms) if len(list(walk(term))) > 1]
        plain = [Node("letter", name) for name in others if len(name) == 1 or f"\\{name}" in GREEK]
        found = letters_in([*own, *plain])[:_MOST_LETTERS]
        nodes = (node for formula in (*sides, *origins) for node in walk(formula))
        names = dict.fromkeys(
            node.but(sup=None, primes=0) for node in nodes if node.kind == "letter" and node.sub
        )
        return Pool(letters_in([*found, _PI]), longer[:_MOST_TERMS], list(names)[:_MOST_NAMES])


def _terms_in(formula: Nodes) -> list[tuple[Node, ...]]:
    rows = [formula, *(part for node in walk(formula) for part in node.parts)]
    return [tuple(term) for row in rows if len(parts := split(row, *SIGNS)) > 1 for term in parts]


Kind = Callable[[Nodes, int, Pool], Iterator[Change]]
"""The changes at one place of a row."""


def _starts_term(row: Nodes, place: int) -> bool:
    node = row[place]
    opens = not place or row[place - 1].is_symbol(*SIGNS, ",", ";") or is_relation(row[place - 1])
    return opens and not node.is_symbol(*SIGNS, DOTS) and node.kind != "word"


def _term_end(row: Nodes, place: int) -> int:
    ends = (
        index
        for index in range(place + 1, len(row))
        if row[index].is_symbol(*SIGNS, ",", ";") or is_relation(row[index])
    )
    return next(ends, len(row))


def _renamed(row: Nodes, place: int, text: str, typed: str = "", other: tuple[Node, ...] = ()) -> Change:
    return Change(place, place + 1, (row[place].but(text=text),), typed or text, other, bare=True)


def _signs(row: Nodes, place: int, pool: Pool) -> Iterator[Change]:
    node = row[place]
    if node.is_symbol("-") and not place and len(row) > 1:
        yield Change(0, 1, (), "")
    elif node.is_symbol(*_OPPOSITE) and len(row) > 1:
        yield _renamed(row, place, _OPPOSITE[node.text])


def _missing_signs(row: Nodes, place: int, pool: Pool) -> Iterator[Change]:
    node, signed = row[place], place and row[place - 1].is_symbol(*SIGNS)
    if (
        _starts_term(row, place)
        and node.text != "0"
        and not signed
        and not any(map(is_relation, row[place:]))
    ):
        yield Change(place, place + 1, (_MINUS, node), "-OLD")


def _numbers(row: Nodes, place: int, pool: Pool) -> Iterator[Change]:
    if row[place].kind == "number" and row[place].text.isdigit():
        n = int(row[place].text)
        near = dict.fromkeys([n - 1, n + 1, 2 * n, n // 2 if n % 2 == 0 else n, 0 if n == 2 else n])
        beside = [*row[max(place - 1, 0) : place], *row[place + 1 : place + 2]]
        # A term or a factor too many is left to `_extra`.
        may_vanish = is_relation(row[place - 1]) or all(node.is_symbol(",", ";") for node in beside)
        is_factor = not row[place].scripted and any(x.kind != "symbol" for x in row[place + 1 : place + 2])
        least = 0 if may_vanish else 2 if is_factor and n else 1
        yield from (_renamed(row, place, str(m)) for m in near if m != n and m >= least)


def _other_numbers(row: Nodes, place: int, pool: Pool) -> Iterator[Change]:
    if row[place].kind == "number" and row[place].text.isdigit():
        n = int(row[place].text)
        further = {*range(1, 10), n - 2, n + 2} - {n, n - 1, n + 1, 2 * n, n / 2}
        yield from (_renamed(row, place, str(m)) for m in sorted(further, key=lambda m: abs(m - n)) if m > 0)


def _powers(row: Nodes, place: int, pool: Pool) -> Iterator[Change]:
    node = row[place]
    if node.sup and len(node.sup) == 1 and not is_operator(node):
        yield Change(place, place + 1, (node.but(sup=None),), "BASE")
    elif node.sup is None and (node.kind in ("letter", "fence") or node.text in _TWINS) and not is_d(node):
        yield Change(place, place + 1, (node.but(sup=(_TWO,)),), "OLD^2")


def _letters(row: Nodes, place: int, pool: Pool) -> Iterator[Change]:
    node = row[place]
    if node.is_symbol(*_TWINS):
        yield _renamed(row, place, _TWINS[node.text])
    if node.kind == "letter" and not is_d(node) and not _is_bound_here(row, place):
        yield from _other_letters(row, place, pool)


def _names(row: Nodes, place: int, pool: Pool) -> Iterator[Change]:
    """One subscript for another: `K_{01}` for `K_{00}`, or a misspelt `A_{kite}`."""
    node = row[place]
    for name in pool.names if node.kind == "letter" and node.sub and not node.sup and not node.primes else ():
        is_other = sorted(spell(name.sub or ())) != sorted(spell(node.sub or ()))  # u_{xy} may equal u_{yx}
        if name.text == node.text and is_other:
            yield Change(place, place + 1, (name,), "OTHER", (name,))


def _indices(row: Nodes, place: int, pool: Pool) -> Iterator[Change]:
    """The wrong letter under a sum or a limit."""
    if _is_bound_here(row, place):
        yield from _other_letters(row, place, pool)


def _is_bound_here(row: Nodes, place: int) -> bool:
    return row[place].kind == "letter" and place + 1 < len(row) and row[place + 1].is_symbol("=", "\\to")


def _other_letters(row: Nodes, place: int, pool: Pool) -> Iterator[Change]:
    for other in pool.letters:
        if other.text != row[place].text:
            yield _renamed(row, place, other.text, "OTHER", (other,))


def _extra(row: Nodes, place: int, pool: Pool) -> Iterator[Change]:
    """A term or a factor too many."""
    node = row[place]
    if node.is_symbol(*SIGNS) and place and place + 1 < len(row):
        yield Change(place, _term_end(row, place + 1), (), "")
    if (
        not place
        and _starts_term(row, 0)
        and (end := _term_end(row, 0)) < len(row)
        and row[end].is_symbol(*SIGNS)
    ):
        yield Change(0, end + row[end].is_symbol("+"), (), "")
    alone = _starts_term(row, place) and _term_end(row, place) == place + 1
    if node.kind in ("letter", "number", "fence", "command") or node.is_symbol("!"):
        if not alone:
            yield Change(place, place + 1, (), "")
        elif node.kind != "number":
            yield Change(place, place + 1, (_ONE,), "1")


def _shifts(row: Nodes, place: int, pool: Pool) -> Iterator[Change]:
    """An index or a limit off by one."""
    node = row[place]
    ends_slot = place + 1 == len(row) or row[place + 1].is_symbol(",", ";")
    if ends_slot and len(row) < 7 and node.kind == "letter" and (node.text in INDEX_LETTERS or len(row) == 1):
        for sign in (_PLUS, _MINUS):
            yield Change(place, place + 1, (node, sign, _ONE), f"OLD{sign.text}1")


def _missing_numbers(row: Nodes, place: int, pool: Pool) -> Iterator[Change]:
    node = row[place]
    is_angle = place and row[place - 1].is_symbol(*_TWINS) and node.kind == "letter"
    if (
        (_starts_term(row, place) or is_angle)
        and node.kind != "number"
        and not any(map(is_relation, row[place:]))
    ):
        yield Change(place, place + 1, (_TWO, node), "2OLD")
        yield Change(place, place + 1, (_THREE, node), "3OLD")
        yield Change(place, place + 1, (_HALF, node), "\\frac{1}{2}OLD")


def _missing_letters(row: Nodes, place: int, pool: Pool) -> Iterator[Change]:
    node = row[place]
    is_angle = place and row[place - 1].is_symbol(*_TWINS) and node.kind in ("letter", "number")
    if (_starts_term(row, place) or is_angle) and not any(map(is_relation, row[place:])):
        for other in pool.letters:
            if node.kind == "number" and node != _ONE:
                yield Change(place, place + 1, (node, other), "OLD OTHER", (other,))
            elif other.text != node.text and node.kind != "number":
                yield Change(place, place + 1, (other, node), "OTHER OLD", (other,))


def _other_powers(row: Nodes, place: int, pool: Pool) -> Iterator[Change]:
    node = row[place]
    if node.sup is None and node.kind in ("letter", "number", "fence") and not is_d(node):
        yield Change(place, place + 1, (node.but(sup=(_THREE,)),), "OLD^3")
        for other in (letter for letter in pool.letters if letter.text in INDEX_LETTERS):
            yield Change(place, place + 1, (node.but(sup=(other,)),), "OLD^OTHER", (other,))


def _missing_terms(row: Nodes, place: int, pool: Pool) -> Iterator[Change]:
    """A 1, a letter, or a term that stands elsewhere in the step."""
    node = row[place]
    ends_slot = place + 1 == len(row) or row[place + 1].is_symbol(",", ";")
    if not ends_slot or is_operator(node) or any(map(is_d, row)):
        return
    for sign in (_PLUS, _MINUS):
        for number in () if node.kind == "number" and _starts_term(row, place) else (_ONE, _TWO):
            yield Change(place, place + 1, (node, sign, number), f"OLD{sign.text}{number.text}")
        for term in (*((letter,) for letter in pool.letters), *pool.terms):
            if list(term) not in split(row, *SIGNS, ",", ";"):  # that would double or cancel a term
                yield Change(place, place + 1, (node, sign, *term), f"OLD{sign.text}OTHER", term)


KINDS: dict[Kind, int] = {
    _signs: 9,
    **dict.fromkeys((_missing_signs, _numbers, _powers), 3),
    **dict.fromkeys((_shifts, _letters, _names, _extra, _missing_terms), 0),
    **dict.fromkeys((_indices, _other_numbers, _missing_letters, _other_powers), -3),
    _missing_numbers: -8,  # it mends whatever a wrong number has scaled, and an author would mend that number
}
"""With how early each is tried, in the units of `candidates`."""
_IN_A_SUBSCRIPT = (_numbers, _shifts, _letters, _signs, _missing_signs, _extra, _powers)


def letters_in(nodes: Nodes) -> list[Node]:
    """One bare node for each letter, in the order of first use."""
    found: dict[str, Node] = {}
    for node in walk(nodes):
        if node.kind == "letter" and not is_d(node) and not node.upright:
            found.setdefault(node.text, node.bare.but(gap=False))
    return list(found.values())


def edits(
    of_side: int, row: Nodes, kind: Kind, pool: Pool, in_side: Callable[..., tuple[Node, ...]] = tuple
) -> Iterator[Edit]:
    for place, node in enumerate(row):
        for change in kind(row, place, pool):
            if change.new or change.end - change.start < len(row):
                yield Edit(of_side, row, change, in_side)
        for name, number, inner in _rows_of(node):
            is_label = name == "sub" and (node.kind == "letter" or node.text.startswith("\\langle"))
            if is_label and (kind not in _IN_A_SUBSCRIPT or _is_word(inner)):
                continue
            with_inner = functools.partial(_with_row, in_side, row, place, name, number)
            for edit in edits(of_side, inner, kind, pool, with_inner):
                is_no_power = (
                    edit.row is node.sup and spell(edit.new_row) in ("0", "1") and not is_operator(node)
                )
                if not is_no_power:  # `_powers` takes it away
                    yield edit


def _with_row(
    in_side: Callable, row: Nodes, place: int, name: str, number: int, inner: Nodes
) -> tuple[Node, ...]:
    node = row[place]
    parts = (*node.parts[:number], inner, *node.parts[number + 1 :])
    return in_side((*row[:place], node.but(**{name: parts if name == "parts" else inner}), *row[place + 1 :]))


def _is_word(row: Nodes) -> bool:
    return len(row) > 2 and all(node.kind == "letter" for node in row) and not letters(row) <= INDEX_LETTERS


def _rows_of(node: Node) -> list[tuple[str, int, Nodes]]:
    if not (node.parts or node.sub or node.sup):
        return []
    scripts = [(name, 0, row) for name, row in (("sub", node.sub), ("sup", node.sup)) if row]
    return [*(("parts", number, part) for number, part in enumerate(node.parts)), *scripts]
