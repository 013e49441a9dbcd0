"""Which equations can introduce a name, and with which parameters."""

from collections.abc import Iterator
from dataclasses import replace

from proofs_check.latex.layout.cursor import is_operator
from proofs_check.latex.layout.nodes import (
    BRACKETS,
    MARKS,
    Node,
    Nodes,
    accented,
    letters,
    lone_letter,
    slots,
    spell,
    symbol_name,
    walk,
)
from proofs_check.latex.symbols.meanings import INDEX_LETTERS, Meaning, Standing, Use
from proofs_check.latex.symbols.placeholders import is_bold
from proofs_check.latex.tex.spelling import GREEK

_TWO = (Node("number", "2"),)
_COMMA = Node("symbol", ",")
_MARKS = (*MARKS.keys() - {"\\cdot", "\\circ"}, "\\pm", "\\mp", "\\max", "\\min")
"""Symbols that label a name when they fill a script."""


def own_notation(node: Node) -> Use | None:
    """`\\binom{a}{b}_r`, `[n]_q`, `\\langle f, g \\rangle` or `x^{[k]}` as a name with slots."""
    if node.sup and len(node.sup) == 1 and node.sup[0].is_fence("[ ]", "( )") and not node.sup[0].scripted:
        base = (replace(node, sup=None),)
        return Use("^" + node.sup[0].text, arguments=(base, node.sup[0].inside))
    if node.kind == "command" and node.text == "\\binom" and node.sub:
        return Use(node.text, slots(node.sub), arguments=node.parts)
    if node.kind != "fence" or not node.inside or as_component(node):
        return None
    if len(node.inside) == 1 and node.inside[0].text == "\\atop":
        return Use(node.text + " atop", slots(node.sub), arguments=node.inside[0].parts)
    if node.sub or node.text.startswith("\\langle"):
        return Use(node.text, slots(node.sub), arguments=slots(node.inside))
    return None


def as_component(node: Node) -> Node | None:
    """`(A^T_x)_{ij}` or `(e_r)^l_m` as a letter with those indices. `(a_1)_n` is Pochhammer's symbol."""
    inner = node.inside[0] if node.is_fence("( )", "[ ]") and len(node.inside) == 1 else None
    if inner and inner.text == "\\overline" and len(inner.inside) == 1:
        inner = accented(inner)
    if inner is None or inner.kind != "letter" or not (inner.sub and node.sub) or is_bold(inner.text):
        return None
    indices = len(slots(node.sub)) + len(slots(node.sup)) * bool(letters(node.sup or ()))
    if (indices < 2 and not inner.sup) or any(item.is_symbol("=", "\\to") for item in node.sub):
        return None
    name = symbol_name(inner).replace("_", "")
    upper = (*(inner.sup or ()), *([_COMMA] if inner.sup and node.sup else []), *(node.sup or ()))
    below = (*node.sub, _COMMA, *upper) if upper else node.sub
    return replace(inner, text=name, sub=below, sup=None, primes=0)


def with_primes_in_name(node: Node) -> Node:
    """`u'` as a letter of its own."""
    return replace(node, text=node.text + "prime" * node.primes, primes=0)


def with_one_sign(nodes: Nodes, lower: bool) -> tuple[Node, ...]:
    """With the upper or the lower sign for each `\\pm` and `\\mp`."""
    signs = {"\\pm": "-", "\\mp": "+"} if lower else {"\\pm": "+", "\\mp": "-"}

    def chosen(node: Node) -> Node:
        return replace(
            node,
            text=signs.get(node.text, node.text),
            parts=tuple(with_one_sign(part, lower) for part in node.parts),
            sub=node.sub and with_one_sign(node.sub, lower),
            sup=node.sup and with_one_sign(node.sup, lower),
        )

    return tuple(map(chosen, nodes))


def has_double_sign(nodes: Nodes) -> bool:
    return any(node.is_symbol("\\pm", "\\mp") for node in walk(nodes))


def slot_letter(slot: Nodes) -> str | None:
    """The letter that a slot of a definition binds: that of `x`, `k^2` or `n+1`, or all of `f(t)`."""
    if len(slot) == 1 and slot[0].sup == _TWO:
        return lone_letter([replace(slot[0], sup=None)])
    if shift_of(slot):
        return lone_letter(slot[:1])
    if len(slot) == 2 and lone_letter(slot[:1]) == "Delta" and lone_letter(slot[1:]):
        return f"Delta{lone_letter(slot[1:])}"
    return spell(slot) if is_function_slot(slot) else lone_letter(slot)


def shift_of(slot: Nodes) -> int:
    """The 2 of `n+2`."""
    shifted = (
        len(slot) == 3 and slot[1].is_symbol("+", "-") and slot[2].text.isdigit() and not slot[2].scripted
    )
    return int(slot[1].text + slot[2].text) if shifted else 0


def is_function_slot(slot: Nodes) -> bool:
    if len(slot) != 2 or slot[0].kind != "letter" or slot[0].scripted or slot[1].scripted:
        return False
    return slot[1].is_fence("( )") and lone_letter(slot[1].inside) is not None


def head_of(nodes: Nodes) -> Use | None:
    """The name, if `nodes` are one with nothing but letters and labels in its slots."""
    if not 1 <= len(nodes) <= 2:
        return None
    use = _named_head(nodes) or (own_notation(nodes[0]) if len(nodes) == 1 else None)
    if use is None or not all(slot_letter(slot) or _is_conjugate(slot) for slot in use.arguments):
        return None
    return use if all(_is_label(slot) or shift_of(slot) for slot in use.sub + use.sup) else None


def _is_conjugate(slot: Nodes) -> bool:
    """The `z^*` of `w(z, z^*)` binds nothing."""
    return len(slot) == 1 and slot[0].kind == "letter" and spell(slot[0].sup or ()) == "*"


def _named_head(nodes: Nodes) -> Use | None:
    node, arguments = as_component(nodes[0]) or nodes[0], nodes[1] if nodes[1:] else None
    if node.text in ("\\dot", "\\ddot", "\\overline") and lone_letter(node.inside):
        node = accented(node)
    named_operator = (
        node.kind == "symbol"
        and node.text[1:].isalpha()
        and node.text not in GREEK
        and (node.upright or arguments)
        and not is_operator(node)
    )
    if not (node.kind == "letter" or named_operator or (node.kind == "word" and arguments)):
        return None
    if arguments and named_operator and lone_letter([arguments]):
        arguments = Node("fence", "( )", ((arguments,),))
    if arguments and (not arguments.is_fence(*BRACKETS) or arguments.scripted or not arguments.inside):
        return None
    use = Use.of(with_primes_in_name(node), arguments.inside if arguments else None)
    if arguments and arguments.is_fence("\\{ \\}") and not all(map(is_function_slot, use.arguments)):
        return None  # L{t} is a value of the transform, and L{f(t)} its definition
    if use.sup and not (use.sub or use.arguments) and letters(node.sup or ()):
        return None
    return None if _has_exponent(use) else use


def _has_exponent(use: Use) -> bool:
    """The superscript of `x^n` or `f_n^2` is a power, and that of `p_k^\\nu`, `g^+` or `f^{(1)}` is not."""
    if not use.sup or use.bracketed or all(map(is_mark, use.sup)):
        return False
    return not (all(map(lone_letter, use.sup)) and (use.sub or use.arguments))


def is_mark(slot: Nodes) -> bool:
    """A word, or a sign by itself."""
    return bool(slot) and (slot[0].kind == "word" or (len(slot) == 1 and slot[0].is_symbol(*_MARKS)))


def _is_label(slot: Nodes) -> bool:
    """`n`, `1`, `ij` or `\\max`, but not `n+1` or `2n`."""
    scaled = [node.kind for node in slot[:2]] == ["number", "letter"]
    plain = all(
        node.kind in ("letter", "number", "word") or node.is_symbol("\\max", "\\min") for node in slot
    )
    return bool(slot) and (is_mark(slot) or (plain and not scaled))


def meanings_of(head: Nodes, body: Nodes, standing: Standing) -> Iterator[Meaning]:
    """What `head = body` makes of the name `head`. `g_\\pm` is two names, and `k^2` gives `k`."""
    if len(head) == 1 and head[0].kind == "letter" and head[0].sup == _TWO and body:
        head, body = [replace(head[0], sup=None)], [Node("command", "\\sqrt", (tuple(body),))]
    if has_double_sign(head):
        spellings = [(with_one_sign(head, lower), with_one_sign(body, lower)) for lower in (False, True)]
    else:
        spellings = [(tuple(head), tuple(body))]
    for name, value in spellings:
        if meaning := meaning_of(name, value, standing):
            yield meaning


def meaning_of(head: Nodes, body: Nodes, standing: Standing) -> Meaning | None:
    """`head` as a name for `body`. A letter in a script is a parameter if the body uses it.

    On a vector or a matrix, only an index is: `\\mathbf{e}_r` and `\\mathbf{e}_\\phi` are two names.
    """
    use = head_of(head)
    if use is None or not body:
        return None
    used = letters(body) | {symbol_name(node) for node in walk(body) if node.kind == "letter"}
    indices = (
        {name for name in used if name.removesuffix("prime") in INDEX_LETTERS} if is_bold(use.name) else used
    )
    if all(lone_letter(slot) in indices for slot in use.unpacked().sub):
        use = use.unpacked()
    scripts = [name if (name := slot_letter(slot)) in indices else None for slot in use.sub + use.sup]
    parameters = (*scripts, *map(slot_letter, use.arguments))
    given = [name for name in parameters if name]
    if len(set(given)) < len(given) or not all(_serves(slot, body) for slot in use.arguments):
        return None
    if standing is not Standing.MARKED and _is_a_value(use, body, used):
        return None
    meaning = Meaning(use, parameters, tuple(body), standing)
    if _is_circular(meaning):
        return replace(meaning, recurrent=True) if _is_recurrence(meaning) else None
    if any(map(shift_of, use.slots)):
        return None
    is_value = use.name.islower() or not letters(body)
    if standing is Standing.IMPLIED and not given and is_value:
        return replace(meaning, standing=Standing.PASSING)
    return meaning


def _is_a_value(head: Use, body: Nodes, used: set[str]) -> bool:
    """`x(a) = 0`, `x(\\pi) = 1` and `\\langle u, v \\rangle = 1` are said of these arguments alone."""
    names = [slot_letter(slot) for slot in head.arguments]
    is_constant = bool(names) and used.isdisjoint(names)
    return "pi" in names or (
        is_constant and (head.is_notation or head.name.startswith("\\langle") or spell(body) == "0")
    )


def _serves(slot: Nodes, body: Nodes) -> bool:
    """A parameter `f(t)` must stand in the body just so."""
    if not is_function_slot(slot):
        return True
    uses = [
        row[place : place + 2]
        for row in _rows(body)
        for place, node in enumerate(row)
        if node.text == slot[0].text
    ]
    return bool(uses) and all(tuple(use) == tuple(slot) for use in uses)


def _rows(nodes: Nodes) -> list[Nodes]:
    return [nodes, *(part for node in walk(nodes) for part in (*node.parts, node.sub or (), node.sup or ()))]


def _inner_uses(meaning: Meaning) -> Iterator[Use]:
    """The uses in its body of the name that it defines."""
    head = meaning.head
    for row in _rows(meaning.body):
        for node, after in zip(row, [*row[1:], Node("")], strict=False):
            if (notation := own_notation(node)) and notation.shape == head.shape:
                yield notation
            elif with_primes_in_name(node).text == head.name if node.primes else node.text == head.name:
                use = Use.of(node, after.inside if head.arguments and after.is_fence(*BRACKETS) else None)
                use = use if head.sup else use.without_sup()
                use = use if len(use.sub) == len(head.sub) else use.unpacked()
                labels = zip(meaning.parameters, head.sub + head.sup, use.sub + use.sup, strict=False)
                same_labels = all(
                    name or label == slot or letters(slot) & letters(label) for name, label, slot in labels
                )
                if same_labels and (len(use.sub), len(use.sup)) == (len(head.sub), len(head.sup)):
                    yield use


def _is_circular(meaning: Meaning) -> bool:
    """The body uses the name itself, as in `x = 2x - 1` or a recurrence."""
    return any(True for _ in _inner_uses(meaning))


def _is_recurrence(meaning: Meaning) -> bool:
    """The first slot is an index, which alone changes from the head to its uses in the body."""
    head = meaning.head
    if not (meaning.parameters and meaning.parameters[0]) or any(map(shift_of, head.slots[1:])):
        return False
    return all(
        use.slots and use.slots[0] != head.slots[0] and use.slots[1:] == head.slots[1 : len(use.slots)]
        for use in _inner_uses(meaning)
    )


def with_argument(nodes: Nodes, slot: Nodes, argument: Nodes) -> tuple[Node, ...]:
    """`nodes` with `argument` in brackets for each `slot`, which is a parameter such as `f(t)`."""
    result: list[Node] = []
    for node in nodes:
        if result and (result[-1], node) == tuple(slot):
            result[-1] = Node("fence", "( )", (tuple(argument),), gap=True)
        else:
            result.append(
                replace(node, parts=tuple(with_argument(part, slot, argument) for part in node.parts))
            )
    return tuple(result)
