"""What it shows that a step holds after an edit. Any equation can be mended somehow."""

from collections import Counter
from enum import Enum, auto

import sympy as sp

from identities.notation import Named
from proofs_check.latex.audit.edits import Edit
from proofs_check.latex.audit.formal import marks_a_slip
from proofs_check.latex.claims.prose import Tendency
from proofs_check.latex.claims.readings import Reading
from proofs_check.latex.claims.unknowns import stem
from proofs_check.latex.grammar.names import OPERATOR_LETTERS
from proofs_check.latex.layout.nodes import SIGNS, Nodes, letters, slots, split, symbol_name, walk
from proofs_check.latex.symbols.definitions import head_of
from proofs_check.latex.symbols.meanings import INDEX_LETTERS
from proofs_check.latex.symbols.placeholders import BigO, Det, LastShown, SmallO, Table, Trace, Unknown
from proofs_check.latex.symbols.terms import free_in

_OF_SIZE_THREE = {"3", "9"}
_SHORT_FORMULA = 5
_LONG_FORMULA = 8
"""Letters and numbers. Two formulas of this length do not differ in a single one by chance."""


class Worth(Enum):
    NONE = auto()
    """The edited step is trivial. It is never offered."""
    REPAIR = auto()
    """It mends a step that is flagged on other grounds, but a condition could be mended so as well."""
    EVIDENCE = auto()
    """It marks the step as a slip."""


def worth_of(edit: Edit, original: Reading, edited: Reading) -> Worth:
    trivial = (_renames_a_name, _drops_arguments, _empties, _copies, _claims_less, _counts_a_guess)
    if any(test(edit, original, edited) for test in trivial):
        return Worth.NONE
    weak = [
        _mirrors,
        _moves_a_point,
        _annuls,
        _suits_a_guess,
        _fixes_a_letter,
        _does_as_the_text_may,
        _changes_the_subject,
    ]
    if not is_long([*edited.step.left, *edited.step.right]):
        weak += [_rearranges_little, _restores_an_earlier_line]
    if any(test(edit, original, edited) for test in weak) or not marks_a_slip(edit, original):
        return Worth.REPAIR
    return Worth.EVIDENCE


def _renames_a_name(edit: Edit, original: Reading, edited: Reading) -> bool:
    """`\\lim a_n = \\ell` with `1` for `\\ell`, or `... = f(t)` with `x` for `f`."""
    for before, after in ((original.step.left, edited.step.left), (original.step.right, edited.step.right)):
        if (name := head_of(before)) and before[0].text != after[0].text:
            return not edit.change.other or name.name in original.one_sided or bool(name.slots)
    return False


def _drops_arguments(edit: Edit, original: Reading, edited: Reading) -> bool:
    """`f(t + P)` without `(t + P)` is the same function, at whatever point suits."""
    before = edit.row[: edit.change.start][-1:]
    functions = {stem(part.label) for side in original.cases[0] for part in side.atoms(Unknown, Named)}
    return not edit.change.new and edit.old[0].kind == "fence" and bool(letters(before) & functions)


def _empties(edit: Edit, original: Reading, edited: Reading) -> bool:
    """`S - R` with `R` for `S`, or `\\int_a^b` with `b` for `a`."""
    had_letters = any(map(free_in, original.sides))
    if had_letters and edited.sides == (0, 0):
        return True
    return _empty_ranges(edit.side) > max(map(_empty_ranges, (original.step.left, original.step.right)))


def _empty_ranges(side: Nodes) -> int:
    bounded = (node for node in walk(side) if node.kind in ("symbol", "fence") and node.sub and node.sup)
    ranges = (node for node in bounded if not node.is_symbol("\\sum", "\\prod"))
    return sum(tuple(split(node.sub or (), "=")[-1]) == node.sup for node in ranges)


def _copies(edit: Edit, original: Reading, edited: Reading) -> bool:
    """`x(-a) = x(a)` without the sign, `x + 1 = 2` with `1` for `x`, or `J = 0` with `+ J`."""
    step, (left, right) = edited.step, edited.sides
    brought = [node for node in edit.change.other if not node.is_symbol(*SIGNS)]
    unsigned = (
        [node for node in side if not node.is_symbol(*SIGNS)]
        for side in (original.step.left, original.step.right)
    )
    if brought in unsigned or _brings_its_own_name(edit, original):
        return True
    if list(step.left) == list(step.right):
        return True
    if left != right:
        return False
    if all(len(side) == 1 and side[0].kind == "letter" for side in (step.left, step.right)):
        return True
    return bool(left.is_number) and any(map(free_in, original.sides)) and not (step.before or step.after)


def _brings_its_own_name(edit: Edit, original: Reading) -> bool:
    """`y(k) = 2 - q^k` with `2y` for `2`. In `S(w) = ...`, an `S_0` is another name."""
    left = original.step.left
    if not (_is_a_name(left) and edit.of_side and left[0].text in letters(edit.change.other)):
        return False
    return any((node.text, node.sub) == (left[0].text, left[0].sub) for node in walk(edit.change.new))


def _claims_less(edit: Edit, original: Reading, edited: Reading) -> bool:
    """Any expansion holds with an O-term that swallows its wrong term, or without that before the dots."""
    before, after = (sp.Tuple(*each.sides).atoms(BigO, SmallO) for each in (original, edited))
    last, new_last = (sp.Tuple(*each.sides).atoms(LastShown) for each in (original, edited))
    if before != after:
        return not after or not all(_lies_beyond(order, edited, original.tendency) for order in after)
    return last != new_last and edit.old[0].is_symbol(*SIGNS) and not edit.change.new


def _lies_beyond(order: sp.Expr, edited: Reading, limit: Tendency | None) -> bool:
    """`O(x^5)` does in `x - x^3/6 + O(x^5)`: in that limit it is smaller than every other term."""
    x, exponent = order.args[0].as_base_exp()
    if limit is None or limit != edited.tendency or x != sp.Symbol(limit.letter) or not exponent.is_Rational:
        return False
    sign = {sp.S.Zero: 1, sp.oo: -1}.get(limit.target, 0)
    terms = [
        term for side in edited.sides if side.has(order) for term in sp.Add.make_args(side) if term != order
    ]
    powers = (term.as_coeff_exponent(x) for term in terms)
    return bool(terms) and all(
        n.is_Rational and sign * (exponent - n) > 0 and not c.has(x) for c, n in powers
    )


def _counts_a_guess(edit: Edit, original: Reading, edited: Reading) -> bool:
    """`\\det 2A = 4 \\det A` holds with `8`, and `\\sum_i 1 = n` with `3`, at the size that was guessed."""
    numbers = {item for item in _items(edit.change.new) - _items(edit.old) if item.isdigit()}
    if any(side.has(Det) and not side.has(Table) for side in original.cases[0]):
        return bool(numbers)
    has_a_size = original.notes.formal.letters or any(side.has(Trace) for side in original.cases[0])
    return bool(has_a_size and numbers & _OF_SIZE_THREE)


def _rearranges_little(edit: Edit, original: Reading, edited: Reading) -> bool:
    """A short side becomes the other in another order, or the definition of the other."""
    step, (left, right) = edited.step, edited.sides
    if left != right or left.is_number:
        return False
    sides = _items(step.left), _items(step.right)
    bodies = (_items(meaning.body) for meaning in edited.notes.meanings)
    copies = [items for items in bodies if items in sides[bool(step.defines) :]]
    if copies or sides[0] == sides[1] or edited.earlier_meanings:
        return True
    substitutes = (edited.notes.meanings or edited.way.solution.values) and letters(step.left) != letters(
        step.right
    )
    alone = not (step.before or step.after or substitutes)
    return alone and max(side.total() for side in sides) < _SHORT_FORMULA


def _mirrors(edit: Edit, original: Reading, edited: Reading) -> bool:
    """`h(w) = h^*(-w)` and `A \\cos a - B \\sin a = A \\cos a + B \\sin a` demand a symmetry."""
    step = original.step
    return (
        _items(step.left) == _items(step.right) and not is_long(step.left) and not (step.before or step.after)
    )


def _moves_a_point(edit: Edit, original: Reading, edited: Reading) -> bool:
    """`u(x, 2) = 0` and `u(0, t) = u(L, t)` are conditions, though they hold at other points."""
    sides = original.step.left, original.step.right
    values = [side for side in sides if [node.kind for node in side] == ["letter", "fence"]]
    of_one_function = len(values) == 2 and values[0][0] == values[1][0]
    at_a_point = any(letters(slot) <= {"pi"} for side in values for slot in slots(side[1].inside))
    is_condition = (of_one_function and at_a_point) or any(side.is_Rational for side in original.sides)
    return is_condition and any(node is edit.old[0] for side in values for node in walk(side[1].inside))


def _annuls(edit: Edit, original: Reading, edited: Reading) -> bool:
    """`k'(0) = 0` demands something of k, though it holds for every k with `t^2` for its `t`."""
    return original.has_unknowns and sp.S.Zero in original.sides and not original.step.before


def _suits_a_guess(edit: Edit, original: Reading, edited: Reading) -> bool:
    """`-b = |b|` holds without the sign if b is guessed positive. A `\\delta` may be no factor at all."""
    before, after = (
        [node for node in row if not node.is_symbol(*SIGNS)] for row in (edit.old, edit.change.new)
    )
    is_of_a_sign = before == after
    operators = original.notes.unvouched.keys() & OPERATOR_LETTERS
    return (is_of_a_sign and original.rests_on_signs) or bool(operators & original.one_sided)


def _fixes_a_letter(edit: Edit, original: Reading, edited: Reading) -> bool:
    """`1 + |z|^n = 2` holds with `1` for `z`, and `L f = f` without `L`: as it does at one value.

    A parameter of a sum or an integral that its value lacks is another matter.
    """
    before, after = (_names([*each.step.left, *each.step.right]) for each in (original, edited))
    computed = (part for side in original.sides for part in side.atoms(sp.Sum, sp.Product, sp.Integral))
    parameters = {x.name for part in computed for x in free_in(part)}
    if any(node.is_symbol(*SIGNS) for node in edit.change.new[1:]):  # a term that is 0 at one value
        return bool(_names(edit.change.other) & original.lonely - parameters)
    if edit.old[0].is_symbol(*SIGNS) and any(edit.old[0] is node for node in original.step.chain):
        return False  # without a whole term of a side
    is_swap = edit.change.bare or bool(after - before) or edit.change.new == edit.change.other != ()
    return bool(before - after - parameters - {"i", "e", "pi"}) and not is_swap


def _names(nodes: Nodes) -> set[str]:
    """`x_1` is a name of its own, and `a_{k+1}` is `a`."""
    found = (node for node in walk(nodes) if node.kind == "letter")
    return {node.text if letters(node.sub or ()) & INDEX_LETTERS else symbol_name(node) for node in found}


def _restores_an_earlier_line(edit: Edit, original: Reading, edited: Reading) -> bool:
    """`A_n = \\sum a_k z^k`, a section after `A_n = \\sum a_k`, is the next definition, and `a a = 1 + a`
    after `1 a = a` the next equation.
    """
    section = original.step.scope.place.section
    is_far = any(meaning.place.section != section for meaning in original.earlier_meanings)
    is_tiny = _items([*original.step.left, *original.step.right]).total() < _SHORT_FORMULA
    return is_far or (is_tiny and bool(original.way.solution.values))


def _changes_the_subject(edit: Edit, original: Reading, edited: Reading) -> bool:
    """`z(x, 0) = f(x)` after `y(x, 0) = f(x)` says the same of another function."""
    left = original.step.left
    return bool(original.way.solution.values) and _is_a_name(left) and left[0] != edited.step.left[0]


def _is_a_name(side: Nodes) -> bool:
    return [node.kind for node in side] in (["letter"], ["letter", "fence"])


def _does_as_the_text_may(edit: Edit, original: Reading, edited: Reading) -> bool:
    """It moves an `L` that the text gives a value, or puts `t` for `t + P` after talk of a period."""
    left_open = {name.candidates[0].head.name for name in original.notes.names.values() if not name.taken}
    if not edit.change.bare and edit.touched & left_open & set(map(stem, original.one_sided)):
        return True
    moves_or_mirrors = len(edit.old) != len(edit.change.new) or edit.old[0].is_symbol(*SIGNS)
    by_symmetry = moves_or_mirrors or sp.S.Zero in original.sides
    return original.has_unknowns and original.step.symmetric and by_symmetry


def is_long(formula: Nodes) -> bool:
    return _items(formula).total() >= _LONG_FORMULA


def _items(nodes: Nodes) -> Counter[str]:
    return Counter(
        node.text for node in walk(nodes) if node.kind in ("letter", "number") and node.text != "1"
    )
