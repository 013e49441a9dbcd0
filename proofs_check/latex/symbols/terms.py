"""SymPy trees in the order and shape that the author wrote, and their collected form for the evaluator.

SymPy's constructors compute: they would turn Gamma(1/2) = sqrt(pi) into a tautology before anyone
tests it, and never return from 10^10^10. So the reader builds trees without them. `collected` then lets
SymPy collect sums, products and powers of bounded size, and nothing else.
"""

import functools
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import sympy as sp
from sympy.core.operations import LatticeOp

from identities.notation import Named
from proofs_check.latex.symbols.placeholders import PLACEHOLDERS
from proofs_check.latex.tex.errors import TooLarge, Unreadable
from proofs_check.results.causes import Cause

MAX_ARGUMENT = 100_000
MAX_BITS = 200_000

_MAX_BITS_UNDER_A_ROOT = MAX_BITS // 100
"""SymPy looks for factors of a number whose root it takes, which costs far more than a power."""
_HUGE = 1e300
"""Sizes are capped here, so that they stay floats."""

OPERATORS = (sp.Sum, sp.Product, sp.Integral, sp.Limit, sp.Derivative)
ELEMENTARY = (sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh, sp.Abs)
_TAME = (sp.log, sp.Abs, sp.floor, sp.ceiling, sp.Mod, sp.atan, sp.sign, sp.KroneckerDelta, sp.conjugate)
_RECIPROCALS = {sp.tan: sp.cot, sp.cot: sp.tan}
_WITH_SLOT = (sp.Add, sp.Mul, sp.Pow, sp.Sum, sp.Product, sp.Integral)


class At(sp.Expr):
    """At(expression, variable, value): the expression where the variable has that value."""

    is_commutative = True

    @property
    def free_symbols(self) -> set[sp.Basic]:
        return (self.args[0].free_symbols - {self.args[1]}) | self.args[2].free_symbols


def unevaluated(head: Any, *args: Any) -> Any:
    """`head(*args)`, with nothing computed."""
    parts = [arg if isinstance(arg, sp.Basic) else _as_tree(arg) for arg in args]
    if head is sp.ImmutableMatrix:
        return head(*parts)
    if issubclass(head, LatticeOp):
        return head(*parts, evaluate=False)
    built = sp.Basic.__new__(head, *parts)
    if head in _WITH_SLOT:
        built.is_commutative = True
    return built


def _as_tree(value: Any) -> sp.Basic:
    return sp.Tuple(*value) if isinstance(value, tuple | list) else sp.sympify(value, strict=True)


def call(head: Any, *args: Any) -> sp.Expr:
    """`unevaluated` for a function or a power, refusing constants that are too large to work with."""
    built = unevaluated(head, *args)
    if all(map(_is_arithmetic, built.args)):  # the rest is looked at when the whole step is collected
        collected(built)
    return built


def _is_arithmetic(tree: sp.Basic) -> bool:
    """Sums, products and powers of rational numbers."""
    return tree.is_Rational or (tree.func in (sp.Add, sp.Mul, sp.Pow) and all(map(_is_arithmetic, tree.args)))


def add(*terms: Any) -> sp.Expr:
    return _combined(sp.Add, terms)


def mul(*factors: Any) -> sp.Expr:
    return _combined(sp.Mul, factors)


def _combined(head: Any, parts: Sequence[Any]) -> sp.Expr:
    if len(parts) > 1:
        return unevaluated(head, *parts)
    return _as_tree(parts[0]) if parts else head.identity


def negative(term: sp.Expr) -> sp.Expr:
    return -term if term.is_Number else mul(-1, term)


def power(base: Any, exponent: Any) -> sp.Expr:
    return call(sp.exp, exponent) if base is sp.E else call(sp.Pow, base, exponent)


def over(numerator: Any, denominator: Any) -> sp.Expr:
    return mul(numerator, unevaluated(sp.Pow, denominator, -1))


def piecewise(*pieces: tuple[Any, Any]) -> sp.Expr:
    return unevaluated(
        sp.Piecewise, *(unevaluated(sp.functions.elementary.piecewise.ExprCondPair, *pair) for pair in pieces)
    )


def parts_of(*trees: sp.Basic) -> Iterator[Any]:
    """In the order of `sp.preorder_traversal`, which takes five times as long."""
    waiting = list(reversed(trees))
    while waiting:
        yield (part := waiting.pop())
        waiting += part.args[::-1]


def rewritten(tree: sp.Basic, rule: Callable[[Any], Any]) -> Any:
    """`tree` with `rule` applied from the leaves up, and nothing computed."""
    if isinstance(tree, sp.Subs):
        body, (variable,), (value,) = tree.args
        tree = _substitution(rewritten(body, rule), variable, rewritten(value, rule))
    elif tree.args:
        args = [rewritten(arg, rule) for arg in tree.args]
        if not all(map(operator.is_, args, tree.args)):
            tree = unevaluated(tree.func, *args)
    return rule(tree)


def replaced(tree: sp.Basic, values: Mapping[Any, Any]) -> Any:
    return rewritten(tree, lambda part: values.get(part, part) if part.is_Symbol else part)


def with_part(tree: sp.Basic, old: sp.Basic, new: sp.Basic) -> Any:
    return rewritten(tree, lambda part: new if part == old else part)


def derivative_at(build: Callable[[sp.Expr], sp.Expr], value: sp.Expr, order: Any) -> sp.Expr:
    """The derivative of the function `build` at `value`."""
    variable = sp.Dummy("t", real=None)
    body = build(variable)
    if value.is_Symbol and value not in free_in(body):
        return unevaluated(sp.Derivative, replaced(body, {variable: value}), (value, order))
    return unevaluated(At, unevaluated(sp.Derivative, body, (variable, order)), variable, value)


def infinite_direction(value: sp.Expr) -> sp.Expr | None:
    """1 for oo, -1 for -oo and i for i oo."""
    if not value.has(sp.oo, -sp.oo):
        return None
    directions = (sp.S.One, sp.S.NegativeOne, sp.I, -sp.I)
    return next((direction for direction in directions if collected(value) == direction * sp.oo), None)


def fingerprint(tree: sp.Basic) -> str:
    """Text that is the same for trees that differ only in which dummies they bind, and in every process."""
    if isinstance(tree, Named):
        return fingerprint(tree.body)
    if tree.args:
        return f"{type(tree).__name__}({','.join(map(fingerprint, tree.args))})"
    if tree.is_Rational:
        return str(tree.p) if tree.q == 1 else f"{tree.p}/{tree.q}"
    return ("_" if tree.is_Dummy else "") + tree.name if hasattr(tree, "name") else type(tree).__name__


@functools.lru_cache(maxsize=20_000)
def free_in(tree: sp.Basic) -> frozenset[sp.Symbol]:
    """As `free_symbols`, for which SymPy rebuilds and evaluates what stands under a sum or an integral."""
    if isinstance(tree, Named):
        return free_in(tree.body)
    if isinstance(tree, sp.Sum | sp.Product | sp.Integral):
        free = free_in(tree.args[0])
        for x, *ends in tree.args[1:]:
            free = (free - {x}).union(*map(free_in, ends)) if ends else free | {x}
        return free
    if isinstance(tree, sp.Derivative):
        return free_in(tree.args[0]).union(*(free_in(order) for _, order in tree.args[1:]))
    if isinstance(tree, At | sp.Subs | sp.Limit):
        return (free_in(tree.args[0]) - free_in(tree.args[1])) | free_in(tree.args[2])
    if type(tree).free_symbols is not sp.Basic.free_symbols:
        return frozenset(tree.free_symbols)
    return frozenset[sp.Symbol]().union(*map(free_in, tree.args))


def has_operator(*trees: sp.Basic) -> bool:
    return any(tree.has(*OPERATORS) for tree in trees)


@functools.lru_cache(maxsize=20_000)
def collected(tree: sp.Basic) -> Any:
    """`tree` with names unfolded and sums, products and powers collected."""
    if isinstance(tree, Named):
        return collected(tree.body)
    if not tree.args or isinstance(tree, sp.Subs):
        return tree
    if isinstance(tree, At):
        return _at(*tree.args)
    args = [collected(arg) for arg in tree.args]
    head = tree.func
    if head is sp.Pow and args[0].func in _RECIPROCALS and args[1] == -1:  # 1/tan(pi/2) is 0
        return unevaluated(_RECIPROCALS[args[0].func], *args[0].args)
    if head is sp.Pow:
        _check_power(*args)
    elif isinstance(tree, sp.Function) and head not in _TAME and not isinstance(tree, PLACEHOLDERS):
        _check_size(args)
    if head in (sp.Add, sp.Mul, sp.Pow, sp.exp):
        try:
            return _computed(head, args)
        except (TypeError, ValueError) as error:
            raise Unreadable(f"a part of it has no value ({error})", Cause.UNDEFINED) from None
    if head in (sp.Sum, sp.Product, sp.Integral) and args[0].func is head:
        return unevaluated(head, *args[0].args, *args[1:])
    return unevaluated(head, *args)


def _computed(head: Any, args: list[sp.Expr]) -> sp.Expr:
    """SymPy evaluates a constant to learn its sign, and may never return from a pole or an integral.

    So each constant that is not elementary is a letter meanwhile.
    """
    masks = {part: sp.Symbol(fingerprint(part)) for arg in args for part in _dear_constants(arg)}
    if not masks:
        return head(*args)
    masked = head(*(_masked(arg, masks) for arg in args))
    return replaced(masked, {mask: part for part, mask in masks.items()})


@functools.lru_cache(maxsize=20_000)
def _dear_constants(tree: sp.Basic) -> frozenset[sp.Basic]:
    if tree.is_Atom:
        return frozenset()
    if tree.func in (sp.Add, sp.Mul, sp.Pow, *ELEMENTARY):
        return frozenset[sp.Basic]().union(*map(_dear_constants, tree.args))
    return frozenset() if free_in(tree) or isinstance(tree, PLACEHOLDERS) else frozenset([tree])


def _masked(tree: sp.Basic, masks: Mapping[sp.Basic, sp.Symbol]) -> sp.Basic:
    if tree in masks:
        return masks[tree]
    if not _dear_constants(tree):
        return tree
    return unevaluated(tree.func, *(_masked(arg, masks) for arg in tree.args))


def _at(body: sp.Expr, variable: sp.Symbol, value: sp.Expr) -> sp.Expr:
    if not any(variable in derivative.args[1].args[:1] for derivative in body.atoms(sp.Derivative)):
        return collected(replaced(body, {variable: value}))
    return _substitution(collected(body), variable, collected(value))


def _substitution(body: sp.Expr, variable: sp.Symbol, value: sp.Expr) -> sp.Expr:
    """SymPy's constructor would compute, and would compare two of these by the text of their values."""
    built = sp.Expr.__new__(sp.Subs, body, sp.Tuple(variable), sp.Tuple(value))
    blank = sp.Symbol(f"blank {len(body.atoms(sp.Subs))}", **variable.assumptions0)
    built._expr = sp.Tuple(replaced(body, {variable: blank}), value)  # what it is compared by
    return built


def _check_size(values: Sequence[sp.Basic]) -> None:
    for value in values:
        for part in sp.Add.make_args(value) if isinstance(value, sp.Expr) else ():
            constant = sp.Mul(*(factor for factor in sp.Mul.make_args(part) if not free_in(factor)))
            if constant.has(*OPERATORS, sp.Piecewise, sp.hyper, sp.oo, -sp.oo, sp.zoo, sp.nan):
                continue
            if _size(constant) > MAX_ARGUMENT:
                raise TooLarge(f"an exponent or argument passes its limit of {MAX_ARGUMENT:,}")


def _size(constant: sp.Expr) -> float:
    """A rough bound that costs nothing. Functions that grow more slowly than exp count as 1."""
    if constant.is_Rational:
        return float(min(abs(constant), int(_HUGE)))
    sizes = [min(_size(arg), _HUGE) for arg in constant.args if isinstance(arg, sp.Expr)]
    if constant.is_Add:
        return sum(sizes)
    if constant.is_Mul:
        return functools.reduce(float.__mul__, sizes)
    if constant.is_Pow and not constant.exp.could_extract_minus_sign():
        base, exponent = sizes
        fits_a_float = exponent <= 1 or (base < 1e10 and exponent < 25)
        return max(base, 1.0) ** exponent if fits_a_float else _HUGE
    if constant.func in (sp.exp, sp.sinh, sp.cosh, sp.gamma, sp.factorial):
        return 3.0 ** min(sizes[0], 600)  # 3 stands for e, and 3^600 is still a float
    return 3.0 if constant.is_NumberSymbol else 1.0


def _check_power(base: sp.Expr, exponent: sp.Expr) -> None:
    _check_size([exponent])
    numbers = [part.base if part.is_Pow else part for part in sp.Mul.make_args(base)]
    bits = sum(max(abs(part.p), part.q).bit_length() for part in numbers if part.is_Rational)
    limit = MAX_BITS if exponent.is_Integer else _MAX_BITS_UNDER_A_ROOT
    if exponent.is_Rational and bits * abs(exponent.p) > limit:
        raise TooLarge(f"a power passes its limit of {MAX_BITS:,} bits")
