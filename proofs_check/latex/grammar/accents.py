"""Letters under a bar or a dot: a conjugate, a derivative, or a name of its own."""

from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp

from proofs_check.latex.grammar import defined
from proofs_check.latex.grammar.dependence import DOTTED
from proofs_check.latex.layout.cursor import Cursor
from proofs_check.latex.layout.nodes import (
    Node,
    accented,
    slots,
    spell,
    symbol_name,
)
from proofs_check.latex.symbols.meanings import Use
from proofs_check.latex.symbols.terms import call, free_in, unevaluated

if TYPE_CHECKING:
    from proofs_check.latex.grammar.reader import Reader


def barred(reader: "Reader", node: Node) -> sp.Expr:
    """A bar over a letter is a conjugate if the letter is complex, and otherwise makes a new name."""
    letter = node.inside[0]
    if letter.text in ("z", "w", "zeta") or reader.scope.kinds.get(symbol_name(letter)) == "complex":
        value = reader.expression([replace(letter, sub=letter.sub or node.sub)])
        reader.notes.complexes |= free_in(value)
        return reader.raised(call(sp.conjugate, value), node.sup)
    return reader.expression([accented(node).but(primes=node.primes)])


def dotted(reader: "Reader", node: Node, cursor: Cursor) -> sp.Expr:
    """`\\dot x` is the derivative by t if x is known as a function of t, and otherwise a name of its own."""
    letter = replace(node.inside[0], sub=node.inside[0].sub or node.sub)
    use = Use.of(letter)
    if (
        cursor
        and cursor.here.is_fence("( )")
        and not (node.sup or cursor.here.gap)
        and len(slots(cursor.here.inside)) == 1
    ):
        is_known = defined.candidates(reader, Use.of(letter, cursor.here.inside))
        if is_known or spell(cursor.here.inside) in ("t", "0"):
            return reader.expression([replace(letter, primes=DOTTED[node.text]), cursor.take()])
    if defined.candidates(reader, use) or defined.candidates(reader, use, loosely=True):
        value, t = reader.expression([letter]), reader.bound.get("t", sp.Symbol("t"))
        if t.is_Symbol and t in free_in(value):
            return reader.raised(unevaluated(sp.Derivative, value, (t, DOTTED[node.text])), node.sup)
    return reader.expression([replace(letter, text=letter.text + node.text[1:], sup=node.sup)])
