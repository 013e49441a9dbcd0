"""Where an edit lies in the source, and the text that it puts there."""

import re
from dataclasses import dataclass

from proofs_check.latex.audit.edits import Edit
from proofs_check.latex.layout.chains import chains
from proofs_check.latex.layout.nodes import Node, Nodes, spell
from proofs_check.latex.layout.tree import lay_out
from proofs_check.latex.symbols.functions import OPERATOR_NAMES
from proofs_check.latex.tex.displays import Display
from proofs_check.latex.tex.errors import Unreadable
from proofs_check.latex.tex.source import Token, tokenize
from proofs_check.latex.tex.spelling import GREEK

_LONGEST_SPAN = 120
"""Tokens."""


@dataclass(frozen=True)
class SourceEdit:
    line: int
    column: int
    old: str
    new: str


def in_words(edit: Edit) -> str:
    old, new = _typed(edit.old), _typed(edit.change.new)
    return f"with `{new}` for `{old}`" if new else f"without `{old}`"


def _typed(nodes: Nodes) -> str:
    """As an author might have typed them."""
    return re.sub(r" (?![a-zA-Z])", "", spell(_with_commands(nodes)))


def _with_commands(nodes: Nodes) -> tuple[Node, ...]:
    def spaced(node: Node) -> Node:
        text = f"\\{node.text}" if node.kind == "letter" and f"\\{node.text}" in GREEK else node.text
        is_command = node.kind in ("letter", "symbol") and text.startswith("\\")
        return node.but(
            text=f"{text} " if is_command else text,
            parts=tuple(map(_with_commands, node.parts)),
            sub=node.sub and _with_commands(node.sub),
            sup=node.sup and _with_commands(node.sup),
        )

    return tuple(map(spaced, nodes))


def in_source(edit: Edit, display: Display) -> SourceEdit | None:
    """None if it lies in a macro's body, or over several lines. The edited display is laid out again to
    make sure.
    """
    change, tokens = edit.change, display.tokens
    span = _span([edit.old[0].bare] if change.bare else edit.old, tokens)
    if span is None:
        return None
    pieces: dict[str, slice | None] = {"OLD": span}
    new = change.template
    if change.other and (shown := _span(change.other, tokens)):
        pieces["OTHER"] = shown
    elif change.other:
        new = new.replace("OTHER", _typed(change.other))
    if change.template == "BASE":
        pieces["BASE"] = _span(change.new, tokens)
    for name, piece in pieces.items():
        if piece is None:
            return None
        new = new.replace(name, _text(tokens[piece]))
    old, first = _text(tokens[span]), tokens[span.start]
    before, after = tokens[max(span.start - 1, 0)], tokens[span.stop : span.stop + 1]
    if before.text[1:].isalpha() and not first.spaced and (new[:1].isalpha() or not new):
        new = " " + new
    if new[-1:].isalpha() and "\\" in new and after and after[0].text.isalpha() and not after[0].spaced:
        new += " "
    for text in (new, f"{{{new}}}"):
        if edit.side in _sides([*tokens[: span.start], *tokenize(text), *tokens[span.stop :]], display):
            return SourceEdit(first.line, first.column, old, text)
    return None


def _sides(tokens: list[Token], display: Display) -> list[tuple[Node, ...]]:
    try:
        found = chains(lay_out(tokens, OPERATOR_NAMES), display.environment)
    except Unreadable:
        return []
    return [tuple(side) for chain in found for side in chain.sides]


def _span(nodes: Nodes, tokens: list[Token]) -> slice | None:
    """The fewest tokens that are laid out as `nodes`, from about where the first of them stands."""
    at = [
        index
        for index, token in enumerate(tokens)
        if (token.line, token.column) == (nodes[0].line, nodes[0].column)
    ]
    for start in range(at[0], max(at[0] - 4, -1), -1) if at else ():
        depth = 0
        for stop in range(start, min(start + _LONGEST_SPAN, len(tokens))):
            token = tokens[stop]
            depth += {"{": 1, "}": -1}.get(token.text, 0)
            if token.from_macro or token.line != nodes[0].line or depth < 0:
                break
            try:
                if not depth and lay_out(tokens[start : stop + 1], OPERATOR_NAMES) == tuple(nodes):
                    return slice(start, stop + 1)
            except Unreadable:
                continue
    return None


def _text(tokens: list[Token]) -> str:
    """The source of tokens that stand on one line."""
    text = ""
    for token in tokens:
        text = text.ljust(token.column - tokens[0].column) + token.text
    return text
