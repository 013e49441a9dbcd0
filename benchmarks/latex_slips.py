"""Plants the slips that authors make in the tokens of a display. It shares no code with the repairs."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace

from proofs_check.latex.claims import context
from proofs_check.latex.claims.steps import DocumentStep, steps_of
from proofs_check.latex.claims.ways import Ways
from proofs_check.latex.tex.displays import Document
from proofs_check.latex.tex.errors import Unreadable
from proofs_check.latex.tex.macros import Expander
from proofs_check.latex.tex.source import Token
from proofs_check.latex.tex.spelling import GREEK

_OPENING, _CLOSING = ("{", "(", "["), ("}", ")", "]")
_RIGHT = ("\\right", "\\bigr", "\\Bigr", "\\biggr", "\\Biggr", "\\rangle")
_ENDS_A_TERM = ("+", "-", "=", ",", ".", "&", "\\\\", "\\quad", "\\qquad", *_RIGHT)
_UPRIGHT = ("\\mathrm", "\\rm", "\\text", "\\operatorname", "\\hspace")
_ATTEMPTS = 8
_ROOM = 12
"""Columns for a new token."""


@dataclass(frozen=True)
class Slip:
    kind: str
    start: int
    end: int
    new: tuple[str, ...] = ()


def _is_letter(token: Token) -> bool:
    return token.text in GREEK or (token.text.isalpha() and token.text not in "dei")


def _term_end(tokens: list[Token], start: int) -> int:
    depth = 0
    for place in range(start, len(tokens)):
        text = tokens[place].text
        if not depth and text in (*_ENDS_A_TERM, *_CLOSING):
            return place
        depth += (text in _OPENING) - (text in _CLOSING)
    return len(tokens)


def _slips_at(tokens: list[Token], place: int, letters: list[str], source: random.Random) -> Iterator[Slip]:
    text, before = tokens[place].text, tokens[place - 1].text if place else ""
    after = tokens[place + 1].text if place + 1 < len(tokens) else ""
    in_script = before in ("^", "_")
    if text in ("+", "-") and not in_script:
        yield Slip("sign", place, place + 1, ("+" if text == "-" else "-",))
        if before not in (*_OPENING, "=", "&"):
            yield Slip("dropped term", place, _term_end(tokens, place + 1))
    elif text.isdigit():
        yield Slip("number", place, place + 1, (str(abs(int(text) + source.choice((1, -1))) % 10),))
        if before == "^" and text != "1":
            yield Slip("lost power", place - 1, place + 1)
    elif _is_letter(tokens[place]):
        if others := [letter for letter in letters if letter != text]:
            yield Slip("letter", place, place + 1, (source.choice(others),))
        if in_script and text in "jklmnN":
            yield Slip("off by one", place, place + 1, ("{", text, source.choice("+-"), "1", "}"))
        if not in_script and after not in ("^", "_", "(", "'", "="):
            yield Slip("extra power", place, place + 1, (text, "^", "2"))
    if (text.isdigit() or _is_letter(tokens[place])) and not in_script and after not in ("^", "_", "(", "'"):
        if after.isalpha() or after in GREEK:
            yield Slip("lost factor", place, place + 1)
        if before in ("+", "-", "=") and not text.isdigit():
            yield Slip("extra factor", place, place, ("2",))


def _in_words(step: DocumentStep) -> set[int]:
    """The places of the letters that are no symbols: those of `\\mathrm{cel}` or of `\\\\[0.5em]`."""
    tokens, words = step.display.tokens, set()
    for start, token in enumerate(tokens[:-1]):
        is_spacing = token.text == "\\\\" and tokens[start + 1].text == "["
        if is_spacing or token.text in _UPRIGHT:
            closing = (place for place in range(start, len(tokens)) if tokens[place].text in _CLOSING)
            words |= set(range(start, next(closing, start)))
    return words


def _slips(step: DocumentStep, source: random.Random) -> Iterator[Slip]:
    """In random order, each kind as likely as another. The name that a step defines is left alone."""
    tokens = step.display.tokens
    first = step.right[0] if step.defines else step.left[0]
    letters = sorted({token.text for token in tokens if _is_letter(token)})
    words = _in_words(step)
    kinds: dict[str, list[Slip]] = {}
    for place, token in enumerate(tokens):
        if token.text.isalpha() and place in words:
            continue
        is_inside = (first.line, first.column) <= (token.line, token.column) and token.line <= step.last_line
        for slip in _slips_at(tokens, place, letters, source) if is_inside and not token.from_macro else ():
            kinds.setdefault(slip.kind, []).append(slip)
    while kinds:
        slips = kinds[kind := source.choice(sorted(kinds))]
        yield slips.pop(source.randrange(len(slips)))
        if not slips:
            del kinds[kind]


def _steps(document: Document, expander: Expander) -> list[DocumentStep]:
    return steps_of(document, context.load((), None, document, expander), expander)


def with_slip(
    step: DocumentStep, document: Document, expander: Expander, source: random.Random
) -> tuple[DocumentStep, str] | None:
    """`step` as it is in the document after one slip that changes one side and leaves it readable."""
    display, tokens = step.display, step.display.tokens
    for _, slip in zip(range(_ATTEMPTS), _slips(step, source), strict=False):
        old = tokens[slip.start]
        new = [old._replace(text=text, column=old.column + _ROOM * n) for n, text in enumerate(slip.new)]
        shift = _ROOM * len(new)
        rest = [t._replace(column=t.column + shift) if t.line == old.line else t for t in tokens[slip.end :]]
        changed = replace(display, tokens=[*tokens[: slip.start], *new, *rest])
        is_moved = step.line == old.line and step.column > old.column
        sought = replace(step, column=step.column + shift) if is_moved else step
        if _counterpart(sought, _steps(replace(document, displays=[changed], closing=[]), expander)) is None:
            continue
        displays = [changed if each is display else each for each in document.displays]
        found = _steps(replace(document, displays=displays), expander)
        if slipped := _counterpart(sought, [each for each in found if each.display is changed]):
            was = "".join(token.text for token in tokens[slip.start : slip.end])
            return slipped, f"{old.line}:{old.column} {slip.kind}, `{was}` -> `{''.join(slip.new)}`"
    return None


def _counterpart(step: DocumentStep, steps: list[DocumentStep]) -> DocumentStep | None:
    for other in steps:
        if (other.line, other.column) == (step.line, step.column) and not other.fault:
            changes = (list(other.left) != list(step.left)) + (list(other.right) != list(step.right))
            try:
                return other if changes == 1 and Ways(other) else None
            except Unreadable:
                return None
    return None
