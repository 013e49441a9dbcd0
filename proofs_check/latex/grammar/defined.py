"""The value of a name that the text defines: by a formula, or by a recurrence."""

import copy
import functools
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.symbol import Str

from identities.notation import Named
from numerics.evaluation.recurrences import Earlier, Recurrence
from proofs_check.latex.grammar.notes import DefinedName
from proofs_check.latex.grammar.survey import Survey
from proofs_check.latex.layout.nodes import Node, Nodes, letters, quoted, spell
from proofs_check.latex.symbols.definitions import is_function_slot, shift_of, with_argument
from proofs_check.latex.symbols.meanings import Meaning, Place, Standing, Use
from proofs_check.latex.symbols.placeholders import unknown
from proofs_check.latex.symbols.terms import (
    add,
    collected,
    derivative_at,
    free_in,
    parts_of,
    power,
    unevaluated,
)
from proofs_check.latex.tex.errors import Unreadable

if TYPE_CHECKING:
    from proofs_check.latex.grammar.reader import Reader

MAX_WORK = 20_000
"""Factors that one step may hold, its definitions included."""
_MOST_NESTED = 8
"""Definitions within definitions. Deeper names stay unknown."""
_MOST_GUESSED = 500
"""Factors."""
_MOST_INITIAL_VALUES = 6


@dataclass(frozen=True)
class Unfolding:
    """A definition whose body is being read."""

    meaning: Meaning
    recurring: bool = False


def candidates(reader: "Reader", use: Use, loosely: bool = False) -> list[tuple[Meaning, Use]]:
    """The meanings of `use` at the step, or else at the definition that is being read."""
    if not reader.scope.defines(use.name):
        return []
    found = reader.scope.candidates(use, loosely)
    if not found and reader.unfolding:
        found = reader.scope.at(reader.unfolding[-1].meaning.place).candidates(use, loosely)
    if not found:
        return []
    if loosely:
        found = [
            pair for pair in found if not (_is_own_constant(reader, *pair) or _is_stale(reader, pair[0]))
        ]
    found = [
        pair for pair in found if not (_labels_move(reader, pair[0]) or _reuses_a_letter(reader, pair[0]))
    ]
    if not reader.is_approximate:  # to its order, `T = O(1/z^4)` would pass `T = 2 T`
        found = [pair for pair in found if not pair[0].is_approximate]
    return [pair for pair in found if reader.scope.admits(*pair)]


def _reuses_a_letter(reader: "Reader", meaning: Meaning) -> bool:
    """Within `a = f(r)`, the `r` is not that of a later section's `r = g(a)`."""
    if not reader.unfolding or meaning.standing is Standing.DECLARED:
        return False
    outer = [each.meaning for each in reader.unfolding]
    is_later = meaning.place.section > outer[-1].place.section and outer[-1].line > 0
    return is_later and not reader.scope.letters_behind(meaning).isdisjoint(each.head.name for each in outer)


def _is_stale(reader: "Reader", meaning: Meaning) -> bool:
    """A bare `x` is not the `x(t)` of an earlier section, nor does it depend on what that did."""
    return meaning.is_generic and meaning.place.section != _place(reader).section


def _place(reader: "Reader") -> Place:
    return reader.unfolding[-1].meaning.place if reader.unfolding else reader.scope.place


def _is_own_constant(reader: "Reader", meaning: Meaning, use: Use) -> bool:
    """`S_0` is not `S_j(\\omega)` at j = 0 in a later section, nor in a formula that writes `S(\\omega)`."""
    numbered = any(
        name and not letters(slot) for name, slot in zip(meaning.parameters, use.sub, strict=False)
    )
    if not numbered or meaning.standing is Standing.DECLARED:
        return False
    return meaning.place.section != _place(reader).section or use.name in reader.survey.applied


def _labels_move(reader: "Reader", meaning: Meaning) -> bool:
    """`a_k = 0`, said of some k, is not the `a_k` under a sum over k. A parameter that stands for its own
    letter does not move.
    """
    labels = (slot for name, slot in zip(meaning.parameters, meaning.head.sub, strict=False) if not name)
    bound = (name for slot in labels for name in letters(slot) & reader.bound.keys())
    return any(reader.bound[name] != sp.Symbol(name) for name in bound)


def value(
    reader: "Reader", use: Use, order: sp.Expr = sp.S.Zero, loosely: bool = False, always: bool = False
) -> sp.Expr | None:
    """The derivative of this `order` of what `use` stands for. None leaves the name unknown."""
    found = candidates(reader, use, loosely)
    for open_one in reader.unfolding:
        if open_one.recurring and (
            open_one.meaning.fits(use) or open_one.meaning.fits_but_for_arguments(use)
        ):
            return unevaluated(Earlier, reader.expression(use.slots[0]))
    if not found:
        return None
    key = found[0][0].key
    name = reader.notes.names.setdefault(key, DefinedName([meaning for meaning, _ in found], loosely))
    name.sides.add(reader.side)
    first = _picked(reader, key, found[0][0])
    if first is None and always:
        first = 0
    if first is None or not _may_unfold(reader, found[0][0]):
        return None
    for meaning, spelled in found[min(first, len(found) - 1) :]:
        is_transform = any(map(is_function_slot, meaning.head.arguments))
        if not is_transform and any(each.meaning.key == meaning.key for each in reader.unfolding):
            return None
        if meaning in reader.notes.unreadable:
            continue
        values = _values(reader, meaning, spelled)
        try:
            result = _derivative(reader, meaning, spelled, values, order)
        except Unreadable as error:
            if reader.work > MAX_WORK:
                raise
            reader.notes.unreadable[meaning] = error.obstacle
            continue
        name.taken = meaning
        if not values and not any(x.is_Dummy for x in free_in(result)):
            name.value = result
        return result
    return None


def _may_unfold(reader: "Reader", meaning: Meaning) -> bool:
    """Guessed definitions within one another can grow without end. The rest of their names stay unknown."""
    affordable = meaning.standing is Standing.DECLARED or not reader.unfolding or reader.work < _MOST_GUESSED
    return affordable and len(reader.unfolding) < _MOST_NESTED


def _picked(reader: "Reader", key: str, nearest: Meaning) -> int | None:
    """Which of a name's meanings this reading takes."""
    if nearest.standing is Standing.DECLARED:
        return 0
    if reader.picks is None:
        return None if nearest.standing is Standing.PASSING else 0
    return reader.picks.get(key)


def _moves(value: sp.Expr) -> bool:
    return any(part.is_Dummy for part in parts_of(value))


def hidden_variables(reader: "Reader", use: Use) -> list[str]:
    """Under an integral, sum, limit or derivative in r, a name whose definition holds r is no constant.

    While it is left unknown, it is a function of these letters too.
    """
    if not reader.scope.defines(use.name):
        return []
    moving = {name for name, bound in reader.bound.items() if _moves(bound)}
    moving |= reader.survey.differentiated
    if not moving:
        return []
    spellings = product((False, True), (use, use.without_sup()))
    found = next(filter(None, (candidates(reader, each, loosely) for loosely, each in spellings)), None)
    if not found:
        return []
    meaning, spelled = found[0]
    is_declared_free = meaning.standing is Standing.PASSING and meaning.head.name in reader.scope.variables
    if meaning.is_special_case or is_declared_free or _is_stale(reader, meaning):
        return []
    dropped = meaning.parameters[len(spelled.slots) :]
    shown = letters([node for slot in use.slots for node in slot])
    behind = reader.scope.letters_behind(meaning) - set(meaning.parameters)
    return sorted(moving & {*behind, *dropped} - shown - {use.name})


def _values(reader: "Reader", meaning: Meaning, use: Use) -> dict[str, sp.Expr]:
    """Of the parameters. One that was dropped is the letter itself."""
    values = {}
    for place, (name, slot) in enumerate(zip(meaning.parameters, meaning.head.slots, strict=True)):
        if name is None or is_function_slot(slot):
            continue
        is_script = place < len(use.sub + use.sup) and "i" not in reader.bound
        with reader.binding({"i": sp.Symbol("i")} if is_script else {}):  # an index, not the imaginary unit
            given = reader.expression(use.slots[place] if place < len(use.slots) else slot)
        values[name] = power(given, sp.S.Half) if slot[0].sup else given
    return values


def _derivative(
    reader: "Reader", meaning: Meaning, use: Use, values: dict[str, sp.Expr], order: sp.Expr
) -> sp.Expr:
    body = meaning.body
    for slot, argument in zip(meaning.head.arguments, use.arguments, strict=False):
        if argument != slot and _only_carries_an_index(meaning, slot):
            raise Unreadable(f"the argument {quoted(slot)} only says which index is meant")
        if is_function_slot(slot):
            body = with_argument(body, slot, argument)
    if order == 0:
        return instance(reader, meaning, body, values)
    if len(meaning.head.arguments) != 1 or meaning.head.arguments[0][0].sup or not values:
        raise Unreadable("a prime does not say which argument it refers to")
    last = list(values)[-1]
    return derivative_at(lambda t: instance(reader, meaning, body, values | {last: t}), values[last], order)


def _only_carries_an_index(meaning: Meaning, slot: Nodes) -> bool:
    """`P(G_n) = 2n` depends on its argument through the n alone, which no other argument would replace."""
    return bool(letters(slot[0].sub or ()) & meaning.letters) and slot[0].text not in letters(meaning.body)


@functools.lru_cache(maxsize=1024)
def _survey(meaning: Meaning) -> Survey:
    return Survey(meaning.body)


@contextmanager
def _inside(
    reader: "Reader", unfolding: Unfolding, body: Nodes, values: dict[str, sp.Expr]
) -> Iterator[None]:
    outer, meaning = reader.survey, unfolding.meaning
    reader.survey = copy.copy(_survey(meaning)) if body is meaning.body else Survey(body)
    reader.survey.differentiated = outer.differentiated | reader.survey.differentiated
    reader.survey.dependent = outer.dependent | reader.survey.dependent
    reader.unfolding.append(unfolding)
    try:
        with reader.binding(values):
            yield
    finally:
        reader.unfolding.pop()
        reader.survey = outer


def instance(reader: "Reader", meaning: Meaning, body: Nodes, values: dict[str, sp.Expr]) -> sp.Expr:
    if meaning.recurrent:
        return shown_as(meaning, values, _by_recurrence(reader, meaning, values))
    with _inside(reader, Unfolding(meaning), body, values):
        read = reader.expression(body)
    has_function_slot = any(map(is_function_slot, meaning.head.arguments))
    return read if has_function_slot else shown_as(meaning, values, read)


def _by_recurrence(reader: "Reader", meaning: Meaning, values: dict[str, sp.Expr]) -> sp.Expr:
    index = next(iter(values))
    k = sp.Dummy(index, integer=True)
    shifted = collected(add(k, -shift_of(meaning.head.slots[0])))
    with _inside(reader, Unfolding(meaning, recurring=True), meaning.body, values | {index: shifted}):
        step = reader.expression(meaning.body)
    lags = [collected(k - earlier.args[0]) for earlier in step.atoms(Earlier)]
    depth = max((int(lag) for lag in lags if lag.is_Integer), default=1)
    if not lags or any(
        lag.is_number and not (lag.is_Integer and 0 < lag <= _MOST_INITIAL_VALUES) for lag in lags
    ):
        raise Unreadable("it is no recurrence from lower indices")
    known = functools.cache(lambda n: _initial_value(reader, meaning, n, values))
    start = next((n for n in (0, 1) if known(n) is not None), 0)
    open_value = unknown(meaning.head.name, 1, 0)
    first = [
        unevaluated(open_value, n) if known(n) is None else known(n) for n in range(start, start + depth)
    ]
    reader.count(values[index], forced=True)
    return unevaluated(Recurrence, k, step, start, first, values[index])


def _initial_value(reader: "Reader", meaning: Meaning, n: int, values: dict[str, sp.Expr]) -> sp.Expr | None:
    """`a_0 = 1` or `P_1(x) = x`, given beside the recurrence."""
    head, label = meaning.head, (Node("number", str(n)),)
    if not head.sub:
        return None
    use = replace(head, sub=(label, *head.sub[1:]))
    for place in (meaning.place, reader.scope.place):
        for initial, spelled in reader.scope.at(place).candidates(use):
            is_open = any(each.meaning is initial for each in reader.unfolding)
            if (
                initial.parameters[0] is None
                and initial.place.order != reader.scope.place.order
                and not is_open
            ):
                with reader.binding(values):
                    return instance(reader, initial, initial.body, _values(reader, initial, spelled))
    return None


def shown_as(meaning: Meaning, values: dict[str, sp.Expr], body: sp.Expr) -> sp.Expr:
    """`body` under the name that the author gave it."""
    given = tuple(name for name in meaning.parameters if name in values)
    return Named(*_label_and_template(meaning, given), sp.Tuple(*(values[name] for name in given)), body)


@functools.lru_cache(maxsize=1024)
def _label_and_template(meaning: Meaning, given: tuple[str, ...]) -> tuple[Str, Str]:
    head = meaning.head
    pairs = list(zip(meaning.parameters, head.slots, strict=True))
    texts = iter("%s" if name in given else spell(slot).replace("%", "") for name, slot in pairs)
    sub, sup, arguments = (
        ", ".join(next(texts) for _ in group) for group in (head.sub, head.sup, head.arguments)
    )
    name = head.name.lstrip("\\") if head.name.lstrip("\\").isalnum() else "notation"
    template = "{" + (f"\\operatorname{{{name}}}" if head.name != name else sp.latex(sp.Symbol(name))) + "}"
    if sub:
        template += f"_{{{sub}}}"
    if sup:
        template += f"^{{({sup})}}" if head.bracketed else f"^{{{sup}}}"
    if arguments:
        template += f"({arguments})"
    labels = "".join("_" + label_text(slot) for parameter, slot in pairs if not parameter)
    labels += "_given" if head.subject else ""
    return Str(name + labels), Str(template)


def label_text(slot: Nodes) -> str:
    """A label as part of a name: `max`, `plus`."""
    text = spell(slot).replace("+", "plus").replace("-", "minus").replace("*", "star")
    return re.sub(r"[\W_]", "", text)
