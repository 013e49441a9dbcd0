"""Proofs that break one side condition each. The error must name the step and that condition."""

from dataclasses import replace

import pytest
import sympy as sp
from sympy import Derivative, Eq, Integral, Ne, Sum, binomial, exp, factorial, gamma, hyper, oo, rf, sqrt

from identities import Identity, axioms
from identities import proof as p
from proofs_check.kernel import Rejected
from proofs_check.kernel.door import Theorem, theorem
from proofs_check.kernel.door.proofs import statement_of

m, n, j, k = sp.symbols("m n j k", integer=True)
x, y, s, t = sp.symbols("x y s t", real=True)
a = sp.Symbol("a", positive=True)
z = sp.Symbol("z")


def rejection(lhs, rhs, where=(), proof=()):
    with pytest.raises(Rejected) as error:
        theorem(Identity("claim", lhs, rhs, where, proof=proof))
    return str(error.value)


def accepted(lhs, rhs, where=(), proof=()):
    return theorem(Identity("claim", lhs, rhs, where, proof=proof)).rests_on == frozenset()


@pytest.mark.parametrize(
    "lhs, rhs, where, mended, message",
    [
        ((x**2 - 1) / (x - 1), x + 1, [], x > 1, "x != 1 fails at x = 1"),
        (n * factorial(n - 1), factorial(n), [n >= 0], n >= 1, "n >= 1 fails at n = 0"),
        (x * gamma(x), gamma(x + 1), [], x > 0, "for gamma(x) to be defined"),
        (z * z ** (n - 1), z**n, [n >= 0], n >= 1, "z != 0 or n >= 1 fails"),
        (rf(x, n + 1), rf(x, n) * (x + n), [], n >= 0, "to be defined"),
        (Sum(1 / (j - m), (j, 0, n)), Sum(1 / (k - m), (k, 0, n)), [m >= 0], m > n, "j != m fails"),
        (z * z**y, z ** (y + 1), [], y > 0, "z != 0 or y > 0 fails"),
        (sp.log(a * x), sp.log(a) + sp.log(x), [x >= 0], x > 0, "for log(a*x) to be defined"),
        (sp.tan(x) * sp.cos(x), sp.sin(x), [x > 0, x < 2], x < 1, "cos(x) != 0"),
        (sp.harmonic(n + 1), sp.harmonic(n) + 1 / (n + 1), [n >= -1], n >= 0, "to be defined"),
        (sp.legendre(n, z), sp.legendre(n, z), [n >= -1], n >= 0, "for legendre to be defined"),
        (sp.Product(x, (j, 1, n)), x**n, [x > 0], n >= 0, "for the range of a product"),
        (Sum(x**j, (j, 0, oo)), Sum(x**k, (k, 0, oo)), [x > 0, x <= 1], x < 1, "converges"),
        (Sum(j**-x, (j, 1, oo)), Sum(k**-x, (k, 1, oo)), [x >= 1], x > 1, "converges"),
        (Sum(x**j / j, (j, 1, oo)), Sum(x**k / k, (k, 1, oo)), [x >= -1, x <= 1], x < 1, "converges"),
        (Derivative(sqrt(z), z), 1 / (2 * sqrt(z)), [Ne(z, 0)], z > 0, "to be continuous"),
        (sp.factorial2(n + 2), (n + 2) * sp.factorial2(n), [], n >= -1, "to be defined"),
        (hyper([-n], [-m], z), 1 * hyper([-n], [-m], z), [n >= 0, m >= 0], m >= n, "to be defined"),
        (Derivative(exp(x), (x, n)), Derivative(exp(x), (x, n)), [], n >= 0, "the order of a derivative"),
        (Integral(s**x, (s, 0, 1)), Integral(t**x, (t, 0, 1)), [x >= -1], x > -1, "converge at 0"),
        (Integral(s**x, (s, 1, oo)), Integral(t**x, (t, 1, oo)), [x <= -1], x < -1, "converge at oo"),
        (Integral(exp(-x * s), (s, 0, oo)), Integral(exp(-x * t), (t, 0, oo)), [x >= 0], x > 0, "at oo"),
        (Integral(1 / (s - x), (s, 0, 1)), Integral(1 / (t - x), (t, 0, 1)), [x > 0], x > 1, "s != x fails"),
        (Integral(s, (s, 0, z)), Integral(t, (t, 0, z)), [], z > 0, "z is real fails"),
    ],
)
def test_both_sides_must_be_defined_on_the_whole_domain(lhs, rhs, where, mended, message):
    reason = rejection(lhs, rhs, where)
    assert reason.startswith("the statement: ") and message in reason
    assert accepted(lhs, rhs, [*where, mended])


@pytest.mark.parametrize(
    "lhs, rhs, where, mended",
    [
        (binomial(n, k), binomial(n, n - k), [], n >= 0),
        (binomial(n, n), 1, [], n >= 0),
        (sqrt(x) * sqrt(y), sqrt(x * y), [], (x >= 0) & (y >= 0)),
        ((z**2) ** y, z ** (2 * y), [z**2 > 0], z > 0),
        (exp(z) ** x, exp(z * x), [], z > 0),
        (sp.log(exp(z)), z, [], z > 0),
        (sp.log(x**2), 2 * sp.log(x), [Ne(x, 0)], x > 0),
        (sp.sin(sp.pi * n * x), 0, [], Eq(x, 1)),
        (0**n, 0, [n >= 0], n >= 1),
        (sp.atan(x) + sp.atan(1 / x), sp.pi / 2, [Ne(x, 0)], x > 0),
        (4 * sp.atan(x) + 4 * sp.atan(1 / x), 2 * sp.pi, [Ne(x, 0)], x > 0),
        (2 * sp.atan(x), sp.atan(2 * x / (1 - x**2)), [x > 0, Ne(x, 1)], x < 1),
        (sp.atan(sp.tan(x)), x, [x > 0, x < 7, Ne(sp.cos(x), 0)], x < 1),
        (sqrt(2 - 2 * sp.cos(2 * x)), 2 * sp.sin(x), [x >= 0, x <= 4], x <= 3),
        (Sum(j, (j, 0, n)), Sum(j, (j, 0, n - 1)) + n, [], n >= 0),
        (Sum(2**j, (j, m, n)), Sum(2**j, (j, m + 1, n)) + 2**m, [n >= m - 1], n >= m),
        (factorial(n) / factorial(n - k), rf(n - k + 1, k) * 0**k, [n >= 0, k >= 0], Eq(k, 0)),
        (2 * sp.floor(n / 2), n, [n >= 0, n <= 1], Ne(n, 1)),
        ((1 + (-1) ** n) ** (m - 1) * (1 - (-1) ** n), 0, [m >= 1, n >= 0, n <= 1], Eq(n, 0)),
    ],
)
def test_algebra_minds_the_edges(lhs, rhs, where, mended):
    assert rejection(lhs, rhs, where).startswith("the closing algebra: the sides differ")
    assert accepted(lhs, rhs, [*where, mended])


def test_products_that_match_at_several_shifts_are_brought_to_one_range():
    product = sp.Product((-1) ** (j + 2), (j, 0, n - 1))
    longer = sp.Product((-1) ** (j + 3), (j, -1, n - 1))
    assert "the sides differ" in rejection(product, longer, [n >= 0])
    assert accepted(product * (-1) ** n, longer, [n >= 0])


def test_a_recurrence_is_followed_over_many_degrees():
    def chebyshev(degree):
        return sp.chebyshevt(degree, x, evaluate=False)

    theorem(Identity("double", chebyshev(40), 2 * chebyshev(20) ** 2 - 1, proof=[]))
    assert "the sides differ" in rejection(chebyshev(40), 2 * chebyshev(20) ** 2)


@pytest.mark.parametrize("factor", [sqrt(1 + (-1) ** n), (1 + (-1) ** n) ** sp.Rational(1, 3)])
def test_nothing_is_divided_by_a_sum_that_may_be_zero(factor):
    """(1 + s)(1 - s) is 0 for s = (-1)**n, so a division by the first would make the second 0."""
    nothing = (exp(2 * x) - 1) / (exp(x) + 1) - exp(x) + 1
    side = (1 - (-1) ** n + (z * factor) ** (x - 3) * nothing) / (exp(x) + 1)
    assert "the sides differ" in rejection(side, 0, [x > 3])
    assert accepted(side, (1 - (-1) ** n) / (exp(x) + 1), [x > 3])


@pytest.mark.parametrize("power", ["1/2", "-1/2", "1/3", "3/2"])
def test_a_fractional_power_of_several_terms_is_not_rounded(power):
    root, whole = (1 / (y + exp(x))) ** sp.Rational(power), int(sp.Rational(power))
    for wrong in (whole - 1, whole, whole + 1):
        assert "the sides differ" in rejection(root, (y + exp(x)) ** -wrong, [y > 0])
    assert accepted(root * y + root * exp(x), (1 / (y + exp(x))) ** (sp.Rational(power) - 1), [y > 0])


def test_an_integral_is_cut_only_within_its_range():
    def over(low, high):
        return Integral(exp(-(t**2)), (t, low, high))

    sides, cut = (over(0, oo), over(0, x) + over(x, oo)), p.Split(over(0, oo), x)
    assert "to cut within the range" in rejection(*sides, [], cut)
    assert accepted(*sides, [x > 0], cut)
    assert "converge" in rejection(0, 0, [], p.Split(Integral(t, (t, -oo, oo)), 0))


def test_the_assumptions_on_a_bound_symbol_are_not_believed():
    q = sp.Symbol("q", integer=True, positive=True)
    assert "q != 0 fails" in rejection(Sum(1 / q, (q, 0, n)), Sum(1 / q, (q, 0, n)), [n >= 0])


def test_an_unknown_assumption_only_widens_the_domain():
    prime = sp.Symbol("p", prime=True)
    assert accepted(prime * factorial(prime - 1), factorial(prime))
    assert "the sides differ" in rejection((-1) ** prime * (prime - 2), 2 - prime)
    for strange in (sp.Symbol("A", commutative=False), sp.Symbol("w", infinite=True)):
        assert "finite number" in rejection(strange, strange)


@pytest.mark.parametrize(
    "side, message",
    [
        (sp.Function("gamma")(x), "no rule for gamma"),
        (sp.LambertW(a), "no rule for LambertW"),
        (sp.Function("f")(x), "no rule for f"),
        (sp.IndexedBase("b")[n], "no rule for Indexed"),
        (sp.Product(1 + 2**-j, (j, 0, oo)), "no rule for oo"),
        (Sum(2**j, (j, -oo, 0)), "no rule for -oo"),
        (sp.fibonacci(n, x), "fibonacci of 2 arguments"),
        (Sum(j, (j, 0, x)), "integer=True"),
        (sp.floor(x), "floor of x"),
        (Integral(x, x), "(symbol, low, high)"),
        (Derivative(sp.Abs(x), x), "no rule to differentiate"),
        (sp.zoo, "no rule for zoo"),
        ((x + 1) ** 10**6, "too large"),
    ],
)
def test_what_the_kernel_cannot_read_is_refused_though_both_sides_are_the_same(side, message):
    assert message in rejection(side, side)


def test_an_empty_domain_proves_nothing():
    assert "the domain is empty" in rejection(1, 2, [n > 0, n < 1])
    assert "the domain is empty" in rejection(1, 2, [sp.false])


ODD = Sum(2 * j - 1, (j, 1, n))
EARLIER = p.Hypothesis({n: n - 1})
BELL = Integral(1 / (1 + t**2), (t, -oo, oo))
SQUARES = Integral(t**2, (t, 0, 1))
POLE = binomial(n, j) * j / (n - j)


@pytest.mark.parametrize(
    "proof, message",
    [
        (p.Induction(n, (n >= 1, EARLIER)), "n >= 1 fails at n = 0; it is needed for the cases to cover"),
        (
            p.Induction(n, (n >= 0, EARLIER)),
            "step 1 (Hypothesis): n >= 1 fails at n = 0; it is needed to stay",
        ),
        (p.Induction(n, (n >= 0, p.Hypothesis({}))), "for the hypothesis to come before the claim"),
        (p.Induction(-n, (n >= 0, p.Hypothesis({n: n + 1}))), "for the induction to have a start"),
        (p.Induction(2**-n, (n >= 0, p.Hypothesis({n: n + 1}))), "induction: 2**(-n) must be an integer"),
        (
            p.Cases((Eq(n, 0), []), (n >= 1, EARLIER)),
            "case n >= 1: step 1 (Hypothesis): the proof is circular",
        ),
        (p.Cases((n >= 0, p.Induction(n, (n >= 0, [])))), "step 1 (Induction): this is not a step"),
        (p.Cases((1 / n > 0, []), (1 / n <= 0, [])), "n != 0 fails"),
        (p.Telescope(POLE, (j, 0, n - 1)), "step 1 (Telescope): n != j fails"),
        (p.Telescope(j**2, (j, 2, n)), "n >= 1 fails at n = 0; it is needed for the sum to telescope"),
        (1 / n * p.Telescope(n * j**2, (j, 0, n - 1)), "step 1 (Telescope): n != 0 fails at n = 0"),
        (p.Split(ODD, 1), "step 1 (Split): n >= 1 fails at n = 0"),
        (p.Shift(ODD, [n / 2]), "step 1 (Shift): n/2 must be an integer"),
        (p.Shift(ODD, [j]), "j is not a symbol of the claim"),
        (p.Reverse(2 * ODD), "is not one sum"),
        (p.Exchange(j, ((k, 0, j), (j, 0, n)), ((j, 0, k), (k, 0, n))), "for the two regions to be the same"),
        (p.Exchange(j, ((k, 0, j), (j, 0, n)), ((k, j, n), (j, 0, n))), "in the other order"),
        (p.Series(hyper([1, 1], [2], -3)), "converges"),
        (p.Telescope((-1) ** j, (j, 0, oo)), "has a limit as j tends to oo"),
        (p.Reverse(Sum(2**-j, (j, 0, oo))), "must be a finite sum"),
        (
            p.Exchange(2**-j * 3**-k, ((k, 0, oo), (j, 0, oo)), ((j, 0, oo), (k, 0, oo))),
            "must be a finite sum",
        ),
        (p.Termwise(s, (j, 0, n), (s, 0, j)), "must not depend on the index"),
        (p.Termwise(s ** (j - 1), (j, 0, n), (s, 0, 1)), "converge at 0"),
        (p.Leibniz(exp(s), s, n, 0), "n >= 1 fails at n = 0"),
        (p.Leibniz(1 / s, s, n + 1, 0), "to be defined"),
        (p.Antiderivative(sp.log(sp.I * s - 1), (s, -1, 1)), "to be continuous"),
        (p.Antiderivative(1 / s, (s, -1, 1)), "step 1 (Antiderivative): s != 0 fails"),
        (p.Antiderivative(1 / s, (s, 0, 1)), "a boundary term of 1/s is infinite"),
        (
            p.Antiderivative(exp(sp.I * s), (s, 0, oo)),
            "step 1 (Antiderivative): cannot show that exp(I*s) is small",
        ),
        (p.Antiderivative(sqrt(s), (s, 0, n)), "n >= 1 is not known"),
        (p.ChangeVariable(SQUARES, s**2, (s, -1, 1)), "to be monotonic"),
        (p.ChangeVariable(SQUARES, s, (s, 0, 2)), "the new range reaches 2, the old one 1"),
        (p.Tonelli(s - t, (s, 0, 1), (t, 0, 1), 1 - t, []), "to exchange two integrals"),
        (p.Tonelli(s * t, (s, 0, t), (t, 0, 1), t, []), "must not depend on the outer variable"),
        (p.Tonelli(s / t, (s, 0, 1), (t, 0, 1), 1 / (2 * t), []), "converge at 0"),
        (
            p.Tonelli(s * t, (s, 0, 1), (t, 0, 1), t, p.Antiderivative(t * s**2 / 2, (s, 0, 1))),
            "inner integral",
        ),
        (p.Use(axioms.BESSEL_K, {axioms.c: n}), "n > 0 fails at n = 0; it is needed to stay in the domain"),
        (p.Use(axioms.BESSEL_K, {n: n / 2, axioms.c: 1}), "n/2 must be an integer"),
        (p.Use(axioms.KUMMER, {axioms.alpha: sp.I, axioms.beta: 1, axioms.x: 0}), "the real symbol alpha"),
        (p.Use(axioms.BESSEL_K, {k: 1}), "k is not a symbol of the identity that is used"),
        (p.ByContinuity([n], []), "cannot show that the claim is continuous in n"),
        ("obvious", "step 1 (str): this is not a step"),
    ],
)
def test_a_step_that_breaks_its_condition_is_named(proof, message):
    assert message in rejection(ODD, n**2, [n >= 0], proof)


def test_the_same_claim_has_correct_proofs():
    assert accepted(ODD, n**2, [n >= 0], p.Induction(n, (Eq(n, 0), []), (n >= 1, EARLIER)))
    assert accepted(ODD, n**2, [n >= 0], p.Telescope((j - 1) ** 2, (j, 1, n)))


def test_a_wrong_base_case_is_found():
    reason = rejection(ODD, n**2 + 1, [n >= 0], p.Induction(n, (Eq(n, 0), []), (n >= 1, EARLIER)))
    assert reason.startswith("case n = 0: the closing algebra: the sides differ: -1 is left")


def test_a_certificate_with_a_pole_in_the_range_cannot_prove_a_false_sum():
    """Formally the sum telescopes to 0 at every n. At n = 0 it is 1."""
    total, certificate = Sum((-1) ** j * binomial(n, j), (j, 0, n)), -j / n
    step = p.Telescope(certificate * (-1) ** j * binomial(n, j), (j, 0, n))
    assert rejection(total, 0, [n >= 0], step).startswith("step 1 (Telescope): n != 0 fails at")
    assert accepted(total, 0, [n >= 1], step)


def test_a_change_of_variable_cannot_move_the_path_across_a_pole():
    """The left side is pi and the right side 0."""
    moved, step = Integral(1 / (1 + (s + z) ** 2), (s, -oo, oo)), p.ChangeVariable(BELL, s + z, (s, -oo, oo))
    assert "to stay on the real line" in rejection(BELL, moved, [Eq(z**2, -4)], step)
    assert accepted(BELL, moved, [z > 0], step)


def test_a_boundary_term_is_not_dropped():
    by_parts, total = p.Antiderivative(-(s**n) * exp(-s), (s, 0, oo)), Integral(s**n * exp(-s), (s, 0, oo))
    lower = Integral(n * s ** (n - 1) * exp(-s), (s, 0, oo))
    assert accepted(total, lower, [n >= 1], by_parts)
    plain = p.Antiderivative(-exp(-s), (s, 0, oo))
    assert "1 is left" in rejection(total.subs(n, 0), 0, [], plain)


@pytest.mark.parametrize(
    "lhs, where, message",
    [
        (x, [Eq(x, 1)], "x = 1 leaves x room"),
        (x, [x >= 1, x <= 1], "no interior"),
        (x, [x**2 <= 0], "room to vary"),
        (x, [x >= 0, x <= n], "room to vary"),
        (x, [(x > 2) | Eq(x, 1)], "room to vary"),
        (sp.sign(x), [], "for sign(x) to be continuous"),
        (0**x, [x > 0], "to be continuous"),
    ],
)
def test_continuity_needs_generic_points_near_every_point(lhs, where, message):
    assert message in rejection(lhs, 5, where, p.ByContinuity([x], []))


def test_substitution_does_not_capture():
    count = Identity("count", Sum(m, (j, 1, n)), m * n, [n >= 0], proof=p.Telescope(m * j, (j, 1, n)))
    step = p.Use(count, {m: j})
    assert accepted(Sum(j, (k, 1, n)), j * n, [n >= 0], step)
    assert "the sides differ" in rejection(Sum(j, (j, 1, n)), j * n, [n >= 0], step)


def test_a_proof_cannot_rest_on_itself():
    steps = []
    first = Identity("first", n, n + 1, proof=steps)
    second = Identity("second", n, n + 1, proof=p.Use(first))
    steps.append(p.Use(second))
    for claim in (first, second, replace(first)):
        with pytest.raises(Rejected, match=r"step 1 \(Use \w+\): the proof is circular: \w+ rests on itself"):
            theorem(claim)


def test_only_the_listed_axioms_are_believed():
    true = axioms.LAGUERRE_SUM
    assert theorem(replace(true, proof=p.Use(true))).rests_on == {true.name}
    for forged in (replace(true, rhs=0), replace(true, where=[n >= 1]), replace(true, name="my axiom")):
        assert "the sides differ" in rejection(forged.lhs, forged.rhs, forged.where, p.Use(forged))
    with pytest.raises(TypeError):
        axioms.AXIOMS["mine"] = true


def test_a_theorem_made_outside_the_kernel_is_no_step():
    forged = Theorem(statement_of(Identity("false", n, n + 1)), frozenset())
    for proof in ([forged], p.Use(forged)):
        assert "not a step that the kernel knows" in rejection(n, n + 1, [], proof)


def test_a_theorem_is_not_lent_to_another_claim_of_its_name():
    true = Identity("same", ODD, n**2, [n >= 0], proof=p.Telescope((j - 1) ** 2, (j, 1, n)))
    theorem(true)
    for other in (replace(true, rhs=n**3), replace(true, where=[])):
        with pytest.raises(Rejected):
            theorem(other)
