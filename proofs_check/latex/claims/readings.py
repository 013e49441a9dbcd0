"""The third pass, which reads: one way to read a step against the table, as claims that can be tested."""

import functools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import sympy as sp

from identities import Identity
from identities.claim import related
from proofs_check.latex.claims import expansions, termwise
from proofs_check.latex.claims.antiderivatives import NoAntiderivative, differentiated, indefinite
from proofs_check.latex.claims.domains import Domains, StepDomain, letters_of
from proofs_check.latex.claims.expansions import Pair
from proofs_check.latex.claims.generic import with_generic_functions
from proofs_check.latex.claims.matrices import Shaping, has_matrices
from proofs_check.latex.claims.prose import Tendency
from proofs_check.latex.claims.ranges import numerical_options
from proofs_check.latex.claims.steps import DocumentStep
from proofs_check.latex.claims.unknowns import as_arbitrary, occurrences, with_labels_as_letters
from proofs_check.latex.grammar import defined
from proofs_check.latex.grammar.formal import assume, formal_range
from proofs_check.latex.grammar.notes import Notes
from proofs_check.latex.grammar.reader import Picks, Reader
from proofs_check.latex.grammar.survey import Survey
from proofs_check.latex.layout.nodes import Node, walk
from proofs_check.latex.symbols import ambiguities, printing
from proofs_check.latex.symbols.ambiguities import Choice
from proofs_check.latex.symbols.meanings import Meaning, Standing
from proofs_check.latex.symbols.placeholders import BigO, LastShown, SmallO, Unknown
from proofs_check.latex.symbols.terms import add, collected, fingerprint, mul, negative, parts_of, with_part
from proofs_check.latex.tex.errors import TooLarge, Unreadable
from proofs_check.results.causes import Cause

MOST_PARTS = 6000
"""They are counted no further."""
_EITHER_SIGN = Choice(ambiguities.DOUBLE_SIGN)
_LATEX = {"<=": r"\le", ">=": r"\ge", "~": r"\sim", "~=": r"\approx", "->": r"\to"}
_ORDERS = ("<", "<=", ">", ">=")


@dataclass(frozen=True)
class Solution:
    """What earlier equations make of some unknowns, in the order in which they were solved."""

    values: tuple[tuple[sp.Expr, sp.Expr], ...] = ()
    lines: tuple[int, ...] = ()

    def applied(self, tree: sp.Expr) -> sp.Expr:
        for unknown, value in self.values:
            tree = with_part(collected(tree), unknown, value)
        return tree


@dataclass(frozen=True)
class Way:
    """All that sets one reading of a step apart from another."""

    picks: Picks = field(default_factory=dict)
    taken: tuple[Choice, ...] = ()
    solution: Solution = Solution()


@dataclass
class Reading:
    step: DocumentStep
    way: Way
    cases: list[Pair]
    """The two sides as they are shown: once, or once for each sign of a `\\pm`."""
    tested: list[Pair]
    notes: Notes
    size: int = 0
    """How many factors were read, those of definitions included."""
    work: int = 0
    """That of reading it, in factors."""
    remarks: list[str] = field(default_factory=list)
    differentiated: bool = False
    tendency: Tendency | None = None
    limit_is_stated: bool = False

    @functools.cached_property
    def text(self) -> str:
        return self._shown(printing.plain, self.step.relation, f" {self._conjunction} ")

    @property
    def latex(self) -> str:
        relation = _LATEX.get(self.step.relation, self.step.relation)
        return self._shown(printing.latex, relation, rf" \quad\text{{{self._conjunction}}}\quad ")

    @property
    def _conjunction(self) -> str:
        return "or" if _EITHER_SIGN in self.way.taken else "and"

    def _shown(self, printer: Callable[[sp.Basic], str], relation: str, between: str) -> str:
        return between.join(f"{printer(left)} {relation} {printer(right)}" for left, right in self.cases)

    @functools.cached_property
    def fingerprint(self) -> str:
        """The same for readings that claim the same."""
        return " ".join([*(fingerprint(side) for pair in self.tested for side in pair), *self.remarks])

    @functools.cached_property
    def parts(self) -> int:
        """Of the trees that are tested, in which matrices and formal signs are written out."""
        nodes = parts_of(*(side for pair in self.tested for side in pair))
        return sum(1 for _ in islice(nodes, MOST_PARTS))

    @property
    def is_common(self) -> bool:
        """Wherever it departs from the likelier reading, many authors mean it so."""
        return all(self.notes.choices.get(choice, True) for choice in self.way.taken)

    @property
    def is_inequality(self) -> bool:
        return self.step.relation in _ORDERS

    @functools.cached_property
    def compares_numbers(self) -> bool:
        """It is of no matrices, in no limit, and with no rounding."""
        return not (self.tendency or self.digits_shown or has_matrices(self.cases[0]))

    @property
    def equates_numbers(self) -> bool:
        return self.compares_numbers and not self.is_inequality

    @functools.cached_property
    def sides(self) -> Pair:
        """The first case, collected, with what earlier equations make of it."""
        left, right = (
            collected(self.way.solution.applied(side))
            for side in (self.tested if self.differentiated else self.cases)[0]
        )
        return left, right

    @functools.cached_property
    def lonely(self) -> set[str]:
        """The letters and unknowns that stand only once. In an identity they would have to cancel alone."""
        sides = self.sides if self.way.solution.values or self.differentiated else self.cases[0]
        return {name for name, count in occurrences(sides).items() if count == 1}

    @functools.cached_property
    def one_sided(self) -> set[str]:
        """The letters and unknowns that stand on one side only."""
        left, right = (occurrences([side]).keys() for side in self.sides)
        return left ^ right

    @functools.cached_property
    def stray_unknowns(self) -> set[str]:
        """Unknown functions and sequences that stand on one side only, opposite more than a number."""
        if self.differentiated or any(side.is_Number for side in self.sides):
            return set()
        return {part.label for side in self.sides for part in side.atoms(Unknown)} & self.one_sided

    @functools.cached_property
    def rests_on_signs(self) -> bool:
        """One side alone takes the modulus of letters whose signs are a guess."""
        moduli = [side.atoms(sp.Abs) for side in self.sides]
        inside = {x.name for part in moduli[0] | moduli[1] for x in letters_of(part)}
        return not all(moduli) and bool(inside & next(self.domains()).open_letters)

    @functools.cached_property
    def has_unknowns(self) -> bool:
        """It speaks of a function, a sequence or a matrix that was taken to be arbitrary."""
        return any(
            side.has(Unknown, sp.MatrixSymbol) for pair in self.tested for side in map(collected, pair)
        )

    @property
    def earlier_meanings(self) -> list[Meaning]:
        """Those that it takes for the name that the step would define."""
        own = {meaning.key for meaning in self.step.defines}
        return [meaning for meaning in self.notes.meanings if meaning.key in own and meaning.line]

    @property
    def far_meanings(self) -> list[Meaning]:
        """Those that it takes from another section, where a mere `=` gave them."""
        section = self.step.scope.place.section
        return [
            m for m in self.notes.meanings if m.standing is Standing.IMPLIED and m.place.section != section
        ]

    def domains(self) -> Iterator[StepDomain]:
        sides = [side for pair in self.tested for side in pair]
        values = {x: value for x, value in self.way.solution.values if x.is_Symbol}
        unsigned: set[sp.Symbol] = set()
        if self.is_inequality:  # with positive letters, `a b > 0` and `|a + b| >= |a| + |b|` would hold
            unsigned = letters_of(
                *(part for side in self.sides for part in side.atoms(sp.Abs) if part.args[0].is_Symbol)
            )
            if self.lonely or sp.S.Zero in self.sides:
                unsigned = {x for x in letters_of(*sides) if x not in self.notes.counts | self.notes.integers}
        ranges = self.step.ranges
        if self.notes.formal.in_range:
            ranges = replace(ranges, stated=[formal_range(self.notes.formal.in_range), *ranges.stated])
        return iter(Domains(sides, ranges, self.notes, values, unsigned))

    def claims(self, name: str, domain: StepDomain) -> list[Identity]:
        where = [domain.typed(test) for test in domain.tests]
        try:
            return [self._claim(name, pair, domain, where) for pair in self.tested]
        except ValueError as error:
            raise Unreadable(str(error).removeprefix(f"{name}: ")) from None

    @property
    def _only_rearranges(self) -> bool:
        """It equates formal signs, or derivatives of functions that the user has not declared."""
        guessed = "function" not in self.step.scope.kinds.values()
        derives = guessed and any(side.has(sp.Derivative) for side in self.sides)
        return not (self.is_inequality or self.tendency) and (derives or bool(self.notes.formal.remarks))

    def _claim(self, name: str, pair: Pair, domain: StepDomain, where: list[sp.Basic]) -> Identity:
        sides = [domain.typed(side) for side in pair]
        if self._only_rearranges:
            sides = with_generic_functions(sides)
        left, right, *where = as_arbitrary([*sides, *where])
        if self.tendency and (left.has(BigO) or right.has(BigO)):
            x = domain.symbols[sp.Symbol(self.tendency.letter)]
            target = domain.typed(self.tendency.target)
            left, right = (expansions.with_orders(side, x, target) for side in (left, right))
            where = [test for test in where if not test.has(x)]
        options: dict[str, Any] = numerical_options(sp.Tuple(left, right), where)
        if shown := self.digits_shown:
            options |= {"decimal": True, "digits": shown}
        relation = self.step.relation if self.is_inequality else "="
        return related(name, left, relation, right, where=where, **options)

    @property
    def computes_with_decimals(self) -> bool:
        """A decimal stands within a formula, so that its rounding spreads."""
        return len(self.notes.decimals) > bool(self.digits_shown)

    @property
    def digits_shown(self) -> int | None:
        """Of a side that is one decimal, which may have been rounded."""
        if self.is_inequality or not self.notes.decimals:
            return None
        return min(filter(None, (_digits(side, self.notes.decimals) for side in self.cases[0])), default=None)


def _digits(side: sp.Expr, decimals: dict[sp.Expr, int]) -> int | None:
    """`0.25`, `-0.25` or `2.5 \\times 10^{-1}`."""
    factors = [factor for factor in (side.args if side.is_Mul else [side]) if factor != -1]
    scaled = all(factor.is_Pow and factor.base == 10 for factor in factors[1:])
    if factors and factors[0].is_Mul:
        return _digits(factors[0], decimals) if scaled else None
    return decimals.get(abs(factors[0])) if factors and scaled and factors[0].is_Rational else None


def read(step: DocumentStep, way: Way = Way(), survey: Survey | None = None) -> Reading:  # noqa: B008
    try:
        return _read(step, way, survey)
    except NoAntiderivative:
        if ambiguities.OPEN_INTEGRALS in way.taken:
            raise
        return _read(step, replace(way, taken=(*way.taken, ambiguities.OPEN_INTEGRALS)), survey)


def _read(step: DocumentStep, way: Way, survey: Survey | None) -> Reading:
    arrow = expansions.place_of_arrow(step) if step.relation == "->" else None
    reader = Reader(step.scope, survey or step.chain, way.taken, way.picks)
    trees = list(_sides(reader, step))
    if reader.notes.signs:
        reader.lower_sign = True
        trees += _sides(reader, step)
    trees = with_labels_as_letters(trees)
    cases = list(zip(trees[::2], trees[1::2], strict=True))
    valued = [way.solution.applied(expansions.with_first_terms_as_limits(reader, tree)) for tree in trees]
    tested = list(zip(valued[::2], valued[1::2], strict=True))
    reading = Reading(step, way, cases, tested, reader.notes, reader.work, reader.work + reader.searched)
    for tree in trees:
        collected(tree)  # refuses what is too large
    _refuse_differentials(reading)
    if ambiguities.TERM_BY_TERM in way.taken:
        reading.tested = [(termwise.by_terms(left), termwise.by_terms(right)) for left, right in tested]
        reader.notes.formal.letters |= termwise.bound_letters(reading.sides)
        assume(reader, termwise.REMARK)
    reading.remarks += (formal := reader.notes.formal).remarks
    if reading.is_inequality and formal.sides and (formal.explicit or len(formal.sides) < 2):
        raise Unreadable("it is a bound that depends on a range which is not stated", Cause.GIVEN)
    if reader.notes.signs and _may_offer_two_values(step) and reader.takes_second(ambiguities.DOUBLE_SIGN):
        (left, upper), (_, lower) = tested
        # (left - upper)(left - lower) = 0, with a term on each side
        reading.tested = [(mul(left, add(upper, lower, negative(left))), mul(upper, lower))]
    if arrow:
        _take_limit(reading, *arrow)
    elif expansions.is_expansion(cases[0], step.relation):
        _expand(reader, reading)
    elif step.relation in ("~", "~=") and not reading.digits_shown:
        raise Unreadable("it does not say how near the sides are", Cause.UNCHECKED_RELATION)
    if has_matrices(trees):
        if any(map(indefinite, trees)):
            raise NoAntiderivative("`\\int` has no limits, and stands with vectors or matrices")
        shaping = Shaping(trees)
        reading.tested = [shaping.pair(*pair) for pair in reading.tested]
        if any(side.has(sp.MatrixSymbol) for side in reading.tested[0]):
            reading.remarks.append(f"vectors and matrices were given the size {shaping.size}")
    elif by := differentiated(reading.cases, reading.tested, step, reader.survey):
        (reading.tested, variable), reading.differentiated = by, True
        reading.remarks.append(f"both sides were differentiated by {variable}")
    if way.picks and reading.parts >= MOST_PARTS:
        raise TooLarge("guessed definitions make it too large")
    return reading


def _sides(reader: Reader, step: DocumentStep) -> Iterator[sp.Expr]:
    for reader.side, nodes in enumerate((step.left, step.right)):
        yield reader.expression(nodes)


def _refuse_differentials(reading: Reading) -> None:
    """`c + dk` is a sum, but `du = 2x dx` has a `d` in every term."""
    d = sp.Symbol("d")
    sides = map(collected, reading.cases[0])
    if reading.notes.differential and any(side.has(d) and side.xreplace({d: 0}) == 0 for side in sides):
        raise Unreadable(
            f"{reading.notes.differential} is a differential that belongs to no integral or derivative"
        )


def _take_limit(reading: Reading, tendency: Tendency, is_stated: bool) -> None:
    if any(side.has(*expansions.REMAINDERS) for side in reading.cases[0]):
        raise Unreadable("it has both `\\to` and a remainder", Cause.UNCHECKED_RELATION)
    reading.tendency, reading.limit_is_stated = tendency, is_stated
    reading.remarks.append(f"it was taken as {tendency.letter} -> {tendency.target}")
    reading.tested = [(expansions.limit_of(left, tendency), right) for left, right in reading.tested]


def _expand(reader: Reader, reading: Reading) -> None:
    step = reading.step
    if reading.is_inequality:
        raise Unreadable(
            "a remainder has no sign, so it can stand only in an equation", Cause.UNCHECKED_RELATION
        )
    tendency, reading.limit_is_stated = expansions.place_of(reader, reading.cases[0], step)
    reading.tendency = tendency
    reading.remarks.append(f"it was taken as {tendency.letter} -> {tendency.target}")
    sides = sp.Tuple(*reading.cases[0])
    if sides.has(SmallO, LastShown) or not sides.has(BigO):
        reading.tested = [
            expansions.as_limit(reader, pair, step.relation, tendency) for pair in reading.tested
        ]


def _may_offer_two_values(step: DocumentStep) -> bool:
    """`x = \\pm a` or `x = \\frac{-b \\pm d}{2}`: a double sign on the right alone, and not deep in it."""

    def has_double_sign(nodes: Iterable[Node]) -> bool:
        return any(node.is_symbol("\\pm", "\\mp") for node in nodes)

    outermost = (step.right, *step.right[0].parts[:1])
    return (
        step.relation == "=" and not has_double_sign(walk(step.left)) and any(map(has_double_sign, outermost))
    )


def read_definition(step: DocumentStep) -> Reading:
    """With the side that stands beside the name as its body."""
    beside = (tuple(step.left), tuple(step.right))
    meaning: Meaning = next((each for each in step.defines if each.body in beside), step.defines[0])
    reader = Reader(step.scope, meaning.body, picks={})
    parameters = {name: sp.Symbol(name) for name in meaning.parameters if name and "(" not in name}
    with reader.binding(parameters):
        if meaning.recurrent or len(parameters) < sum(map(bool, meaning.parameters)):
            pair = reader.expression(step.left), reader.expression(step.right)
        else:
            body = reader.expression(meaning.body)
            pair = defined.shown_as(meaning, parameters, body), body
    left, right = with_labels_as_letters(pair)
    return Reading(replace(step, relation="="), Way(), [(left, right)], [], reader.notes)
