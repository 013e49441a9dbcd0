"""What a letter is: a variable, a constant, a defined name, a special function or an unknown."""

from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp

from proofs_check.latex.grammar import conventions, defined, determinants, unknowns
from proofs_check.latex.grammar.constants import (
    CONSTANTS,
    constant_for,
    is_named_apart,
    kronecker,
    note_as_guess,
)
from proofs_check.latex.layout.cursor import INTEGRALS, Cursor, is_d
from proofs_check.latex.layout.nodes import (
    BRACKETS,
    SIGNS,
    Node,
    Nodes,
    comma_separated,
    letters,
    lone_letter,
    quoted,
    slots,
    spell,
    split,
    symbol_name,
    unreadable,
)
from proofs_check.latex.symbols import ambiguities
from proofs_check.latex.symbols.definitions import (
    has_double_sign,
    is_mark,
    with_one_sign,
    with_primes_in_name,
)
from proofs_check.latex.symbols.functions import Found, standard_meaning
from proofs_check.latex.symbols.meanings import Standing, Use, arguments_in
from proofs_check.latex.symbols.placeholders import BigO, SmallO
from proofs_check.latex.symbols.terms import free_in, unevaluated

if TYPE_CHECKING:
    from proofs_check.latex.grammar.reader import Reader

_FUNCTION_LETTERS = {*"fghFG", "phi", "varphi", "psi", "Phi", "Psi", "chi", "delta", "Theta"}
_STANDARD = "the standard function of that letter"
OPERATOR_LETTERS = ("Sigma", "Delta", "delta")
_ORDERS = {"O": BigO, "Ocal": BigO, "Oscr": BigO, "o": SmallO}


def named(reader: "Reader", cursor: Cursor) -> sp.Expr:
    """Read a letter, with its scripts and its arguments if it takes any."""
    node = cursor.take()
    if node.stranger:
        reader.notes.strangers.add(node.stranger)
    if any(is_mark(script) and has_double_sign(script) for script in (node.sub or (), node.sup or ())):
        reader.notes.signs += 1
        (node,) = with_one_sign([node], reader.lower_sign)
    if _is_increment(reader, node, cursor):
        letter = cursor.take()
        node = replace(letter, text=node.text + letter.text)
    after = cursor.ahead(0)
    if after and determinants.is_wronskian(node, after):
        return determinants.wronskian(reader, cursor.take())
    if after and after.is_fence(*BRACKETS) and after.inside and after.sub is None and not after.primes:
        if node.text in _ORDERS and not node.scripted and not known(reader, Use.of(node, after.inside)):
            return unevaluated(_ORDERS[node.text], reader.expression(cursor.take().inside))
        several = len(arguments_in(after.inside)) > 1
        if several or not (is_variable(reader, node) or _is_factor(reader, node, after)):
            declared = reader.scope.kinds.get(node.text) == "function"
            value = None if declared else applied(reader, node, after.inside)
            if value is None and (declared or several or _is_function(reader, node, after)):
                value = unknowns.value(reader, node, after.inside)
            if value is not None:
                return reader.scripted(value, cursor.take())
    return _standing_alone(reader, node, cursor)


def _is_increment(reader: "Reader", node: Node, cursor: Cursor) -> bool:
    """`\\Delta x^2` is the square of one quantity, unless the text has a use for the `\\Delta` alone."""
    if not cursor or cursor.here.kind != "letter" or not _may_be_an_operator(node, cursor.here):
        return False
    if node.text in reader.survey.prefixes and not is_variable(reader, node):
        return True
    if node.text != "Delta":
        return node.text + symbol_name(cursor.here) in reader.bound
    alone = (
        reader.scope.defines(node.text)
        or is_variable(reader, node)
        or symbol_name(cursor.here) in reader.bound
    )
    if node.text + symbol_name(cursor.here) in reader.bound:
        return True
    return reader.takes_second(ambiguities.INCREMENT, likelier=not alone)


def _may_be_an_operator(node: Node, after: Node) -> bool:
    return node.text in ("Delta", "delta") and not node.scripted and not after.gap


def _is_factor(reader: "Reader", node: Node, after: Node) -> bool:
    """`B_n (2\\pi)^n` is a number times a power, and `B_n(x)` a polynomial."""
    if node.primes or not (known(reader, Use.of(node)) and known(reader, Use.of(node, after.inside))):
        return False
    if lone_letter(after.inside) and not after.sup:
        return False
    apart = bool(letters(after.sup or ())) or after.gap
    return reader.takes_second(ambiguities.VALUE_OR_PRODUCT, quoted([node, after]), likelier=apart)


def is_variable(reader: "Reader", node: Node) -> bool:
    name = symbol_name(node)
    return name in reader.bound or (
        name in reader.scope.variables and reader.scope.kinds.get(name) != "function"
    )


def _is_function(reader: "Reader", node: Node, after: Node) -> bool:
    """`f(x+1)` and `y(t)` are values of functions, `a(x+1)` is a product, and `b_n(n+1)` may be either."""
    use, survey = Use.of(node, after.inside), reader.survey
    if node.stranger or spell(after.inside) == "0" or node.text in survey.prefixes:
        return True
    if node.text == "pi" and not node.sup and [inner.kind for inner in after.inside] == ["number"]:
        reader.doubt(f"{quoted([node, after])} was read as a product")
    if node.text in CONSTANTS and not node.sub and (node.sup or not lone_letter(after.inside)):
        return False
    if any(defined.candidates(reader, each) for each in (use, use.without_sup())):
        return True
    one_letter = lone_letter(after.inside) is not None and not after.sup
    if (one_letter or reader.scope.mentions.get(node.text) == "function") and not after.gap:
        return True
    bare = Use.of(node).without_sup()
    if defined.candidates(reader, bare) or defined.candidates(reader, bare, loosely=True):
        return node.text in survey.applied and node.text not in survey.variables
    stands_alone = symbol_name(node) in survey.variables
    if node.text in survey.applied and not stands_alone:
        numbers = [inner.kind for inner in after.inside] == ["number"]
        return not (numbers and reader.takes_second(ambiguities.VALUE_OR_PRODUCT, quoted([node.bare])))
    if stands_alone or after.gap or (node.sup and not node.sub):
        return False
    if node.text in _FUNCTION_LETTERS and not node.sub or node.primes:
        return not reader.takes_second(ambiguities.VALUE_OR_PRODUCT, quoted([node.bare]), common=False)
    compound = len(split(after.inside[1:], *SIGNS)) > 1 or after.sup or after.inside[0].kind == "command"
    product = bool(compound) and not (node.sub and node.text.isupper())
    return not reader.takes_second(ambiguities.VALUE_OR_PRODUCT, quoted([node.bare]), likelier=product)


def _standing_alone(reader: "Reader", node: Node, cursor: Cursor) -> sp.Expr:
    name, scope = symbol_name(node), reader.scope
    labelled = any(map(is_mark, slots(node.sup))) and spell(node.sup or ()) != "*"
    signed = any(inner.is_symbol(*SIGNS) for inner in node.sub or ())
    if node.upright and name in ("e", "i"):
        return reader.raised(CONSTANTS[name], node.sup)
    if name in reader.bound and not (labelled or signed):
        return reader.raised(reader.bound[name], node.sup)
    if name not in reader.survey.differentiated and scope.kinds.get(node.text) != "function":
        own = scope.defines(node.text) or node.primes
        if (own or name not in scope.variables) and (value := applied(reader, node, None)) is not None:
            return value
    counted = letters(node.sub or ()) & reader.bound.keys()
    if name in scope.variables and not (labelled or signed or counted):
        return reader.raised(sp.Symbol(name), node.sup)
    if (
        node.text == "delta"
        and node.sub
        and not node.primes
        and (delta := kronecker(reader, node)) is not None
    ):
        return delta
    may_be_constant = not (labelled or signed or node.text in reader.survey.dependent)
    if may_be_constant and (constant := constant_for(reader, node)) is not None:
        return reader.raised(constant, node.sup)
    if is_d(node) and cursor and cursor.here.kind == "letter" and not cursor.here.gap:
        if node.upright or reader.survey.differentiated or reader.company & {*INTEGRALS, "\\oint", "\\wedge"}:
            raise unreadable(
                [node, cursor.here], "is a differential that belongs to no integral or derivative"
            )
        reader.notes.differential = quoted([node, cursor.here])
    if node.text in OPERATOR_LETTERS and not node.sub and cursor.at_factor() and name not in scope.ranged:
        reader.notes.unvouched[node.text] = "a number for it, though it may be an operator"
        reader.doubt(f"{quoted([node])} was read as a factor, not as an operator")
    if node.text in ("Nbb", "Zbb", "Qbb", "Rbb", "Cbb"):
        raise unreadable(node, "is a set, not a number")
    if spell((node.sup or ())[:1]) == "*" and name not in ("z", "w"):
        reader.doubt(f"{quoted([node])} was read as a complex conjugate")
    return unknowns.value(reader, node, _dropped_arguments(reader, node))


def _dropped_arguments(reader: "Reader", node: Node) -> Nodes | None:
    """Under a derivative, the `F` of `F(r, b)` is that function, even while it is left unknown."""
    if (dependence := reader.survey.dependent.get(node.text)) is None:
        return None
    found = defined.candidates(reader, Use.of(node).without_sup(), loosely=True)
    own = found[0][0].head.arguments if found else dependence.arguments
    if not own:
        return None
    further = sorted(dependence.sure - letters([x for slot in own for x in slot]))
    arguments = (*own, *([Node("letter", name)] for name in further))
    return comma_separated(arguments)


def applied(reader: "Reader", node: Node, arguments: Nodes | None) -> sp.Expr | None:
    """The value of a defined or standard name, whose superscript may be an index, an order or a power."""
    if node.primes and _prime_is_label(reader, node, arguments):
        node = with_primes_in_name(node)
    elif node.primes and arguments is None:
        return _primed_name(reader, node)
    use = Use.of(node, arguments)
    plain = use.without_sup()
    squared = spell(node.sup or ()) in ("2", "3", "4") and _may_mean(reader, plain)
    if (
        _may_mean(reader, use)
        and not (squared and not reader.takes_second(ambiguities.POWER_OR_INDEX, quoted([node])))
        and (value := _value(reader, node, use, sp.Integer(node.primes))) is not None
    ):
        return value
    if not use.sup or not _may_mean(reader, plain):
        return None
    if spell(node.sup or ()) != "*" and any(map(is_mark, use.sup)):
        return None
    iterated = node.text in ("\\log", "\\ln", "\\lg")
    if use.bracketed and len(use.sup) == 1 and arguments is not None and not (node.primes or iterated):
        order = reader.expression(use.sup[0])
        reader.count(order, forced=True)
        return _value(reader, node, plain, order)
    if spell(node.sup or ()) in ("*", "\\star") and node.text != "Y" and not reader.scope.meaning(plain):
        raise unreadable(node, "has a star that may be a label or a conjugate")
    if use.bracketed or (spell(node.sup or ()) == "-1" and arguments and node.text not in ("Gamma", "zeta")):
        if node.kind == "letter":
            return None
        raise unreadable(node, "has a superscript that may be a label, an inverse or a power")
    if use.sub and arguments and lone_letter(node.sup or ()) and not defined.candidates(reader, plain):
        reader.notes.unvouched[node.text] = _STANDARD  # H_n^a(x) may well be another function than H_n(x)
        reader.doubt(f"the superscript of {quoted([node])} was read as a power")
    value = _value(reader, node, plain, sp.Integer(node.primes))
    return None if value is None else reader.raised(value, node.sup)


def _prime_is_label(reader: "Reader", node: Node, arguments: Nodes | None) -> bool:
    """After `u' = ...` the prime is part of a name, unless `u(x)` has a meaning of which it is the
    derivative.
    """
    primed = Use.of(with_primes_in_name(node), arguments)
    if not any(defined.candidates(reader, use) for use in (primed, primed.without_sup())):
        return False
    if not known(reader, Use.of(node, arguments).without_sup()):
        return True
    return reader.takes_second(ambiguities.PRIME_AS_LABEL, quoted([node.bare]), likelier=arguments is None)


def _primed_name(reader: "Reader", node: Node) -> sp.Expr | None:
    """`y'` after `y = x^2`."""
    unprimed = replace(node, primes=0, sup=None)
    use = Use.of(unprimed)
    if not (defined.candidates(reader, use) or defined.candidates(reader, use, loosely=True)):
        return None
    if (value := _value(reader, unprimed, use, sp.S.Zero)) is None:
        return None
    free = free_in(value)
    usual = [x for name in "xtz" for x in free if x.name == name]
    variables = list(free) if len(free) == 1 else usual
    if not variables:
        return None
    reader.doubt(f"the prime of {quoted([node])} was read as a derivative")
    return reader.raised(unevaluated(sp.Derivative, value, (variables[0], node.primes)), node.sup)


def known(reader: "Reader", use: Use) -> bool:
    return bool(defined.candidates(reader, use) or standard_meaning(use, reader.company, reader.scope))


def _may_mean(reader: "Reader", use: Use) -> bool:
    recurring = any(each.recurring and each.meaning.head.name == use.name for each in reader.unfolding)
    return recurring or known(reader, use) or bool(defined.candidates(reader, use, loosely=True))


def _value(reader: "Reader", node: Node, use: Use, order: sp.Expr) -> sp.Expr | None:
    """The author's meaning comes first, unless the text only restates a function that it names."""
    own = defined.candidates(reader, use)
    found = standard_meaning(use, reader.company, reader.scope)
    if found is None or any(each.recurring and each.meaning.fits(use) for each in reader.unfolding):
        return defined.value(reader, use, order, loosely=not own)
    trusted = _is_trusted(reader, node, found)
    if own:
        standing, marked = own[0][0].standing, any(each.standing is Standing.MARKED for each, _ in own)
        if not trusted or standing is Standing.DECLARED:
            return defined.value(reader, use, order)
        if reader.takes_second(ambiguities.OWN_MEANING, use.name, likelier=marked):
            return defined.value(reader, use, order, always=True)
    elif not trusted and defined.candidates(reader, use, loosely=True):
        return defined.value(reader, use, order, loosely=True)
    elif not trusted and not _guesses_standard(reader, node, found):
        return None
    if not found.entry.family and node.kind == "letter" and is_named_apart(reader, node):
        note_as_guess(reader, node, _STANDARD)
    return conventions.value(reader, node, found, order)


def _is_trusted(reader: "Reader", node: Node, found: Found) -> bool:
    """Whether something vouches for the standard meaning: the notation, the formula or the text."""
    entry = found.entry
    company = node.text in ("B", "H") and bool(reader.company & {"zeta", "psi"})
    company = company or (node.text == "B" and not found.use.arguments and "B" in reader.survey.polynomials)
    if not entry.family or company:
        return True
    return reader.scope.vouches_for(node.text, entry.family, nearby=entry.weak)


def _guesses_standard(reader: "Reader", node: Node, found: Found) -> bool:
    """Whether to take a standard meaning that nothing vouches for. A formula without text has no other."""
    entry, scope = found.entry, reader.scope
    if [inner.kind for inner in node.sub or ()] == ["letter", "letter"]:  # H_{ij} is an entry
        return False
    if entry.weak and found.use.arguments and symbol_name(node) in reader.survey.variables:
        return False
    if scope.has_prose:
        if entry.weak and not any(map(letters, found.use.slots)):  # B_0 would turn into the constant 1
            return False
        unlikely = entry.weak and scope.has_long_prose
        if reader.takes_second(ambiguities.ANY_FUNCTION, node.text, likelier=unlikely):
            return False
        reader.notes.unvouched[node.text] = _STANDARD
    if entry.weak or scope.has_prose:
        reader.doubt(
            f"`{node.text}` was taken in its standard meaning ({entry.family.split('|')[0]}), "
            f"which --assume '{node.text} standard' confirms"
        )
    return True
