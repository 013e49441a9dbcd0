"""Integrals: their limits, and where their differential stands."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

import sympy as sp

from proofs_check.latex.grammar import open_integrals
from proofs_check.latex.grammar.calculus import unsaid_variable
from proofs_check.latex.grammar.derivatives import derivative_node
from proofs_check.latex.grammar.series import operand
from proofs_check.latex.layout.cursor import (
    BOUNDARY,
    INTEGRALS,
    Cursor,
    is_d,
    is_quotient_of_differentials,
    mentions,
    term_end,
)
from proofs_check.latex.layout.nodes import (
    BRACKETS,
    INTERVALS,
    SIGNS,
    Node,
    Nodes,
    find,
    lone_letter,
    quoted,
    slots,
    spell,
    symbol_name,
    unreadable,
    walk,
)
from proofs_check.latex.symbols.terms import mul, unevaluated

if TYPE_CHECKING:
    from proofs_check.latex.grammar.reader import Reader


def _with_limits(head: Node) -> Node:
    """An integral over an interval or the real line, as one between two limits."""
    if head.sup is not None or head.sub is None or len(head.sub) != 1:
        return head
    region, infinity = head.sub[0], Node("symbol", "\\infty")
    script = spell([*(region.sub or ()), *(region.sup or ())])
    if region.text in ("Rbb", "Rbf") and script == "":
        return replace(head, sub=(Node("symbol", "-"), infinity), sup=(infinity,))
    if region.text in ("Rbb", "Rbf") and script == "+":
        return replace(head, sub=(Node("number", "0"),), sup=(infinity,))
    interval = region.is_fence(*INTERVALS) and not region.scripted
    if interval and len(ends := slots(region.inside)) == 2:
        return replace(head, sub=ends[0], sup=ends[1])
    return head


def _plain_bound(nodes: Nodes, variable: str) -> Nodes:
    """`x = 0` and `0^+` as `0`."""
    if lone_letter(nodes[:1]) == variable and nodes[2:] and nodes[1].is_symbol("="):
        nodes = nodes[2:]
    return [*nodes[:-1], replace(nodes[-1], sup=None)] if spell(nodes[-1].sup or ()) in ("+", "-") else nodes


def _differentials(nodes: Nodes) -> list[int]:
    """The places at which a `dx` starts."""
    return [
        place
        for place, (d, x) in enumerate(pairwise(nodes))
        if d.text == "d" and is_d(d) and x.kind == "letter" and x.text != "d"
    ]


def _with_plain_differential(reader: "Reader", head: Node, nodes: list[Node]) -> list[Node]:
    """What follows an integral sign, with `(f dx)` as `(f) dx`, and `d(g)` as `g' dx`."""
    first = nodes[0] if nodes else Node("")
    if first.is_fence(*BRACKETS) and not first.scripted and len(first.inside) > 2:
        own = not any(node.is_symbol(*INTEGRALS) for node in first.inside)
        if own and _differentials(first.inside[-2:]) and not first.inside[-3].is_symbol(*SIGNS):
            return [replace(first, parts=(first.inside[:-2],)), *first.inside[-2:], *nodes[1:]]
    if (
        first.text == "\\frac"
        and first.parts
        and not first.scripted
        and not is_quotient_of_differentials(first)
    ):
        above, below = first.parts
        if len(above) == 2 and above[0].text == "d" and above[1].is_fence(*BRACKETS):
            nodes = [replace(first, parts=((Node("number", "1"),), below)), *above, *nodes[1:]]
    place = find(nodes, lambda node: node.is_symbol(*INTEGRALS) or (node.text == "d" and is_d(node)))
    end = term_end(nodes, place + 1)
    if place == len(nodes) or nodes[place].text != "d" or "d" in reader.scope.variables:
        return nodes
    function = nodes[place + 1 : end]
    plain = not function or nodes[place].sup or (function[0].kind == "letter" and function[0].sup is None)
    if plain or any(map(is_d, walk(function))):
        return nodes
    if any(node.gap or function[0].is_fence(*BRACKETS) for node in function[1:]):  # where does g end?
        return nodes
    if head.sub is not None:
        reader.doubt(f"the limits were taken to be the variable's, not those of {quoted(function)}")
    whole = Node("fence", "( )", (tuple(function),))
    name = unsaid_variable(reader, whole, reader.survey.integrated)
    slope = Node("fence", "( )", ((derivative_node(whole, name),),))
    integrand = [Node("fence", "( )", (tuple(nodes[:place]),))] if place else []
    return [*integrand, slope, nodes[place], Node("letter", name), *nodes[end:]]


@dataclass(frozen=True)
class _Differential:
    """Where a `dx` stands."""

    place: int
    in_numerator: int | None = None
    """Its place in the numerator, if the node at `place` is a fraction."""


def _differentials_to_own(head: Node, nodes: Nodes, start: int) -> list[_Differential]:
    """Those of the integrals inside this one, and then its own."""
    found: list[_Differential] = []
    inner = 0
    for place in range(start, len(nodes)):
        node = nodes[place]
        if node.is_symbol(*INTEGRALS):
            inner += INTEGRALS[node.text]
        if node.text == "\\frac" and node.parts and not is_quotient_of_differentials(node):
            above = node.parts[0]
            spoken_for = sum(INTEGRALS[each.text] for each in above if each.is_symbol(*INTEGRALS))
            found += [_Differential(place, index) for index in _differentials(above)[spoken_for:]]
        elif _differentials(nodes[place : place + 2]):
            found.append(_Differential(place))
        if len(found) > inner:
            return found[: inner + 1]
    raise unreadable(head, "has no differential such as `dx`")


def _taken_out(nodes: Nodes, differential: _Differential) -> tuple[list[Node], str]:
    """The row with a boundary in place of the differential, and the name of its variable."""
    place = differential.place
    if differential.in_numerator is not None:
        above, below = nodes[place].parts
        numerator, name = _taken_out(above, _Differential(differential.in_numerator))
        fraction = replace(nodes[place], parts=(tuple(numerator), below))
        return [*nodes[:place], fraction, *nodes[place + 1 :]], name
    d, letter = nodes[place : place + 2]
    if d.sup or letter.sup:
        raise unreadable([d, letter], "is not the differential of one variable")
    return [*nodes[:place], BOUNDARY, *nodes[place + 2 :]], symbol_name(letter)


def _is_complex(reader: "Reader", bound: sp.Expr) -> bool:
    return bound.has(sp.I) or any(reader.scope.kinds.get(x.name) == "complex" for x in bound.free_symbols)


def integral(reader: "Reader", cursor: Cursor) -> sp.Expr:
    head = _with_limits(cursor.take())
    nodes, start = cursor.nodes, cursor.position
    head = open_integrals.over_the_line(reader, head, nodes[start:])
    if open_integrals.is_open(reader, head, nodes[start:]):
        return open_integrals.read(reader, head, cursor)
    nodes = [*nodes[:start], *_with_plain_differential(reader, head, nodes[start:])]
    *inner, own = _differentials_to_own(head, nodes, start)
    stacked = inner and nodes[inner[0].place - 1].is_symbol("\\int") and nodes[start].is_symbol("\\int")
    if stacked and (nodes[start].sub, nodes[start].sup) != (head.sub, head.sup):
        reader.doubt("the first differential was paired with the last integral sign")
    nodes, name = _taken_out(nodes, own)
    bounds = [reader.expression(_plain_bound(side, name)) for side in (head.sub, head.sup) if side]
    if not bounds:
        variable = reader.bound.get(name, sp.Symbol(name))
    elif any(_is_complex(reader, bound) for bound in bounds):
        variable = sp.Dummy(name)
    else:
        variable = sp.Dummy(name, real=True)
    if not variable.is_Symbol:
        raise unreadable(head, "is an indefinite integral at a given value")
    end = term_end(nodes, own.place)
    trailing = nodes[own.place + 1 : end]
    in_fraction = own.in_numerator is not None or (trailing and trailing[0].is_symbol("/"))
    comes_first = own == _Differential(start)  # \int dx f(x)
    means_nothing_outside = bool(bounds) and name not in reader.bound and not mentions([head], name)
    goes_on = in_fraction or comes_first or (means_nothing_outside and mentions(trailing, name))
    reader.integrating.append(name)
    try:
        if comes_first and bounds:
            rest = Cursor(nodes[start:])
            integrand, after = operand(reader, rest, head, {name: variable})
            end = start + rest.position
            nodes[start:] = rest.nodes
        else:
            end = end if goes_on else own.place + 1
            with reader.binding({name: variable}):
                integrand, after = reader.expression(nodes[start:end]), []
    finally:
        reader.integrating.pop()
    # The row is left as it was, since a caller may read it again.
    cursor.position = len(cursor.nodes) - (len(nodes) - end)
    return mul(unevaluated(sp.Integral, integrand, (variable, *bounds)), *after)
