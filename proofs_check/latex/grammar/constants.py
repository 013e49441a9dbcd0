"""Letters that may be numbers: pi, e, i, other named constants, and Kronecker's delta."""

from typing import TYPE_CHECKING

import sympy as sp

from numerics.functions import Glaisher
from proofs_check.latex.layout.cursor import INTEGRALS
from proofs_check.latex.layout.nodes import (
    Node,
    letters,
    quoted,
    slots,
    spell,
    symbol_name,
    unreadable,
)
from proofs_check.latex.symbols import ambiguities
from proofs_check.latex.symbols.meanings import Use
from proofs_check.latex.symbols.placeholders import is_bold
from proofs_check.latex.symbols.terms import unevaluated

if TYPE_CHECKING:
    from proofs_check.latex.grammar.reader import Reader

CONSTANTS = {"pi": sp.pi, "e": sp.E, "i": sp.I, "gamma_E": sp.EulerGamma}
_SOMETIMES_CONSTANTS = {
    **dict.fromkeys(["G", "Gbf", "K"], ("Catalan's constant", sp.Catalan)),
    **dict.fromkeys(["phi", "varphi"], ("the golden ratio", sp.GoldenRatio)),
    **{f"zeta_{n}": (f"zeta({n})", unevaluated(sp.zeta, n)) for n in range(2, 10)},
    **dict.fromkeys(["gamma", "Cbf"], ("Euler's constant", sp.EulerGamma)),
    "j": ("the imaginary unit", sp.I),
    "A": ("Glaisher's constant", Glaisher),
}
_SELDOM_MEANT = {
    "Catalan's constant": "catalan",
    "the golden ratio": "golden|d'or|aure|fibonacci",
    "Glaisher's constant": "glaisher|kinkelin",
}
"""A long text that means one of these names it."""
_COMPANY_OF_GAMMA = {"Gamma", "psi", "zeta", "H", "\\ln", "\\log", "\\Ei", "\\Ci", "\\sum", "\\lim", "\\prod"}
_USUAL_NAMES = {"e": "euler|exponent|logarit", "i": "imagin|comple|komplex", "pi": "circle|trigonom|cosin"}


def constant_for(reader: "Reader", node: Node) -> sp.Expr | None:
    """The number that a letter stands for. One that may be a variable is tried as a variable first."""
    name, survey = symbol_name(node), reader.survey
    ranged = name in reader.scope.ranged
    if name in CONSTANTS and is_named_apart(reader, node) and not letters(node.sup or ()):
        note_as_guess(reader, node, "the constant of that name")
    if name == "i":
        index = name in survey.indices or (name in survey.subscripts and (ranged or not survey.has_phase))
        doubtful = ranged or name in survey.subscripts
        variable = reader.takes_second(
            ambiguities.CONSTANT_AS_VARIABLE, name, likelier=index, common=doubtful
        )
        return None if variable else sp.I
    if name == "e" and not letters(node.sup or ()) and reader.scope.has_prose:  # an eccentricity, a charge
        own = ranged or reader.scope.defines(name)
        if reader.takes_second(ambiguities.CONSTANT_AS_VARIABLE, name, likelier=own, common=True):
            return None
        if reader.company.isdisjoint({"\\sum", "\\prod", "\\lim", "\\ln", "\\log", *INTEGRALS}):
            reader.doubt("`e` was read as Euler's number")
    if name in CONSTANTS:
        return CONSTANTS[name]
    may_be_matrix = reader.scope.mentions.get(name) or (name[0].isupper() and survey.has_matrix_signs)
    if name not in _SOMETIMES_CONSTANTS or ranged or may_be_matrix:
        return None
    description, number = _SOMETIMES_CONSTANTS[name]
    if is_bold(name) and not any(is_bold(other) for other in survey.variables - {name}):
        reader.doubt(f"{quoted([node])} was read as {description}")
        return number
    words = _SELDOM_MEANT.get(description)
    if words and reader.scope.has_long_prose and not reader.scope.vouches_for(name, words):
        return None
    vouched = name == "gamma" and reader.scope.vouches_for(name, "euler.{0,14}constant|mascheroni")
    expected = name == "gamma" and survey.occurrences[name] == 1 and bool(reader.company & _COMPANY_OF_GAMMA)
    if not reader.takes_second(
        ambiguities.VARIABLE_AS_CONSTANT, name, description, likelier=vouched or expected
    ):
        return None
    if not vouched and reader.scope.has_prose:
        reader.doubt(f"{quoted([node.bare])} was read as {description}")
    return number


def is_named_apart(reader: "Reader", node: Node) -> bool:
    """The prose has the letter by itself, as in "the inclination $i$", and never its usual name."""
    usual = _USUAL_NAMES.get(node.text, node.text.lower())
    return node.text in reader.scope.mentions and not reader.scope.vouches_for(node.text, usual)


def note_as_guess(reader: "Reader", node: Node, taken_for: str) -> None:
    reader.notes.unvouched[node.text] = taken_for
    reader.doubt(f"`{node.text}` was read as {taken_for}")


def kronecker(reader: "Reader", node: Node) -> sp.Expr | None:
    sub = node.sub or ()
    inner = sub[0].inside if len(sub) == 1 and sub[0].is_fence("( )") else sub
    use = Use("delta", slots(inner))
    indices = use.sub + slots(node.sup) if len(use.sub) == 1 and len(inner) == 1 else use.sub
    indices = indices if len(indices) == 2 else use.unpacked().sub
    if len(indices) != 2 or spell(node.sup or ()) == "2" and len(use.sub) == len(inner) == 1:
        return None
    if indices[0] == indices[1] and letters(indices[0]) - reader.bound.keys():
        raise unreadable(node, "has a repeated index, which may be summed over")
    with reader.binding({"i": reader.bound.get("i", sp.Symbol("i"))}):
        values = [reader.expression(index) for index in indices]
    reader.count(*values, forced=True)
    delta = unevaluated(sp.KroneckerDelta, *values)
    return delta if slots(node.sup) == indices[1:] else reader.raised(delta, node.sup)
