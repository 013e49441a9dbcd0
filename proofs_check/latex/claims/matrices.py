"""Gives the vectors and matrices of a step their shapes.

A bold or arrowed letter is a column, or a square matrix if it is a capital. Where the step transposes a
plain letter, or takes its trace or determinant, that is one too, and so are the other plain capitals.
"""

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from identities.notation import Named
from identities.shapes import shape_of
from proofs_check.latex.grammar.matrices import holds_matrix
from proofs_check.latex.symbols.placeholders import (
    OF_MATRICES,
    SQUARE,
    Conjugated,
    Cross,
    Det,
    Dot,
    Norm,
    Table,
    Trace,
    Transposed,
    Unknown,
    is_bold,
    unknown,
)
from proofs_check.latex.symbols.terms import collected, unevaluated
from proofs_check.latex.tex.errors import Unreadable

SIZE = 3
"""Of a matrix whose size nothing gives: the least at which no identity of 2 by 2 matrices alone holds."""
_SPELLED_OUT = str.maketrans({"+": "p", "-": "m", "/": "o", "*": "t"})
_UNITS = ("I", "Ibf", "Ibb", "Isf", "E_n", "I_n")


def has_matrices(trees: Sequence[sp.Basic]) -> bool:
    return any(map(holds_matrix, trees))


def _is_capital(name: str) -> bool:
    return name[0].isupper() or SQUARE in name


class Shaping:
    """Turns the trees of one step into SymPy's matrix expressions, keeping the order of the factors."""

    def __init__(self, trees: Sequence[sp.Basic]) -> None:
        tables = sorted(
            (len(table.rows), len(table.rows[0])) for tree in trees for table in tree.atoms(Table)
        )
        self.size = max(tables[0]) if tables else SIZE
        self.differentiates = any(tree.has(sp.Derivative, sp.Integral) for tree in trees)
        integrals = [part for tree in trees for part in tree.atoms(sp.Integral)]
        self.variables = {limit[0] for part in integrals for limit in part.args[1:]}
        operands = [part.args[0] for tree in trees for part in tree.atoms(Transposed, Conjugated, Det, Trace)]
        marked = {x for operand in operands for x in _outside_tables(operand) if not is_bold(x.name)}
        self.plain = {x for x in marked if x in operands}
        normed = [part.args[0] for tree in trees for part in tree.atoms(Norm)]
        if not any(map(holds_matrix, normed)):
            latin = {x for part in normed for x in _outside_tables(part) if x.name[1:2] in ("", "_")}
            self.plain |= latin.intersection(normed) or latin
        if any(_is_capital(x.name) for x in marked):
            self.plain |= {x for tree in trees for x in _outside_tables(tree) if _is_capital(x.name)}

    def pair(self, left: sp.Expr, right: sp.Expr) -> tuple[Any, Any]:
        """A number opposite a square matrix is that multiple of the unit."""
        sides = self.shaped(left), self.shaped(right)
        if sum(map(_is_matrix, sides)) == 1 and sp.S.Zero not in sides:
            return _sum(list(sides)).args
        return sides

    def shaped(self, tree: sp.Basic) -> Any:
        if isinstance(tree, Named):
            return self.shaped(tree.body)
        if isinstance(tree, sp.Symbol):
            return self._letter(tree)
        if isinstance(tree, Table):
            return self._table(tree)
        if isinstance(tree, Unknown) and is_bold(tree.label):
            return self._of_unknown(tree)
        parts = [self.shaped(argument) for argument in tree.args]
        if isinstance(tree, OF_MATRICES):
            return self._operation(type(tree), *parts)
        if not any(map(_is_matrix, parts)):
            return unevaluated(tree.func, *parts) if parts else tree
        if tree.is_Add:
            return _sum(parts)
        if tree.is_Mul:
            return _product(parts)
        if tree.is_Pow and not _is_matrix(parts[1]):
            return _power(*parts)
        if isinstance(tree, sp.Abs):
            return self._operation(Norm if 1 in _shape(parts[0]) else Det, parts[0])
        if isinstance(tree, sp.Sum | sp.Integral | sp.Derivative | sp.Limit) and _is_matrix(parts[0]):
            return _entrywise(lambda entry: unevaluated(tree.func, entry, *parts[1:]), parts[0])
        if isinstance(tree, sp.conjugate):
            return _entrywise(lambda entry: unevaluated(sp.conjugate, entry), parts[0])
        if isinstance(tree, Unknown):
            return unevaluated(tree.func, *map(_probed, parts))
        raise Unreadable(f"a vector or a matrix stands in `{tree.func.__name__}`, which takes numbers")

    def _letter(self, x: sp.Symbol) -> Any:
        if not (is_bold(x.name) or x in self.plain or (x.name == "Ibb" and x not in self.variables)):
            return x
        if x.name in _UNITS:
            return sp.ImmutableMatrix(sp.eye(self.size))
        return sp.MatrixSymbol(x.name, self.size, self.size if _is_capital(x.name) else 1)

    def _table(self, table: Table) -> Any:
        if has_matrices(table.args[1:]):
            raise Unreadable("a matrix has vectors or matrices as its entries")
        return sp.ImmutableMatrix([[collected(entry) for entry in row] for row in table.rows])

    def _of_unknown(self, value: Unknown) -> Any:
        """`\\mathbf{v}_k` is a vector of its own. Under a sum or a derivative it has an unknown for
        each entry.
        """
        columns = self.size if _is_capital(value.label) else 1
        sums = [x for x in value.args if x.is_Add]
        if not (value.atoms(sp.Dummy) or self.differentiates or has_matrices(sums)):
            index = "c".join(str(collected(x)).translate(_SPELLED_OUT) for x in value.args)
            return sp.MatrixSymbol(f"{value.label}_{''.join(filter(str.isalnum, index))}", self.size, columns)
        label, arguments = value.label.replace("bf", ""), len(value.args) - value.indices
        numbers = [collected(_probed(self.shaped(x))) for x in value.args]

        def entry(i: int, j: int) -> sp.Expr:
            return unevaluated(unknown(f"{label}{i + 1}{j + 1}", value.indices, arguments), *numbers)

        return sp.ImmutableMatrix(self.size, columns, entry)

    def _operation(self, marker: Any, first: Any, second: Any = None) -> Any:
        if marker in (Dot, Cross):
            columns = all(_is_matrix(part) and _shape(part)[1] == 1 for part in (first, second))
            return _cross(first, second) if columns and marker is Cross else _product([first, second])
        if not _is_matrix(first):
            wrapper = {Conjugated: sp.conjugate, Norm: sp.Abs}.get(marker)
            return unevaluated(wrapper, first) if wrapper else first
        if marker is Norm:
            if 1 not in _shape(first):
                raise Unreadable("the norm of a matrix may be one of many")
            return unevaluated(sp.Pow, _product([first, first]), sp.S.Half)
        if marker in (Det, Trace) and len(set(_shape(first))) > 1:
            raise Unreadable("it takes the trace or the determinant of a matrix that is not square")
        heads = {Transposed: sp.Transpose, Conjugated: sp.Adjoint, Det: sp.Determinant, Trace: sp.Trace}
        return _kept(heads[marker], first)


def _kept(head: type, *arguments: Any) -> Any:
    """Not rearranged: SymPy would apply the very rules that a step may be about."""
    return sp.Basic.__new__(head, *arguments)


def _outside_tables(tree: sp.Basic) -> set[sp.Symbol]:
    """The letters that could be matrices: not in a table, an exponent, a limit or a function."""
    if isinstance(tree, Named):
        return _outside_tables(tree.body)
    if type(tree) is sp.Symbol:
        return {tree}
    if tree.is_Add or tree.is_Mul or (isinstance(tree, OF_MATRICES) and not isinstance(tree, Table)):
        return set().union(*map(_outside_tables, tree.args))
    return _outside_tables(tree.args[0]) if tree.is_Pow or isinstance(tree, sp.log | sp.Sum) else set()


def _shape(value: sp.Basic) -> tuple[sp.Expr, ...]:
    return shape_of(value) or ()


def _is_matrix(value: sp.Basic) -> bool:
    return isinstance(value, sp.MatrixExpr)


def _entry(matrix: Any, i: int, j: int) -> sp.Expr:
    if isinstance(matrix, sp.MatrixBase):
        return matrix[i, j]
    return _kept(MatrixElement, matrix, sp.Integer(i), sp.Integer(j))


def _probed(value: Any) -> Any:
    """One number that depends on every entry, each in its own way: an arbitrary function gets that."""
    if not _is_matrix(value):
        return value
    rows, columns = map(int, _shape(value))
    left = sp.ImmutableMatrix(1, rows, lambda _, i: sp.Rational(3, 7 + 4 * i))
    right = sp.ImmutableMatrix(columns, 1, lambda j, _: sp.Rational(5, 6 + 7 * j))
    return _entry(_joined([left, value, right]), 0, 0)


def _entrywise(change: Any, matrix: Any) -> Any:
    return sp.ImmutableMatrix(*_shape(matrix), lambda i, j: change(_entry(matrix, i, j)))


def _sum(terms: list[Any]) -> Any:
    """A number beside a square matrix is that multiple of the unit."""
    shape = next(_shape(term) for term in terms if _is_matrix(term))
    if shape[0] == shape[1]:
        unit = sp.ImmutableMatrix(sp.eye(shape[0]))
        terms = [term if _is_matrix(term) else _product([term, unit]) for term in terms]
    terms = [term for term in terms if term is not sp.S.Zero]
    if any(_shape(term) != shape for term in terms):
        raise Unreadable("it adds vectors or matrices whose shapes, as they were guessed, do not fit")
    return _kept(sp.MatAdd, *terms)


def _product(factors: list[Any]) -> Any:
    """A row times a column is a number, and so is a column beside a column."""
    numbers = [collected(factor) for factor in factors if not _is_matrix(factor)]
    chain: list[Any] = []
    for factor in filter(_is_matrix, factors):
        if chain and _shape(chain[-1])[1] == 1 == _shape(factor)[1]:
            chain = [_kept(sp.Transpose, _joined(chain))]
        if chain and _shape(chain[-1])[1] != _shape(factor)[0]:
            raise Unreadable(
                "it multiplies vectors or matrices whose shapes, as they were guessed, do not fit"
            )
        chain.append(factor)
        rows = [place for place, each in enumerate(chain) if _shape(each)[0] == 1]
        if rows and _shape(factor)[1] == 1:
            numbers.append(_entry(_joined(chain[rows[-1] :]), 0, 0))
            del chain[rows[-1] :]
    if not chain:
        return unevaluated(sp.Mul, *numbers) if len(numbers) > 1 else numbers[0]
    return _joined([*numbers, *chain])


def _joined(factors: list[Any]) -> Any:
    return _kept(sp.MatMul, *factors) if len(factors) > 1 else factors[0]


def _power(base: Any, exponent: sp.Expr) -> Any:
    rows, columns = _shape(base)
    if rows == columns:
        return _kept(sp.MatPow, base, collected(exponent))
    if collected(exponent) != 2:
        raise Unreadable("it raises a vector to a power")
    return _product([base, base])


def _cross(a: Any, b: Any) -> Any:
    if _shape(a)[0] != SIZE or _shape(b)[0] != SIZE:
        raise Unreadable("it takes the vector product outside three dimensions")

    def component(k: int, _: int) -> sp.Expr:
        i, j = (k + 1) % SIZE, (k + 2) % SIZE
        return _entry(a, i, 0) * _entry(b, j, 0) - _entry(a, j, 0) * _entry(b, i, 0)

    return sp.ImmutableMatrix(SIZE, 1, component)
