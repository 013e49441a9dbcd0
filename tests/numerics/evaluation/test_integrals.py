"""The general method for integrals: values, evidence, divergence, and what it must refuse."""

import pytest
import sympy as sp
from sympy import (
    Abs,
    Derivative,
    E,
    Heaviside,
    I,
    Integral,
    Max,
    Min,
    Piecewise,
    Rational,
    Subs,
    Sum,
    besselj,
    cos,
    exp,
    floor,
    frac,
    log,
    oo,
    pi,
    sin,
    sqrt,
)

from identities import Identity
from numerics.evaluation import Evaluator
from numerics.support.errors import Diverges, NotConverged
from numerics.support.precision import working
from proofs_check import check

x, y, t = sp.symbols("x y t", real=True)
a = sp.Symbol("a", positive=True)
k, z = sp.Symbol("k", integer=True), sp.Symbol("z")
HALF, THIRD, TINY = Rational(1, 2), Rational(1, 3), Rational(1, 10**60)
BITS = 80
ONE = sp.exp(sp.arg(2 + sp.sqrt(x + 1), evaluate=False), evaluate=False)
"""It is 1 for x > -1, but has no continuation to the complex plane."""


def over(integrand, low, high):
    return Integral(integrand, (x, low, high))


ENCLOSED = {
    # Breaks
    "shell": (over(Heaviside(1 - Abs(x**3 - 1000)), 0, 20), sp.cbrt(1001) - sp.cbrt(999)),
    "window in log x": (
        over(Piecewise((1 / x, (log(x) > 3) & (log(x) < Rational(31, 10))), (0, True)), 0, oo),
        Rational(1, 10),
    ),
    "cap": (over(Heaviside(sin(x) - cos(THIRD)), 0, 2 * pi), 2 * THIRD),
    "box narrower than the precision": (over(Heaviside(TINY - Abs(x - 1)) / TINY, 0, 2), 2),
    "steps that stop": (over(Min(floor(x), 200) / x**3, 1, oo), sp.harmonic(200, 2) / 2),
    "steps after a quiet stretch": (over(floor(x / 100) * exp(-x), 0, oo), 1 / (exp(100) - 1)),
    "steps in log x": (over(floor(log(x)) / x**3, 1, oo), 1 / (2 * (E**2 - 1))),
    "singular at each step": (over(1 / sqrt(frac(x)), 0, 3), 6),
    "endless kinks": (over(Abs(sin(x)) * exp(-x), 0, oo), sp.coth(pi / 2) / 2),
    "kinks in a sum": (over(Sum(Abs(x - k), (k, 1, 3)), 0, 3), Rational(19, 2)),
    # Singular points
    "logarithm inside": (over(log(Abs(cos(x))), 0, pi), -pi * log(2)),
    "double zero": (over(log((x - 1) ** 2), 0, 3), 4 * log(2) - 6),
    "removable inside": (over(sin(x) / x, -1, 2), sp.Si(1) + sp.Si(2)),
    "double zero of a wave": (over(log(2 - 2 * cos(x)), 0, pi / 2), -2 * sp.Catalan),
    "on the cut": (over(sqrt(x), -1, 4), (16 + 2 * I) / 3),
    "turning point": (over(1 / sqrt(cos(x) - cos(1)), 0, 1), sqrt(2) * sp.elliptic_k(sin(HALF) ** 2)),
    "complex power": (over(x ** (I - HALF) * exp(-x), 0, oo), sp.gamma(HALF + I)),
    # Tails and hidden mass
    "Planck": (over(x**3 / (exp(x) - 1), 0, oo), pi**4 / 15),
    "slow power": (over(1 / (1 + x ** Rational(101, 100)), 0, oo), 100 * pi / 101 / sin(100 * pi / 101)),
    "slow logarithm": (over(1 / (x * log(x) ** 2), E, oo), 1),
    "late peak": (over(exp(-x) + x**900 * exp(-x) / sp.factorial(900), 0, oo), 2),
    "far peak": (over(exp(-x) + exp(-((x - 10**15) ** 2)), 0, oo), 1 + sqrt(pi)),
    "narrow peak": (over(1 + 10**12 / sp.cosh(10**12 * (x - THIRD)) ** 2, 0, 1), 3),
    "far convolution": (
        over(exp(-(x**2)) * exp(-((x - 7000) ** 2)), -oo, oo),
        sqrt(pi / 2) * exp(-(7000**2) // 2),
    ),
    "line beside the axis": (Integral(exp(-(z**2)), (z, I - oo, I + oo)), sqrt(pi)),
    "Bessel K": (over(x * sp.besselk(1, x), 0, oo), pi / 2),
    "Bessel I": (over(x * exp(-(x**2)) * sp.besseli(0, 6 * x), 0, oo), exp(9) / 2),
    # Waves
    "beat": (over(sin(x) * cos(Rational(999, 1000) * x) / x, 0, oo), pi / 2),
    "chirp": (over((cos(x**2) - cos(x)) / x**2, -oo, oo), pi - sqrt(2 * pi)),
    "waves at 0": (over(sin(1 / x), 0, 1), sin(1) - sp.Ci(1)),
    "wave with a logarithm": (over(sin(x) * log(x) / x, 0, oo), -pi * sp.EulerGamma / 2),
    "pole beside the axis": (over(cos(x - 900) / ((x - 900) ** 2 + 1), -oo, oo), pi / E),
    "many periods": (over(sin(x), 0, 2**100), 1 - cos(2**100)),
    "Airy": (over(sp.airyai(-x), 0, oo), 2 * THIRD),
    "Bessel J and Y": (over(besselj(0, x) + sp.bessely(HALF, x) / 2, 0, oo), HALF),
    "sine integral": (over(sp.Si(x) * sin(x) / x, 0, oo), pi**2 / 8),
    # Derivatives and nesting
    "derivative": (over(x**2 * Derivative((1 + x) * exp(-(x**2)), (x, 2)), -oo, oo), 2 * sqrt(pi)),
    "chain rule": (over(2 * x * Subs(Derivative(sin(t), t), t, x**2), 0, 2), sin(4)),
    "modulus": (over(Abs(sp.gamma(HALF + I * x, evaluate=False), evaluate=False) ** 2, -oo, oo), pi),
    "double": (Integral(x * exp(x * y), (y, 0, x), (x, 0, 1)), sqrt(pi) * sp.erfi(1) / 2 - 1),
}
ESTIMATED = {
    "sawtooth": (over(frac(x) / x**2, 1, oo), 1 - sp.EulerGamma),
    "sawtooth at 0": (over(frac(1 / x), 0, 1), 1 - sp.EulerGamma),
    "growths that cancel": (over(exp(x**2) * sp.erfc(x) / sqrt(x), 0, oo), sp.gamma(HALF / 2) / sqrt(2)),
    "Watson": (
        over(exp(-3 * x) * sp.besseli(0, x) ** 3, 0, oo),
        sqrt(6) / (96 * pi**3) * sp.prod(sp.gamma(Rational(j, 24)) for j in (1, 5, 7, 11)),
    ),
    "peak in each term": (
        over((exp(-x) + Sum(exp(-((x - 10**4 * k) ** 2)), (k, 1, 2))) * ONE, 0, oo),
        1 + 2 * sqrt(pi),
    ),
    "poles of the terms outside the range": (over(Sum(ONE / (x + k) / 2**k, (k, 1, 2)), 0, 1), log(6) / 4),
    "square wave": (over(sp.sign(sin(x)) / x**2, pi, oo), (1 - 2 * log(2)) / pi),
    "waves with a factor that has no bound": (over(sin(x) * ONE / x, 0, oo), pi / 2),
    "peak at a far cut": (over((exp(-x) + exp(-((x - 10**30) ** 2))) * ONE, 0, oo), 1 + sqrt(pi)),
    "narrow peak inside": (over((1 + TINY / ((x - THIRD) ** 2 + TINY**2)) * ONE, 0, 1), 1 + pi),
    "peak at an end": (over((1 + exp(-x / TINY) / TINY) * ONE, 0, 1), 2),
    "root without a formula": (over((1 + sin(x)) / sqrt(Abs(cos(x) - x)), 0, 1), 2 + 2 * sqrt(1 - cos(1))),
    "peak beside an inner integral": (
        over(
            (exp(-x) + 3 * x**2 * exp(-((x**3 - 10**6) ** 2))) * Integral(sp.sign(x - y + 2), (y, 0, 1)),
            0,
            oo,
        ),
        1 + sqrt(pi),
    ),
    "small diamond": (
        Integral(Heaviside(Rational(1, 1000) - Abs(x - THIRD) - Abs(y - HALF)), (y, 0, 1), (x, 0, 1)),
        Rational(2, 10**6),
    ),
}
SLOW_SECOND_METHOD = ("square wave", "sawtooth at 0", "small diamond", "peak beside an inner integral")
DIVERGENT = {
    "tiny harmonic tail": (over(exp(-x) + TINY / (1 + x), 0, oo), 1),
    "regrowth": (over(exp(-x) - exp(x - 10**6), 0, oo), -1),
    "tiny pole": (over(1 + TINY / (x - THIRD) ** 2, 0, 1), 1),
    "factor and direction": (over(-2 * pi / x, oo, 1), 1),
    "principal value": (over(1 / (x - 1), 0, 2), None),
    "far pole": (over(exp(-x) / (x - 1000), 0, oo), None),
    "chirp": (over(x * sin(x**2), 0, oo), None),
    "tiny pole of gamma": (over(1 + TINY * sp.gamma(x), -3 * HALF, -HALF), None),
    "tiny pole of zeta": (over(1 + TINY * sp.zeta(x), 0, 3), None),
    "rectified wave": (over(Abs(sin(x)) / x, 0, oo), None),
    "sawtooth with a mean": (over((frac(x) - THIRD) / (x * log(x)), 2, oo), None),
    "resonance": (over(besselj(0, x) ** 2, 0, oo), None),
}
REFUSED = {
    "step under a derivative": over(Derivative(Heaviside(x), x), -1, 1),
    "two periods": over(frac(x) * frac(sqrt(2) * x) / x**2, 1, oo),
    "endless poles": over(sp.tan(x) * exp(-x), 0, oo),
    "tiny pole without a formula": over(1 + TINY / (x - cos(x)), 0, 1),
    "inner break that is not polynomial": Integral(Heaviside(sin(x * y) - y / 2), (y, 0, 3), (x, 0, 3)),
    "tiny pole in a factor": over(exp(-x) * (1 + TINY * sp.gamma(x - HALF)) * ONE, 0, 1),
    "tiny divergent term in a factor": over(exp(-x) * (1 + TINY * exp(x) / (1 + x)) * ONE, 0, oo),
    "peak in each term of a series": over(
        exp(-x) + Sum(exp(-((x - 10**4 * k) ** 2)) / 2**k, (k, 1, oo)), 0, oo
    ),
    "peak under a limit": over(1 + sp.Limit(exp(-(10**10) * (x - k / (3 * k + 1)) ** 2), k, oo), 0, 1),
    "tiny divergent term": over(exp(-x) + TINY * Integral(sp.sign(x - y + 2), (y, 0, 1)) / (1 + x), 0, oo),
}


def assert_holds(value, closed_form, bits):
    with working(2 * BITS):
        assert value.ball.overlaps(Evaluator(sp.S(closed_form))({}, 2 * BITS).ball)
    assert value.ball.rel_accuracy_bits() > bits


@pytest.mark.parametrize("name", ENCLOSED)
def test_enclosures(name):
    integral, closed_form = ENCLOSED[name]
    value = Evaluator(integral)({}, 4 * BITS if "precision" in name else BITS)
    assert value.evidence == "enclosure"
    assert_holds(value, closed_form, BITS - 20)


@pytest.mark.parametrize("backend", ["arb", "mpmath"])
@pytest.mark.parametrize(
    ("integral", "closed_form"),
    [
        (over(exp(-(x**2) / 65 + 20 * I * x), -oo, oo), sqrt(65 * pi) * exp(-6500)),
        (over(x * exp(-(x**2)) * sin(100 * x), oo, 0), -25 * sqrt(pi) * exp(-2500)),
        (
            over(exp(-(1 + I) * x**2 + 3 * x) * cos(40 * x), -oo, oo),
            sqrt(pi / (1 + I)) * sum(exp((3 + wave) ** 2 / (4 + 4 * I)) for wave in (40 * I, -40 * I)) / 2,
        ),
    ],
    ids=["line", "even half", "chirp"],
)
def test_a_gaussian_under_a_fast_wave_keeps_its_digits(integral, closed_form, backend):
    value = Evaluator(integral, backend)({}, BITS)
    assert_holds(value, closed_form, BITS - 20)
    assert integral.has(I) or value.ball.imag.is_zero()


def test_only_an_even_wave_is_taken_for_half_of_the_whole_line():
    dawson = sqrt(pi) / 2 * exp(-100) * sp.erfi(10)
    assert_holds(Evaluator(over(exp(-(x**2)) * sin(20 * x), 0, oo))({}, BITS), dawson, BITS - 20)


@pytest.mark.parametrize("name", ["cap", "late peak", "on the cut", "beat", "steps after a quiet stretch"])
def test_mpmath_sees_the_same(name):
    integral, closed_form = ENCLOSED[name]
    value = Evaluator(integral, "mpmath")({}, 60)
    assert value.evidence == "estimate"
    assert_holds(value, closed_form, 40)


@pytest.mark.parametrize(
    ("name", "second_method"),
    [
        pytest.param(name, second, marks=[pytest.mark.long] * (second and name in SLOW_SECOND_METHOD))
        for name in ESTIMATED
        for second in (False, True)
    ],
)
def test_estimates(name, second_method):
    integral, closed_form = ESTIMATED[name]
    value = Evaluator(integral)({}, 50, second_method)
    assert value.evidence == "estimate"
    assert_holds(value, closed_form, 24)


@pytest.mark.parametrize("name", DIVERGENT)
def test_divergence_is_named(name):
    integral, towards = DIVERGENT[name]
    with pytest.raises(Diverges) as raised:
        Evaluator(integral)({}, BITS)
    assert raised.value.towards == towards


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_not_regular_gets_no_estimate(name):
    with pytest.raises(NotConverged):
        Evaluator(REFUSED[name])({}, 50)


def test_a_sum_that_converges_only_by_whole_periods_has_no_second_method():
    square_wave = Evaluator(over(sp.sign(sin(x)) / x, pi, oo))
    assert_holds(square_wave({}, 50), -log(pi / 2), 24)
    with pytest.raises(NotConverged):
        square_wave({}, 50, second_method=True)


def test_a_sawtooth_without_a_mean_converges():
    assert_holds(Evaluator(over((frac(x) - HALF) / x, 1, oo))({}, 50), log(2 * pi) / 2 - 1, 24)


@pytest.mark.long
def test_a_peak_that_an_inner_integral_makes_is_not_hidden_by_another_term():
    convolution = Integral(10**5 * exp(-(10**5) * (y - x) ** 2 - 10**5 * (y - THIRD) ** 2), (y, -oo, oo))
    assert_holds(Evaluator(over(1 + convolution, 0, 1))({}, 24), 1 + pi, 16)


def test_a_sliver_that_is_not_made_out_widens_the_ball():
    spike = over(1 + 10**90 * Heaviside(Rational(1, 10**180) - sin(x - 1) ** 2), 0, 2)
    assert Evaluator(spike)({}, BITS).ball.contains(4)
    assert check(Identity("spike", spike, 2), digits=20).verdict == "refuted"


CLAIMS = {
    "box": (over(Piecewise((1, Abs(x - a) < 1), (0, True)), -oo, oo), 2, {}),
    "narrow box": (
        over(Piecewise((1, Abs(x**2 - a**2) < 1), (0, True)), 0, oo),
        sqrt(a**2 + 1) - sqrt(a**2 - 1),
        {"where": [a >= 50]},
    ),
    "Black-Scholes": (
        over(Max(exp(x) - a, 0) * exp(-(x**2) / 2), -oo, oo) / sqrt(2 * pi),
        sqrt(E) * sp.erfc((log(a) - 1) / sqrt(2)) / 2 - a * sp.erfc(log(a) / sqrt(2)) / 2,
        {},
    ),
    "disc": (Integral(Piecewise((1, x**2 + y**2 <= 1), (0, True)), (x, -2, 2), (y, -2, 2)), pi, {}),
    "order that is no integer": (
        over(sp.polylog(sqrt(x), Rational(1, 4)), 0, 1),
        Integral(2 * t * sp.polylog(t, Rational(1, 4)), (t, 0, 1)),
        {},
    ),
    "stepped peak": (
        over(frac(x) * (exp(-x) + exp(-((x - 300) ** 2))), 0, oo),
        over(frac(x) * exp(-x), 0, oo) + sqrt(pi) / 2,
        {},
    ),
    "Weber": (over(besselj(1, x) * besselj(0, a * x), 0, oo), 1, {"where": [a < 1]}),
    "Bessel of high order": (over(besselj(0, x) - besselj(300, x), 0, oo), 0, {}),
}
SLOW = ("disc", "stepped peak", "Weber", "Bessel of high order")


@pytest.mark.parametrize("name", [pytest.param(n, marks=[pytest.mark.long] * (n in SLOW)) for n in CLAIMS])
def test_a_claim_holds_and_its_twin_is_refuted(name):
    lhs, rhs, options = CLAIMS[name]
    twin = rhs * (1 + Rational(1, 10**9)) if rhs != 0 else Rational(1, 10**9)
    verdicts = [
        check(Identity("claim", lhs, r, **options), digits=12, examples=3).verdict for r in (rhs, twin)
    ]
    assert verdicts == ["tested", "refuted"]


@pytest.mark.parametrize("rest", [sp.exp(-x), 1 / (1 + x) ** 2], ids=str)
def test_divergent_terms_that_nearly_cancel_still_diverge(rest):
    nearly_one = sp.cos(sp.Rational(1, 10**100))
    integral = sp.Integral(rest + nearly_one / (1 + x) - 1 / (1 + x), (x, 0, sp.oo))
    assert check(Identity("nearly", integral, 1), digits=30).cause == "diverges"
