"""What the mathematics of a sentence says: ranges, equations and limits.

Only the words next to a formula are looked at, and only for kinds of number, so any language will do.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import sympy as sp

from proofs_check.latex.claims import context as declarations
from proofs_check.latex.grammar.conditions import Facts
from proofs_check.latex.grammar.reader import Reader
from proofs_check.latex.layout.chains import Chain, chains
from proofs_check.latex.layout.nodes import (
    DOTS,
    EQUALS,
    ORDERS,
    Node,
    Nodes,
    is_relation,
    letters,
    lone_letter,
    spell,
    split,
    trimmed,
)
from proofs_check.latex.layout.tree import lay_out
from proofs_check.latex.symbols.functions import OPERATOR_NAMES
from proofs_check.latex.symbols.placeholders import Unknown
from proofs_check.latex.symbols.scope import Introduction, NameScope
from proofs_check.latex.symbols.terms import collected, has_operator
from proofs_check.latex.tex.displays import Sentence
from proofs_check.latex.tex.errors import Unreadable
from proofs_check.latex.tex.source import Token

_KINDS = {
    "integer": r"integers?|entiers?|ganz(?:e[nr]?|zahlige?[nr]?)?|enteros?|inteiros?|inter[oi]|цел\w+",
    "natural": r"natural|naturels?|natürliche[nr]?",
    "real": r"reals?|réel(?:le)?s?|reelle?[nr]?|reales",
    "complex": r"complexe?s?|komplexe?[nr]?|complej[oa]s?|compless[oi]",
    "positive": r"positi(?:ve?[nrs]?|fs?|v[oa]s?)",
    "negative": r"negative",
    "nonnegative": r"non-?negative",
    "even": r"even|gerade[nr]?",
    "odd": r"odd|ungerade[nr]?|impair",
}
_KIND = "|".join(f"(?P<{word}>{pattern})" for word, pattern in _KINDS.items())
_KIND_WORD = re.compile(rf"(?<![\w-])(?:{_KIND})\b")
_KIND_WORDS = rf"(?:(?<![\w-])(?:{'|'.join(_KINDS.values())}) ?)+"
_NOUN = r"(?:numbers?|values? of|parameters?|constants?|variables?|zahl(?:en)?)"
_BEFORE = re.compile(rf"{_KIND_WORDS}{_NOUN}? ?$")
_DENIED = re.compile(rf"\b(?:unlike|except|not) (?:for )?{_BEFORE.pattern}")
_EITHER = re.compile(
    r"\b(?:(?:posi|nega)tive (?:or|and) (?:posi|nega)tive|(?:even|odd) (?:or|and) (?:even|odd))\b"
)
_AFTER = re.compile(
    rf"^ ?(?:(?:is|are|be|est|ist|sei|es) (?:an? |une? |eine? )?)?{_KIND_WORDS}(?:{_NOUN}|\W|$|and )"
)
_JOINING = re.compile(r"\W*(and|et|und|y|e)?\W*")
_SIZES = {r"\bsmall|\bpetit|\bklein": sp.S.Zero, r"\blarge|\bgrand|\bgro(ß|ss)": sp.oo}
_OBJECT = r"(?:functions?|polynomials?|maps?|fonctions?|funktion(?:en)?|funci[oó]n(?:es)?)"
_ANY = r"(?:an?|any|every|each|all|some|two|arbitrary|une?|toute?|eine?|jede|alle|una|toda)"
_LET = re.compile(r"\b(?:let|soit|soient|sei|seien|sea|sean|sia) ?$")
_BE_ANY = re.compile(rf" ?(?:and \$ ?)?(?:be |denote )?{_ANY}\b")
_BE_THE = re.compile(r"\b(?:be|denote) the\b")
_ANY_FUNCTION = re.compile(
    rf"\b(?:(?:{_ANY}|for(?! the)) (?:[\w-]+,? ){{0,3}}{_OBJECT}|for (?:any|every|each|all)) ?$"
)
_FOR_ALL = re.compile(r"\bfor (?:all|every|any) ?$")
_SUPPOSING = re.compile(r"\b(?:let|if|suppose|assume|soit|soient|si|sei|seien|wenn|sea)(?: that)? ?$")
_HAS_PROPERTY = re.compile(r" ?(?:and \$ ?)?(?:be|is|are|est|ist|es) (?!as |the |given|defined)")
_CALLED = (
    r"(?:(?P<matrix>matri(?:x|ces|ce|zen))|(?P<vector>ve[ck]t[oe]u?r(?:s|en)?)"
    rf"|(?P<operator>op[eé]rat[oe]u?r(?:s|en)?)|(?P<function>{_OBJECT}))"
)
_CALLED_BEFORE = re.compile(rf"\b{_CALLED} ?$")
_CALLED_AFTER = re.compile(
    r"(?:\W|and|et|und)*(?:be|is|are|denotes?|sont|est|ist|sind)\b(?:(?! of | in )[^.,;]){0,30}?"
    rf"\b{_CALLED}\b(?! (?:elem|entr|siz|dim))"
)
_DEPENDS = re.compile(r" ?(?P<function>depends|varies|changes) (?:only )?(?:on|with)\b")
_LONGEST_MENTION = 20
"""Tokens."""
_TELLING = {*EQUALS, *ORDERS, "\\in", "\\to", "\\ll", "\\gg"}
_REAL_LETTERS = {"x", "y"}
_LONGEST_RANGE = 40
"""Items. A longer relation is a result, not a range."""


@dataclass(frozen=True)
class Tendency:
    """`x \\to 0`, or "for small x"."""

    letter: str
    target: sp.Expr


@dataclass
class Said:
    ranges: list[Facts] = field(default_factory=list)
    equations: list[Chain] = field(default_factory=list)
    tendencies: list[Tendency] = field(default_factory=list)
    introductions: list[Introduction] = field(default_factory=list)
    mentions: dict[str, str] = field(default_factory=dict)
    """The letters that stand by themselves, each with what they are called, such as "matrix"."""


def said_in(sentence: Sentence) -> Said:
    said = Said(introductions=list(_introductions(sentence)), mentions=dict(_mentions(sentence)))
    for tokens, kinds, before in zip(sentence.formulas, _kinds(sentence.words), sentence.words, strict=False):
        size = next(
            (target for words, target in _SIZES.items() if re.search(f"(?:{words})\\w* ?$", before)), None
        )
        if not (kinds or size is not None or _may_tell(tokens)):
            continue
        try:
            nodes = trimmed(lay_out(tokens, OPERATOR_NAMES))
            if size is not None and (name := lone_letter(nodes)):
                said.tendencies.append(Tendency(name, size))
            elif tendency := tendency_in(nodes):
                said.tendencies.append(tendency)
            elif _is_equation(nodes):
                said.equations += chains(nodes, "gather")
            elif facts := range_in(nodes, kinds):
                said.ranges.append(facts)
        except Unreadable:
            continue
    return said


def _mentions(sentence: Sentence) -> Iterator[tuple[str, str]]:
    called = ""
    for number, tokens in enumerate(sentence.formulas):
        before, after = sentence.words[number][-40:], " $".join(sentence.words[number + 1 : number + 5])
        if not (number and _JOINING.fullmatch(before)):
            found = _CALLED_BEFORE.search(before) or _CALLED_AFTER.match(after) or _DEPENDS.match(after)
            called = found.lastgroup or "" if found else ""
        if (texts := [token.text for token in tokens])[1:4] == ["=", texts[0] if texts else "", "("]:
            yield texts[0].lstrip("\\"), "function"  # y = y(x)
        if len(tokens) > _LONGEST_MENTION or not (called or _is_a_mere_name(tokens)):
            continue
        try:
            items = split(split(trimmed(lay_out(tokens, OPERATOR_NAMES)), "\\in")[0], ",")
        except Unreadable:
            continue
        if all(lone_letter(item[:1] if _is_a_mere_name(tokens) else item) for item in items):
            yield from ((item[0].text, called) for item in items)


def _is_a_mere_name(tokens: list[Token]) -> bool:
    """`e` or `\\Gamma(x)`."""
    return len(tokens) == 1 or [token.text for token in tokens[1::2]] == ["(", ")"] and len(tokens) == 4


def _introductions(sentence: Sentence) -> Iterator[Introduction]:
    """`f \\colon A \\to B` in any language, "let $f$ be a ...", "any function $f$", "if $f$ is even"."""
    anew = supposed = False
    for number, tokens in enumerate(sentence.formulas):
        before, after = sentence.words[number][-80:], " $".join(sentence.words[number + 1 : number + 5])
        if not (number and _JOINING.fullmatch(before)):  # a list shares the words around it
            is_any = _BE_ANY.match(after) or (_CALLED_AFTER.match(after) and not _BE_THE.search(after))
            anew = bool(_LET.search(before) and is_any)
            supposed = bool(
                _ANY_FUNCTION.search(before) or (_SUPPOSING.search(before) and _HAS_PROPERTY.match(after))
            )
        texts = {token.text for token in tokens}
        maps = bool(texts & {":", "\\colon"} and texts & {"\\to", "\\rightarrow", "\\longrightarrow"})
        if not (anew or supposed or maps):
            continue
        try:
            nodes = trimmed(lay_out(tokens, OPERATOR_NAMES))
        except Unreadable:
            continue
        for item in split(split(nodes, ":", "\\colon", "\\in")[0], ","):
            applied = len(item) == 2 and item[1].is_fence("( )")
            if name := lone_letter(item[:1] if applied else item):
                yield Introduction(name, as_function=not anew)


def _may_tell(tokens: list[Token]) -> bool:
    """Most inline formulas only name a letter, and need no layout."""
    return len(tokens) > 2 and any(
        token.text in _TELLING
        or token.text.startswith(("\\le", "\\ge", "\\ne", "\\righta", "\\colon", "\\def"))
        or not token.text.isascii()
        for token in tokens
    )


def _kinds(words: list[str]) -> Iterator[list[str]]:
    """For each formula, the kinds of number that are named beside it or beside the list that it is in."""
    carried: list[str] = []
    for before, after in zip(words, words[1:], strict=False):
        before, after = (_EITHER.sub(_either_kind, text) for text in (before, after))
        if _DENIED.search(before[-80:]):
            carried = []
        elif found := _BEFORE.search(before[-80:]):
            carried = _named(found[0])
        elif not _JOINING.fullmatch(before):
            carried = []
        if _FOR_ALL.search(before) and not _AFTER.match(after):
            carried = ["any"]
        following = _AFTER.match(after)
        yield carried + (_named(following[0]) if following and not _BEFORE.fullmatch(after.strip()) else [])


def _either_kind(both: re.Match[str]) -> str:
    return "real" if "tive" in both[0] else "integer"


def _named(text: str) -> list[str]:
    return [match.lastgroup for match in _KIND_WORD.finditer(text) if match.lastgroup]


def _is_equation(nodes: Nodes) -> bool:
    """It holds `=`, and is no list such as `n = 0, 1, \\dots`."""
    if not any(node.is_symbol(*EQUALS) for node in nodes) or any(node.is_symbol(*ORDERS) for node in nodes):
        return False
    return all(any(map(is_relation, piece)) for piece in split(nodes, ",")) or (
        not any(node.is_symbol(",", DOTS) for node in nodes[:5])
    )


def tendency_in(nodes: Nodes) -> Tendency | None:
    """`x \\to a`, `x \\ll 1` or `x \\gg 1`."""
    nodes = trimmed([node for node in nodes if node.kind != "word"])
    if len(nodes) == 1 and nodes[0].is_fence("( )"):
        return tendency_in(nodes[0].inside)
    if len(nodes) < 3 or not nodes[1].is_symbol("\\to", "\\ll", "\\gg", "\\downarrow"):
        return None
    name = lone_letter(nodes[0].inside if nodes[0].is_fence("| |") else nodes[:1])
    if name is None:
        return None
    if nodes[1].is_symbol("\\ll", "\\gg"):
        return Tendency(name, sp.S.Zero if nodes[1].text == "\\ll" else sp.oo)
    target = [*nodes[2:-1], nodes[-1].bare if spell(nodes[-1].sup or ()) in ("+", "-") else nodes[-1]]
    try:
        place = collected(Reader(NameScope(), target).expression(target))
    except Unreadable:
        return None
    return Tendency(name, place) if place.is_number else None


def range_in(nodes: Nodes, kinds: list[str]) -> Facts | None:
    """What `0 < t < \\pi` says, or "integers $m, n \\ge 1$"."""
    if len(nodes) > _LONGEST_RANGE or not letters(nodes):
        return None
    facts = Facts()
    if any(map(is_relation, nodes)):
        facts = declarations.read(nodes, NameScope()).facts
        if has_operator(*facts.tests) or any(test.has(Unknown) for test in facts.tests):
            return None
        if any(isinstance(test, sp.Eq | sp.Or) and not facts.kinds for test in facts.tests):
            return None
    if kinds == ["any"]:  # "for all $x$" takes in the negative ones
        kinds = ["real"] if letters(nodes) <= _REAL_LETTERS and _are_letters(nodes) else []
    subjects = next((side for side in split(nodes, *ORDERS, "\\in", "=") if _are_letters(side)), None)
    if kinds and subjects:
        described = declarations.read([*subjects, *(Node("word", kind) for kind in kinds)], NameScope()).facts
        facts = Facts(
            described.kinds | facts.kinds, described.tests + facts.tests, described.named | facts.named
        )
    return facts if facts.letters else None


def _are_letters(nodes: Nodes) -> bool:
    return all(lone_letter(item) not in (None, "pi") for item in split(trimmed(nodes), ","))
