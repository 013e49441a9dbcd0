"""Settles what each unknown of a step is: a letter with a label, a sequence, or a function."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp

from identities.notation import Named
from proofs_check.latex.symbols.meanings import INDEX_LETTERS
from proofs_check.latex.symbols.placeholders import Unknown
from proofs_check.latex.symbols.terms import collected, free_in, parts_of, rewritten


def stem(name: str) -> str:
    return name.split("_")[0].replace("prime", "")


def with_labels_as_letters(trees: Sequence[sp.Expr]) -> list[sp.Expr]:
    """`x_1` and `h_j` as letters of their own, unless an index of the same name moves.

    It moves in `a_{k+1}`, under a sum over it, and where the step holds the index outside a subscript too.
    """
    values: set[Unknown] = set()
    outside: set[sp.Basic] = set()

    def visit(part: sp.Basic) -> None:
        if isinstance(part, Unknown):
            values.add(part)
        elif part.is_Symbol:
            outside.add(part)
        first = part.indices if isinstance(part, Unknown) else -1 if isinstance(part, Named) else 0
        for argument in part.args[first:]:
            visit(argument)

    for tree in trees:
        visit(tree)
    if not any(value.indices for value in values):
        return list(trees)

    def is_label(index: sp.Expr) -> bool:
        index = collected(index)
        return (index.is_Integer and index >= 0) or (type(index) is sp.Symbol and index not in outside)

    moving = {part.func for part in values if not all(map(is_label, part.args[: part.indices]))}

    def as_letter(part: Any) -> Any:
        if not isinstance(part, Unknown) or part.func in moving or len(part.args) > part.indices:
            return part
        indices = [collected(index) for index in part.args]
        if not all(map(is_label, indices)):
            return part
        return sp.Symbol(f"{part.label}_{''.join(map(str, indices))}")

    return [rewritten(tree, as_letter) for tree in trees]


def sequences(trees: Iterable[sp.Basic]) -> set[type]:
    """The unknowns that have no arguments, and indices that can all be integers."""
    values = {part for part in parts_of(*trees) if isinstance(part, Unknown)}
    others = {
        part.func for part in values if len(part.args) > part.indices or not all(map(_is_whole, part.args))
    }
    return {part.func for part in values} - others


def _is_whole(index: sp.Expr) -> bool:
    if index.is_Symbol:
        return bool(index.is_integer) or (not index.is_Dummy and stem(index.name) in INDEX_LETTERS)
    return index.is_Integer or ((index.is_Add or index.is_Mul) and all(map(_is_whole, index.args)))


def index_letters(trees: Iterable[sp.Basic]) -> set[sp.Symbol]:
    whole = sequences(trees := list(trees))
    return {x for part in parts_of(*trees) if part.func in whole for x in free_in(part)} if whole else set()


def as_arbitrary(trees: Sequence[sp.Basic]) -> list[sp.Basic]:
    """Collected trees with SymPy's own functions and sequences, each under a name that no other has.

    They are real unless they are conjugated, and positive under a root or a logarithm, as authors assume.
    """
    values = sorted(
        {part.func for tree in trees for part in tree.atoms(Unknown)}, key=lambda head: head.__name__
    )
    if not values:
        return list(trees)
    whole = sequences(trees)
    rooted = [
        part.args[0] for tree in trees for part in tree.atoms(sp.Pow, sp.log) if not _is_whole_power(part)
    ]
    positive = {part.func for inside in rooted for part in inside.atoms(Unknown)}
    taken = {x.name for tree in trees for x in tree.atoms(sp.Symbol, sp.MatrixSymbol)}
    may_be_complex = any(tree.has(sp.Abs, sp.conjugate, sp.re, sp.im) for tree in trees)
    inside = (part.args[0] for tree in trees for part in tree.atoms(sp.conjugate))
    conjugated = {part.func for part in inside if isinstance(part, Unknown)}
    heads: dict[type, Any] = {}
    for head in values:
        name = head.label
        while name in taken:
            name += "_"
        taken.add(name)
        assumed = {"positive": True} if head in positive else {"real": True} if may_be_complex else {}
        if head in conjugated:
            assumed = {}
        heads[head] = sp.IndexedBase(name, **assumed) if head in whole else sp.Function(name, **assumed)

    def arbitrary(part: Any) -> Any:
        if not isinstance(part, Unknown):
            return part
        return heads[part.func][part.args] if part.func in whole else heads[part.func](*part.args)

    return [rewritten(tree, arbitrary) for tree in trees]


def _is_whole_power(part: sp.Basic) -> bool:
    return part.is_Pow and bool(part.exp.is_integer)


def occurrences(trees: Iterable[sp.Basic]) -> dict[str, int]:
    """How often each free letter and each unknown stands in the trees, with definitions unfolded."""
    counts: dict[str, int] = defaultdict(int)

    def count(part: sp.Basic) -> None:
        if type(part) is sp.Symbol:
            counts[part.name] += 1
        elif isinstance(part, Unknown):
            counts[part.label] += 1
        below = (
            [part.body]
            if isinstance(part, Named)
            else part.args[:3]
            if isinstance(part, sp.Limit)
            else part.args
        )
        for argument in below:
            count(argument)

    for tree in trees:
        count(tree)
    return counts


def lonely_values(trees: Sequence[sp.Basic]) -> int:
    """How many values of unknowns, such as `a_{n+1}` or `f'(0)`, stand only once and under no sum or
    integral.
    """
    counts: dict[sp.Basic, int] = defaultdict(int)

    def count(part: sp.Basic) -> None:
        if isinstance(part, Unknown) or (
            isinstance(part, sp.Derivative) and isinstance(part.args[0], Unknown)
        ):
            counts[part] += 1
        else:
            for argument in part.args:
                count(argument)

    if any(tree.has(sp.Sum, sp.Product, sp.Integral, sp.Limit) for tree in trees):
        return 0
    if any(not isinstance(part.args[0], Unknown) for tree in trees for part in tree.atoms(sp.Derivative)):
        return 0
    for tree in trees:
        count(tree)
    return sum(number == 1 for number in counts.values())
