"""A name as it is written, a meaning that the text gives it, and how far that reaches."""

import functools
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import pairwise

from proofs_check.latex.layout.nodes import Node, Nodes, letters, slots, spell, split, walk

INDEX_LETTERS = frozenset({*"ijklmn", "ell", "N", "M"})
ORDER_LETTERS = frozenset({"O", "Ocal", "Oscr", "o"})
_CLOSE = 2
"""A value such as `x = 1` or `f(x) = 0` lasts for so many displays."""
_EXAMPLE_LETTERS, _EXAMPLE = ("f", "g", "h"), 6
"""So does a formula for one of these functions, which a later theorem about any f must not be tried with."""
_BARS = ("|", "\\mid")
_ANGLES = Node("word", "angled")
"""A label that tells `P_{\\langle r, s \\rangle}` from `P_{r, s}`."""


def has_remainder(nodes: Nodes) -> bool:
    return any(node.text in ORDER_LETTERS and after.kind == "fence" for node, after in pairwise(walk(nodes)))


def arguments_in(row: Nodes) -> tuple[tuple[Node, ...], ...]:
    """The bar of `p(x | a)` parts arguments too."""
    return tuple(map(tuple, split(row, ",", ";", *_BARS))) if row else ()


@dataclass(frozen=True)
class Use:
    """A name as it is written: `p_{n+1}^{\\nu,k}(z; \\alpha)` has one, two and two slots."""

    name: str
    sub: tuple[tuple[Node, ...], ...] = ()
    sup: tuple[tuple[Node, ...], ...] = ()
    arguments: tuple[tuple[Node, ...], ...] = ()
    bracketed: bool = False
    """The superscripts stand in parentheses."""
    subject: str = ""
    """The `x` of `p(x | a)`. Authors write one `p` for the densities of different things."""

    @classmethod
    def of(cls, node: Node, arguments: Nodes | None = None) -> "Use":
        if not (node.sub or node.sup or arguments):
            return cls(node.text)
        sup = node.sup or ()
        bracketed = len(sup) == 1 and sup[0].is_fence("( )") and not sup[0].scripted
        sub = node.sub or ()
        before_bar, *conditions = split(arguments or (), *_BARS)
        in_angles = len(sub) == 1 and sub[0].text.startswith("\\langle") and not sub[0].scripted
        return cls(
            node.text,
            ((_ANGLES,), *slots(sub[0].inside)) if in_angles else slots(sub),
            slots(sup[0].inside if bracketed else sup),
            arguments_in(arguments or ()),
            bracketed,
            spell(before_bar) if conditions else "",
        )

    @property
    def slots(self) -> tuple[tuple[Node, ...], ...]:
        return self.sub + self.sup + self.arguments

    @functools.cached_property
    def shape(self) -> tuple[str, int, str, int]:
        sup = "." * len(self.sup)
        return self.name, len(self.sub), f"({sup})" if self.bracketed else sup, len(self.arguments)

    @property
    def is_notation(self) -> bool:
        """`x^{[k]}` or `[n]_q`, which no later text can use for an arbitrary thing."""
        return self.name.startswith(("^", "(", "[", "\\binom"))

    def without_sup(self) -> "Use":
        return Use(self.name, self.sub, (), self.arguments, subject=self.subject) if self.sup else self

    def unpacked(self) -> "Use":
        """With `A_{ij}` as two subscripts."""
        packed = len(self.sub) == 1 and all(node.kind in ("letter", "number") for node in self.sub[0])
        if not packed:
            return self
        parts = [
            [node] if node.kind == "letter" else [replace(node, text=digit) for digit in node.text]
            for node in self.sub[0]
        ]
        return replace(self, sub=tuple((node,) for part in parts for node in part))


@dataclass(frozen=True)
class Place:
    """Where a formula stands."""

    order: int = 0
    """How many chains and inline formulas precede it."""
    display: int = 0
    """The number of its display, or of the next one if it is inline."""
    section: int = 0
    blocks: tuple[int, ...] = ()
    """The examples, proofs and theorems that hold it."""


class Standing(Enum):
    """How far a meaning can be relied on."""

    DECLARED = auto()
    """By the user."""
    MARKED = auto()
    """By the author, with `:=` or `\\equiv`."""
    IMPLIED = auto()
    """By standing alone beside an `=`."""
    PASSING = auto()
    """Likewise, but `x = 2` or `u = x^2` may as well be a solution, or serve one calculation."""


@dataclass(frozen=True, eq=False)
class Meaning:
    """A defined name. Its body is read anew at each use, so other letters in it mean what they do there."""

    head: Use
    parameters: tuple[str | None, ...]
    """For each slot, the letter that it binds, or None where it is a mere label."""
    body: tuple[Node, ...]
    standing: Standing
    line: int = 0
    place: Place = Place()
    recurrent: bool = False
    """The body holds the name itself, at a lower index."""
    explains: bool = False
    """It says what a name that was just used means, as after "where"."""
    inline: bool = False

    @functools.cached_property
    def key(self) -> str:
        """The same for all meanings of one name."""
        labels = (
            "." if name else spell(slot) for name, slot in zip(self.parameters, self.head.slots, strict=True)
        )
        return " ".join([self.head.name, *labels, *filter(None, [self.head.subject])])

    @functools.cached_property
    def letters(self) -> frozenset[str]:
        """Those of the body that are no parameters."""
        return frozenset(letters(self.body)) - set(self.parameters)

    @property
    def is_special_case(self) -> bool:
        """`x = 2` or `b = r`."""
        one_letter = len(self.body) == 1 and self.body[0].kind == "letter" and not self.body[0].sup
        return self.standing is Standing.PASSING and (one_letter or not self.letters - {"pi"})

    @property
    def is_generic(self) -> bool:
        """A name such as `I` or `f(x)`, which texts give to one thing after another."""
        return (
            self.standing is Standing.IMPLIED
            and len(self.head.name) == 1
            and not self.head.sub + self.head.sup
        )

    @property
    def is_short_lived(self) -> bool:
        """`f(x) = x^2`, `y(t) = 0` or an inline `g(x) := |x|` most likely serves one example."""
        head = self.head
        if not head.arguments or head.sub + head.sup:
            return False
        if head.name in _EXAMPLE_LETTERS:
            return self.is_generic or self.inline
        return self.is_generic and self._is_constant

    @property
    def _is_constant(self) -> bool:
        return not letters(self.body) & set(self.parameters)

    @functools.cached_property
    def is_approximate(self) -> bool:
        """Its body has an O-term."""
        return self.standing is not Standing.DECLARED and has_remainder(self.body)

    @functools.cached_property
    def is_dear(self) -> bool:
        """A multiple integral for a name of its own, which another line is likely to give more cheaply."""
        return not self.is_generic and sum(node.is_symbol("\\int") for node in walk(self.body)) > 1

    def fits(self, use: Use) -> bool:
        return use.shape == self.head.shape and use.subject == self.head.subject and self.labels_fit(use)

    def fits_but_for_arguments(self, use: Use) -> bool:
        """`T_m` after `T_m(b) = ...`, and `s(r, b)` after `s = r + b`."""
        if use.shape[:3] != self.head.shape[:3] or bool(use.arguments) == bool(self.head.arguments):
            return False
        if use.subject or self.head.subject:
            return False
        own = all(
            len(slot) == 1 and not slot[0].scripted and slot[0].text in self.letters for slot in use.arguments
        )
        return own and self.labels_fit(use)

    def labels_fit(self, use: Use) -> bool:
        scripts = zip(self.parameters, self.head.sub + self.head.sup, use.sub + use.sup, strict=False)
        return all(parameter or given == label for parameter, label, given in scripts)

    def reaches(self, place: Place) -> bool:
        """Whether a formula at `place` may be using it."""
        distance = place.display - self.place.display
        if self.place.order == place.order:
            return False
        if not (self.head.is_notation or set(self.place.blocks) <= set(place.blocks)):
            return False
        if self.place.order > place.order:
            introduced = self.standing is Standing.MARKED and self.place.section == place.section
            return (introduced and not self.is_short_lived) or (self.explains and distance >= -_CLOSE)
        if self.is_short_lived:
            life = _CLOSE if self._is_constant else _EXAMPLE
            return self.place.section == place.section and distance < life
        if self.standing is not Standing.PASSING:
            return True
        lasting = not self.is_special_case or self.head.sub
        return self.place.section == place.section and bool(lasting or distance < _CLOSE)
