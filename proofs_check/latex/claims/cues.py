"""English words by which a step that fails may be no error. They can hold back an alarm, and nothing else."""

import re

from proofs_check.latex.tex.displays import Sentence

_SYMMETRY = re.compile(
    r"periodic|\bperiod\b|repeats|\bodd\b|\beven (f|ext|in\b)|(is|are) even|symmetr|invarian"
)
_LEAD = 160
"""Characters."""
_SOLVING = re.compile(
    r"\b(solve|solving|roots?|zeros|conditions?|constraints?|requir\w+|subject to|such that|provided)\b"
    r"|\b(if|iff|when|whenever|unless|suppose|assume|assuming"
    r"|(solutions?|satisfy\w*) ?(of|to)?( the)?( \w+)?( equations?)?)( that)?:?$"
)
_QUALIFYING = re.compile(
    r"\b((first|second|third|leading|lowest|linear)[ -]order(?! (differ|equat|ode|deriv|partial|sys|linear))"
    r"|approximately|roughly|nearest|neglect\w*|dropping|lineari[sz]\w+|modulo|degrees(?! of)|in units"
    r"|special case|for equal|summation convention|repeated ind\w+|anticommut\w+|it[oô](?='s)"
    r"|(grows?|scales?|behaves?) (like|as)|(is|are) of (the )?order)"
)
_INTRODUCING = re.compile(
    r"\b(take|let|consider|define|put|suppose|choose|examples?|instead|another|other|next|second|change"
    r"|for (an?|the(?! same))|in the case|whereas|while)\b"
)
_OTHER_NUMBERS = re.compile(
    r"\b(mod(ulo|ular arith\w+)?(?= ?(\$|\d))|finite fields?|galois fields?|gf ?\("
    r"|characteristic (\$|\d|two|three)|in (binary|octal|hexadecimal|base)|clock|boolean|tropical)"
)
_FINITE_RING = re.compile(r"\\mathbb\{?[ZF]\}?[_/](?![+>]|\{?(\\ge|[+>]|0))|GF\}?\(")


def poses(lead: str) -> bool:
    """The formula is a condition, or is to be solved."""
    return bool(_SOLVING.search(lead))


def introduces(lead: str) -> bool:
    """The formula starts something new, and does not restate what went before."""
    return bool(_INTRODUCING.search(lead[-_LEAD:]))


def tells_of_symmetry(sentences: list[Sentence]) -> bool:
    """Then a function of the formula may not be arbitrary."""
    return any(_SYMMETRY.search(sentence.text) for sentence in sentences)


def qualification(lead: str, sequel: list[str]) -> str | None:
    """Words by which the formula need not hold exactly, or not in general."""
    found = _QUALIFYING.search(" ".join([lead[-_LEAD:], *sequel]))
    return found[0] if found else None


def number_system(sentence: Sentence) -> str | None:
    """What tells of numbers in which 1 + 1 need not be 2."""
    formulas = ("".join(token.text for token in formula) for formula in sentence.formulas)
    if ring := next(filter(_FINITE_RING.search, formulas), None):
        return ring
    found = _OTHER_NUMBERS.search(sentence.text)
    return found[0].rstrip(" $(") if found else None
