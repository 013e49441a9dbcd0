"""Functions that have a name of their own, such as `\\sin`, and how far their argument reaches."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp

from proofs_check.latex.grammar import calculus, determinants, unknowns
from proofs_check.latex.grammar.names import applied, is_variable, known
from proofs_check.latex.layout.cursor import Cursor, is_operator
from proofs_check.latex.layout.nodes import (
    ARGUMENT,
    BRACKETS,
    SIGNS,
    Node,
    Nodes,
    letters,
    quoted,
    slots,
    spell,
    split,
    unreadable,
)
from proofs_check.latex.symbols import ambiguities
from proofs_check.latex.symbols.functions import INVERSES, OPERATOR_NAMES, VARIADIC
from proofs_check.latex.symbols.meanings import INDEX_LETTERS, Use
from proofs_check.latex.symbols.terms import over, unevaluated

if TYPE_CHECKING:
    from proofs_check.latex.grammar.reader import Reader


_LOGARITHMS = ("\\ln", "\\log")
_NO_SCRIPTS, _H = Node(""), Node("letter", "H")


def starts(reader: "Reader", cursor: Cursor) -> bool:
    node, after = cursor.here, cursor.ahead(1)
    if node == _H and after and after.text == "e" and after.sub:
        cursor.nodes[cursor.position : cursor.position + 2] = [replace(after, kind="symbol", text="\\He")]
        return True
    return node.kind == "symbol" and (node.text[1:] in OPERATOR_NAMES or reader.scope.defines(node.text))


def read(reader: "Reader", node: Node, cursor: Cursor) -> sp.Expr:
    """`\\sin^2 x`, `\\log_2(x)`, `\\operatorname{Ai}'(z)`, `\\min(m, n)`."""
    if node.text in INVERSES and spell(node.sup or ()) == "-1":
        if reader.takes_second(ambiguities.INVERSE_OR_RECIPROCAL, quoted([node])):
            return over(1, read(reader, replace(node, sup=None), cursor))
        node = replace(node, text=INVERSES[node.text], sup=None)
    if reader.scope.meaning(Use.of(node)) and (constant := applied(reader, node, None)) is not None:
        return constant
    if not cursor.at_factor() and not (cursor.at_sign() and node.text == "\\exp"):
        raise unreadable(node, "has no argument")
    fence = cursor.here
    if node.text in VARIADIC and fence.is_fence(*BRACKETS) and fence.inside and not node.scripted:
        values = [reader.expression(slot) for slot in slots(fence.inside)]
        if node.text in ("\\gcd", "\\lcm"):
            reader.count(*values, forced=True)
        return reader.scripted(unevaluated(VARIADIC[node.text], *values), cursor.take())
    if _is_analytic_logarithm(reader, node, cursor):
        node = replace(node, text="\\log" + cursor.take().text)
        return reader.scripted(applied(reader, node, cursor.here.inside), cursor.take())
    if node.text == "\\det":
        return determinants.read(reader, node, cursor.take())
    argument, outer = _argument(reader, node, cursor)
    if outer.primes and outer.kind == "fence":  # \log(f(x))'
        whole = (node, outer.bare)
        return calculus.primed(reader, replace(outer, parts=(whole,)))
    circular = node.text in INVERSES and "h" not in node.text
    if circular and len(argument) == 1 and re.fullmatch(r"\d\d+", spell(argument)):
        reader.doubt(f"the angle {spell(argument)} was read in radians")
    value = applied(reader, node, argument)
    if value is None and reader.scope.defines(node.text):
        value = unknowns.value(reader, node, argument)
    if value is None:
        raise unreadable(node, f"is not known with the argument {quoted(argument)}")
    return reader.scripted(value, outer)


def _is_analytic_logarithm(reader: "Reader", node: Node, cursor: Cursor) -> bool:
    """`\\log\\Gamma(z)` and `\\log G(z)` mostly name functions with one cut, not logarithms of values."""
    letter, fence = cursor.here, cursor.ahead(1)
    if node.text not in (*_LOGARITHMS, "\\Ln") or letter.text not in ("Gamma", "G"):
        return False
    if not fence or not fence.is_fence(*BRACKETS) or node.scripted or letter.scripted or fence.scripted:
        return False
    use = Use.of(letter, fence.inside)
    if len(use.arguments) != 1 or reader.scope.meaning(use) or is_variable(reader, letter):
        return False
    if letter.text == "G":
        applied(reader, letter, fence.inside)  # notes that Barnes's function is a guess
    return reader.takes_second(ambiguities.ANALYTIC_LOGARITHM, quoted([node, letter]), likelier=True)


def _argument(reader: "Reader", function: Node, cursor: Cursor) -> tuple[Nodes, Node]:
    """The nodes of a function's argument, and the node whose scripts apply to the function's value."""
    start, first = cursor.position, cursor.here
    if first.kind == "group" and first.text == ARGUMENT:
        group = replace(first, text="")
        if not first.sub and not reader.takes_second(ambiguities.ARGUMENT_BRACES, function.text):
            cursor.take()
            if first.sup and reader.takes_second(ambiguities.POWER_OF_ARGUMENT, quoted([function, first])):
                return [group], _NO_SCRIPTS
            return first.inside, first
        cursor.nodes[start : start + 1] = [group] if first.scripted else first.inside
    if cursor.here.is_fence(*BRACKETS) and cursor.here.sub is None:
        return _bracketed_argument(reader, function, cursor)
    return _bare_argument(reader, function, cursor), _NO_SCRIPTS


def _bracketed_argument(reader: "Reader", function: Node, cursor: Cursor) -> tuple[Nodes, Node]:
    """The bracket is all of the argument, except in `\\ln (n+1)!`, `\\ln (x)^2` or `\\sin (n+1) x`."""
    start, bracket = cursor.position, cursor.take()
    logarithm, so_far = function.text in _LOGARITHMS, quoted([function, bracket])
    if logarithm and cursor and cursor.here.is_symbol("!"):
        return [bracket, cursor.take()], _NO_SCRIPTS
    if bracket.sup:
        if reader.takes_second(ambiguities.POWER_OF_ARGUMENT, so_far, common=logarithm):
            return [bracket], _NO_SCRIPTS
    elif not bracket.ends_argument and _at_close_letter(reader, cursor) and cursor.here.text != "e":
        multiple = len(split(bracket.inside, *SIGNS)) > 1 and letters(bracket.inside) <= INDEX_LETTERS
        of_an_angle = function.text in INVERSES and multiple
        if not reader.takes_second(ambiguities.ARGUMENT_END, so_far, likelier=not of_an_angle):
            while _at_close_letter(reader, cursor):
                cursor.take()
            return cursor.since(start), _NO_SCRIPTS
    return bracket.inside, bracket


def _at_close_letter(reader: "Reader", cursor: Cursor) -> bool:
    return bool(cursor) and cursor.here.kind == "letter" and not cursor.here.gap and _is_plain(reader, cursor)


def _bare_argument(reader: "Reader", function: Node, cursor: Cursor) -> Nodes:
    start = cursor.position
    reader.sign(cursor)  # \exp -x
    if not cursor or not _is_plain(reader, cursor):  # \ln \sin x, \ln \Gamma(z)
        reader.factor(cursor)
        return cursor.since(start)
    cursor.take()
    while cursor and not cursor.nodes[cursor.position - 1].ends_argument:
        if cursor.here.is_symbol("!"):
            cursor.take()
            continue
        divides = cursor.here.is_symbol("/") and cursor.ahead(1) is not None
        multiplies = cursor.at_factor() and not is_operator(cursor.here) and _is_plain(reader, cursor)
        if not (divides or multiplies) or _ends_here(reader, function, cursor.since(start), cursor):
            break
        cursor.position += 2 if divides else 1
    return cursor.since(start)


def _ends_here(reader: "Reader", function: Node, so_far: Nodes, cursor: Cursor) -> bool:
    """Whether an argument without brackets ends before the factor or the slash at the cursor."""
    last, node = so_far[-1], cursor.here
    of_an_angle = function.text in INVERSES
    if node.is_symbol("/") and (below := cursor.ahead(1)):  # \sin \pi/2
        goes_on = of_an_angle and below.kind == "number" and "pi" in letters(so_far)
    else:
        goes_on = _looks_joined(function, last, node)
    if goes_on and of_an_angle and last.text == "pi":  # no one means x sin(pi) by \sin \pi x
        return False
    two_letters = last.kind == node.kind == "letter"
    return reader.takes_second(
        ambiguities.ARGUMENT_END,
        quoted([function, *so_far]),
        likelier=not goes_on,
        common=of_an_angle or not (goes_on and two_letters),
    )


def _looks_joined(function: Node, last: Node, node: Node) -> bool:
    if node.gap:
        return False
    if last.kind == "number" and node.kind != "symbol" and function.text not in _LOGARITHMS:  # \sin 2(x+y)
        return True
    closed = last.kind in ("fence", "command") or (node.text == "e" and node.sup is not None)
    return node.kind == "letter" and (not closed or last.text == "\\frac")


def _is_plain(reader: "Reader", cursor: Cursor) -> bool:
    """The next node is no function and so may belong to an argument that has no brackets."""
    node, after = cursor.here, cursor.ahead(1)
    if node.kind != "letter":
        return node.kind in ("number", "command", "fence") or (node.kind == "group" and bool(node.inside))
    if after is None or not after.is_fence(*BRACKETS) or is_variable(reader, node):
        return True
    use = Use.of(node, after.inside)
    is_function = node.text in "fgF" or len(use.arguments) > 1
    return not (is_function or known(reader, use) or known(reader, use.without_sup()))
