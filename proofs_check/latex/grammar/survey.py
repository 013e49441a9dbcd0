"""How a chain uses its letters, as far as that can be told before it is read."""

import functools
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from proofs_check.latex.grammar.dependence import Dependences, is_of_differentials
from proofs_check.latex.layout.cursor import INTEGRALS, is_d
from proofs_check.latex.layout.nodes import (
    BRACKETS,
    RELATIONS,
    SIGNS,
    Node,
    Nodes,
    letters,
    lone_letter,
    slots,
    spell,
    split,
    symbol_name,
    walk,
)
from proofs_check.latex.symbols.meanings import has_remainder
from proofs_check.latex.symbols.placeholders import is_bold

_MATRIX_SIGNS = ("\\det", "\\tr", "\\Tr", "tr", "Tr", "\\trace", "\\top", "\\dagger", "\\intercal", "Tsf")


class Survey:
    def __init__(self, chain: Nodes) -> None:
        everything = list(walk(chain))
        self.occurrences = Counter(node.text for node in everything)
        self.has_bold = any(node.kind == "letter" and is_bold(node.text) for node in everything)
        self.subscripts = letters(
            [
                inner
                for node in everything
                if node.kind in ("letter", "fence", "group")
                for inner in node.sub or ()
            ]
        )
        self.indexed = {node.text for node in everything if node.kind == "letter" and node.sub}
        self.is_approximate = has_remainder(chain) or any(
            node.is_symbol("\\sim", "\\approx", "\\simeq", "\\to", "\\lim") for node in chain
        )
        self.has_phase = any(node.text == "\\exp" or (node.text == "e" and node.sup) for node in everything)
        self.has_matrix_signs = self.has_bold or not self.occurrences.keys().isdisjoint(_MATRIX_SIGNS)
        self.variables: set[str] = set()
        """Letters that occur with no bracket after them, and not as a mere subscript."""
        self.applied: set[str] = set()
        """Letters that occur before a bracket that holds one letter or number, as only functions do."""
        self.polynomials: set[str] = set()
        """Letters that occur with a subscript and an argument."""
        self.dependences = Dependences(chain)
        self.differentiated = self.dependences.variables
        self.dependent = self.dependences.by_letter
        """The `y` of `dy/dx`, with its variables."""
        self.integrated: list[str] = []
        self.indices: set[str] = set()
        """Letters that occur in a limit of a sum, a binomial coefficient, Kronecker's delta or `(-1)^i`."""
        self.counted: set[str] = set()
        """Letters that occur in a subscript such as `p+1`."""
        self.rounding = {
            node.text
            for node in everything
            if node.is_fence("[ ]", "\\{ \\}") and lone_letter(node.inside) and not node.scripted
        }
        """Brackets that stand around a single letter somewhere, and so do more than group."""
        self.ranges: dict[str, Node] = {}
        """For an index, the first sum that gives it both limits."""
        self.nests_integrals = any(
            sum(node.is_symbol(*INTEGRALS) for node in term) > 1 for term in split(chain, *SIGNS, *RELATIONS)
        )
        self.dotted: set[str] = set()
        """The runs of terms with dots whose patterns were sought, in any reading of the chain."""
        self.chain = chain
        labels = {id(node.sub) for node in everything if node.kind == "letter"}
        for row in (
            chain,
            *(part for node in everything for part in (*node.parts, node.sub, node.sup) if part),
        ):
            if id(row) not in labels:
                for node, after in zip(row, [*row[1:], Node("")], strict=False):
                    self._note(node, after)
            else:
                for slot in slots(row):
                    if any(node.is_symbol("+", "-") for node in slot[1:-1]):
                        self.counted |= letters(slot)

    @functools.cached_property
    def prefixes(self) -> set[str]:
        """`\\delta` or `\\Delta`, if it stands before a bracket and a letter, as operators do."""
        nodes = list(walk(self.chain))
        following = {(node.text, after.kind) for node, after in pairwise(nodes) if not node.scripted}
        return {name for name in ("delta", "Delta") if {(name, "fence"), (name, "letter")} <= following}

    @functools.cached_property
    def unsummed(self) -> set[str]:
        """Letters that occur somewhere outside the sums that could bind them."""
        return set(_unsummed(self.chain, set()))

    @functools.cached_property
    def of_differentials(self) -> bool:
        """Not so with a `dk` under a sum over k."""
        if self.ranges.keys() & self.integrated or self.occurrences.keys() & {*INTEGRALS, "\\wedge"}:
            return False
        return is_of_differentials(self.chain)

    def _note(self, node: Node, after: Node) -> None:
        if node.kind == "letter" and not after.is_fence(*BRACKETS):
            self.variables.add(symbol_name(node))
        elif node.kind == "letter" and len(after.inside) == 1:
            if not after.sup and (lone_letter(after.inside) or after.inside[0].kind == "number"):
                self.applied.add(node.text)
            if node.sub and lone_letter(after.inside):
                self.polynomials.add(node.text)
        if is_d(node) and after.kind == "letter" and symbol_name(after) not in self.integrated:
            self.integrated.append(symbol_name(after))
        if node.is_symbol("\\sum", "\\prod"):
            name, *start = split(node.sub or (), "=")
            self.indices |= letters([*(node.sup or ()), *[name, *start][-1]])
            if start and node.sup and (index := lone_letter(name)):
                self.ranges.setdefault(index, node)
        if node.is_fence("( )") and spell(node.inside) == "-1" and (sign := lone_letter(node.sup or ())):
            self.indices.add(sign)
        if node.text == "\\binom" or (node.text == "delta" and node.sub):
            self.indices |= letters(node.sub or node.parts[1])


def _unsummed(row: Nodes, outer: set[str]) -> Iterator[str]:
    for term in split(row, *SIGNS, *RELATIONS):
        bound = set(outer)
        for node in term:
            if node.is_symbol("\\sum", "\\prod"):
                bound |= letters(node.sub or term)
            elif node.kind == "letter" and node.text not in bound:
                yield symbol_name(node)
            for inner in (*node.parts, node.sub or (), node.sup or ()):
                yield from _unsummed(inner, bound)
