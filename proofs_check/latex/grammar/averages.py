"""Expectations, variances and averages in angle brackets, as means over a few outcomes.

An average is first one unknown. This is its second reading, in which the letters that the chain has only
under averages are random, and the others are constants.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import sympy as sp

from proofs_check.latex.grammar import formal
from proofs_check.latex.grammar.unknowns import outcome_of
from proofs_check.latex.layout.cursor import Cursor
from proofs_check.latex.layout.nodes import BRACKETS, Node, Nodes, is_relation, letters, slots, unreadable
from proofs_check.latex.symbols import ambiguities
from proofs_check.latex.symbols.meanings import INDEX_LETTERS
from proofs_check.latex.symbols.terms import add, mul, negative, over, unevaluated

if TYPE_CHECKING:
    from proofs_check.latex.grammar.reader import Reader

_OUTCOMES = 3
"""With two, any two random numbers would be fully correlated."""
_NAMES = {"Ebb": "mean", "Esf": "mean", "\\E": "mean", "var": "Var", "cov": "Cov"}


_NOTHING = Node("")


def _average_at(nodes: Nodes, place: int) -> tuple[str, Node] | None:
    """Which one starts there, and its bracket."""
    node, after = (*nodes[place : place + 2], _NOTHING)[:2]
    name = _NAMES.get(node.text) or _NAMES.get(node.text.lstrip("\\").lower())
    if node.is_fence("\\langle \\rangle"):
        name, after = "mean", node
    elif node.text == "E" and after.is_fence("[ ]"):
        name = "mean"
    elif not name or not after.is_fence(*BRACKETS) or node.sup:
        return None
    plain = not any(is_relation(inner) or inner.is_symbol("|", "\\mid") for inner in after.inside)
    return (name, after) if plain and len(slots(after.inside)) == 1 + (name == "Cov") else None


def _outside(row: Nodes) -> Iterator[str | None]:
    """The letters that stand under no average, and None for each outermost average."""
    place = 0
    while place < len(row):
        node, found = row[place], _average_at(row, place)
        if found:
            yield None
        else:
            yield from [node.text] if node.kind == "letter" else ()
            for inner in (*node.parts, node.sub or (), node.sup or ()):
                yield from _outside(inner)
        place += 2 if found and found[1] is not node else 1


def read(reader: "Reader", cursor: Cursor) -> sp.Expr | None:
    head = cursor.here
    if head.kind == "number" or not (found := _average_at(cursor.nodes, cursor.position)):
        return None
    name, bracket = found
    outside = list(_outside(reader.survey.chain))
    random = letters(bracket.inside) - set(outside) - INDEX_LETTERS - reader.bound.keys()
    if letters(bracket.inside) & set(outside) & set("XYZ"):
        return None  # `E[XY] = X E[Y]`: a random variable does not leave its mean
    random -= {"e", "pi", "d", *reader.survey.differentiated}
    if not random or not (reader.unfolding or outside.count(None) > 1 or reader.notes.names):
        return None
    if not reader.takes_second(ambiguities.AVERAGE):
        return None
    formal.assume(reader, "what stands only under averages was taken to be random")
    cursor.position += 1 if bracket is head else 2
    region = formal.region_name(head.sub)

    def mean(*rows: Nodes) -> sp.Expr:
        """Of the product of the `rows`."""
        outcome = sp.Dummy("outcome", integer=True)
        with reader.binding({outcome_of(letter): outcome for letter in random}):
            value = mul(*map(reader.expression, rows))
        if outcome not in value.free_symbols:
            raise unreadable([head.bare], "holds nothing that is known to be random")
        weight, limits = formal.weight(reader, f"mean{region}", head.bare, [outcome]), (outcome, 1, _OUTCOMES)
        return over(unevaluated(sp.Sum, mul(weight, value), limits), unevaluated(sp.Sum, weight, limits))

    rows = slots(bracket.inside)
    first, second = rows[0], rows[-1]
    value = (
        mean(first) if name == "mean" else add(mean(first, second), negative(mul(mean(first), mean(second))))
    )
    shown = formal.operator(name, sp.Tuple(*map(reader.expression, rows)), value)
    return reader.raised(shown, bracket.sup)
