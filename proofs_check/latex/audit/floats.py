"""Rough values of trees as they were read, in floats. They may be wrong, so no verdict rests on one."""

import cmath
import functools
import math
import random
from collections.abc import Callable
from typing import Any

import mpmath
import sympy as sp

from identities.notation import Named
from numerics.evaluation.evaluator import Evaluator
from numerics.support.effort import Effort
from numerics.support.errors import TooCostly
from proofs_check.checking.glance import preparation
from proofs_check.latex.audit.rough import METHODS, NOISE, exact, total
from proofs_check.latex.symbols.placeholders import Unknown
from proofs_check.latex.symbols.terms import (
    At,
    add,
    collected,
    fingerprint,
    free_in,
    mul,
    parts_of,
    replaced,
    rewritten,
    unevaluated,
)

_BITS = 56
_WORK_PER_PART = 1 / 40
"""A float is so much cheaper than the evaluation of an integrand, which is the unit."""
_WORK_OF_COMPILING = 1 / 2
_WORK_PER_ARGUMENT = 2
"""Of a function that only the evaluator knows."""
_ELEMENTARY: dict[Any, Callable[..., complex]] = {
    getattr(sp, name): getattr(cmath, name)
    for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh")
} | {
    sp.Abs: abs,
    sp.conjugate: complex.conjugate,
    sp.sign: lambda z: z and z / abs(z),
    sp.Heaviside: lambda z, at_zero: complex(_real(z) > 0) if z else at_zero,
    sp.floor: lambda z: complex(math.floor(_real(z) + NOISE)),
    sp.Mod: lambda z, modulus: complex(_real(z) % _real(modulus)),
    sp.KroneckerDelta: lambda z, w: complex(z == w),
    sp.gamma: lambda z: complex(mpmath.fp.gamma(_real_if_it_is(z))),
    sp.factorial: lambda z: complex(mpmath.fp.gamma(_real_if_it_is(z + 1))),
}


class Values(dict[Any, complex]):
    """Of letters by their names, and of dummies. A letter that has none gets one from its name."""

    def __missing__(self, name: str) -> complex:
        if not isinstance(name, str):
            raise ArithmeticError
        return _by_name(name)

    def but(self, x: sp.Symbol, value: complex) -> "Values":
        return Values({**self, _key(x): complex(value)})


@functools.lru_cache(maxsize=1024)
def _by_name(name: str) -> complex:
    return complex(random.Random(name).randint(200, 900) / 997)


Function = Callable[[Values], complex]
"""Raises `ArithmeticError` or `ValueError` where it finds no value."""


def _key(x: sp.Symbol) -> Any:
    return x if x.is_Dummy else x.name


def _as_letter(value: Unknown) -> str:
    """A reading may have made the letter `h_j` of `h[j]`."""
    return f"{value.label}_{''.join(map(fingerprint, value.args))}"


def _real(value: complex) -> float:
    if value.imag:
        raise ArithmeticError
    return value.real


def _real_if_it_is(value: complex) -> complex:
    return value if value.imag else value.real


def _above_the_cut(value: complex) -> complex:
    """-0.0 would pick the other side."""
    return complex(value.real, value.imag + 0.0)


class Floats:
    """Remembers the dear parts, since the readings of one step share most of them."""

    def __init__(self, backend: str) -> None:
        self.backend, self.effort = backend, Effort(math.inf)
        self._functions: dict[sp.Basic, Function] = {}
        self._known: dict[tuple, complex | None] = {}
        self._fine = False

    def twice(self, trees: list[sp.Basic], values: Values) -> list[list[complex]]:
        """The values of `trees` by the coarse methods, and by the fine ones."""
        coarse = [self.value(tree, values) for tree in trees]
        self._fine = True
        try:
            return [coarse, [self.value(tree, values) for tree in trees]]
        finally:
            self._fine = False

    def value(self, tree: sp.Basic, values: Values) -> complex:
        if not cmath.isfinite(value := self._function(tree)(values)):
            raise ArithmeticError
        return value

    def holds(self, test: Any, values: Values) -> bool:
        if isinstance(test, sp.And | sp.Or):
            return (all if isinstance(test, sp.And) else any)(self.holds(part, values) for part in test.args)
        if test in (sp.true, sp.false):
            return bool(test)
        if not test.is_Relational:
            raise ArithmeticError
        left, right = (self.value(side, values) for side in test.args)
        gap = total([left, -right])
        if isinstance(test, sp.Eq | sp.Ne):
            return (gap == 0) == isinstance(test, sp.Eq)
        if abs(gap.imag) > NOISE:
            raise ArithmeticError
        return {"<": gap.real < 0, "<=": gap.real <= 0, ">": gap.real > 0, ">=": gap.real >= 0}[test.rel_op]

    def _function(self, tree: sp.Basic) -> Function:
        if (function := self._functions.get(tree)) is None:
            self.effort.spend(_WORK_OF_COMPILING)
            function = self._functions[tree] = self._compiled(tree)
        return function

    def _compiled(self, tree: Any) -> Function:
        if isinstance(tree, Named):
            return self._function(tree.body)
        if tree.is_Symbol:
            name = _key(tree)
            return lambda values: values[name]
        if tree.is_Atom:
            constant = complex(tree)
            return lambda values: constant
        if isinstance(tree, Unknown):
            as_letter = _as_letter(tree)
            formula = self._function(_stand_in(tree))
            return lambda values: values[as_letter] if as_letter in values else formula(values)
        if isinstance(tree, sp.Piecewise):
            return functools.partial(self._piecewise, tree)
        if isinstance(tree, At | sp.Subs):
            body, x, place = (part[0] if isinstance(part, sp.Tuple) else part for part in tree.args)
            return lambda values: self.value(body, values.but(x, self.value(place, values)))
        if tree.is_Pow and isinstance(tree.base, sp.gamma | sp.factorial) and tree.exp == -1:
            argument, shift = self._function(tree.base.args[0]), int(tree.base.func is sp.factorial)
            return lambda values: complex(mpmath.fp.rgamma(_real_if_it_is(argument(values) + shift)))
        if tree.is_Add or tree.is_Mul or tree.is_Pow or tree.func in _ELEMENTARY:
            return self._arithmetic(tree)
        return self._remembered(tree)

    def _arithmetic(self, tree: Any) -> Function:
        parts = [self._function(part) for part in tree.args]
        if tree.is_Add:
            return lambda values: total([part(values) for part in parts])
        if tree.is_Mul:
            return lambda values: math.prod([part(values) for part in parts])
        if tree.is_Pow:
            base, exponent = parts
            return lambda values: _above_the_cut(base(values)) ** exponent(values)
        function = _ELEMENTARY[tree.func]
        return lambda values: function(*[_above_the_cut(part(values)) for part in parts])

    def _piecewise(self, tree: sp.Piecewise, values: Values) -> complex:
        for formula, test in (piece.args for piece in tree.args):
            if self.holds(test, values):
                return self.value(formula, values)
        raise ArithmeticError

    def _remembered(self, tree: Any) -> Function:
        parts = list(parts_of(tree))
        text, letters = fingerprint(tree), [_key(x) for x in dict.fromkeys(parts) if x.is_Symbol]
        letters += [_as_letter(part) for part in parts if isinstance(part, Unknown)]

        is_estimated = any(part.func in METHODS for part in parts)

        def function(values: Values) -> complex:
            key = (text, is_estimated and self._fine, *map(values.get, letters))
            if key not in self._known:
                try:
                    self._known[key] = self._dear(tree, values, len(parts) * _WORK_PER_PART)
                except TooCostly:  # the next to ask may have more work to spend
                    raise
                except (ArithmeticError, ValueError):
                    self._known[key] = None
            if (value := self._known[key]) is None:
                raise ArithmeticError
            return value

        return function

    def _dear(self, tree: Any, values: Values, work: float) -> complex:
        if tree.func not in METHODS:
            return self.by_evaluator(tree, values)
        *inner, (x, *ends) = _with_range(tree) if isinstance(tree, sp.Limit) else tree.args
        body = self._function(unevaluated(tree.func, *inner) if inner[1:] else inner[0])
        name, moved = _key(x), Values(values)

        def at(place: complex) -> complex:
            self.effort.spend(work)
            moved[name] = complex(place)
            return body(moved)

        places = [values[name]] if tree.func is sp.Derivative else []
        return METHODS[tree.func](at, self._fine, *places, *(self._function(end)(values) for end in ends))

    def by_evaluator(self, tree: Any, values: Values) -> complex:
        try:
            ball = self._ball(tree, values)
        except ArithmeticError:
            raise
        except Exception as error:  # an edit or a guess may be nonsense, which SymPy refuses in many ways
            raise ArithmeticError from error
        if not ball.is_finite():
            raise ArithmeticError
        return 0j if ball.contains(0) else complex(ball.mid())

    def _ball(self, tree: Any, values: Values) -> Any:
        if isinstance(tree, sp.Function) and all(isinstance(part, sp.Expr) for part in tree.args):
            evaluate, blanks = _of_blanks(tree.func, len(tree.args), self.backend)
            numbers = {x: exact(self.value(part, values)) for x, part in zip(blanks, tree.args, strict=True)}
            self.effort.spend(_WORK_PER_ARGUMENT * len(blanks))
        else:
            tree = rewritten(tree, lambda part: _known(part, values) if isinstance(part, Unknown) else part)
            self.effort.spend(len(fingerprint(tree)) + preparation(tree))
            given = {x: exact(values[_key(x)]) for x in free_in(tree)}
            typed = {
                x: sp.Dummy(integer=value.is_integer or None, real=value.is_real or None)
                for x, value in given.items()
            }
            evaluate = Evaluator(collected(replaced(tree, typed)), self.backend)
            numbers = {typed[x]: value for x, value in given.items()}
        return evaluate(numbers, _BITS).ball


@functools.lru_cache(maxsize=256)
def _of_blanks(head: type, arity: int, backend: str) -> tuple[Evaluator, list[sp.Dummy]]:
    blanks = [sp.Dummy() for _ in range(arity)]
    return Evaluator(unevaluated(head, *blanks), backend), blanks


def _with_range(limit: sp.Limit) -> tuple:
    """Its arguments in the form of an integral's, with the side from which it is taken as a sign."""
    body, x, target, side = limit.args
    return body, (x, target, sp.S.NegativeOne if side.name == "-" else sp.S.One)


def _known(unknown: Unknown, values: Values) -> sp.Expr:
    return sp.Symbol(_as_letter(unknown)) if _as_letter(unknown) in values else _stand_in(unknown)


def _stand_in(unknown: Unknown) -> sp.Expr:
    """A positive quadratic times a wide Gaussian, so that sums and integrals of it converge."""
    source = random.Random(unknown.label)

    def number() -> sp.Rational:
        return sp.Rational(source.randint(30, 170), 101)

    line = add(number(), *(mul(number(), x) for x in unknown.args))
    bowl = add(*(unevaluated(sp.Pow, add(mul(number() / 5, x), number() / 3), 2) for x in unknown.args))
    return mul(add(number(), unevaluated(sp.Pow, line, 2)), unevaluated(sp.exp, mul(-1, bowl)))
