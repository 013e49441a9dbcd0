"""Which readings of a step are tried, and on which domains."""

import pytest


def test_a_conditional_density_is_a_function_of_its_own(verdicts):
    assert verdicts(r"\[ p(x|y) = p(x,y) \]") == "undecided"
    assert verdicts(r"\[ \log (p(x|y) p(y)) = \log p(x|y) + \log p(y) \]") == "tested"


def test_a_conditional_density_is_defined_for_its_subject_alone(verdicts):
    start = r"We have \[ L(x|a) = a e^{-ax} \] and so"
    assert verdicts(rf"{start} \[ \int_0^\infty x L(x|b) \,dx = 1/b \]") == "definition tested"
    assert verdicts(rf"{start} \[ \int_0^\infty a L(a|x) \,da = 1/x \]") == "definition undecided"


@pytest.mark.parametrize(
    ("product", "verdict"),
    [(r"\mathbf{A} \int \mathbf{v}(s)", "tested"), (r"\int \mathbf{v}(s)", "undecided")],
)
def test_an_integral_of_vectors_without_limits_is_a_definite_one(verdicts, product, verdict):
    assert verdicts(rf"\[ \int \mathbf{{A}} \mathbf{{v}}(s) \,ds = {product} \,ds \]") == verdict


def test_no_place_is_guessed_at_which_a_remainder_swallows_the_claim(verdicts):
    assert verdicts(r"\[ 3 Q + O(Q^2) = 5 Q + O(Q^{-1}) \]") == "undecided"
    assert verdicts(r"\[ 3 Q + O(Q^{-2}) = 3 Q + O(Q^{-1}) \]") == "tested"


def test_a_row_with_dots_is_no_product(audit):
    (result,) = audit(r"\[ \mathbf{u} = (u_0 \ u_1 \ u_2 \ \dots \ u_N)^\top \]")
    assert result.cause == "unknown-notation"


def test_a_label_inside_a_definition_keeps_its_meaning(verdicts):
    start = r"We have \[ \mu_\phi = a^2 \] and \[ S_\phi = 2 \mu_\phi \] and so"
    assert verdicts(rf"{start} \[ S_\phi^2 + a = 4 a^4 + a \]") == "definition definition tested"
    assert "tested" not in verdicts(rf"{start} \[ S_\phi^2 + a = 4 a^3 + a \]")


def test_a_counterexample_counts_on_every_domain_that_holds_it(audit):
    """The sides differ only between a and a^2, which the points of a later guess may all miss."""
    text = r"""For $a \ge 0$ and $t \ge 0$. We have
        \[ u(t) = \begin{cases} 0 & t < 0 \\ 1 & t \ge 0 \end{cases} \]
        Some words. Some more. And so \[ F(M (u(t-a) - u(t-b))) = F(M (u(t-a^2) - u(t-b))) \]"""
    assert not audit(text)[1].holds


@pytest.mark.parametrize(
    "formula",
    [
        r"\exp\left(-\pi^2 \frac{{}_2F_1(1/2, 1/2; 1; 1)}{{}_2F_1(1/2, 1/2; 1; 0)}\right) = e^{-\pi}",
        r"e^{-1 - \sqrt{1/Y(0) - 1}} = Y(0)",
    ],
)
def test_sympy_is_not_left_to_evaluate_a_constant(verdicts, formula):
    assert verdicts(rf"\[ {formula} \]") == "undecided"
