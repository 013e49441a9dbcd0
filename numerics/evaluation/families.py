"""Families of integrands that have a rigorous enclosure. A mistyped member is served like any other.

A family looks at an integral's shape and compiles it or returns None. The result may still raise
`Declined` at a point, and general quadrature then takes over.
"""

import functools
from collections.abc import Callable
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq

from numerics.enclosures import exponential_moments, gauss_bessel
from numerics.evaluation import finite_size
from numerics.evaluation.compiler import Compiled, Compiler, Env, key
from numerics.evaluation.forms import ZERO, Form, by_power, depends
from numerics.evaluation.operators import rational_point
from numerics.support.balls import is_real
from numerics.support.errors import Declined, Diverges
from numerics.support.precision import working

MAX_POWER = 600
MAX_RATE = 10**5
"""Of a and b in exp(-a/s - b s): the series are about that long."""
BLOCK = 32
"""So many moments are found together, which costs little more than one. The integrals of a sum share them."""


def _laurent(value: Any, index: int) -> dict[int, fmpq]:
    """power -> coefficient of a form's rational part, if that has no pole except at 0."""
    if type(value) is not Form:
        return {0: value} if value != 0 else {}
    if len(value.bottom) > 1:
        raise Declined
    shift = int(value.bottom.degrees()[index])
    terms = {power - shift: c for power, c in enumerate(by_power(value.top, index)) if c != 0}
    if max(map(abs, terms)) > MAX_POWER:
        raise Declined
    return terms


def _exponential_polynomial(compiler: Compiler, body: sp.Expr, x: sp.Symbol) -> Callable[[Env], tuple]:
    """Read `body` as P(x) exp(Q(x)) with Laurent polynomials P and Q, and give both."""
    exact = compiler.exact
    assert exact is not None
    compiled, select, name = exact.compile(body), rational_point(sp.Lambda(x, body)), key(x)

    def read(env: Env) -> tuple[dict[int, fmpq], dict[int, fmpq]]:
        with exact.numbers.fresh() as index:
            value = compiled({**select(env), name: exact.numbers.variable(index)})
            if not depends(value, index) and type(value) is Form:
                raise Declined
            return _laurent(value, index), _laurent(getattr(value, "exponent", ZERO), index)

    return read


@functools.lru_cache(maxsize=32)
def _block(a: fmpq, b: fmpq, low: int, bits: int) -> list[arb]:
    with working(4 * bits):
        parameters = arb(a), arb(b)
    return exponential_moments(*parameters, low, low + BLOCK - 1)


def _moment(a: fmpq, b: fmpq, n: int) -> arb:
    place = (n + BLOCK // 2) % BLOCK  # the usual powers, round 0, lie in one block
    return _block(a, b, n - place, ctx.prec)[place]


def essential_singularity(compiler: Compiler, integral: sp.Integral) -> Compiled | None:
    """The integral of P(s) exp(-a/s - b s + c) over (0, 1), for a > 0 and a Laurent polynomial P."""
    (s, *ends), *others = integral.limits
    if others or ends != [0, 1] or not integral.function.has(sp.exp):
        return None
    read = _exponential_polynomial(compiler, integral.function, s)

    def evaluate(env: Env) -> acb:
        polynomial, exponent = read(env)
        a, b, c = -exponent.pop(-1, ZERO), -exponent.pop(1, ZERO), exponent.pop(0, ZERO)
        if exponent or a <= 0 or max(a, abs(b)) > MAX_RATE:
            raise Declined
        return acb(sum((_moment(a, b, n) * c_n for n, c_n in polynomial.items()), arb(0)) * arb(c).exp())

    return evaluate


def gauss_bessel_product(compiler: Compiler, integral: sp.Integral) -> Compiled | None:
    """The integral of P(u) exp(-c u^2 + d) K_nu(beta u) I_mu(gamma u) from 0, for integers nu and mu."""
    (u, start, end), *others = integral.limits
    bessels, rest = sp.sift(
        sp.Mul.make_args(integral.function), lambda f: isinstance(f, sp.besselk | sp.besseli), binary=True
    )
    bessels.sort(key=lambda f: isinstance(f, sp.besseli))
    if others or start != 0 or end == -sp.oo or [type(f) for f in bessels] != [sp.besselk, sp.besseli]:
        return None
    parameters = [part for f in bessels for part in (f.order, f.argument / u)]
    if any(part.has(u) for part in parameters):
        return None
    read = _exponential_polynomial(compiler, sp.Mul(*rest), u)
    orders = [compiler.compile(part) for part in parameters[::2]]
    lengths = [compiler.ball(part) for part in parameters[1::2]]
    if end != sp.oo:
        lengths.append(compiler.ball(end))

    def evaluate(env: Env) -> acb:
        polynomial, exponent = read(env)
        c, d = -exponent.pop(2, ZERO), exponent.pop(0, ZERO)
        nu, mu = (order(env) for order in orders)
        with working(4 * ctx.prec):
            width, balls = arb(c), [length(env) for length in lengths]
        if exponent or (end == sp.oo and c <= 0) or not all(is_real(x) and x.real > 0 for x in balls):
            raise Declined
        if not all(type(n) is fmpq and n.q == 1 and abs(n) <= MAX_POWER for n in (nu, mu)):
            raise Declined
        nu, mu = abs(int(nu.p)), abs(int(mu.p))  # both functions are even in an integer order
        if polynomial and min(polynomial) + mu - nu < 0:
            raise Diverges("holds an integral that diverges at 0")
        beta, gamma = balls[0].real, balls[1].real
        upper = None if end == sp.oo else balls[2].real
        terms = (gauss_bessel(n, width, nu, beta, mu, gamma, upper) * c_n for n, c_n in polynomial.items())
        return acb(sum(terms, arb(0)) * arb(d).exp())

    return evaluate


FAMILIES: list[Callable[[Compiler, sp.Integral], Compiled | None]] = [
    *finite_size.families(_exponential_polynomial),
    essential_singularity,
    gauss_bessel_product,
]
"""Tried in order on every integral, by the Arb back end only."""
