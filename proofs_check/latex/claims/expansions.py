"""Steps that speak of a limit: O-terms, `\\to`, `\\sim`, `\\approx`, and series broken off with dots."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from proofs_check.latex.claims.prose import Tendency
from proofs_check.latex.claims.steps import DocumentStep
from proofs_check.latex.claims.unknowns import stem
from proofs_check.latex.grammar.reader import Reader
from proofs_check.latex.layout.nodes import letters, lone_letter
from proofs_check.latex.symbols import ambiguities
from proofs_check.latex.symbols.meanings import INDEX_LETTERS
from proofs_check.latex.symbols.placeholders import BigO, LastShown, SmallO
from proofs_check.latex.symbols.terms import (
    add,
    collected,
    mul,
    negative,
    over,
    parts_of,
    replaced,
    rewritten,
    unevaluated,
)
from proofs_check.latex.tex.errors import Unreadable
from proofs_check.results.causes import Cause
from proofs_check.sampling.bounds import INEQUALITIES

Pair = tuple[sp.Expr, sp.Expr]
REMAINDERS = (BigO, SmallO, LastShown)
_USUAL_VARIABLES = ("epsilon", "varepsilon", "h", "x", "z", "t", "n", "N")
_MOST_VARIABLES = 3


def place_of(reader: Reader, pair: Pair, step: DocumentStep) -> tuple[Tendency, bool]:
    """Where the step is meant, and whether the text says so."""
    sides = sp.Tuple(*map(collected, pair))
    remainders = [part.args[0] for part in sides.atoms(*REMAINDERS)]
    in_remainders = sp.Tuple(*remainders).free_symbols
    names = {x.name for x in in_remainders or sides.free_symbols}
    if stated := next((tendency for tendency in step.tendencies if tendency.letter in names), None):
        return stated, True
    guesses = list(_guesses(sorted(names, key=_rank)[:_MOST_VARIABLES], remainders, pair))
    orders = (test for test in step.ranges.declared.tests if isinstance(test, INEQUALITIES))
    bounded = {str(test.lts) for test in orders if test.gts.is_number}
    guesses = [guess for guess in guesses if not (guess.target is sp.oo and guess.letter in bounded)]
    if not guesses:
        raise Unreadable("it does not say what tends to what", Cause.UNCHECKED_RELATION)
    for other in guesses[1:]:
        if reader.takes_second(ambiguities.EXPANSION_PLACE, other.letter, str(other.target)):
            return other, False
    return guesses[0], False


def _rank(name: str) -> tuple[int, str]:
    return (_USUAL_VARIABLES.index(name) if name in _USUAL_VARIABLES else len(_USUAL_VARIABLES)), name


def _guesses(names: list[str], remainders: list[sp.Expr], pair: Pair) -> Iterator[Tendency]:
    """A remainder is written for the place where it is small. An index grows.

    Remainders that are small at different places give no guess: at either, one would swallow any slip.
    """
    for name in names:
        x = sp.Symbol(name)
        if remainders:
            places = {_where_small(_relative(each, pair, x), x) for each in remainders} - {None}
            index = stem(name) in INDEX_LETTERS
            if index and places:
                places = set() if pair[1].has(LastShown) and len(names) > 1 else {sp.oo}
            if len(places) == 1:
                yield Tendency(name, places.pop())
        elif stem(name) in INDEX_LETTERS:
            yield Tendency(name, sp.oo)
        else:
            yield from (Tendency(name, target) for target in (sp.S.Zero, sp.oo))


def _relative(remainder: sp.Expr, pair: Pair, x: sp.Symbol) -> sp.Expr:
    """The last term shown over the one before it, or the O-term itself."""
    for part in parts_of(*pair):
        if part.is_Add and len(part.args) > 1 and isinstance(part.args[-1], LastShown):
            return collected(over(part.args[-1].args[0], part.args[-2]))
    return remainder


def _where_small(size: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    for factor in sp.Mul.make_args(size):
        base, exponent = factor.as_base_exp()
        base = base.args[0] if isinstance(base, sp.Abs) else base
        if base.has(x) and not exponent.has(x) and base.is_polynomial(x):
            shift, rest = base.as_independent(x, as_Add=True)
            if exponent.could_extract_minus_sign():
                return sp.oo
            return -shift / (rest / x) if (rest / x).is_number else sp.S.Zero
    return sp.oo if size.has(sp.log, sp.exp) and size.has(x) else None


def is_expansion(pair: Pair, relation: str) -> bool:
    if any(side.has(*REMAINDERS) for side in pair):
        return True
    return relation in ("~", "~=") and any(side.free_symbols for side in pair)


def as_limit(reader: Reader, pair: Pair, relation: str, tendency: Tendency) -> Pair:
    """`limit = 1`, which says that the sides differ by less than the last term that they show.

    The arctangent keeps the limit finite where they differ by far more, as in `e^x = 2 + x + \\dots`.
    """
    marked = any(side.has(SmallO, LastShown) for side in pair)
    if not marked:
        pair = (pair[0], _with_last_term_marked(reader, pair[1], relation))

    def valued(side: sp.Expr, shown: int, small: int) -> sp.Expr:
        weights = {LastShown: shown, SmallO: small}
        return rewritten(
            side, lambda part: mul(weights[part.func], *part.args) if part.func in weights else part
        )

    left, right = (valued(side, 1, 0) for side in pair)
    sizes = [
        add(valued(side, 1, 1), negative(valued(side, 0, 0))) for side in pair if side.has(SmallO, LastShown)
    ]
    size = sizes[0] if len(sizes) == 1 else add(*(unevaluated(sp.Abs, each) for each in sizes))
    ratio = add(1, unevaluated(sp.atan, over(add(left, negative(right)), size)))
    if ratio.has(BigO):
        raise Unreadable("it mixes an O-term with another kind of remainder")
    return limit_of(ratio, tendency), sp.S.One


def place_of_arrow(step: DocumentStep) -> tuple[Tendency, bool]:
    """The limit of `A \\to B`, and whether the text gives it. Its letter is in A alone. An index grows."""
    gone = (
        letters(step.left) - letters(step.right) if not lone_letter(step.left) or step.left[0].sub else set()
    )
    if stated := next((each for each in step.tendencies if stem(each.letter) in gone), None):
        return stated, True
    if len(indices := gone & INDEX_LETTERS - {"i"}) == 1:
        return Tendency(indices.pop(), sp.oo), False
    raise Unreadable("the relation `\\to` is not checked, since no limit is given", Cause.UNCHECKED_RELATION)


def limit_of(tree: sp.Expr, tendency: Tendency) -> sp.Expr:
    index = stem(tendency.letter) in INDEX_LETTERS and tendency.target is sp.oo
    t = (
        sp.Dummy(tendency.letter, integer=True, positive=True)
        if index
        else sp.Dummy(tendency.letter, real=True)
    )
    side = sp.Symbol("-" if tendency.target is sp.oo else "+")
    return unevaluated(sp.Limit, replaced(tree, {sp.Symbol(tendency.letter): t}), t, tendency.target, side)


def _with_last_term_marked(reader: Reader, side: sp.Expr, relation: str) -> sp.Expr:
    """`x - x^3/6` and `f (1 + 1/n)` claim their last term too. `\\sim` need not, and `\\approx` hardly
    ever.
    """
    factors = list(side.args) if side.is_Mul else [side]
    last = factors[-1]
    if not last.is_Add or reader.takes_second(ambiguities.LEADING_ORDER, common=relation == "~"):
        return unevaluated(LastShown, side)
    return mul(*factors[:-1], add(*last.args[:-1], unevaluated(LastShown, last.args[-1])))


def with_first_terms_as_limits(reader: Reader, tree: sp.Expr) -> sp.Expr:
    """`\\sum_{j=0} x^j / (j \\Gamma(j))` divides by zero, unless its first term is meant as a limit."""

    def mended(part: Any) -> Any:
        if not isinstance(part, sp.Sum) or len(part.args) != 2 or part.args[1][1] != 0:
            return part
        term, (index, _, top) = part.args
        divides = any(
            power.base == index and power.exp.is_negative for power in collected(term).atoms(sp.Pow)
        )
        if not divides or not reader.takes_second(ambiguities.TERM_AS_LIMIT):
            return part
        t = sp.Dummy(index.name, real=True)
        first = unevaluated(sp.Limit, replaced(term, {index: t}), t, 0, sp.Symbol("+"))
        return add(first, unevaluated(sp.Sum, term, (index, 1, top)))

    return rewritten(tree, mended) if "\\sum" in reader.company else tree


def with_orders(tree: sp.Basic, x: sp.Symbol, target: sp.Expr) -> Any:
    """A collected tree with SymPy's own O-terms."""
    place = sp.Tuple(x, target)
    return rewritten(tree, lambda part: _order(part.args[0], place) if isinstance(part, BigO) else part)


def _order(size: sp.Expr, place: sp.Tuple) -> sp.Expr:
    return sp.Expr.__new__(sp.Order, size, place)
