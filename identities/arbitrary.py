"""The functions, sequences and matrices that a claim leaves arbitrary."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from identities.notation import Named


@dataclass(frozen=True)
class Arbitrary:
    head: sp.Basic
    """The `sp.Function("f")`, the `sp.IndexedBase` or the `sp.MatrixSymbol`."""
    arity: int
    """How many arguments or indices it takes."""

    @property
    def name(self) -> str:
        return str(self.head.name)

    @property
    def symbol(self) -> sp.Symbol:
        """What stands for it in a point."""
        return sp.Symbol(self.name)

    @property
    def kind(self) -> str:
        if isinstance(self.head, sp.MatrixSymbol):
            return "matrix"
        return "sequence" if isinstance(self.head, sp.IndexedBase) else "function"


def arbitrary_at(part: sp.Basic) -> Arbitrary | None:
    """The object that `part` is a value of: f for f(x), a for a[k], and A for A itself."""
    if isinstance(part, AppliedUndef):
        return Arbitrary(part.func, len(part.args))
    if isinstance(part, sp.Indexed):
        return Arbitrary(part.base, len(part.indices))
    if isinstance(part, sp.MatrixSymbol):
        return Arbitrary(part, 2)
    return None


def _parts(expression: sp.Basic) -> Iterator[sp.Basic]:
    """Every part but the labels of sequences, which are symbols to SymPy alone."""
    yield expression
    for part in _below(expression):
        yield from _parts(part)


def _below(expression: sp.Basic) -> tuple[sp.Basic, ...]:
    if isinstance(expression, Named):
        return (expression.body,)
    return () if isinstance(expression, sp.IndexedBase) else expression.args


def objects_in(expression: sp.Basic) -> list[Arbitrary]:
    return sorted(_objects(expression), key=lambda item: (item.name, item.arity))


@functools.lru_cache(maxsize=20_000)
def _objects(expression: sp.Basic) -> tuple[Arbitrary, ...]:
    found = [arbitrary_at(expression), *(item for part in _below(expression) for item in _objects(part))]
    return tuple(dict.fromkeys(filter(None, found)))


def symbols_in(expression: sp.Basic) -> list[sp.Symbol]:
    """The free symbols that stand for numbers, among them the sizes of matrices, by name."""
    parts = list(_parts(expression))
    sizes = [part.shape for part in parts if isinstance(part, sp.MatrixSymbol)]
    free = sp.Tuple(expression, *sizes).free_symbols
    found = dict.fromkeys(part for part in parts if isinstance(part, sp.Symbol) and part in free)
    return sorted(found, key=lambda symbol: symbol.name)


def check_names(claim: str, symbols: list[sp.Symbol], objects: list[Arbitrary]) -> None:
    """A point gives values by name, so each name must mean one thing."""
    names = [symbol.name for symbol in symbols]
    for name in names:
        if names.count(name) > 1:
            raise ValueError(f"{claim}: two symbols are called {name} but differ in assumptions")
    seen: dict[str, Arbitrary] = {}
    for item in objects:
        if item.name in names:
            raise ValueError(f"{claim}: {item.name} is both a number and a {item.kind}; rename one of them")
        other = seen.setdefault(item.name, item)
        if other.kind != item.kind:
            raise ValueError(
                f"{claim}: {item.name} is both a {other.kind} and a {item.kind}; rename one of them"
            )
        if other.arity != item.arity:
            what = "arguments" if item.kind == "function" else "indices"
            raise ValueError(f"{claim}: {item.name} is used with {other.arity} and with {item.arity} {what}")
        if other != item:
            raise ValueError(
                f"{claim}: {item.name} is declared twice, with other assumptions or another shape"
            )
