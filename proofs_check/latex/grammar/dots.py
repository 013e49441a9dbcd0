"""`1 + 2 + \\cdots + n` and `a (a+1) \\cdots (a+n-1)`: finds the general term that fits what is shown."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import sympy as sp

from proofs_check.latex.symbols import ambiguities
from proofs_check.latex.symbols.placeholders import LastShown
from proofs_check.latex.symbols.printing import plain
from proofs_check.latex.symbols.terms import (
    add,
    collected,
    fingerprint,
    mul,
    negative,
    replaced,
    rewritten,
    unevaluated,
)
from proofs_check.latex.tex.errors import Unreadable

if TYPE_CHECKING:
    from proofs_check.latex.grammar.reader import Reader

_SHOWN = 8
"""How many terms before the dots are compared."""
_TO_INFER = 3
"""Two terms always fit some pattern, so a third has to confirm it."""
_EVIDENT = 4
"""So many terms leave no doubt, even where no last term is shown."""
_SMALL = 50
"""Factorials and binomials of numbers below this are computed when terms are compared."""
_WORK = 200
"""Finding a pattern takes as long as reading so many factors. It is paid for once in a step."""
_BLOCKS = (2, 3)
"""So many items together may make one term of a pattern."""
_GEOMETRIC = 0
_GROWTHS = (1, 2, 3, 4, _GEOMETRIC)
"""An integer in a term may grow as one of these powers of its index, or geometrically."""


@dataclass(frozen=True)
class _Pattern:
    term: sp.Expr
    first: int
    last: sp.Expr
    matched: int
    """How many of the terms before the dots it covers."""
    written: bool
    """The general term stands in the formula, and was not inferred."""


def filled(reader: "Reader", items: list[sp.Expr | None], kind: Any) -> list[sp.Expr]:
    """`items`, in which None stands for dots, with each run that has dots as a Sum or a Product.

    An endless series whose general term is not evident is left as its printed terms.
    """
    done: list[sp.Expr] = []
    rest = list(items)
    while rest:
        if (item := rest.pop(0)) is not None:
            done.append(item)
            continue
        shown = " ".join(fingerprint(term) for term in (*done, *rest[:1]) if term is not None)
        if shown not in reader.dotted:
            reader.dotted.add(shown)
            reader.searched += _WORK
        _gather_blocks(done, rest, mul if kind is sp.Product else add)
        last = rest.pop(0) if rest else None
        index, patterns = _patterns(tuple(done[-_SHOWN:]), last)
        best = max(patterns, key=lambda pattern: (pattern.matched, pattern.written), default=None)
        needed = _TO_INFER if last is None else min(_TO_INFER - 1, len(done))  # a last term confirms too
        fits = best is not None and best.matched >= needed
        if kind is sp.Sum and last is None and not rest and len(done) > 1 and done[-1].free_symbols:
            evident = fits and best is not None and best.matched >= max(_EVIDENT, len(done) - 1)
            if not fits or reader.takes_second(ambiguities.PRINTED_TERMS, likelier=not evident):
                return [*done[:-1], unevaluated(LastShown, done[-1])]
        if best is None or not fits:
            raise Unreadable("`\\dots` continues no pattern that is recognised")
        length = best.last - best.first
        rival = next((p for p in patterns if p.matched == best.matched and p.last - p.first != length), None)
        if rival and reader.takes_second(ambiguities.GENERAL_TERM, plain(rival.term)):
            best = rival
        end = best.last
        while rest and rest[0] is not None and _same(_at(best.term, index, end + 1), rest[0]):
            rest.pop(0)
            end += 1
        if rest == [None]:
            end, rest = sp.oo, []
        reader.count(end, forced=True)
        whole = all(part.as_coeff_Mul()[0].is_Integer for part in sp.Add.make_args(end)) or end is sp.oo
        unconfirmed = not best.written and best.matched < min(_TO_INFER, len(done))
        if unconfirmed and _are_alike(*done[-best.matched - 1 :][:2]):
            reader.notes.unsure_pattern = plain(best.term)
        by_numbers_alone = not best.written and last is not None and not last.free_symbols
        if last is None or by_numbers_alone or not whole or (unconfirmed and kind is sp.Sum):
            reader.doubt(f"the dots were read as having the general term {plain(best.term)}")
        if not whole:
            end = unevaluated(sp.floor, end)
        done[-best.matched :] = [unevaluated(kind, best.term, (index, best.first, end))]
    return done


def _are_alike(first: sp.Expr, second: sp.Expr) -> bool:
    """The `x` of `x \\cdot 1 \\cdot 2 \\cdots 9` is not meant to fit the pattern."""
    return _unsigned(first)[1].free_symbols == _unsigned(second)[1].free_symbols


def _gather_blocks(done: list[sp.Expr], rest: list[sp.Expr | None], join: Any) -> None:
    """Makes one item of each pair in `2 \\cdot 3 \\cdot 5 \\cdot 6 \\cdots (3n-1)(3n)`, or of each triple."""
    for size in _BLOCKS:
        if len(rest) < size or len(done) < 2 * size or any(item is None for item in rest[:size]):
            continue
        starts = range(len(done) % size, len(done), size)[-_SHOWN:]
        blocks, last = [join(*done[start : start + size]) for start in starts], join(*rest[:size])
        index = sp.Dummy("j", integer=True)
        matched = max((pattern.matched for pattern in _written_patterns(blocks, last, index)), default=0)
        singly = (each.matched for each in _patterns(tuple(done[-_SHOWN:]), rest[0])[1])
        if matched > 1 and max(singly, default=0) < min(matched * size, _SHOWN):
            done[-matched * size :], rest[:size] = blocks[-matched:], [last]
            return


def _at(term: sp.Expr, index: sp.Symbol, value: Any) -> sp.Expr:
    return replaced(term, {index: sp.sympify(value, strict=True)})


def _same(first: sp.Expr, second: sp.Expr) -> bool:
    def computed(part: Any) -> Any:
        if part.is_Pow and part.base == -1:  # the letters of a pattern's ends are integers
            terms = (term.as_coeff_Mul() for term in sp.Add.make_args(collected(part.exp)))
            return unevaluated(sp.Pow, -1, sum(factor % 2 * rest for factor, rest in terms))
        if part.func in (sp.factorial, sp.factorial2, sp.binomial):
            size = collected(part.args[-1])
            if size.is_Integer and 0 <= size < _SMALL:
                return part.func(*map(collected, part.args))
        return part

    return collected(add(rewritten(first, computed), negative(rewritten(second, computed)))) == 0


def _matched(term: sp.Expr, index: sp.Symbol, value: int, head: list[sp.Expr]) -> int:
    """How many terms at the end of `head` fit, if the last of them has the index `value`."""
    for back, shown in enumerate(reversed(head)):
        if not _same(_at(term, index, value - back), shown):
            return back
    return len(head)


@functools.lru_cache(maxsize=256)
def _patterns(head: tuple[sp.Expr, ...], last: sp.Expr | None) -> tuple[sp.Dummy, list[_Pattern]]:
    """With their index. A step is read many times, and its dots are the same each time."""
    index = sp.Dummy("j", integer=True)
    return index, list(_fitting(list(head), last, index)) if head else []


def _fitting(head: list[sp.Expr], last: sp.Expr | None, index: sp.Dummy) -> Iterator[_Pattern]:
    if last is not None:
        yield from _written_patterns(head, last, index)
    if len(head) >= 2:
        yield from _inferred_patterns(head, last, index)
    elif last is not None and not last.free_symbols:  # 1 + \dots + 100
        steps = collected(add(last, negative(head[0])))
        if steps.is_Integer and steps > 0:
            yield _Pattern(collected(add(head[0], index)), 0, steps, matched=1, written=False)


def _written_patterns(head: list[sp.Expr], last: sp.Expr, index: sp.Dummy) -> Iterator[_Pattern]:
    """The last term is the general one, with one of its letters as the index."""
    for letter in sorted(last.free_symbols, key=str):
        term = replaced(last, {letter: index})
        needed = 2 if letter in head[-1].free_symbols else 1
        for value in range(len(head) + 3):  # the first term shown has an index of at most 3
            count = _matched(term, index, value, head)
            if count >= needed:
                yield _Pattern(term, value - count + 1, letter, matched=count, written=True)


def _inferred_patterns(head: list[sp.Expr], last: sp.Expr | None, index: sp.Dummy) -> Iterator[_Pattern]:
    """The general term continues the two terms before the dots."""
    (minus_before, before), (minus, latest) = map(_unsigned, head[-2:])
    alternation = unevaluated(sp.Pow, -1, index) if minus != minus_before else 1
    for growth in _GROWTHS:
        size = _blend(before, latest, index + 1, growth)
        if size is None or not size.has(index):
            continue
        term = mul(-1 if minus else 1, alternation, size)
        count = _matched(term, index, 0, head)
        if last is None:
            ends = [sp.oo]
        else:
            ends = [end for end in _ends(latest, last) if end != 1 and _same(_at(term, index, end), last)]
        if ends:
            shifted = collected(_at(term, index, index - count + 1))
            tidy = shifted.xreplace({(-1) ** (index - count + 1): (-1) ** (index + (count + 1) % 2)})
            yield _Pattern(tidy, 0, ends[0] + count - 1, matched=count, written=False)


def _unsigned(term: sp.Expr) -> tuple[bool, sp.Expr]:
    if term.is_Number and term < 0:
        return True, -term
    if term.is_Mul and term.args[0] == -1:
        return True, mul(*term.args[1:])
    return False, term


def _blend(first: sp.Expr, second: sp.Expr, step: sp.Expr, growth: int) -> sp.Expr | None:
    """The expression that is `first` at step 0 and `second` at step 1, its integers moving in between."""
    if first == second:
        return first
    if first.is_Integer and second.is_Integer and growth != 1 and first > 0 and second > 0:
        if growth == _GEOMETRIC:
            return mul(first, unevaluated(sp.Pow, second / first, step))
        (low, exact), (high, also) = (sp.integer_nthroot(int(value), growth) for value in (first, second))
        if exact and also:
            return unevaluated(sp.Pow, low + (high - low) * step, growth)
    shapes = [first.args] if first.func is second.func and len(first.args) == len(second.args) else []
    if second.is_Pow:
        shapes.append((first, sp.S.One))
    elif second.is_Mul and len(second.args) == 2:
        if second.args[0].is_Pow:
            shapes.append((first, sp.S.One))
        shapes.append((sp.S.One, first))
    elif first == 1 and second.is_Symbol:
        return unevaluated(sp.Pow, second, step)
    if not second.args or isinstance(second, sp.Tuple):
        shapes = []
    for args in shapes:
        parts = [_blend(one, other, step, growth) for one, other in zip(args, second.args, strict=True)]
        if all(part is not None for part in parts):
            return unevaluated(second.func, *parts)
    if not (isinstance(first, sp.Expr) and isinstance(second, sp.Expr)):
        return None
    difference = collected(add(second, negative(first)))
    return add(first, mul(difference, step)) if difference.is_Integer else None


def _ends(latest: sp.Expr, last: sp.Expr) -> Iterator[sp.Expr]:
    """Candidates for the number of steps from `latest` to `last`."""
    pairs = [(latest, _unsigned(last)[1])]
    while pairs:
        one, other = pairs.pop()
        if one.func is other.func and len(one.args) == len(other.args) and one.args:
            pairs += [pair for pair in zip(one.args, other.args, strict=True) if pair[0] != pair[1]]
        if isinstance(one, sp.Expr) and isinstance(other, sp.Expr):
            distance = collected(add(other, negative(one)))
            steps = (distance / slope for slope in (1, -1, 2, -2, 3, 4))
            yield from (step for step in steps if step.free_symbols or (step.is_Integer and step > 0))
    if last.free_symbols:
        for letter in sorted(last.free_symbols, key=str):
            yield from (letter + shift for shift in range(-4, 2))
    else:
        yield from map(sp.Integer, range(1, 20))
