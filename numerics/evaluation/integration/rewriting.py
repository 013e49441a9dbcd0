"""Integrands rewritten, before any number is known, into forms on which the methods can work."""

import functools
import itertools

import sympy as sp

from numerics.evaluation.functions import FUNCTIONS, known
from numerics.evaluation.landmarks import OPERATORS, parts
from numerics.functions import KummerU

NOT_HOLOMORPHIC = (sp.re, sp.im, sp.conjugate)
BY_FORMULA = (sp.frac, sp.Mod, sp.Heaviside, sp.KroneckerDelta)
BREAKS = (sp.Abs, sp.sign, sp.floor, sp.ceiling, sp.Min, sp.Max, sp.Piecewise)
MAX_PARTS_TO_DIFFERENTIATE = 300
"""Each derivative of a product multiplies its terms. Beyond this, Taylor series are quicker."""
MAX_DERIVATIVE = 12
"""Of a higher order, the formula grows too long."""
MAX_WAVES = 32
STRIPS = 4
"""An inner integral is bounded on this many parts of its range."""

Waves = dict[sp.Expr, sp.Expr]
"""phase -> amplitude, for the sum of amplitude * exp(i phase)."""


def prepared(expression: sp.Basic, x: sp.Symbol, taken: set[sp.Symbol]) -> sp.Basic:
    """With few kinds of break, smooth formulas differentiated, and no bound variable among the `taken`."""
    if not expression.args or not expression.has(x, sp.Subs):
        return expression
    if isinstance(expression, sp.Integral | sp.Sum | sp.Product):
        expression = renamed(expression, taken)
    if isinstance(expression, sp.Subs):
        body = expression.expr
        for variable in expression.variables:
            body = prepared(body, variable, taken)
        if not body.has(*OPERATORS, sp.Subs):
            moved = body.xreplace(dict(zip(expression.variables, expression.point, strict=True)))
            return expression if moved.has(sp.nan, sp.zoo) else prepared(moved, x, taken)
        return expression
    args = tuple(prepared(argument, x, taken) for argument in expression.args)
    if isinstance(expression, BY_FORMULA):
        return known(type(expression)).formula(*args)  # type: ignore[misc]
    rebuilt = expression if args == expression.args else expression.func(*args)
    return _differentiated(rebuilt) if isinstance(rebuilt, sp.Derivative) else rebuilt


def renamed(operator: sp.Expr, taken: set[sp.Symbol]) -> sp.Expr:
    """With a fresh variable at the outermost level, if the one that it has is `taken`."""
    *inner, (variable, *ends) = operator.limits
    if variable not in taken or not ends:
        return operator
    body = operator.func(operator.function, *inner) if inner else operator.function
    fresh = sp.Dummy(variable.name, **variable.assumptions0)
    return operator.func(body.subs(variable, fresh), (fresh, *ends))


@functools.lru_cache(maxsize=256)
def _differentiated(derivative: sp.Derivative) -> sp.Expr:
    """The formula of a derivative of holomorphic functions, if SymPy has one that can be evaluated."""
    body, counts = derivative.expr, derivative.variable_count
    for variable, count in counts:
        if not (variable.is_Symbol and count.is_Integer and 0 <= count <= MAX_DERIVATIVE):
            return derivative
        body = prepared(body, variable, set())
        if parts(body, variable, *BREAKS, *NOT_HOLOMORPHIC, *OPERATORS, sp.arg, sp.Subs):
            return derivative
        for _ in range(count):
            if sum(1 for _ in sp.preorder_traversal(body)) > MAX_PARTS_TO_DIFFERENTIATE:
                return derivative
            body = sp.diff(body, variable)
    brought_in = {type(f) for f in body.atoms(sp.Function)} - {type(f) for f in derivative.atoms(sp.Function)}
    return body if brought_in <= FUNCTIONS.keys() and not body.has(sp.Derivative, sp.Subs) else derivative


def continued(expression: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The same function of a real x, with re, im and conjugate written by the reflection principle."""
    for part in parts(expression, x, *NOT_HOLOMORPHIC):
        (inner,) = part.args
        if not parts(inner, x, *NOT_HOLOMORPHIC, *OPERATORS, sp.LambertW):
            mirrored = _mirrored(inner, x)
            formula = {sp.re: (inner + mirrored) / 2, sp.im: (inner - mirrored) / (2 * sp.I)}
            return continued(expression.xreplace({part: formula.get(type(part), mirrored)}), x)
    return expression


def _mirrored(expression: sp.Basic, x: sp.Symbol) -> sp.Basic:
    """conjugate(f(conjugate(x))). Off its cuts, each function of the table commutes with conjugation."""
    if isinstance(expression, sp.Tuple):
        return sp.Tuple(*(_mirrored(item, x) for item in expression))
    if x not in expression.free_symbols:
        if expression.is_real:
            return expression
        return -expression if expression == sp.I else sp.conjugate(expression, evaluate=False)
    if formula := known(type(expression)).formula:
        return _mirrored(formula(*expression.args), x)
    if expression.is_Pow and x not in expression.base.free_symbols:  # the base may lie on the cut
        return sp.exp(_mirrored(sp.log(expression.base), x) * _mirrored(expression.exp, x))
    return (
        expression.func(*(_mirrored(argument, x) for argument in expression.args)) if expression.args else x
    )


def averaged(expression: sp.Expr, x: sp.Symbol, strips: dict[sp.Symbol, int]) -> sp.Expr | None:
    """With each inner integral as its length times the mean of its integrand over STRIPS strips.

    `strips` gets each new symbol, with the number of the strip of (0, 1) for all of which it stands.
    That encloses the integral, and if it is holomorphic in x and bounded, so is the integral.
    None if an operator is left that cannot be bounded.
    """
    for inner in parts(expression, x, sp.Integral):
        fractions = [sp.Dummy("fraction", real=True) for _ in range(STRIPS)]
        strips.update({t: k for k, t in enumerate(fractions)})
        *deeper, (y, *ends) = inner.limits
        if len(ends) != 2 or inner.has(sp.oo, -sp.oo, *BREAKS) or inner.function.has(*OPERATORS):
            return None
        body, (a, b) = sp.Integral(inner.function, *deeper) if deeper else inner.function, ends
        mean = sp.Add(*(body.xreplace({y: a + (b - a) * t}) for t in fractions)) / len(fractions)
        return averaged(expression.xreplace({inner: (b - a) * mean}), x, strips)
    if parts(expression, x, sp.Limit, sp.Derivative, sp.Subs):
        return None
    return expression


class Centred(sp.Function):
    """Centred(g, g') is g, which is also to be bounded by the mean value theorem."""


def steadied(expression: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """With each sum of sines and cosines centred, where it must be kept from 0.

    On a rectangle of size r near 0, Arb gives 1 - cos x a radius of r, and its slope one of r |x|.
    """
    if parts(expression, x, *OPERATORS):
        return expression
    arguments = [part.args[0] for part in parts(expression, x, sp.log)]
    arguments += [
        part.base for part in parts(expression, x, sp.Pow) if not (part.exp.is_Integer and part.exp > 0)
    ]
    centred = {}
    for g in arguments:
        names = {wave: sp.Dummy() for wave in parts(g, x, sp.sin, sp.cos) if wave.args[0].is_polynomial(x)}
        if g.is_Add and names and g.xreplace(names).is_polynomial(x, *names.values()):
            centred[g] = Centred(g, sp.diff(g, x))
    return expression.xreplace(centred)


def merged(expression: sp.Basic, x: sp.Symbol) -> sp.Basic:
    """With one exponential in each product, centred if terms of its exponent may cancel.

    Bounded one by one, exp(-x^2) and exp(200 x) would each be far larger than their product is near 100.
    """
    if x not in expression.free_symbols or not expression.has(sp.exp) or isinstance(expression, OPERATORS):
        return expression
    exponentials, others = sp.sift(
        sp.Mul.make_args(expression), lambda f: isinstance(f, sp.exp) and x in f.free_symbols, binary=True
    )
    if not exponentials:
        arguments = [merged(argument, x) for argument in expression.args]
        is_arithmetic = expression.is_Add or expression.is_Mul or expression.is_Pow
        return expression.func(*arguments, evaluate=False) if is_arithmetic else expression
    exponent = sp.Add(*(f.exp for f in exponentials))
    moving = [term for term in sp.Add.make_args(exponent) if x in term.free_symbols]
    if len(moving) > 1 and exponent.is_polynomial(x):
        exponent = Centred(exponent, sp.collect(sp.expand(sp.diff(exponent, x)), x))
    return sp.Mul(sp.exp(exponent, evaluate=False), *(merged(f, x) for f in others), evaluate=False)


def _hankel_waves(order: sp.Expr, z: sp.Expr, up: sp.Expr, down: sp.Expr) -> Waves:
    """up * H1 + down * H2, for Re z > 0 (DLMF 10.27.8 and 10.39.6). K is even in its order."""
    mu, found = sp.sqrt(order**2), {}
    for sign, weight in ((1, up), (-1, down)):
        w = -2 * sign * sp.I * z
        k = sp.sqrt(sp.pi) * sp.exp(mu * sp.log(w, evaluate=False), evaluate=False)
        k *= KummerU(mu + sp.S.Half, 2 * mu + 1, w)
        found[sign * z] = weight * -2 * sign * sp.I / sp.pi * sp.exp(-sign * sp.I * sp.pi * order / 2) * k
    return found


def _integral_waves(z: sp.Expr, up: sp.Expr, down: sp.Expr) -> Waves:
    """up * E1(-iz) + down * E1(iz), where E1(w) = exp(-w) U(1, 1, w) (DLMF 6.11.2)."""
    return {z: up * KummerU(1, 1, -sp.I * z), -z: down * KummerU(1, 1, sp.I * z)}


def _airy_by_bessel(function: sp.Function) -> sp.Expr:
    """For a negative argument (DLMF 9.6.6 to 9.6.9)."""
    y, third = -function.args[0], sp.Rational(1, 3)
    factor, order, sign = {
        sp.airyai: (sp.sqrt(y) / 3, third, 1),
        sp.airybi: (sp.sqrt(y / 3), -third, -1),
        sp.airyaiprime: (y / 3, 2 * third, -1),
        sp.airybiprime: (y / sp.sqrt(3), 2 * third, 1),
    }[type(function)]
    zeta = 2 * y ** sp.Rational(3, 2) / 3
    return factor * (
        sp.besselj(order, zeta, evaluate=False) + sign * sp.besselj(-order, zeta, evaluate=False)
    )


AIRY = (sp.airyai, sp.airybi, sp.airyaiprime, sp.airybiprime)


def waves(expression: sp.Expr, x: sp.Symbol, positive: list[sp.Expr]) -> Waves | None:
    """A polynomial in oscillating functions as a sum of waves. It holds where the `positive` are, to
    which this adds. None if something else oscillates, or if there are too many."""
    head, half = type(expression), sp.S.Half
    if not phases(expression, x):
        return {sp.S.Zero: expression}
    if expression.is_Add or expression.is_Mul:
        return combined([waves(part, x, positive) for part in expression.args], expression.is_Mul)
    if expression.is_Pow and expression.exp.is_Integer and 0 < expression.exp <= MAX_WAVES:
        return combined([waves(expression.base, x, positive)] * int(expression.exp), True)
    if any(phases(argument, x) for argument in expression.args) or parts(
        sp.Tuple(*expression.args[:-1]), x, sp.Symbol
    ):
        return None
    z = expression.args[-1]
    if formula := known(head).formula:
        return waves(formula(*expression.args), x, positive)
    if head in AIRY:
        positive.append(-z)
        return waves(_airy_by_bessel(expression), x, positive)
    if head in (sp.besselj, sp.bessely, sp.Si, sp.Ci):
        positive.append(z)
    match head:
        case sp.exp:
            growth, phase = _growth_and_phase(z, x)
            return {phase: sp.exp(growth)}
        case sp.cos:
            return {z: half, -z: half}
        case sp.sin:
            return {z: -sp.I * half, -z: sp.I * half}
        case sp.sinc:
            return {z: -sp.I * half / z, -z: sp.I * half / z}
        case sp.besselj:
            return _hankel_waves(expression.order, z, half, half)
        case sp.bessely:
            return _hankel_waves(expression.order, z, -sp.I * half, sp.I * half)
        case sp.Si:  # DLMF 6.5.5 and 6.5.6
            return {sp.S.Zero: sp.pi / 2, **_integral_waves(z, sp.I * half, -sp.I * half)}
        case sp.Ci:
            return _integral_waves(z, -half, -half)
    return None


def combined(operands: list[Waves | None], multiply: bool) -> Waves | None:
    """The product, or else the sum, of sums of exponentials. None if it has too many terms."""
    total: Waves = {sp.S.Zero: sp.S.One} if multiply else {}
    for operand in operands:
        if operand is None:
            return None
        if multiply:
            pairs = itertools.product(total.items(), operand.items())
            terms, total = [(p + q, a * b) for (p, a), (q, b) in pairs], {}
        else:
            terms = list(operand.items())
        for phase, amplitude in terms:
            expanded = sp.expand_mul(phase)
            total[expanded] = total.get(expanded, 0) + amplitude
        if len(total) > MAX_WAVES:
            return None
    return total


def _growth_and_phase(exponent: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """(g, psi) such that the exponent is g + i psi, with the imaginary parts of its coefficients in psi."""
    if not exponent.has(sp.I) and all(symbol.is_real for symbol in exponent.free_symbols - {x}):
        return exponent, sp.S.Zero
    growth, phase = sp.S.Zero, sp.S.Zero
    for term in sp.Add.make_args(sp.expand_mul(exponent)):
        coefficient, moving = term.as_independent(x, as_Add=False)
        if not all(symbol.is_real for symbol in coefficient.free_symbols):
            growth += sp.re(coefficient, evaluate=False) * moving
            phase += sp.im(coefficient, evaluate=False) * moving
        elif (turning := coefficient.as_coefficient(sp.I)) is not None:
            phase += turning * moving
        else:
            growth += term
    return growth, phase


def phases(expression: sp.Basic, x: sp.Symbol) -> list[sp.Expr]:
    """The angle of each part that oscillates as x moves. An Airy function's is real on one side only."""
    found = []
    for f in parts(expression, x, sp.Function):
        z = f.args[-1]
        if isinstance(f, AIRY):
            found.append(2 * (-z) ** sp.Rational(3, 2) / 3)
        elif isinstance(f, sp.fresnels | sp.fresnelc):
            found.append(sp.pi * z**2 / 2)
        elif isinstance(f, sp.exp):
            found.append(_growth_and_phase(z, x)[1])
        elif known(type(f)).oscillates or isinstance(
            f, sp.tan | sp.cot | sp.sec | sp.csc | sp.hankel1 | sp.hankel2
        ):
            found.append(z)
    outer = expression.free_symbols  # a phase that holds the variable of an inner integral has no one value
    return [phase for phase in dict.fromkeys(found) if {x} <= phase.free_symbols <= outer]
