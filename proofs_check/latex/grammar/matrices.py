"""Vectors and matrices: tables, transposes, traces, norms, and the two products of vectors."""

from typing import TYPE_CHECKING

import sympy as sp

from proofs_check.latex.layout.cursor import Cursor
from proofs_check.latex.layout.nodes import BRACKETS, DOTS, Node, Nodes, spell, unreadable
from proofs_check.latex.symbols.placeholders import (
    OF_MATRICES,
    Conjugated,
    Cross,
    Det,
    Dot,
    Table,
    Trace,
    Transposed,
    Unknown,
    is_bold,
)
from proofs_check.latex.symbols.terms import free_in, parts_of, unevaluated
from proofs_check.latex.tex.errors import Unreadable

if TYPE_CHECKING:
    from proofs_check.latex.grammar.reader import Reader

_FUNCTIONS = {"\\det": Det, "\\tr": Trace, "\\Tr": Trace, "tr": Trace, "Tr": Trace, "\\trace": Trace}
_PRODUCTS = {"\\cdot": Dot, "\\times": Cross}


def holds_matrix(tree: sp.Basic) -> bool:
    return any(
        isinstance(part, OF_MATRICES)
        or (isinstance(part, sp.Symbol) and is_bold(part.name))
        or (isinstance(part, Unknown) and is_bold(part.label))
        for part in parts_of(tree)
    )


def written_out(reader: "Reader", table: Node) -> sp.Expr:
    if any(node.is_symbol(DOTS, "\\vdots", "\\ddots") for cell in table.parts for node in cell):
        raise unreadable(table, "has `\\dots` in it, which a matrix may not")
    return unevaluated(Table, table.width, *map(reader.expression, table.parts))


def transposed(base: sp.Expr, sup: Nodes) -> sp.Expr | None:
    """`A^\\top` or `A^\\dagger`. `x^T` is a power, unless the `T` is upright or the base a matrix."""
    mark = spell(sup).strip()
    if mark == "\\dagger":
        return unevaluated(Conjugated, base)
    capitals = any(x.name[0].isupper() for x in free_in(base))
    if mark in ("\\top", "\\intercal", "Tsf") or (mark == "T" and sup[0].upright):
        if (base.is_Mul and not capitals or base.has(sp.Product)) and not holds_matrix(base):
            raise Unreadable("it transposes a product of numbers, which may be a row with spaces in it")
        return unevaluated(Transposed, base)
    if (mark == "T" and capitals) or (mark in ("T", "t") and base is not sp.E and holds_matrix(base)):
        return unevaluated(Transposed, base)
    return None


def starts_function(cursor: Cursor) -> bool:
    """`\\det A` or `\\operatorname{tr}(AB)`. A determinant that is given by its entries is read elsewhere."""
    node, after = cursor.here, cursor.ahead(1)
    if node.text not in _FUNCTIONS or node.kind == "letter" or node.scripted or after is None:
        return False
    by_entries = after.kind == "fence" and (after.sub or [inner.text for inner in after.inside] == ["matrix"])
    return not (node.text == "\\det" and by_entries)


def function(reader: "Reader", cursor: Cursor) -> sp.Expr:
    head = _FUNCTIONS[cursor.take().text]
    if cursor.here.is_fence(*BRACKETS) and cursor.here.inside and cursor.here.inside[0].text != "matrix":
        fence = cursor.take()
        return reader.scripted(unevaluated(head, reader.expression(fence.inside)), fence)
    start = cursor.position
    cursor.take()
    while cursor and cursor.here.kind == "letter" and not cursor.here.gap:
        cursor.take()
    return unevaluated(head, reader.expression(cursor.since(start)))


def product(sign: Node, left: sp.Expr | None, right: sp.Expr) -> sp.Expr | None:
    """The scalar or the vector product, if both factors may be vectors."""
    if left is None or sign.text not in _PRODUCTS or not (holds_matrix(left) and holds_matrix(right)):
        return None
    return unevaluated(_PRODUCTS[sign.text], left, right)
