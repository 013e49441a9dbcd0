"""The rule for definite integrals: a known family if possible, else the general method in `integration`."""

import functools
from typing import Any

import sympy as sp
from flint import acb, ctx, fmpq

from numerics.enclosures.panels import fine_bits
from numerics.evaluation.compiler import Compiled, Compiler, Env, Setting, index, key
from numerics.evaluation.families import FAMILIES
from numerics.evaluation.functions import FUNCTIONS
from numerics.evaluation.integration import pieces, rewriting, saddles, splitting
from numerics.evaluation.integration.integrand import Formula, Integrand, Library
from numerics.evaluation.integration.points import Point
from numerics.evaluation.landmarks import parts
from numerics.evaluation.operators import INFINITE, decline, first_of, peel, separated
from numerics.support.balls import is_real
from numerics.support.errors import Diverges, Imprecise, NotConverged
from numerics.support.precision import working

LONGEST_PARAMETER = 2**12


def _straightened(expression: sp.Integral) -> sp.Expr | None:
    """An integral along a line to complex infinity, such as from c - i oo to c + i oo, over a real range."""
    body, x, *ends = peel(expression)
    t = sp.Dummy("t", real=True)
    rays = [
        sp.expand_mul(end.xreplace({sp.oo: t, -sp.oo: -t})).as_independent(t, as_Add=True) for end in ends
    ]
    (origin, first), (other, last) = rays
    step = (last or -first) / t
    is_one_line = step.is_number and origin == other and not (first and last and first != -last)
    is_real_axis = step.is_extended_real and origin == 0
    if is_real_axis or not is_one_line:
        return None
    moved = body.xreplace({x: origin + step * t}) * step
    return sp.Integral(moved, (t, -sp.oo if first else 0, sp.oo if last else 0))


def _is_never_exact(factor: sp.Expr, x: sp.Symbol) -> bool:
    """As K(x) is. It is quicker to see that now than after the other factors have been multiplied out."""
    if not (type(factor) in FUNCTIONS and x in factor.free_symbols) or isinstance(factor, sp.exp):
        return False
    row = FUNCTIONS[type(factor)]
    return row.exact is None and row.formula is None


def exact_integral(compiler: Compiler, expression: sp.Integral, setting: Setting) -> Compiled:
    body, x, *ends = peel(expression)
    if any(end.has(*INFINITE) for end in ends) or any(_is_never_exact(f, x) for f in sp.Mul.make_args(body)):
        return decline
    node, name, numbers = compiler.compile(body), key(x), compiler.numbers
    lower, upper = map(compiler.compile, ends)

    def evaluate(env: Env) -> Any:
        a, b = lower(env), upper(env)
        with numbers.fresh() as slot:
            primitive = numbers.antiderivative(node({**env, name: numbers.variable(slot)}), slot)
            return numbers.substitute(primitive, slot, b) - numbers.substitute(primitive, slot, a)

    return evaluate


def _term_by_term(expression: sp.Integral) -> sp.Expr | None:
    """The integral of a finite sum whose terms break at places of their own, as a sum of integrals."""
    body, x, *ends = peel(expression)
    for factor in sp.Mul.make_args(body):
        if isinstance(factor, sp.Sum) and parts(factor, x, *rewriting.BREAKS, *rewriting.BY_FORMULA):
            term, k, *limits = peel(factor)
            if not sp.Tuple(*limits).has(x, sp.oo, -sp.oo) and k not in expression.free_symbols:
                return sp.Sum(sp.Integral(body.xreplace({factor: term}), (x, *ends)), (k, *limits))
    return None


def _of_terms(total: Compiled) -> Compiled:
    def evaluate(env: Env) -> Any:
        try:
            return total(env)
        except Diverges:
            raise NotConverged("holds the integral of a sum, some of whose terms diverge alone") from None

    return evaluate


def _times(error: Diverges, factor: acb) -> Diverges:
    """How a multiple of the integral diverges."""
    sign = (factor.real > 0) - (factor.real < 0) if is_real(factor) else 0
    return Diverges(str(error), towards=sign * (error.towards or 0) or None)


def _product(compiler: Compiler, factor: Compiled, rest: Compiled) -> Compiled:
    def evaluate(env: Env) -> Any:
        constant = factor(env)
        try:
            return constant * rest(env)
        except Diverges as error:
            if compiler.numbers.to_ball(constant).is_zero():  # the integrand is 0
                return constant
            raise _times(error, compiler.numbers.to_ball(constant)) from None

    return evaluate


def integral(compiler: Compiler, expression: sp.Integral, setting: Setting) -> Compiled:
    if sp.Tuple(*expression.limits[-1]).has(sp.oo, -sp.oo) and (straight := _straightened(expression)):
        return compiler.compile(straight, setting)
    if swapped := _term_by_term(expression):
        return _of_terms(compiler.compile(swapped, setting))
    factor, rest = separated(expression)
    if factor != 1:
        return _product(compiler, compiler.compile(factor, setting), compiler.compile(rest, setting))
    families = [family(compiler, rest) for family in FAMILIES if compiler.exact]
    general = functools.cache(lambda: _General(compiler, rest))
    if not any(families):
        general()
    return first_of(*families, lambda env: general().evaluate(env))


def _prepared(body: sp.Expr, x: sp.Symbol, orders: tuple[tuple[sp.Expr, int], ...]) -> sp.Expr:
    """`body`, where the derivatives of symbolic order have these orders."""
    known = dict(orders)
    for part in parts(body, x, sp.Derivative) if orders else ():
        counts = [(variable, known.get(count, count)) for variable, count in part.variable_count]
        if all(sp.S(count).is_Integer and count >= 0 for _, count in counts):
            body = body.xreplace({part: sp.Derivative(part.expr, *counts)})
    return rewriting.prepared(body, x, body.free_symbols | {x})


def _along(body: sp.Expr, x: sp.Symbol, a: sp.Expr, b: sp.Expr) -> tuple[sp.Expr, sp.Symbol]:
    """The integrand on the straight line from a to b, for t from 0 to 1, or to infinity if b is infinite."""
    t = sp.Dummy("t", positive=True)
    step = INFINITE.get(b, b - a)
    return body.subs(x, a + step * t) * step, t


class _General:
    def __init__(self, compiler: Compiler, expression: sp.Integral) -> None:
        if expression.limits[-1][0] in expression.free_symbols:  # as in the integral of f(x) from 0 to x
            expression = rewriting.renamed(expression, expression.free_symbols)
        body, x, *self.ends = peel(expression)
        self.compiler, self.written = compiler, Library(compiler).formula(body, x)
        self.parameters = [key(symbol) for symbol in expression.free_symbols]
        counts = {count for part in parts(body, x, sp.Derivative) for _, count in part.variable_count}
        self.orders = {
            count: index(compiler, count, "the order of a derivative")
            for count in sorted(counts, key=sp.default_sort_key)
            if not count.is_Integer and count.free_symbols <= expression.free_symbols
        }
        # What cannot be evaluated at any point must be refused now.
        self.limits = [compiler.ball(end) for end in self.ends if end not in INFINITE]
        _ = (self.written if self.orders else self._formula({})).value

    def _formula(self, env: Env) -> Formula:
        orders = tuple((count, order(env)) for count, order in self.orders.items())
        return self.written.of(self.written.read(_prepared, orders))

    def evaluate(self, env: Env) -> Any:
        f, bits = Integrand.at_point(self._formula(env), env), ctx.prec
        # An outer integral's node may lie very near to an end. Then it is long, and what holds it cancels.
        longest = max((_length(f.balls[name]) for name in self.parameters), default=0)
        with working(max(bits, min(longest, LONGEST_PARAMETER))):
            value = self._integral(f, env, bits)
        self.compiler.numbers.estimated |= self.written.library.bounder.numbers.estimated
        return self.compiler.numbers.from_ball(value) if type(value) is acb else value

    def _integral(self, f: Integrand, env: Env, bits: int) -> acb | fmpq:
        lower, upper = self.ends
        with working(fine_bits()):
            values = [limit(env) for limit in self.limits]
            if not all(value.is_finite() for value in values):
                raise Imprecise("has a limit of integration that is not finite")
            if lower == upper or (len(values) == 2 and values[0] == values[1]):
                return fmpq(0)
            sign = 1
            if not all(map(is_real, values)):
                if lower in INFINITE:
                    lower, upper, sign = upper, lower, -1
                f = f.of(*f.formula.read(_along, lower, upper))
                lower, upper = sp.S.Zero, sp.oo if upper in INFINITE else sp.S.One
            a, b = (
                Point.infinity(INFINITE[end]) if end in INFINITE else Point.exactly(f.of(end))
                for end in (lower, upper)
            )
        if a.is_finite and b.is_finite and a.value.overlaps(b.value):
            return splitting.hull(f, a.value.union(b.value)) * (b.value - a.value) * sign
        if a.value > b.value:
            a, b, sign = b, a, -sign
        if (value := saddles.integrate(f, a, b, bits)) is not None:
            return value * sign
        try:
            return pieces.integrate(f, a, b, bits) * sign
        except Diverges as error:
            raise _times(error, acb(sign)) from None


def _length(value: fmpq | acb) -> int:
    """The bits of an exact number."""
    if type(value) is fmpq:
        return int(min(value.p.bit_length(), value.q.bit_length()))
    return int(value.bits()) if value.is_exact() else 0
