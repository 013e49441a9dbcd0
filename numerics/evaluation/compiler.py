"""One compiler from a SymPy expression to a function of a point, in any arithmetic.

What is `Compiled` maps an environment (symbol key -> value) to a value. Sums, integrals,
derivatives and limits are compiled by the rules that `rules` lists.
"""

import functools
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from flint import acb, ctx, fmpq

from numerics.evaluation import finite
from numerics.evaluation.ball_formulas import real_part
from numerics.evaluation.functions import CONSTANTS, FUNCTIONS, known
from numerics.support.balls import NAN, is_real
from numerics.support.effort import Effort
from numerics.support.errors import Imprecise, Undefined, Unsupported

Env = dict[str, Any]
Compiled = Callable[[Env], Any]

_ORDER = {sp.Lt: operator.lt, sp.Le: operator.le, sp.Gt: operator.gt, sp.Ge: operator.ge}


def key(symbol: sp.Symbol) -> str:
    """Strings hash much faster than symbols do."""
    return f"{symbol.name}#{getattr(symbol, 'dummy_index', hash(symbol))}"


@dataclass(frozen=True)
class Setting:
    """What the operators around an expression ask of it."""

    varying: sp.Symbol | None = None
    """The innermost bound variable. What does not depend on it is computed once."""
    holomorphic_in: sp.Symbol | None = None
    """If set, a value is finite only if the expression is holomorphic on this variable's ball."""

    def guards(self, expression: sp.Basic) -> bool:
        return self.holomorphic_in is not None and self.holomorphic_in in expression.free_symbols


TOP = Setting()


Rule = Callable[["Compiler", Any, Setting], Compiled]


@dataclass(slots=True)
class Remembered:
    """A value, with what it was computed from."""

    effort: Effort
    bits: int
    inputs: list[Any]
    value: Any

    def serves(self, effort: Effort, inputs: list[Any]) -> bool:
        """Whether it is of this evaluation, precise enough, and from the very same objects."""
        return self.effort is effort and self.bits >= ctx.prec and all(map(operator.is_, inputs, self.inputs))


class Compiler:
    def __init__(self, numbers: Any, rules: dict[Any, Rule], exact: "Compiler | None" = None) -> None:
        self.numbers = numbers
        self.rules = {**_RULES, **rules}
        self.exact = exact
        """A compiler to forms, with which a rule may look for an exact answer or a known family."""
        self.effort = Effort()
        self.entries_used: set[tuple[int, ...]] = exact.entries_used if exact else set()
        """The arguments of each random entry that was asked for, so that a counterexample can list them."""

    def compile(self, expression: sp.Basic, setting: Setting = TOP) -> Compiled:
        if expression.is_Symbol:
            return operator.itemgetter(key(expression))
        if expression.is_Rational or expression.is_Float:
            rational = sp.Rational(expression)
            value = fmpq(int(rational.p), int(rational.q))
            return lambda env: value
        if setting.varying is not None and not _holds(expression, setting.varying):
            return self._once(expression, self.compile(expression, replace(setting, varying=None)))
        head = type(expression)
        if formula := known(head).formula:
            return self.compile(formula(*expression.args), setting)
        if head in self.rules:
            return self.rules[head](self, expression, setting)
        if expression in CONSTANTS:
            return lambda env: self.numbers.apply(expression, ())
        if head in FUNCTIONS:
            return self.call(head, expression.args, setting)
        if expression in (sp.oo, -sp.oo, sp.zoo, sp.nan):
            raise Unsupported(f"holds {expression}, which is not a number")
        if isinstance(expression, sp.Function) and not isinstance(expression, sp.core.function.AppliedUndef):
            return self._by_definition(head, expression.args, setting)
        raise Unsupported(f"holds {head.__name__}, an unknown function")

    def _by_definition(self, head: Any, arguments: Sequence[sp.Basic], setting: Setting) -> Compiled:
        """A function outside the tables, such as totient, where its class gives a value at rationals."""
        compiled_parts = [self.compile(argument, setting) for argument in arguments]

        def evaluate(env: Env) -> Any:
            args = [compiled(env) for compiled in compiled_parts]
            if all(type(x) is fmpq for x in args):
                try:
                    value = head(*(sp.Rational(int(x.p), int(x.q)) for x in args))
                except (TypeError, ValueError) as error:
                    raise Undefined(f"calls {head.__name__} outside its domain: {error}") from None
                if not value.has(head) and not value.free_symbols:
                    return self.compile(value)({})
            raise Unsupported(f"holds {head.__name__}, an unknown function")

        return evaluate

    def ball(self, expression: sp.Basic, setting: Setting = TOP) -> Callable[[Env], acb]:
        compiled, convert = self.compile(expression, setting), self.numbers.to_ball
        return lambda env: convert(compiled(env))

    def estimate(self, ball: acb) -> Any:
        """`ball` as a value whose radius is not a proven bound."""
        self.numbers.estimated = True
        return self.numbers.from_ball(ball)

    def _once(self, expression: sp.Basic, compiled: Compiled) -> Compiled:
        keys = [key(symbol) for symbol in expression.free_symbols]
        last: Remembered | None = None

        def remembered(env: Env) -> Any:
            nonlocal last
            inputs = [env[name] for name in keys]
            if last is None or not last.serves(self.effort, inputs):
                last = Remembered(self.effort, ctx.prec, inputs, compiled(env))
            return last.value

        return remembered

    def call(self, head: Any, arguments: Sequence[sp.Basic], setting: Setting) -> Compiled:
        compiled_parts = [self.compile(argument, setting) for argument in arguments]
        exactly, apply = known(head).exact, self.numbers.apply
        guarded = any(map(setting.guards, arguments))
        if guarded and (pieces := known(head).pieces):
            return self._piecewise_holomorphic(pieces, compiled_parts[0], key(setting.holomorphic_in))

        def evaluate(env: Env) -> Any:
            args = [compiled(env) for compiled in compiled_parts]
            value = exactly(*args) if exactly else None
            return apply(head, args, guarded) if value is None else value

        return evaluate

    def _piecewise_holomorphic(
        self, pieces: Callable[..., acb], argument: Compiled, variable: str
    ) -> Compiled:
        def evaluate(env: Env) -> acb:
            if not is_real(acb(argument({**env, variable: acb(env[variable].real)}))):
                return NAN
            return pieces(acb(argument(env)), analytic=True)

        return evaluate

    def condition(self, condition: sp.Basic, setting: Setting) -> Callable[[Env], bool]:
        if condition in (sp.true, sp.false):
            return lambda env: bool(condition)
        if isinstance(condition, sp.And | sp.Or):
            parts = [self.condition(part, setting) for part in condition.args]
            combine = all if isinstance(condition, sp.And) else any
            return lambda env: combine(part(env) for part in parts)
        if isinstance(condition, sp.Not | sp.ITE | sp.Xor | sp.Implies) and condition.to_nnf() != condition:
            return self.condition(condition.to_nnf(), setting)
        if not condition.is_Relational:
            raise Unsupported(f"holds the condition {condition}, which is not a comparison")
        left, right = (self.compile(side, setting) for side in condition.args)
        order = _ORDER.get(type(condition))

        def decide(env: Env) -> bool:
            gap = left(env) - right(env)
            if type(gap) is not fmpq:
                gap = self.numbers.to_ball(gap)
                if not gap.is_zero() and (not gap.is_finite() or gap.contains(0)):
                    raise Imprecise(f"depends on whether {condition}, which could not be told")
                gap = real_part(gap) if order else gap
            if order:
                return bool(order(gap, 0))
            is_equal = bool(gap == 0)
            return is_equal if isinstance(condition, sp.Eq) else not is_equal

        return decide


def _add(compiler: Compiler, expression: sp.Add, setting: Setting) -> Compiled:
    # A true subtraction keeps 1 - x accurate however close to 1 an exact x is; (-1) * x would round.
    negated, plain = sp.sift(
        expression.args, lambda term: bool(term.is_Mul and term.args[0] == -1), binary=True
    )
    added = [compiler.compile(term, setting) for term in plain]
    subtracted = [compiler.compile(sp.Mul(*term.args[1:], evaluate=False), setting) for term in negated]
    starts_negative = not added
    first = subtracted.pop(0) if starts_negative else added.pop(0)

    def evaluate(env: Env) -> Any:
        total = -first(env) if starts_negative else first(env)
        for term in added:
            total = total + term(env)
        for term in subtracted:
            total = total - term(env)
        return total

    return evaluate


@functools.lru_cache(maxsize=4096)
def _holds(expression: sp.Basic, x: sp.Symbol | None) -> bool:
    return x is not None and x in expression.free_symbols


def _mul(compiler: Compiler, expression: sp.Mul, setting: Setting) -> Compiled:
    moving, fixed = sp.sift(expression.args, lambda x: _holds(x, setting.varying), binary=True)
    factors = [sp.Mul(*fixed, evaluate=False), *moving] if moving and len(fixed) > 1 else expression.args
    first, *rest = (compiler.compile(factor, setting) for factor in factors)

    def evaluate(env: Env) -> Any:
        product = first(env)
        for factor in rest:
            product = product * factor(env)
        return product

    return evaluate


def _pow(compiler: Compiler, expression: sp.Pow, setting: Setting) -> Compiled:
    below, above = expression.args
    if isinstance(below, sp.gamma | sp.factorial) and above.is_Integer and above < 0:
        # 1/gamma is entire: it vanishes at the poles of gamma.
        argument = below.args[0] + 1 if isinstance(below, sp.factorial) else below.args[0]
        base, above = compiler.call("1/gamma", [argument], setting), -above
    else:
        base = compiler.compile(below, setting)
    if above == 1:
        return base
    exponent, power, guarded = compiler.compile(above, setting), compiler.numbers.power, setting.guards(below)

    def evaluate(env: Env) -> Any:
        x, y = base(env), exponent(env)
        value = finite.power(x, y) if type(x) is fmpq and type(y) is fmpq else None
        return power(x, y, guarded) if value is None else value

    return evaluate


def _sine(compiler: Compiler, expression: sp.Function, setting: Setting) -> Compiled:
    """sin(pi x) and cos(pi x) have exact zeros."""
    (angle,) = expression.args
    if angle.is_Mul and sp.pi in angle.args:
        return compiler.call(f"{type(expression).__name__}(pi x)", [angle / sp.pi], setting)
    return compiler.call(type(expression), [angle], setting)


def _log(compiler: Compiler, expression: sp.log, setting: Setting) -> Compiled:
    value, *base = (compiler.call(sp.log, [argument], setting) for argument in expression.args)
    return (lambda env: finite.divide(value(env), base[0](env))) if base else value


def _tuple(compiler: Compiler, expression: sp.Tuple, setting: Setting) -> Compiled:
    compiled_parts = [compiler.compile(item, setting) for item in expression]
    return lambda env: [compiled(env) for compiled in compiled_parts]


def _piecewise(compiler: Compiler, expression: sp.Piecewise, setting: Setting) -> Compiled:
    if any(setting.guards(condition) for _, condition in expression.args):
        return lambda env: NAN
    cases = [
        (compiler.condition(when, setting), compiler.compile(value, setting))
        for value, when in expression.args
    ]

    def evaluate(env: Env) -> Any:
        for applies, value in cases:
            if applies(env):
                return value(env)
        raise Undefined("holds a Piecewise none of whose cases applies")

    return evaluate


def _subs(compiler: Compiler, expression: sp.Subs, setting: Setting) -> Compiled:
    if any(map(setting.guards, expression.point)):
        return lambda env: NAN
    body = compiler.compile(expression.expr, replace(setting, varying=None))
    values = {
        key(x): compiler.compile(v, setting)
        for x, v in zip(expression.variables, expression.point, strict=True)
    }
    return lambda env: body({**env, **{name: value(env) for name, value in values.items()}})


def index(compiler: Compiler, expression: sp.Basic, role: str) -> Callable[[Env], int]:
    compiled = compiler.compile(expression)

    def evaluate(env: Env) -> int:
        value = compiled(env)
        if type(value) is fmpq and value.q == 1:
            return int(value.p)
        if type(value) is not fmpq:
            ball = compiler.numbers.to_ball(value)
            if ball.contains_integer():
                raise Imprecise(f"has {expression} as {role}, which may not be an integer")
        raise Undefined(f"has {expression} as {role}, which is not an integer (declare it with integer=True)")

    return evaluate


_RULES: dict[Any, Rule] = {
    sp.Add: _add,
    sp.Mul: _mul,
    sp.Pow: _pow,
    sp.sin: _sine,
    sp.cos: _sine,
    sp.log: _log,
    sp.Tuple: _tuple,
    sp.functions.special.hyper.TupleArg: _tuple,
    sp.Piecewise: _piecewise,
    sp.Subs: _subs,
}
