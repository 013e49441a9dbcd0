"""A repair is an edit of the source after which the step holds."""

import pytest


def applied(text, repair):
    lines = text.split("\n")
    line, start = lines[repair["line"] - 1], repair["column"] - 1
    assert line[start:].startswith(repair["old"])
    lines[repair["line"] - 1] = line[:start] + repair["new"] + line[start + len(repair["old"]) :]
    return "\n".join(lines)


@pytest.mark.parametrize(
    "formula",
    [
        r"(a-b)^2 = a^2 + 2ab + b^2",
        r"\sin^2\alpha = (1-\cos\alpha)/2",
        r"\sum_{k=0}^n \binom{n}{k} 3^k = 2^n",
        r"\sum_{k=0}^n x^k = \frac{1-x^n}{1-x}",
        r"\int_0^\infty e^{-\lambda t}\,dt = \frac{1}{\lambda^2}",
        r"\int_0^\infty e^{-s}\cos(w s)\,ds = \frac{1}{1+s^2}",
        r"(x+\beta)(x-\beta) = x^2 - \beta",
        r"(x+1)^2 = x^2 + 2x + 1 + \left(\frac{y}{2}\right)",
        r"\frac{d}{dx}\left(x f(x)\right) = f(x) + f'(x)",
    ],
)
def test_a_repair_restores_the_step(audit, formula):
    text = f"So\n\\[  {formula} \\]"
    (slip,) = audit(text)
    assert slip.verdict == "suspect" and "it holds with" in slip.hint
    assert audit(applied(text, slip.repair))[0].holds


def test_the_repair_mends_both_steps_beside_a_wrong_line(audit):
    text = "\\begin{align}\n (x+1)^2 - 1\n &= x^2 - 2x \\\\\n &= x(x+2)\n\\end{align}"
    first, second = audit(text, "x real")
    assert first.repair == second.repair == {"line": 3, "column": 9, "old": "-", "new": "+"}
    assert (first.line, first.column) == (3, 3)


def test_the_repair_spares_a_line_that_its_other_step_confirms(audit):
    text = r"\[ \frac{x^2 + x}{2 x} = \frac{x + 1}{2} = \frac{2x + 2}{2} \]"
    _, slip = audit(text, "x > 0")
    assert all(result.holds for result in audit(applied(text, slip.repair), "x > 0"))


def test_no_repair_makes_a_step_trivial(audit):
    (result,) = audit(r"\[ x^2 + n = x^3 + n \]", "x > 0; n integer")
    assert (result.verdict, result.repair) == ("refuted", None)


@pytest.mark.parametrize(
    ("formula", "right"),
    [
        (r"\sin x = x + \frac{x^3}{6} + O(x^5)", r"\sin x = x - \frac{x^3}{6} + O(x^5)"),
        (r"\sin x = x - \frac{x^3}{6} + O(x^6)", r"\sin x = x - \frac{x^3}{6} + O(x^5)"),
        (r"\sin x = x - \frac{x^3}{3} + O(x^5)", r"\sin x = x - \frac{x^3}{6} + O(x^5)"),
        (r"e^x = 2 + x + \frac{x^2}{2} + \dots", r"e^x = 1 + x + \frac{x^2}{2} + \dots"),
        (
            r"\cos x = 1 - \frac{x^2}{2!} + \frac{x^4}{4!} + \frac{x^6}{6!} + \cdots",
            r"\cos x = 1 - \frac{x^2}{2!} + \frac{x^4}{4!} - \frac{x^6}{6!} + \cdots",
        ),
        (
            r"\int_0^1 \sqrt{1-x^2}\,dx = \int_0^{\pi/2} \cos\theta\,d\theta",
            r"\int_0^1 \sqrt{1-x^2}\,dx = \int_0^{\pi/2} \cos^2\theta\,d\theta",
        ),
    ],
)
def test_a_repair_mends_the_slip_and_does_not_claim_less(audit, formula, right):
    text = f"\\[ {formula} \\]"
    (slip,) = audit(text)
    assert applied(text, slip.repair) == f"\\[ {right} \\]"


@pytest.mark.parametrize(
    "text",
    [
        r"As $x \to 0$, \[ e^x = 1 + \frac{x^2}{2} + O(x^3) \]",
        r"As $n \to \infty$, \[ (1 + 1/n)^n = e - \frac{e}{7n} + O(n^{-2}) \]",
    ],
)
def test_no_repair_lets_a_remainder_swallow_a_wrong_term(audit, text):
    (slip,) = audit(text)
    assert slip.verdict in ("suspect", "refuted")
    remainder = text[text.index("O(") :].removesuffix(r" \]")
    assert slip.repair is None or remainder in applied(text, slip.repair)


def test_a_dropped_term_is_taken_from_the_definition_that_was_copied(audit):
    text = r"""We have \[ K(t) = e^{-t} (\cos t + 2 \sin 3t) \] and so
        \[ e^t K(t)^2 = e^{-t} (\cos t)^2 \]"""
    slip = audit(text)[1]
    assert slip.verdict == "suspect" and audit(applied(text, slip.repair))[1].holds


def test_a_slip_is_found_in_a_meaning_that_is_not_the_nearest(audit):
    text = r"""Here \[ H(x) = \frac{x^2 + 3x}{x^2 + a^2} \] and \[ H(x) = b \sin x \] Hence
        \[ (x^2 + a^2) H(x) = x (x - 3) \]"""
    assert audit(text)[2].repair["new"] == "+"


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        (r"\[ \int_0^\pi (1 - \cos t)^{n/2} \sin t \, dt = \frac{2^{n/2 + 2}}{n/2 + 1} \]", "2", "1"),
        (r"\[ \lim_{f \to 0} e^{-w t} \frac{\sin(f t)}{f} = t^2 e^{-w t} \]", "t^2", "t"),
        (r"\[ (K_{00} + K_{10})^2 = K_{00}^2 + 2 K_{01} K_{10} + K_{10}^2 \]", "K_{01}", "K_{00}"),
    ],
)
def test_the_repair_is_the_small_one(audit, text, old, new):
    (slip,) = audit(text)
    assert (slip.repair["old"], slip.repair["new"]) == (old, new)
    assert audit(applied(text, slip.repair))[0].holds


def test_an_edit_that_makes_a_constant_series_diverge_does_not_stall_the_search(audit):
    text = r"\[ \sum_{k=1}^\infty {(-1)}^{k+1} k x^k = 2x - 2x^2 + 3x^3 - 4x^4 + \cdots \]"
    (slip,) = audit(text)
    assert audit(applied(text, slip.repair))[0].holds


def test_a_slip_in_a_macro_has_a_hint_but_no_edit(audit):
    (result,) = audit(r"\def\rhs{x^2 + 3x + 1} \[ (x+1)^2 = \rhs \]")
    assert result.repair is None and "with `2` for `3`" in result.hint
