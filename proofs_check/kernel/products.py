"""Finite products, rewritten so that the normal form can compare them. Each step keeps the value,
and keeps the term defined."""

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from proofs_check.kernel.normal import vanishes
from proofs_check.kernel.ratios import Field, Ratio, collected, constant, offset, root
from proofs_check.kernel.region import Region, Unsettled
from proofs_check.kernel.terms import ONE, ZERO, Term, ge, node, variable

_SHIFTS = (0, 1, -1, 2, -2)
"""By how much the index of one product may be moved to match another."""
_MOST_END_FACTORS = 8
_INDEX = variable("j", "integer")
"""Stands in for the indices of two products while their bodies are compared."""


class _Range(NamedTuple):
    """How far above those of another product the two ends of a product lie."""

    start: int
    stop: int


def aligned(term: Term, region: Region) -> Term:
    """`term` with each product split into irreducible ones, and like products over one range."""
    term = term.rewritten(lambda part: _split(part, region) if part.op == "product" else part)
    while group := _like_products(term, region):
        term = _over_one_range(term, group, region)
    return term


def _split(product: Term, region: Region) -> Term:
    """A product of products is one of each factor. Those of a linear function are rising factorials."""
    j, body, low, high = product.args
    if not region.decide(ge(high - low)):
        return ONE
    count = high - low + 1

    def of(factor: Term) -> Term:
        if j not in factor.free:
            return factor**count
        if factor.op == "mul":
            return node("mul", *map(of, factor.args))
        if factor.op == "pow" and factor.args[1].op == "number" and factor.args[1].is_integer:
            return of(factor.args[0]) ** factor.args[1]
        if (ratio := (field := Field(factor)).ratio(factor)) is None:
            return product.with_body(factor)
        parts = []
        for polynomial, sign in ((ratio.top, 1), (ratio.bottom, -1)):
            content, irreducibles = polynomial.factor()
            parts.append(field.term(Ratio(field.ring.constant(content))) ** (count * sign))
            parts += [irreducible(field.term(Ratio(p))) ** (int(n) * sign) for p, n in irreducibles]
        return node("mul", *parts)

    def irreducible(factor: Term) -> Term:
        if j not in factor.free:
            return factor**count
        if (zero := root(factor, j)) is None:
            return product.with_body(factor)
        slope = constant(factor.put({j: ONE}) - factor.put({j: ZERO})) or 0
        if slope > 0:
            return node("pow", slope, count) * node("rf", low - zero, count)
        return node("pow", -slope, count) * node("rf", zero - high, count)

    return of(body)


@lru_cache(maxsize=4096)
def _shift_between(body: Term, other: Term, region: Region) -> int | None:
    """The s for which the first, at _INDEX + s, is the other."""
    for shift in _SHIFTS:
        with suppress(Unsettled):  # they must agree at every index, so no cases of it are told apart
            if vanishes(body.put({_INDEX: _INDEX + shift}) - other, region):
                return shift
    return None


def _like_products(term: Term, region: Region) -> dict[Term, _Range]:
    """Some products that have the body of the first of them, each with its range in the index of that one.

    A periodic body, as (-1)**j, matches at several shifts. So each is compared with the first alone."""
    products = [part for part in term.subterms(into_binders=False) if part.op == "product"]
    for place, first in enumerate(products):
        group = {first: _Range(0, 0)}
        for other in products[place + 1 :]:
            start, stop = offset(other.args[2], first.args[2]), offset(other.args[3], first.args[3])
            if start is None or stop is None or max(abs(start), abs(stop)) > _MOST_END_FACTORS:
                continue
            if (shift := _shift_between(first.body_at(_INDEX), other.body_at(_INDEX), region)) is not None:
                group[other] = _Range(start + shift, stop + shift)
        if len(group) > 1:
            return group
    return {}


def _over_one_range(term: Term, group: dict[Term, _Range], region: Region) -> Term:
    """With each of the `group` as its end factors, times the one product over the range that all share.

    Factors come off each product one by one, while it has any. If it runs out, the shared range is empty."""
    shared = _Range(max(own.start for own in group.values()), min(own.stop for own in group.values()))
    j, body, low, high = next(iter(group)).args
    low, high = collected(low + shared.start), collected(high + shared.stop)
    rest = node("product", j, body, low, high) if region.decide(ge(high - low)) else ONE

    def divided(product: Term) -> Term:
        own, (low, high) = group[product], product.args[2:]
        ends = [low + i for i in range(shared.start - own.start)]
        ends += [high - i for i in range(own.stop - shared.stop)]
        kept = [end for taken, end in enumerate(ends) if region.decide(ge(high - low - taken))]
        return node("mul", *(product.body_at(collected(end)) for end in kept), rest)

    values = {product: divided(product) for product in group}
    return term.rewritten(lambda part: values.get(part, part))
