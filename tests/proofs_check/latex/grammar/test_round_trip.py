"""A random expression, printed in a random mixture of styles, is read back with the same value."""

import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp

from numerics.evaluation import approximate
from proofs_check.latex.grammar.reader import Reader
from proofs_check.latex.layout.tree import lay_out
from proofs_check.latex.symbols.functions import OPERATOR_NAMES
from proofs_check.latex.symbols.scope import NameScope
from proofs_check.latex.symbols.terms import collected
from proofs_check.latex.tex.source import tokenize

POINT = {"x": sp.Rational(3, 7), "y": sp.Rational(5, 4), "alpha": sp.Rational(2, 3)}
SUM, PRODUCT, FACTOR, ATOM = range(4)
BRACKETS = ["(<>)", r"\left(<>\right)", r"\bigl(<>\bigr)", r"{\Big( <> \Big)}"]

# value, then for each style: its text, how tightly it binds, and how tightly its operands must.
# Every value is positive, so that no branch cut is met.
FORMS = [
    (lambda a, b: a + b, [("<> + <>", SUM, SUM), (r"<>\!+\!<>", SUM, SUM)]),
    (lambda a, b: abs(a - b) + 1, [(r"\left|<> - <>\right| + 1", SUM, PRODUCT)]),
    (lambda a, b: a * b, [(r"<> \cdot <>", PRODUCT, PRODUCT), (r"<>\times <>", PRODUCT, PRODUCT)]),
    (lambda a, b: 2 * a * b, [(r"2 (<>) \left(<>\right)", PRODUCT, SUM), (r"2\,(<>)\;(<>)", PRODUCT, SUM)]),
    (lambda a: a * mp.mpf(3) / 7, [("x <>", PRODUCT, FACTOR), (r"<> \, x", PRODUCT, FACTOR)]),
    (
        lambda a, b: a / b,
        [(r"\frac{<>}{<>}", FACTOR, SUM), (r"{<> \over <>}", FACTOR, SUM), ("<>/<>", PRODUCT, ATOM)],
    ),
    (lambda a: a**2, [("<>^2", FACTOR, ATOM), ("{<>}^{2}", FACTOR, ATOM)]),
    (
        lambda a: a**0.5,
        [(r"\sqrt{<>}", FACTOR, SUM), (r"<>^\frac12", FACTOR, ATOM), ("<>^{1/2}", FACTOR, ATOM)],
    ),
    (
        lambda a: mp.exp(-1 / (1 + a)),
        [(r"\mathrm{e}^{-1/(1+<>)}", FACTOR, SUM), (r"\exp\frac{-1}{1+<>}", PRODUCT, SUM)],
    ),
    (lambda a: 1 + mp.sin(a) ** 2, [(r"1 + \sin^2 <>", SUM, ATOM), (r"1 + (\sin(<>))^2", SUM, SUM)]),
    (lambda a: mp.log(1 + a), [(r"\ln(1 + <>)", FACTOR, SUM), (r"\log\!\left(1+<>\right)", FACTOR, SUM)]),
    (lambda a: a * (a + 1), [("(<>)_2", FACTOR, SUM), (r"{\left(<>\right)_{2}}", FACTOR, SUM)]),
    (lambda a: a * (a + 1) / 2, [(r"\binom{<>+1}2", FACTOR, SUM), (r"{<>+1 \choose 2}", FACTOR, SUM)]),
    (
        lambda a: 3 * a,
        [(r"\sum_{k=1}^2 k \cdot <>", SUM, FACTOR), (r"\sum\limits_{0<k\le 2} <> \cdot k", SUM, FACTOR)],
    ),
    (
        lambda a: a / 2,
        [(r"\int_0^1 t \cdot <> \, dt", SUM, FACTOR), (r"\int^1_0 {\rm d}t\, <> \cdot t", SUM, FACTOR)],
    ),
]
LEAVES = [("x", 3, 7), ("y", 5, 4), (r"\alpha ", 2, 3), ("2", 2, 1), ("12", 12, 1), ("0.25", 1, 4)]


@st.composite
def printed(draw, depth=3):
    """(text, how tightly it binds, value)"""
    if not depth or not draw(st.integers(0, 5)):
        text, above, below = draw(st.sampled_from(LEAVES))
        return text, ATOM, mp.mpf(above) / below
    function, styles = draw(st.sampled_from(FORMS))
    template, level, needed = draw(st.sampled_from(styles))
    text, *rest = template.split("<>")
    values = []
    for following in rest:
        inner, binds, value = draw(printed(depth - 1))
        text += (
            inner if binds >= needed else draw(st.sampled_from(BRACKETS)).replace("<>", inner)
        ) + following
        values.append(value)
    return text, level, function(*values)


@settings(max_examples=10 * settings.default.max_examples)
@given(printed())
def test_the_value_survives(case):
    text, _, expected = case
    nodes = lay_out(list(tokenize(text)), OPERATOR_NAMES)
    expression = collected(Reader(NameScope(frozenset(POINT)), nodes).expression(nodes))
    value = approximate(expression, {x: POINT[x.name] for x in expression.free_symbols}, 15, "arb")
    assert abs(value - expected) < 1e-7 * expected


def test_an_integral_in_a_numerator_keeps_its_differential(verdicts):
    text = r"\[ \int_0^1 t \cdot \frac{\int_0^1 s x \, ds}{x} \, dt = \frac{1}{%d} \]"
    assert (verdicts(text % 4, "x > 0"), verdicts(text % 2, "x > 0")) == ("tested", "refuted")
