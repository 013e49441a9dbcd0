"""Rough values of trees as they were read, in floats. They may be wrong, so no verdict rests on one."""

import cmath
import functools
import math
import random
from collections.abc import Callable
from itertools import count
from typing import Any

import mpmath
import sympy as sp

from identities.notation import Named
from numerics.evaluation.evaluator import Evaluator
from numerics.support.effort import Effort
from numerics.support.errors import TooCostly
from proofs_check.checking.glance import preparation
from proofs_check.latex.symbols.placeholders import Unknown
from proofs_check.latex.symbols.terms import (
    At,
    add,
    collected,
    fingerprint,
    free_in,
    mul,
    replaced,
    rewritten,
    unevaluated,
)

_BITS = 56
_NOISE, _ACCURACY = 1e-13, 1e-7
"""Relative sizes: of what is taken for rounding, and of the error that a value may have."""
_LEAST_TERMS, _MOST_TERMS = 30, 400
_QUADRATURE_DEGREE = 4
_STEP, _HIGHEST_ORDER = 2**-7, 3
_WORK_PER_PART = 1 / 40
"""A float is so much cheaper than the evaluation of an integrand, which is the unit."""
_WORK_OF_COMPILING = 1 / 2
_ELEMENTARY: dict[Any, Callable[[complex], complex]] = {
    getattr(sp, name): getattr(cmath, name)
    for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh")
} | {sp.Abs: abs, sp.conjugate: complex.conjugate}


class Values(dict[Any, complex]):
    """Of letters by their names, and of dummies. A letter that has none gets one from its name."""

    def __missing__(self, name: str) -> complex:
        if not isinstance(name, str):
            raise ArithmeticError
        return complex(random.Random(name).randint(200, 900) / 997)

    def but(self, x: sp.Symbol, value: complex) -> "Values":
        return Values({**self, _key(x): complex(value)})


Function = Callable[[Values], complex]
"""Raises `ArithmeticError` or `ValueError` where it finds no value."""


def _key(x: sp.Symbol) -> Any:
    return x if x.is_Dummy else x.name


def _as_letter(value: Unknown) -> str:
    """A reading may have made the letter `h_j` of `h[j]`."""
    return f"{value.label}_{''.join(map(fingerprint, value.args))}"


def exact(value: complex) -> sp.Expr:
    """A float that is all but an integer is that integer."""
    real, imaginary = (
        sp.Integer(round(part)) if abs(part - round(part)) < 10 * _NOISE else sp.Rational(part)
        for part in (value.real, value.imag)
    )
    return real + sp.I * imaginary if imaginary else real


def _above_the_cut(value: complex) -> complex:
    """-0.0 would pick the other side."""
    return complex(value.real, value.imag + 0.0)


def _total(terms: list[complex]) -> complex:
    total, size = sum(terms, 0j), max(map(abs, terms), default=0)
    if abs(total) <= _NOISE * size:
        return 0j
    if abs(total) * _ACCURACY < _NOISE / 100 * size:
        raise ArithmeticError  # too much has cancelled
    return total


class Floats:
    """Remembers the dear parts, since the readings of one step share most of them."""

    def __init__(self, backend: str) -> None:
        self.backend, self.effort = backend, Effort(math.inf)
        self._functions: dict[sp.Basic, Function] = {}
        self._known: dict[tuple, complex | None] = {}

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
        gap = _total([left, -right])
        if isinstance(test, sp.Eq | sp.Ne):
            return (gap == 0) == isinstance(test, sp.Eq)
        if abs(gap.imag) > _NOISE:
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
        is_reciprocal_gamma = tree.is_Pow and isinstance(tree.base, sp.gamma | sp.factorial)
        if (
            tree.is_Add
            or tree.is_Mul
            or tree.func in _ELEMENTARY
            or (tree.is_Pow and not is_reciprocal_gamma)
        ):
            return self._arithmetic(tree)
        return self._remembered(tree)

    def _arithmetic(self, tree: Any) -> Function:
        parts = [self._function(part) for part in tree.args]
        if tree.is_Add:
            return lambda values: _total([part(values) for part in parts])
        if tree.is_Mul:
            return lambda values: math.prod([part(values) for part in parts])
        if tree.is_Pow:
            base, exponent = parts
            return lambda values: _above_the_cut(base(values)) ** exponent(values)
        function = _ELEMENTARY[tree.func]
        return lambda values: function(*(_above_the_cut(part(values)) for part in parts))

    def _piecewise(self, tree: sp.Piecewise, values: Values) -> complex:
        for formula, test in (piece.args for piece in tree.args):
            if self.holds(test, values):
                return self.value(formula, values)
        raise ArithmeticError

    def _remembered(self, tree: Any) -> Function:
        parts = list(sp.preorder_traversal(tree))
        text, letters = fingerprint(tree), [_key(x) for x in dict.fromkeys(parts) if x.is_Symbol]
        letters += [_as_letter(part) for part in parts if isinstance(part, Unknown)]

        def function(values: Values) -> complex:
            key = (text, *map(values.get, letters))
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
        rule = {sp.Sum: _sum, sp.Product: _product, sp.Integral: _integral, sp.Derivative: _derivative}
        if tree.func not in rule:
            return self._by_evaluator(tree, values)
        *inner, (x, *ends) = tree.args
        body = self._function(unevaluated(tree.func, *inner) if inner[1:] else inner[0])

        def at(place: complex) -> complex:
            self.effort.spend(work)
            return body(values.but(x, place))

        try:
            places = [values[_key(x)]] if tree.func is sp.Derivative else []
            return rule[tree.func](at, *places, *(self._function(end)(values) for end in ends))
        except (ArithmeticError, ValueError):
            if any(not isinstance(name, str) for name in values):  # it would be asked again at every node
                raise
            return self._by_evaluator(tree, values)

    def _by_evaluator(self, tree: Any, values: Values) -> complex:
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
            self.effort.spend(len(blanks))
        else:
            tree = rewritten(tree, lambda part: _stand_in(part) if isinstance(part, Unknown) else part)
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


def _stand_in(unknown: Unknown) -> sp.Expr:
    """A positive quadratic times a wide Gaussian, so that sums and integrals of it converge."""
    source = random.Random(unknown.label)

    def number() -> sp.Rational:
        return sp.Rational(source.randint(30, 170), 101)

    line = add(number(), *(mul(number(), x) for x in unknown.args))
    bowl = add(*(unevaluated(sp.Pow, add(mul(number() / 5, x), number() / 3), 2) for x in unknown.args))
    return mul(add(number(), unevaluated(sp.Pow, line, 2)), unevaluated(sp.exp, mul(-1, bowl)))


Along = Callable[[complex], complex]


def _indices(low: complex, high: complex) -> range:
    first, last = exact(low), exact(high)
    if not (first.is_Integer and last.is_Integer and -1 <= last - first < _MOST_TERMS):
        raise ArithmeticError
    return range(first, last + 1)


def _sum(term: Along, low: complex, high: complex) -> complex:
    if high != math.inf:
        return _total([term(k) for k in _indices(low, high)])
    terms = []
    for k in count(_indices(low, low).start):
        terms.append(term(k))
        latest = terms[-_LEAST_TERMS // 3 :]
        if len(terms) >= _LEAST_TERMS and max(map(abs, latest)) < _NOISE * max(map(abs, terms)):
            return _total(terms)
        if len(terms) > _MOST_TERMS / 3:
            break
    raise ArithmeticError


def _product(factor: Along, low: complex, high: complex) -> complex:
    return math.prod((factor(k) for k in _indices(low, high)), start=1 + 0j)


def _integral(integrand: Along, low: complex, high: complex) -> complex:
    """Over the whole range, and again in two parts, which have other nodes."""
    if low.imag or high.imag:
        raise ArithmeticError
    ends = [end.real for end in (low, high) if cmath.isfinite(end)] or [0.0]
    middle = 0.4 * ends[0] + 0.6 * ends[1] if len(ends) == 2 else ends[0] + (1 if high.real > ends[0] else -1)
    whole, in_parts = (
        complex(mpmath.fp.quad(integrand, places, maxdegree=_QUADRATURE_DEGREE))
        for places in ([low.real, high.real], [low.real, middle, high.real])
    )
    if not abs(whole - in_parts) < _ACCURACY * abs(whole):
        raise ArithmeticError
    return in_parts


def _derivative(function: Along, place: complex, order: complex) -> complex:
    """By central differences with three steps, extrapolated twice."""
    n = len(_indices(1, order))
    if n > _HIGHEST_ORDER:
        raise ArithmeticError

    def difference(step: float) -> complex:
        values = [(-1) ** j * math.comb(n, j) * function(place + (n / 2 - j) * step) for j in range(n + 1)]
        return sum(values) / step**n

    coarse, medium, fine = (
        (difference(n * _STEP / 2**halvings) for halvings in range(3)) if n else [function(place)] * 3
    )
    first, second = (4 * medium - coarse) / 3, (4 * fine - medium) / 3
    if not abs(first - second) <= _ACCURACY**0.5 / 10 * abs(second):
        raise ArithmeticError
    return (16 * second - first) / 15
