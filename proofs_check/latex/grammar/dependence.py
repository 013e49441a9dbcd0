"""Which letters of a chain are functions, though they show no arguments: those that it differentiates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from proofs_check.latex.layout.cursor import is_d, is_operator, is_quotient_of_differentials
from proofs_check.latex.layout.nodes import (
    BRACKETS,
    RELATIONS,
    SIGNS,
    Node,
    Nodes,
    accented,
    find,
    letters,
    lone_letter,
    slots,
    spell,
    split,
    symbol_name,
    walk,
)

PARTIAL = Node("symbol", "\\partial")
DOTTED = {"\\dot": 1, "\\ddot": 2}
COORDINATES = ("x", "y", "z")
USUAL_FUNCTIONS = {*"fuvy", "phi", "varphi", "psi"}
"""Under a derivative, these are not taken for constants."""
_MARKS = {"d", "\\partial", "\\nabla", "\\triangle"}
_NUMBERS = {"e", "i", "pi", "d"}


@dataclass
class Dependence:
    """The variables of all letters that are written alike, whatever their scripts."""

    sure: set[str] = field(default_factory=set)
    """It stands alone under a derivative by these."""
    guessed: set[str] = field(default_factory=set)
    """By these it is differentiated along with other letters, and it may be a constant."""
    total: set[str] = field(default_factory=set)
    partial: set[str] = field(default_factory=set)
    alone: dict[str, Node] = field(default_factory=dict)
    """The letters that stand alone, by their full names."""
    arguments: tuple[Nodes, ...] = ()
    """Those that it shows elsewhere in the chain, if they are its variables: the x, y of `F(x, y)`."""

    @property
    def variables(self) -> set[str]:
        return self.sure | self.guessed


def quotient(d: Node, operand: Nodes, variables: Sequence[Node]) -> Node:
    below = tuple(node for x in variables for node in (d.bare, x))
    return Node("command", "\\frac", ((d, *operand), below))


def is_nabla(node: Node) -> bool:
    """Of the coordinates. `\\nabla_\\theta` is a plain derivative."""
    return node.is_symbol("\\nabla", "\\triangle") and node.sub is None and not node.primes


def as_quotient(nodes: Nodes, place: int, indices: set[str]) -> tuple[Node, int] | None:
    """Any way to write a derivative as `\\frac{d}{dx}` or `\\frac{dy}{dx}`, and how many nodes it takes.

    The `\\mu` of `\\partial_\\mu` stands for the variable `x_\\mu` if it is among the `indices`.
    """
    node = nodes[place]
    if is_quotient_of_differentials(node):
        return node, 1
    if node.text == "\\frac" and node.parts and node.parts[0][:1] == (PARTIAL,):  # \partial / \partial_x
        above, below = node.parts
        if len(below) == 1 and below[0].is_symbol("\\partial") and lone_letter(below[0].sub or ()):
            return replace(node, parts=(above, (PARTIAL, *(below[0].sub or ())))), 1
    if is_d(node) and node.sub is None:
        for length in (0, 1, 2):  # d/dx, dy/dx, df(x)/dx
            operand, rest = (
                nodes[place + 1 : place + 1 + length],
                nodes[place + 1 + length : place + 4 + length],
            )
            slashed = len(rest) == 3 and rest[0].is_symbol("/") and rest[1] == node.bare
            simple = (
                length < 2 or operand[0].kind == "symbol" or operand[-1].kind == "fence" if slashed else False
            )
            if simple and rest[2].kind == "letter" and not any(x.is_symbol(*SIGNS) for x in operand):
                return quotient(node, operand, rest[2:]), length + 4
    if node.primes or not (node.is_symbol("\\partial") or (node.is_symbol("\\nabla") and node.sub)):
        return None
    variables = _variables(node, nodes[place + 1 : place + 3], indices)
    if not variables:
        return None
    order = variables[0].sup if len(variables) == 1 else (Node("number", str(len(variables))),)
    return quotient(replace(PARTIAL, sup=order), (), variables), 1


def _variables(sign: Node, following: Nodes, indices: set[str]) -> list[Node]:
    def coordinate(index: Node, letter: str = "x") -> Node:
        plain = index.kind == "letter" and index.text not in indices and letter == "x"
        return index if plain else Node("letter", letter, sub=(index,))

    sub = [node for node in sign.sub or () if not node.is_symbol(",")]
    if any(node.kind not in ("letter", "number") or node.sup for node in sub) or (sub[1:] and sign.sup):
        return []
    if sub:
        return [replace(coordinate(index), sup=sign.sup) for index in sub]
    if sign.sup and lone_letter(sign.sup):
        return [coordinate(sign.sup[0], "xup")]
    argument = following[1].inside if following[1:] and following[1].is_fence("( )") else ()
    return [replace(argument[0] if lone_letter(argument) else Node("letter", "partial"), sup=sign.sup)]


@dataclass(frozen=True)
class _Derivative:
    operand: Nodes
    variables: frozenset[str]
    partial: bool


class Dependences:
    def __init__(self, chain: Nodes) -> None:
        self._chain, self._nodes = chain, list(walk(chain))
        self.by_letter: dict[str, Dependence] = {}
        self.variables: set[str] = set()
        """All that something is differentiated by."""
        self.time: str | None = None
        """What a dot stands for, if it is known to be a derivative."""
        if not any(node.text in _MARKS or (node.primes and node.kind == "fence") for node in self._nodes):
            return
        rows = [chain, *(part for node in self._nodes for part in (*node.parts, node.sup) if part)]
        found = [each for row in rows for each in self._derivatives(row)]
        self.variables = {x for each in found for x in each.variables}
        found += [*self._dots(), *self._primes()]
        for each in found:
            self._note_alone(each)
        for each in sorted(found, key=lambda each: len(_unknowns(each.operand))):
            self._guess(each)
        for node, after in (pair for row in rows for pair in pairwise(row) if _is_applied(*pair)):
            dependence, shown = self.by_letter.get(node.text), slots(after.inside)
            if dependence and all(map(lone_letter, shown)) and dependence.variables <= letters(after.inside):
                dependence.arguments = dependence.arguments or shown

    @cached_property
    def indices(self) -> set[str]:
        """Letters that stand in a script of another letter, and never on the line."""
        scripted = (node for node in self._nodes if node.kind == "letter" and node.text != "e")
        scripts = [inner for node in scripted for inner in (*(node.sub or ()), *(node.sup or ()))]
        return letters(scripts) - {node.text for node in _on_the_line(self._chain)} - {*COORDINATES, *"rt"}

    def _derivatives(self, row: Nodes) -> Iterator[_Derivative]:
        if any(is_d(node) for node in row[:1]) and row is not self._chain and self._is_in_quotient(row):
            row = [
                Node("letter", "d") if node.is_symbol("\\partial") and not node.sub else node for node in row
            ]
        place = 0
        while place < len(row):
            sign, length = as_quotient(row, place, self.indices) or (None, 1)
            following = row[place + length :]
            if sign:
                (d, *above), below = sign.parts
                names = frozenset(symbol_name(x) for x in _on_the_line(below) if not is_d(x))
                operand = above or _operand(following, names, whole_term=row[place].kind != "symbol")
                yield _Derivative(operand, names, d.kind == "symbol")
            elif is_nabla(row[place].inside[-1] if _is_filled_bracket(row[place]) else row[place]):
                names = frozenset(COORDINATES)
                yield _Derivative(_operand(following, names, whole_term=False), names, True)
            place += length

    def _is_in_quotient(self, row: Nodes) -> bool:
        return any(
            node.text == "\\frac"
            and any(part is row for part in node.parts)
            and as_quotient([node], 0, set())
            for node in self._nodes
            if all(part and is_d(part[0]) for part in node.parts)
        )

    def _dots(self) -> Iterator[_Derivative]:
        """Beside `d/dt`, the dot of `\\dot x` is that derivative."""
        times = [name for name in ("t", "tau", "s", "lambda") if name in self.variables]
        self.time = times[0] if times else None
        for node in self._nodes:
            if self.time and node.text in DOTTED and node.parts and lone_letter(node.inside):
                yield _Derivative(node.inside, frozenset([self.time]), False)

    def _primes(self) -> Iterator[_Derivative]:
        """Beside `(uv)'`, the prime of `u'` is a derivative."""
        brackets = [node for node in self._nodes if node.primes and node.is_fence(*BRACKETS)]
        inside = {node.text for bracket in brackets for node in _unknowns(bracket.inside)}
        primed = [node for node in _unknowns(self._chain) if node.primes and node.text in inside]
        usual = (name for name in "xtz" if name in letters(self._chain) - {node.text for node in primed})
        variable = min(self.variables, default=None) or next(usual, "s")
        for node in primed:
            yield _Derivative([replace(node, primes=0)], frozenset([variable]), False)

    def _note_alone(self, derivative: _Derivative) -> None:
        found = _unknowns(derivative.operand)
        is_bare = len(derivative.operand) == 1 and found == list(derivative.operand)
        if len({node.text for node in found}) != 1 or _shows(derivative.operand, derivative.variables):
            return
        letter = found[0]
        variables = {x for x in derivative.variables if x.split("_")[0] != letter.text}
        if variables and (is_bare or not _has_function(derivative.operand)):
            dependence = self.by_letter.setdefault(letter.text, Dependence())
            dependence.sure |= variables
            (dependence.partial if derivative.partial else dependence.total).update(variables)
            dependence.alone.setdefault(symbol_name(letter), replace(letter, sup=None))

    def _guess(self, derivative: _Derivative) -> None:
        """Something in each term must vary. A function of one variable is taken to depend on the others."""
        if _shows(derivative.operand, derivative.variables):
            return
        operand = derivative.operand
        while len(operand) == 1 and operand[0].is_fence(*BRACKETS):
            operand = operand[0].inside
        taken = {x.split("_")[0] for x in self.variables}
        everywhere = [node.text for node in self._nodes]
        terms = split(operand, *SIGNS)
        for term in terms:
            names = {node.text for node in _unknowns(term)} - taken
            varying = names & self.by_letter.keys()
            if not varying and not _has_function(term):
                varying = {name for name in names if len(terms) == 1 or everywhere.count(name) > 1}
            bare = {node.text for node in _unknowns(term) if not node.sub}
            for name in varying | (names & bare & USUAL_FUNCTIONS):
                dependence = self.by_letter.setdefault(name, Dependence())
                dependence.guessed |= derivative.variables - dependence.sure


def _is_filled_bracket(node: Node) -> bool:
    return node.is_fence(*BRACKETS) and bool(node.inside)


def _on_the_line(row: Nodes) -> Iterator[Node]:
    """The letters that are in no script, but for an exponent of e."""
    for node in row:
        if node.kind == "letter":
            yield node
        for part in (*node.parts, node.sup if node.text == "e" and node.sup else ()):
            yield from _on_the_line(part)


def _is_applied(node: Node, after: Node) -> bool:
    simple = after.is_fence("( )") and not after.gap and all(len(slot) == 1 for slot in slots(after.inside))
    return node.kind == "letter" and node.text not in _NUMBERS and simple


def _has_function(row: Nodes) -> bool:
    return any(map(_is_applied, row, row[1:])) or any(_has_function(part) for x in row for part in x.parts)


def _unknowns(row: Nodes) -> list[Node]:
    """The letters that could vary: no numbers, variables of derivatives, functions or arguments."""
    found: list[Node] = []
    for before, node, after in zip([Node(""), *row], row, [*row[1:], Node("")], strict=False):
        if _is_applied(before, node) or _is_applied(node, after):
            continue
        if (
            node.text == "\\overline"
            and node.parts
            and lone_letter(node.inside) not in (None, "z", "w", "zeta")
        ):
            node = accented(node)
        if node.kind == "letter" and node.text not in _NUMBERS:
            found.append(node)
        parts = node.parts[:1] if is_quotient_of_differentials(node) else node.parts
        for part in (*parts, node.sup if node.text == "e" and node.sup else ()):
            found += _unknowns(part)
    return found


def _shows(row: Nodes, variables: frozenset[str]) -> bool:
    """Whether a variable stands in the row, other than in the sign of a derivative or as a subscript."""
    for node in row:
        if node.kind == "letter" and symbol_name(node) in variables:
            return True
        parts = node.parts[:1] if is_quotient_of_differentials(node) else node.parts
        if any(_shows(part, variables) for part in (*parts, node.sup or ())):
            return True
    return False


def _operand(following: Nodes, variables: frozenset[str], whole_term: bool) -> Nodes:
    """What a sign acts on: a bracket, or else the first factor or the `whole_term`."""
    term = following[: find(following, lambda node: node.is_symbol(*SIGNS, *RELATIONS))]
    first = find(term, lambda node: bool(_unknowns([node])) or _shows([node], variables))
    if first == len(term) or term[first].is_fence(*BRACKETS):
        return term[first : first + 1]
    end = find(term, lambda node: is_operator(node) or is_nabla(node), first + 1)
    if whole_term or _shows(term[first:end], variables):
        return term[first:end]
    applied = first + 1 < end and _is_applied(term[first], term[first + 1])
    return term[first : first + 1 + applied]


def is_of_differentials(chain: Nodes) -> bool:
    """Each term holds a differential, as in `du = 2x\\,dx`."""

    def has_one(row: Nodes) -> bool:
        pairs = zip(row, row[1:], strict=False)
        if any(d.kind == "letter" and is_d(d) and x.kind in ("letter", "fence") for d, x in pairs):
            return True
        return any(
            node.parts and not is_quotient_of_differentials(node) and has_one(node.inside) for node in row
        )

    terms = [term for term in split(chain, *SIGNS, *RELATIONS) if term and spell(term) != "0"]
    return len(terms) > 1 and all(map(has_one, terms))
