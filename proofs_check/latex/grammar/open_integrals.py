"""Integrals that have no two limits: over a contour, a region or all of space, or with no differential."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import sympy as sp

from proofs_check.latex.grammar import formal
from proofs_check.latex.grammar.series import operand
from proofs_check.latex.layout.cursor import (
    BOUNDARY,
    INTEGRALS,
    Cursor,
    is_quotient_of_differentials,
    mentions,
    term_end,
)
from proofs_check.latex.layout.nodes import (
    Node,
    Nodes,
    accented,
    find,
    lone_letter,
    quoted,
    slots,
    symbol_name,
    walk,
)
from proofs_check.latex.symbols import ambiguities
from proofs_check.latex.symbols.placeholders import is_bold
from proofs_check.latex.symbols.terms import mul

if TYPE_CHECKING:
    from proofs_check.latex.grammar.reader import Reader

_MEASURES = ("mu", "nu", "P", "Pbb", "Q", "F", "rho", "sigma", "lambda", "pi", "m", "S", "V", "A", "Omega")
"""Before a bracket, as in `d\\mu(x)`, these name a measure and not a variable."""


@dataclass(frozen=True)
class _Measure:
    """`dx`, `d^3k`, `d\\mu(x)` or `\\mathcal{D}\\phi`."""

    length: int
    """In nodes."""
    variables: tuple[Node, ...]
    name: str = ""
    """What sets it apart from a plain `dx`."""


def _measure_at(nodes: Nodes, place: int) -> _Measure | None:
    d, x, after = (*nodes[place : place + 3], Node(""), Node(""))[:3]
    if x.text == "\\overline" and lone_letter(x.inside):
        x = accented(x)
    if d.kind != "letter" or d.text not in ("d", "Dcal") or d.sub or x.kind != "letter" or x.text == "d":
        return None
    name = formal.region_name(d.sup, x.sup) if d.text == "d" else "paths"
    name = f"d{name}" if name else ""
    if x.text in _MEASURES and after.is_fence("( )") and not (after.gap or after.scripted):
        inside = slots(after.inside)
        if inside and all(lone_letter(slot) and slot[0].text != x.text for slot in inside):
            return _Measure(3, tuple(slot[0] for slot in inside), name + symbol_name(x).replace("_", ""))
    return _Measure(2, (replace(x, sup=None),), name)


def _without_measures(nodes: Nodes, skipped: int = 0) -> tuple[list[Node], list[_Measure], int]:
    """The row with boundaries for its measures but the first `skipped`; those; and where they end."""
    row, found, end = list(nodes), list[_Measure](), 0
    for place in range(len(row)):
        node = row[place]
        if node.text == "\\frac" and node.parts and not is_quotient_of_differentials(node):
            above, inner, _ = _without_measures(node.parts[0])
            if inner and skipped <= 0:
                row[place], end = replace(node, parts=(tuple(above), node.parts[1])), 0
                found += inner
            skipped -= len(inner)
        elif measure := _measure_at(row, place):
            if skipped <= 0:
                end = place + measure.length
                row[place:end] = [BOUNDARY] * measure.length
                if place and row[place - 1].is_symbol("\\cdot", "\\times"):  # the element is a vector
                    row[place] = Node("letter", "elementbf")
                found.append(measure)
            skipped -= 1
    return row, found, end


def _own_measures(rest: Nodes) -> tuple[list[Node], list[_Measure], int]:
    """As `_without_measures`, of all that follows a sign.

    Its measures are those of the term before any inner sign, or else those that the inner signs leave, or
    else the first ones in a later term.
    """
    end = term_end(rest, 1)
    inner = find(rest, lambda node: node.is_symbol(*INTEGRALS))
    plans = [(min(end, inner), 0)]
    if inner < end:
        plans.append((end, sum(INTEGRALS[node.text] for node in rest[:end] if node.is_symbol(*INTEGRALS))))
    while end < inner:
        end = term_end(rest, end + 1)
        plans.append((min(end, inner), 0))
    for stop, skipped in plans:
        row, found, last = _without_measures(rest[:stop], skipped)
        if found:
            return [*row, *rest[stop:]], found, last
    return list(rest), [], 0


def is_open(reader: "Reader", head: Node, rest: Nodes) -> bool:
    """`\\int f dx` is first taken for an antiderivative. See `claims.readings.read`."""
    if head.text != "\\int" or head.primes or (head.sub is None) != (head.sup is None):
        return True
    measures = _own_measures(rest)[1]
    if any(measure.name or is_bold(measure.variables[0].text) for measure in measures[:1]):
        return head.sub is None or measures[0].length == 2
    if not any(node.text == "d" for node in walk(rest)):
        return True
    return head.sub is None and (len(measures) > 1 or ambiguities.OPEN_INTEGRALS in reader.taken)


def over_the_line(reader: "Reader", head: Node, rest: Nodes) -> Node:
    """As a second reading, the one integral of `\\int dx e^{-x^2} = \\sqrt\\pi` runs over the real line."""
    if ambiguities.OPEN_INTEGRALS not in reader.taken or head.scripted or reader.unfolding:
        return head
    measures = _own_measures(rest)[1]
    plain = len(measures) == 1 and not measures[0].name and reader.survey.occurrences["\\int"] == 1
    if not (plain and reader.takes_second(ambiguities.OPEN_RANGE, quoted([head]), "the real line")):
        return head
    formal.assume(reader, "the integral was taken over the real line")
    infinity = Node("symbol", "\\infty")
    return replace(head, sub=(Node("symbol", "-"), infinity), sup=(infinity,))


def read(reader: "Reader", head: Node, cursor: Cursor) -> sp.Expr:
    start = cursor.position
    row, measures, end = _own_measures(cursor.nodes[start:])
    term = row[: max(end, term_end(row, 1))]
    if not measures:  # the differential was left out, here or everywhere
        elsewhere = [x for each in _without_measures(reader.survey.chain)[1] for x in each.variables]
        known = tuple(x for x in elsewhere if mentions(term, symbol_name(x)))
        measures = [_Measure(0, known[:1])]
    variables = [_variables(measure, term) for measure in measures]
    bound = {name: x for group in variables for name, x in group.items()}
    leads = all(node is BOUNDARY for node in row[:end])
    goes_on = any(mentions(term[end:], name) and name not in reader.bound for name in bound)
    reader.integrating.extend(bound)
    try:
        if leads or (goes_on and not any(node.is_symbol(*INTEGRALS, "/") for node in term[end:])):
            inner = Cursor(row)
            body, after = operand(reader, inner, head, bound)
            cursor.position = len(cursor.nodes) - (len(inner.nodes) - inner.position)
        else:
            with reader.binding(bound):
                body, after = reader.expression(row[:end]), []
            cursor.position = start + end
    finally:
        del reader.integrating[len(reader.integrating) - len(bound) :]
    if any(node.text == "elementbf" for node in term):
        reader.notes.formal.explicit = True
    closed = [Node("word", "closed")] if head.text.startswith("\\o") else []
    region = formal.region_name(head.sub, head.sup, closed)
    if head.sub or closed:  # a region need not be a product, nor symmetric in the variables
        groups = [(_joint_name(region, measures), list(bound.values()))]
    else:
        groups = [(each.name, [*group.values()]) for each, group in zip(measures, variables, strict=True)]
    for name, dummies in groups:
        if _has_own_nodes(reader, len(groups)):
            name += "".join(x.name.replace("_", "") for x in dummies[:1])
        value = formal.weighted(reader, head, name, body, dummies)
        body = formal.shown(reader, "Integral", name, body, dummies[: 1 if len(groups) > 1 else None], value)
    return mul(body, *after)


def _joint_name(region: str, measures: list[_Measure]) -> str:
    """Integrals share their weights if they have one region and the same measures, in any order."""
    # A plain `dx` has no name, so the `x` between two names tells `dx dy` from it.
    return region + "x".join(sorted(measure.name for measure in measures))


def _variables(measure: _Measure, term: Nodes) -> dict[str, sp.Dummy]:
    """`d^3k` binds the vector k as well as its length."""
    names = [symbol_name(x) for x in measure.variables]
    if measure.name:
        bold = (symbol_name(replace(x, text=x.text + "bf")) for x in measure.variables)
        names += [name for name in bold if mentions(term, name)]
    return {name: sp.Dummy(name, real=True) for name in names}


def _has_own_nodes(reader: "Reader", measures: int) -> bool:
    """`\\int dx \\int dy / (x - y)` has no value if x and y share their nodes."""
    several = measures > 1 or reader.survey.nests_integrals
    return several and reader.takes_second(ambiguities.SHARED_NODES)
