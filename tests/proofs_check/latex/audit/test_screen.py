"""Rough values agree with exact ones or give up, so that the screen rejects only what is false."""

import pytest

from proofs_check.latex.audit.document import read_steps
from proofs_check.latex.audit.floats import Floats
from proofs_check.latex.audit.screen import gross_failure, points
from proofs_check.latex.claims.readings import read


@pytest.fixture
def is_screened_out(tmp_path):
    def screened(formula):
        path = tmp_path / "notes.tex"
        path.write_text(rf"\[ {formula} \]")
        reading = read(read_steps(path)[0])
        floats = Floats("arb")
        first = next(points(floats, next(reading.domains()), 0))
        return gross_failure(floats, reading.tested, reading.step.relation, [first]) is not None

    return screened


@pytest.mark.parametrize(
    ("formula", "slip"),
    [
        (r"\sum_{k=0}^n \binom{n}{k} x^k = (1 + x)^{n}", "{n+1}"),
        (r"\sum_{k=0}^\infty \frac{x^k}{k!} = e^{x}", "{2x}"),
        (r"\prod_{k=1}^n k = \Gamma{(n+1)}", "{(n+2)}"),
        (r"\int_0^\infty e^{-ax} \sqrt{x} \, dx = \frac{\sqrt\pi}{2} a^{-3/2}", "{-1/2}"),
        (r"\frac{d^2}{dx^2} \left( x f(x) \right) = x f''(x) + f'(x) \cdot {2}", "{3}"),
        (r"\lim_{x \to 0} \frac{\sin ax}{x} = {a}", "{2a}"),
        (r"\sum_{k=1}^\infty \frac{1}{k^2} = \frac{\pi^2}{6}", "{5}"),
        (r"\sin x \le {x}", "{x/9}"),
    ],
)
def test_a_slip_is_screened_out_and_the_truth_is_not(is_screened_out, formula, slip):
    assert not is_screened_out(formula)
    assert is_screened_out(formula[: formula.rindex("{")] + slip)


@pytest.mark.parametrize(
    "formula",
    [
        r"\left( (x + 10^{12}) - 10^{12} \right)^2 = x^2",
        r"10^{20} \left( (1 + 10^{-20} x) - 1 \right) = x",
        r"\int_0^\infty \frac{\sin ax}{x} \, dx = \frac{\pi}{2}",
        r"\sqrt{-x} = i \sqrt{x}",
        r"\int_0^\infty u e^{-u^2} I_0(2au) \, du = \frac{1}{2} e^{a^2}",
        r"\int_{-\infty}^\infty e^{-9 (x - 70)^2} \, dx = \frac{\sqrt\pi}{3}",
    ],
)
def test_what_floats_get_wrong_is_still_checked_in_earnest(verdicts, formula):
    assert verdicts(rf"\[ {formula} \]") == "tested"
