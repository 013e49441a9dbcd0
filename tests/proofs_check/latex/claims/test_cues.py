"""What the words around a formula change. Each text is paired with one that lacks them."""

import pytest


@pytest.mark.parametrize(
    ("words", "formula"),
    [
        (r"We work in $\mathbb{Z}_7$. It is a field. There", r"3 \cdot 5 = 1"),
        (r"In $\mathbb{Z}/6\mathbb{Z}$ we find", r"2 \cdot 3 = 0"),
        (r"Reducing mod $5$, we find", r"3 + 4 = 2"),
        (r"In characteristic two we find", r"(x + 1)^2 = x^2 + 1"),
        (r"Since $f$ is periodic, we find", r"\int_a^{a+T} f(t)\,dt = \int_0^T f(t)\,dt"),
        (r"As $n \to \infty$ it grows like", r"\frac{n(n-1)}{2} \sim n^2"),
    ],
)
def test_words_hold_back_an_alarm(verdicts, words, formula):
    assert verdicts(rf"{words} \[ {formula} \]") == "undecided"
    assert verdicts(rf"As $n \to \infty$ we find \[ {formula} \]") in ("suspect", "refuted")


def test_a_number_system_ends_with_its_section(verdicts):
    text = r"We reckon modulo $5$. Then \[ 3 + 4 = 2 \] \section{More} Then \[ 3 + 4 = 2 \]"
    assert verdicts(text) == "undecided refuted"


@pytest.mark.parametrize(
    ("words", "verdict"), [("As a second example, take", "definition"), ("Thus", "suspect")]
)
def test_the_next_example_is_no_slip(verdicts, words, verdict):
    text = rf"Here \[ Q(x) = x^3 + x^2 - 5x + 6 \] {words} \[ Q(x) = x^3 + x^2 - 5x + 7 \]"
    assert verdicts(text) == f"definition {verdict}"


@pytest.mark.parametrize(
    ("words", "formula"),
    [
        (r"Let $y = y(x)$. Then", r"\frac{d}{dx}(xy) = y"),
        (r"Let $y$ be a function of $x$. Then", r"\frac{d}{dx}(xy) = y"),
        (r"Since $\rho$ depends on $r$,", r"\int_0^R 3 r^2 \rho \,dr = R^3 \rho"),
        (r"With the unit step function $u$,", r"u(t-1) + u(1-t) = 0"),
        (r"For positive or negative $x$,", r"\sqrt{x^2} = x"),
    ],
)
def test_words_keep_a_false_step_from_passing(verdicts, words, formula):
    assert verdicts(rf"{words} \[ {formula} \]") in ("undecided", "suspect")
    assert verdicts(rf"We find \[ {formula} \]") == "tested"


def test_a_letter_that_is_taken_up_as_a_matrix_loses_its_value(verdicts):
    start = r"Here \[ C = \pi a b \] \section{More} Let $C$ and $D$ be $n \times n$ matrices. Then"
    assert verdicts(rf"{start} \[ (C+D)^2 = C^2 + 2CD + D^2 \]") == "definition undecided"
    assert verdicts(rf"{start} \[ (C+D)^2 = C^2 + CD + DC + D^2 \]") == "definition tested"


def test_the_order_of_a_function_holds_back_no_alarm(verdicts):
    formula = r"J_{n-1}(x) + J_{n+1}(x) = \frac{n}{x} J_n(x)"
    assert verdicts(rf"For the Bessel function of order $n$ we have \[ {formula} \]") == "suspect"
