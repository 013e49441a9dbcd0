"""The domains of a step: what was declared of its letters, what the text says, and guesses for the rest."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

import sympy as sp

from identities.notation import Named
from proofs_check.latex.claims.steps import Ranges
from proofs_check.latex.claims.unknowns import index_letters, stem
from proofs_check.latex.grammar.conditions import Facts
from proofs_check.latex.grammar.notes import Notes
from proofs_check.latex.symbols.meanings import INDEX_LETTERS
from proofs_check.latex.symbols.placeholders import Unknown
from proofs_check.latex.symbols.printing import plain
from proofs_check.latex.symbols.terms import collected, free_in, parts_of, replaced, unevaluated
from proofs_check.results.wording import condition_text
from proofs_check.sampling.bounds import INEQUALITIES

_COUNTING = frozenset("pqrdKLRh")
"""Letters that are integers if they stand where one usually does."""
_ARGUMENTS = frozenset("xyzwqtruv") | {"p", "rho", "theta", "epsilon", "varepsilon"}

Interval = tuple[sp.Rational | int, sp.Rational | int | None]
_POSITIVE, _UNIT, _LARGE, _SMALL = (0, None), (0, 1), (1, None), (0, sp.Rational(1, 8))


class Basis(Enum):
    """What speaks for a domain."""

    FIRST = auto()
    """It is what a reader would think of first."""
    GRANTED = auto()
    """The text gives it further off, or an author takes it for granted. A step may pass on it."""
    NARROWER = auto()
    """Nothing. A step passes on it only if it has no value on the rest of the first."""


@dataclass(frozen=True)
class _Guess:
    least_integer: int = 0
    arguments: Interval = _POSITIVE
    """The range of letters like x."""
    parameters: Interval = _POSITIVE
    """The range of other real letters."""
    counts_are_integers: bool = False
    is_real: bool = False
    """No root or logarithm is taken of a negative number, and no sum runs backwards."""

    def tests(self, x: sp.Symbol, kind: str) -> list[sp.Basic]:
        if kind == "integer":
            return [unevaluated(sp.Ge, x, self.least_integer)]
        if kind != "real":
            return []
        low, high = self.arguments if stem(x.name) in _ARGUMENTS else self.parameters
        return [unevaluated(sp.Gt, x, low), *([] if high is None else [unevaluated(sp.Lt, x, high)])]


_GRANTED = (_Guess(), _Guess(counts_are_integers=True), _Guess(counts_are_integers=True, is_real=True))
_NARROWER = (
    _Guess(1),
    _Guess(2),
    _Guess(1, _UNIT),
    _Guess(2, _UNIT, _UNIT),
    _Guess(2, _LARGE, _LARGE),
    _Guess(2, _SMALL, _SMALL),
)


@dataclass(frozen=True)
class StepDomain:
    symbols: dict[sp.Symbol, sp.Symbol]
    """From each plain symbol to the one with its assumptions."""
    tests: tuple[sp.Basic, ...]
    declared: tuple[str, ...]
    guessed: tuple[str, ...]
    """Both as `--assume` takes them. What the prose says is a guess too."""
    untyped: tuple[str, ...]
    """Letters such as n, which were given bounds but not called integers."""
    open_letters: frozenset[str]
    """Those of which neither a declaration nor the sentence says anything."""
    basis: Basis = Basis.FIRST

    def typed(self, tree: sp.Basic) -> sp.Basic:
        return collected(replaced(tree, self.symbols))

    def __str__(self) -> str:
        parts = list(self.declared)
        if self.guessed:
            parts.append("guessed: " + "; ".join(self.guessed))
        return "; ".join(parts)


def letters_of(*trees: sp.Basic) -> set[sp.Symbol]:
    return {x for tree in trees for x in free_in(tree) if type(x) is sp.Symbol}


class Domains:
    """Those of one reading. `unsigned` letters get no guess of their sign; `values` are of solved letters."""

    def __init__(
        self,
        sides: list[sp.Expr],
        ranges: Ranges,
        notes: Notes,
        values: dict[sp.Symbol, sp.Expr],
        unsigned: set[sp.Symbol],
    ) -> None:
        self.sides, self.ranges, self.notes = [collected(side) for side in sides], ranges, notes
        named = (name.value for name in notes.names.values() if isinstance(name.value, Named))
        self.values = {sp.Symbol(value.args[0].name): value for value in named} | values
        self.solved = list(values.values())
        self.declared = _relevant(self._with_values(ranges.declared.tests), letters_of(*self.sides))
        self.free = letters_of(*self.sides, *self.declared)
        self.integers = notes.integers | index_letters(self.sides)
        rows = [collected(test) for table in notes.branches for test in table]
        self.lists_cases = any(isinstance(side, sp.Piecewise) for side in sides)
        self.unsigned = unsigned | {x for x in self.free if _reaches_zero(x, rows)}
        self.complexes = notes.complexes | {x for row in rows for x in letters_of(*row.atoms(sp.im, sp.arg))}

    def __iter__(self) -> Iterator[StepDomain]:
        """The first, then those that are granted, then narrower ones."""
        stated, told = self.ranges.stated, self.ranges.told_of(self._names)
        plans = [(stated, _Guess(), Basis.FIRST), (stated[::-1], _Guess(), Basis.GRANTED)]
        plans += [([*stated, *told], guess, Basis.GRANTED) for guess in _GRANTED]
        plans += [(stated, _GRANTED[-1], Basis.GRANTED)]
        plans += [(stated, guess, Basis.NARROWER) for guess in _NARROWER]
        plans += [
            ([*stated, *told], replace(_GRANTED[-1], least_integer=2), Basis.NARROWER),
            ([], _Guess(), Basis.NARROWER),
        ]
        seen = set()
        for prose, guess, basis in plans:
            domain = self._domain(self._taken(prose), guess, basis)
            if domain.guessed not in seen:
                seen.add(domain.guessed)
                yield domain

    @property
    def _names(self) -> set[str]:
        return {x.name for x in (*self.free, *self.values)}

    def _with_values(self, tests: list[sp.Basic]) -> list[sp.Basic]:
        return [replaced(test, self.values) for test in tests] if self.values else tests

    def _taken(self, prose: list[Facts]) -> Facts:
        """Of two ranges of the same letters, the one that comes first. A declaration overrules both."""
        taken, declared = Facts(), self.ranges.declared.letters
        subjects: set[frozenset[sp.Symbol]] = set()
        for facts in prose:
            if self._names.isdisjoint(facts.letters):
                continue
            taken.kinds = facts.kinds | taken.kinds
            fresh = set()
            for test, valued in zip(facts.tests, self._with_values(facts.tests), strict=True):
                subject = frozenset(letters_of(test))
                known = subject in subjects or all(x.name in declared for x in subject)
                if not known and not valued.has(Unknown) and set() < letters_of(valued) <= self.free:
                    taken.tests.append(valued)
                    fresh |= set() if isinstance(test, sp.Ne) else {subject}
            subjects |= fresh
        return taken

    def _domain(self, prose: Facts, guess: _Guess, basis: Basis) -> StepDomain:
        facts, ordered = self.ranges.declared, sorted(self.free, key=lambda x: x.name)
        undeclared = [x for x in ordered if x.name not in facts.letters]
        tests = [*self.declared, *prose.tests]
        kinds = {
            x: facts.kinds.get(x.name)
            or prose.kinds.get(x.name)
            or self._likely_kind(x, x in undeclared, tests, guess)
            for x in ordered
        }
        signless = [x for x in undeclared if x not in self.unsigned and not _has_own_range(x, prose)]
        guesses = [*prose.tests, *(test for x in signless for test in guess.tests(x, kinds[x]))]
        guesses += _natural(self.sides, set(undeclared), self.free)
        if guess.is_real and not self.lists_cases:  # to keep one row real may rule out another
            guesses += _keeping_real(self.sides, set(undeclared), self.free)
            guesses += [
                unevaluated(sp.Gt, value, 0)
                for value in self.solved
                if set() < letters_of(value) <= self.free
            ]
        guesses = [test for test in dict.fromkeys(guesses) if not test.has(Unknown)]
        counted = [x for x in self.notes.counts if guess.counts_are_integers and kinds.get(x) == "integer"]
        from_prose = [
            x
            for x in ordered
            if x in undeclared or (x.name not in facts.kinds and (x.name in prose.kinds or x in counted))
        ]
        shown = {x: kinds[x] for x in from_prose if kinds[x] != "real" or x not in signless}
        untyped = [x for x in ordered if kinds[x] == "real" and x.name not in facts.kinds | prose.kinds]
        return StepDomain(
            {x: _symbol(x, kinds[x], [*self.declared, *guesses]) for x in ordered},
            (*self.declared, *guesses),
            (*_kinds({x: kinds[x] for x in ordered if x not in from_prose}), *map(_spoken, self.declared)),
            (*_kinds(shown), *map(_spoken, guesses)),
            tuple(
                x.name
                for x in untyped
                if (stem(x.name) in INDEX_LETTERS or x in self.notes.counts) and _admits_an_integer(x, tests)
            ),
            frozenset(x.name for x in undeclared) - prose.letters,
            basis,
        )

    def _likely_kind(self, x: sp.Symbol, undeclared: bool, tests: list[sp.Basic], guess: _Guess) -> str:
        """The kind of a letter that was given none."""
        letter, counts = stem(x.name), x in self.notes.counts
        if x in self.integers:
            return "integer"
        if letter in INDEX_LETTERS and (undeclared or counts) and _admits_an_integer(x, tests):
            is_quantity = guess.is_real and not counts
            return "real" if is_quantity else "integer"
        if (
            counts
            and ((undeclared and letter in _COUNTING) or guess.counts_are_integers)
            and _admits_an_integer(x, tests)
        ):
            return "integer"
        in_parts = any(x in free_in(part) for test in tests for part in test.atoms(sp.re, sp.im, sp.arg))
        compared = any(isinstance(test, INEQUALITIES) and x in test.args for test in tests)
        return "complex" if (in_parts or x in self.complexes) and not compared else "real"


def _spoken(test: sp.Basic) -> str:
    return condition_text(test, plain)


def _relevant(tests: list[sp.Basic], free: set[sp.Symbol]) -> list[sp.Basic]:
    """The conditions that bear on `free`, directly or through other letters."""
    while True:
        bearing = [test for test in dict.fromkeys(tests) if free_in(test) & free]
        reached = free | letters_of(*bearing)
        if reached == free:
            return bearing
        free = reached


def _ends(x: sp.Symbol, tests: Iterable[sp.Basic]) -> tuple[list[sp.Basic], list[sp.Basic]]:
    """The tests that put a number below x, and those that put one above it."""
    orders = [test for test in tests if isinstance(test, INEQUALITIES) and x in test.args]
    return (
        [test for test in orders if collected(test.lts).is_number],
        [test for test in orders if collected(test.gts).is_number],
    )


def _has_own_range(x: sp.Symbol, prose: Facts) -> bool:
    """The text says where x begins, so that it need not be positive."""
    below, above = _ends(x, prose.tests)
    by_size = any(part.args[0] == x for test in prose.tests for part in test.atoms(sp.Abs))
    anywhere = prose.kinds.get(x.name) in ("real", "complex") and not any(test.has(x) for test in prose.tests)
    return bool(below) or by_size or anywhere or any(collected(test.gts).is_nonpositive for test in above)


def _reaches_zero(x: sp.Symbol, rows: list[sp.Basic]) -> bool:
    """A row of `cases` is for x <= 0."""
    _, above = _ends(x, [part for row in rows for part in row.atoms(*INEQUALITIES)])
    at_zero = any(set(part.args) == {x, sp.S.Zero} for row in rows for part in row.atoms(sp.Eq))
    is_index = stem(x.name) in INDEX_LETTERS
    return (at_zero and not is_index) or any(test.gts.is_nonpositive for test in above)


def _admits_an_integer(x: sp.Symbol, tests: list[sp.Basic]) -> bool:
    below, above = _ends(x, [test for test in tests if isinstance(test, sp.Gt | sp.Lt)])
    ends = [(collected(low.lts), collected(high.gts)) for low in below for high in above]
    return all(sp.floor(low) + 1 < high for low, high in ends if low.is_real and high.is_real)


def _kinds(kinds: dict[sp.Symbol, str]) -> list[str]:
    return [
        f"{', '.join(x.name for x in kinds if kinds[x] == kind)} {kind}"
        for kind in dict.fromkeys(kinds.values())
    ]


def _symbol(x: sp.Symbol, kind: str, tests: list[sp.Basic]) -> sp.Symbol:
    if kind != "real":
        return sp.Symbol(x.name, integer=True) if kind == "integer" else x
    below, _ = _ends(x, [test for test in tests if isinstance(test, sp.Gt | sp.Lt)])
    positive = any(collected(test.lts).is_nonnegative for test in below)
    return sp.Symbol(x.name, positive=True) if positive else sp.Symbol(x.name, real=True)


def _may_be_negative(value: sp.Expr, guessed: set[sp.Symbol], free: set[sp.Symbol]) -> bool:
    """It subtracts, and holds nothing but free letters, of which one has a guessed range."""
    if not free_in(value) & guessed or not free_in(value) <= free:
        return False
    plain_enough = all(not part.is_Function or part.func in (sp.sin, sp.cos) for part in parts_of(value))
    subtracts = any(
        number < 0
        for part in value.atoms(sp.Add)
        for number in (term.as_coeff_Mul()[0] for term in part.args)
    )
    return (
        plain_enough
        and not value.has(sp.Sum, sp.Integral, sp.Product)
        and (subtracts or value.has(sp.sin, sp.cos))
    )


def _natural(sides: list[sp.Expr], guessed: set[sp.Symbol], free: set[sp.Symbol]) -> list[sp.Basic]:
    """What any author takes for granted: no factorial of a negative number, no division by zero."""
    tests = []
    for part in parts_of(*sides):
        divides = part.is_Pow and part.exp.is_Number and part.exp < 0 and part.base.is_Add
        if divides or part.func is sp.factorial:
            value = part.args[0]
            linear = all(
                term.as_coeff_Mul()[1].is_Symbol or term.is_Rational for term in sp.Add.make_args(value)
            )
            if linear and _may_be_negative(value, guessed, free):
                tests.append(unevaluated(sp.Ne if divides else sp.Ge, value, 0))
    return tests


def _keeping_real(sides: list[sp.Expr], guessed: set[sp.Symbol], free: set[sp.Symbol]) -> list[sp.Basic]:
    tests = []
    for part in parts_of(*sides):
        if part.func is sp.log or (part.is_Pow and part.exp.is_Rational and not part.exp.is_Integer):
            margins, order = [part.args[0]], sp.Gt
        elif part.func in (sp.asin, sp.acos):
            margins, order = [1 - part.args[0] ** 2], sp.Gt
        elif isinstance(part, sp.Sum | sp.Product):
            margins, order = [high - low for _, low, high in part.args[1:]], sp.Ge
        else:
            continue
        finite = [margin for margin in margins if not margin.has(sp.oo, -sp.oo, sp.I)]
        tests += [
            unevaluated(order, margin, 0) for margin in finite if _may_be_negative(margin, guessed, free)
        ]
    return tests
