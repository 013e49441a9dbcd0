"""Functions and sequences that the text leaves open. A step is tried with arbitrary ones."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp

from proofs_check.latex.grammar.defined import hidden_variables, label_text
from proofs_check.latex.grammar.dependence import COORDINATES, USUAL_FUNCTIONS, Dependence
from proofs_check.latex.layout.nodes import (
    Node,
    Nodes,
    letters,
    lone_letter,
    quoted,
    spell,
    split,
    symbol_name,
    unreadable,
    walk,
)
from proofs_check.latex.symbols import ambiguities
from proofs_check.latex.symbols.definitions import is_mark
from proofs_check.latex.symbols.meanings import INDEX_LETTERS, Use
from proofs_check.latex.symbols.placeholders import SQUARE, is_bold, unknown
from proofs_check.latex.symbols.terms import derivative_at, unevaluated
from proofs_check.latex.tex.errors import TooLarge, Unreadable
from proofs_check.results.causes import Cause

if TYPE_CHECKING:
    from proofs_check.latex.grammar.reader import Reader


def value(reader: "Reader", node: Node, arguments: Nodes | None = None) -> sp.Expr:
    """`x`, `a_{k+1}`, `f'(x)`, `g_+^2` or `y` in `dy/dx`, of which nothing more is known."""
    use = Use.of(node, arguments)
    given = [reader.expression(slot) for slot in use.arguments]
    unwritten = {*hidden_variables(reader, use), *(_variables_of(reader, node) if arguments is None else ())}
    if arguments is None and node.text == "f" and not node.sub:  # hardly a constant under an integral
        unwritten |= {x for x in reader.integrating if x in reader.bound} - {"f"}
    if arguments is None and not node.sub and reader.scope.mentions.get(node.text) == "function":
        unwritten |= {*reader.integrating, *reader.survey.differentiated} - {node.text}
    given += [variable(reader, x) for x in sorted(unwritten)]
    order: sp.Expr = sp.Integer(node.primes if len(given) == 1 else 0)
    exponent = None
    if use.bracketed and len(use.sup) == len(given) == 1 and not (node.primes or use.sub):
        order, use = reader.expression(use.sup[0]), use.without_sup()
        reader.count(order, forced=True)
    elif not _has_upper_index(use):
        exponent, use = node.sup, use.without_sup()
        if spell(exponent or ()) in ("0", "1") and reader.scope.has_prose:
            reader.doubt(f"the superscript of {quoted([node])} was read as a power")
    if given and exponent and exponent[0].is_symbol("-"):
        name, exponent = (
            f"{node.text}inv",
            exponent if len(exponent) != 2 or exponent[1].text != "1" else None,
        )
        name = node.text if exponent else name
    else:
        name = node.text
    name = (
        name.lstrip("\\")
        + _as_called(reader, node, given)
        + ("" if len(given) == 1 else "prime" * node.primes)
        + (f"_given{len(given) - 1 - use.subject.count(',')}" if use.subject else "")
    )
    indices = []
    for slot in (*_unpacked(reader, use.sub), *use.sup):
        if _is_component(reader, slot):
            name += "_" + label_text(slot)
            continue
        index = _index(reader, slot)
        if index is None:
            name += "_" + label_text(slot)
            indices += bound_in(reader, slot)
        else:
            indices.append(index)
    if outcome_of(node.text) in reader.bound:
        indices.append(reader.bound[outcome_of(node.text)])
    if not (indices or given):
        return reader.raised(sp.Symbol(name), exponent)
    if reader.picks is None and not given and all(index.is_Atom and not index.is_Dummy for index in indices):
        return reader.raised(sp.Symbol(f"{name}_{''.join(map(str, indices))}"), exponent)  # in a condition
    head = unknown(name, len(indices), len(given))
    if order == 0:
        return reader.raised(unevaluated(head, *indices, *given), exponent)
    return reader.raised(derivative_at(lambda t: unevaluated(head, *indices, t), given[0], order), exponent)


def _as_called(reader: "Reader", node: Node, arguments: list[sp.Expr]) -> str:
    """The mark of a bold letter, for one that the text calls a matrix, a vector or an operator."""
    called = reader.scope.mentions.get(node.text)
    if (
        not called
        and node.text.endswith("hat")
        and reader.scope.vouches_for("", "operator|commut", nearby=True)
    ):
        called = "operator"
    is_entry = node.text in reader.survey.indexed and called != "operator"
    if called in (None, "", "function") or is_entry or arguments or is_bold(node.text):
        return ""
    return "bf" if (called == "vector") != node.text[0].isupper() else SQUARE if called != "vector" else ""


def outcome_of(letter: str) -> str:
    """Under an average, this name is bound for each letter that is random."""
    return f"outcome of {letter}"


def _variables_of(reader: "Reader", node: Node) -> set[str]:
    """Those of a letter that the chain differentiates. In a chain rule, y depends on x only through u."""
    dependence = reader.survey.dependent.get(node.text)
    if dependence is None or (spell(node.sub or ()) == "0" and symbol_name(node) not in dependence.alone):
        return set()
    found = set(dependence.sure)
    if dependence.guessed:
        others = any(reader.scope.defines(name) for name in reader.survey.dependent.keys() - {node.text})
        is_usual = node.text in USUAL_FUNCTIONS and not others
        if is_usual or not reader.takes_second(ambiguities.CONSTANT_UNDER_DERIVATIVE, likelier=others):
            found |= dependence.guessed
    for inner in filter(None, [_inner(reader, name) for name in found]):
        found -= inner.sure - (inner.total & dependence.partial)
    return found


def _inner(reader: "Reader", name: str) -> Dependence | None:
    """That of a variable which is itself a function of independent ones."""
    dependent = reader.survey.dependent
    found = dependent.get(name.split("_")[0])
    if found and name in found.alone and not any(x.split("_")[0] in dependent for x in found.variables):
        return found
    return None


def variable(reader: "Reader", name: str) -> sp.Expr:
    """The value of a letter by which something is differentiated."""
    if name not in reader.bound and (inner := _inner(reader, name)):
        return reader.expression([inner.alone[name]])
    return reader.bound.get(name, sp.Symbol(name))


def opaque(reader: "Reader", node: Node) -> sp.Expr:
    """An average or a bracket that has no reading, as one unknown."""
    if any(inner.is_symbol("=") for inner in node.inside):
        raise unreadable(node, cause=Cause.UNKNOWN_NAME)
    name = f"avg_{label_text([replace(node, sup=None)]).replace('langle', '').replace('rangle', '')}"
    varying = {
        x for inner in walk(node.inside) if inner.kind == "letter" for x in _variables_of(reader, inner)
    }
    moving = [variable(reader, x) for x in sorted(varying | letters([node]) & reader.bound.keys())]
    whole = unevaluated(unknown(name, 0, len(moving)), *moving) if moving else sp.Symbol(name)
    return reader.raised(whole, node.sup)


def bound_in(reader: "Reader", nodes: Nodes) -> list[sp.Expr]:
    """The values of the letters in `nodes` that a sum, an integral or a definition binds."""
    return [reader.bound[name] for name in sorted(letters(nodes) & reader.bound.keys())]


def _has_upper_index(use: Use) -> bool:
    """`g^+`, `J_n^0`, `a_n^{(1)}` and `p_k^\\nu(z)` have one, but `a_k^n` and `f^2(x)` are powers."""
    if not use.sup or [node.text for node in use.sup[0]] == ["*"]:
        return False
    if len(use.sup) > 1 or is_mark(use.sup[0]) or (use.slots[1:] and spell(use.sup[0]) == "0"):
        return True
    if is_bold(use.name) and use.name[0].islower() and letters(use.sup[0]) - {"T", "t", "H", "Tsf"}:
        return True  # a vector has no powers
    if use.bracketed:
        return bool(use.sub or use.arguments) or use.sup[0][0].kind == "number"
    return bool(use.sub and use.arguments and lone_letter(use.sup[0]))


def _unpacked(reader: "Reader", subscripts: tuple[tuple[Node, ...], ...]) -> Iterator[Nodes]:
    """`A_{ij}` has two indices, and `A_{lens}` a label."""
    for slot in subscripts:
        packed = all(node.kind == "letter" and _may_count(reader, node.text) for node in slot)
        if packed and not any(node.upright for node in slot):
            yield from ([node] for node in slot)
        else:
            yield slot


def _may_count(reader: "Reader", letter: str) -> bool:
    return letter in INDEX_LETTERS or letter in reader.bound or letter in reader.survey.counted


def _is_component(reader: "Reader", slot: Nodes) -> bool:
    """The x of `k_x` does not move with an integral over x, though it does with a sum."""
    name = lone_letter(slot)
    return name in COORDINATES and not reader.bound.get(name, sp.S.Half).is_integer


def _index(reader: "Reader", slot: Nodes) -> sp.Expr | None:
    """The value of a script, unless it is a label."""
    if not slot or is_mark(slot) or any(node.upright for node in slot):
        return None
    if len(slot) == 1 and slot[0].kind == "letter":
        name = lone_letter(slot) or ""
        if not (_may_count(reader, name) or name in reader.survey.variables):
            return None
        return reader.bound.get(name, sp.Symbol(name))
    one_word = len(split(slot, "+", "-", "/")) == 1 and slot[0].kind == "letter"
    if one_word or slot[0].text.startswith("0") and len(slot[0].text) > 1:
        return None
    try:
        with reader.binding({"i": reader.bound.get("i", sp.Symbol("i"))}):
            return reader.expression(slot)
    except TooLarge:
        raise
    except Unreadable:
        return None
