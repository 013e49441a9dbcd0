"""The mathematical grammar: from nodes to SymPy. Sums, products and powers are read here."""

import re
from collections.abc import Callable, Collection, Iterator, KeysView, Mapping
from contextlib import contextmanager

import sympy as sp

from proofs_check.latex.grammar import (
    accents,
    averages,
    calculus,
    combinatorial,
    conditions,
    defined,
    dots,
    enclosed,
    hypergeometric,
    integrals,
    matrices,
    names,
    open_sums,
    operators,
    unknowns,
)
from proofs_check.latex.grammar.defined import MAX_WORK
from proofs_check.latex.grammar.notes import Notes
from proofs_check.latex.grammar.survey import Survey
from proofs_check.latex.layout.cursor import BOUNDARY, INTEGRALS, Cursor, is_operator
from proofs_check.latex.layout.nodes import (
    BRACKETS,
    DOTS,
    SIGNS,
    TIMES,
    WIDE,
    Node,
    Nodes,
    quoted,
    spell,
    split,
    trimmed,
    unreadable,
)
from proofs_check.latex.layout.words import CONJUGATE
from proofs_check.latex.symbols import ambiguities
from proofs_check.latex.symbols.ambiguities import Ambiguity, Choice
from proofs_check.latex.symbols.definitions import as_component, own_notation
from proofs_check.latex.symbols.scope import NameScope
from proofs_check.latex.symbols.terms import (
    add,
    call,
    collected,
    free_in,
    mul,
    negative,
    over,
    piecewise,
    power,
    unevaluated,
)
from proofs_check.latex.tex.errors import TooLarge, Unreadable

MAX_DEPTH = 60

Picks = Mapping[str, int | None]
"""By `Meaning.key`: which of a name's meanings to take, from 0 for the nearest. None leaves it unknown."""


class Reader:
    """Reads the sides of one step.

    Where notation is ambiguous it takes the likelier reading and notes the other, unless that one is
    among `taken`. `chain` is everything around the step, which tells what its letters are. A defined name
    that is not among the `picks` stays unknown; without any picks, each takes its nearest lasting meaning.
    """

    def __init__(
        self,
        scope: NameScope,
        chain: Nodes | Survey = (),
        taken: Collection[Choice] = (),
        picks: Picks | None = None,
    ) -> None:
        self.scope, self.taken, self.picks = scope, taken, picks
        self.lower_sign, self.side = False, 0
        self.unfolding: list[defined.Unfolding] = []
        self.bound: dict[str, sp.Expr] = {}
        self.notes = Notes()
        self.integrating: list[str] = []
        self.survey = chain if isinstance(chain, Survey) else Survey(chain)
        self.is_approximate = self.survey.is_approximate
        self.dotted = self.survey.dotted
        self.work = self._depth = 0
        self.searched = 0
        """The work of finding patterns, which leaves the formula no larger."""
        self.remembered: dict[tuple, tuple[Nodes, sp.Expr]] | None = None
        """If set, a row that was read before is not read again, and leaves no notes."""

    @property
    def company(self) -> KeysView[str]:
        """The text of every node of the formula that is being read."""
        return self.survey.occurrences.keys()

    def takes_second(
        self, ambiguity: Ambiguity, *pieces: str, likelier: bool = False, common: bool | None = None
    ) -> bool:
        """Whether to take the second reading of `ambiguity`. The less likely one goes into the notes.

        `likelier` says that at this place the second is the likelier. `common` says whether the less
        likely one is widely meant, where that depends on the place.
        """
        other = Choice(ambiguity, pieces, second=not likelier)
        self.notes.choices.setdefault(other, ambiguity.common if common is None else common)
        return other.second if other in self.taken else likelier

    def doubt(self, guess: str) -> None:
        if guess not in self.notes.doubts:
            self.notes.doubts.append(guess)

    def count(self, *values: sp.Expr, forced: bool = False) -> None:
        """Note that `values` stand where an integer usually does or, if `forced`, where only one can."""
        noted = self.notes.integers if forced else self.notes.counts
        for value in map(collected, values):
            terms = [term.as_coeff_Mul()[1] for term in sp.Add.make_args(value)]
            noted.update(term for term in terms if term.is_Symbol)

    @contextmanager
    def binding(self, values: Mapping[str, sp.Expr]) -> Iterator[None]:
        outer, self.bound = self.bound, {**self.bound, **values}
        try:
            yield
        finally:
            self.bound = outer

    def expression(self, nodes: Nodes) -> sp.Expr:
        if self.remembered is None or not isinstance(nodes, tuple):
            return self._row(nodes)
        key = (id(nodes), self.lower_sign, *self.bound.items())
        if key not in self.remembered:
            self.remembered[key] = nodes, self._row(nodes)
        return self.remembered[key][1]

    def _row(self, nodes: Nodes) -> sp.Expr:
        nodes = combinatorial.with_remainders(self, [node for node in nodes if not node.is_symbol(WIDE)])
        cursor = Cursor(calculus.with_bars_fenced(self, nodes))
        if not cursor:
            raise Unreadable("an expression is missing")
        return self.terms(cursor, lambda: True)

    def terms(self, cursor: Cursor, go_on: Callable[[], bool], first: sp.Expr | None = None) -> sp.Expr:
        """Signed terms for as long as `go_on` agrees."""
        terms: list[sp.Expr | None] = [] if first is None else [first]
        while cursor and go_on():
            minus = self.sign(cursor)
            if cursor and cursor.here.is_symbol(DOTS) and (not cursor.ahead(1) or cursor.at_sign(1)):
                cursor.take()
                terms.append(None)
                continue
            if terms and cursor and cursor.here == Node("word", CONJUGATE) and None not in terms:
                cursor.take()
                conjugate = call(sp.conjugate, add(*terms))
                terms.append(negative(conjugate) if minus else conjugate)
                self.doubt("c.c. was taken to be the conjugate of all terms before it")
                continue
            factors = self.factors(cursor)
            terms.append(negative(mul(*factors)) if minus else mul(*factors))
            if cursor and cursor.here.is_symbol(DOTS):  # 1 + x + x^2 \dots
                terms.append(None)
                cursor.take()
        return add(*dots.filled(self, terms, sp.Sum))

    def sign(self, cursor: Cursor) -> bool:
        """Take a run of signs, and tell whether it comes to a minus."""
        negating = ("-", "\\pm") if self.lower_sign else ("-", "\\mp")
        minus = False
        while cursor.at_sign():
            text = cursor.take().text
            if text in ("\\pm", "\\mp"):
                self.notes.signs += 1
            if text in negating:
                minus = not minus
        return minus

    def factors(self, cursor: Cursor) -> list[sp.Expr]:
        """The factors of one term."""
        factors: list[sp.Expr | None] = []
        start = cursor.position
        while cursor and not cursor.at_sign():
            node = cursor.here
            if node is BOUNDARY:
                cursor.take()
            elif node.is_symbol(DOTS) and factors:
                last_of_sum = not cursor.ahead(1) and any(seen.is_symbol(*SIGNS) for seen in cursor.nodes[1:])
                if last_of_sum or cursor.at_sign(1):
                    break
                cursor.take()
                factors.append(None)
            elif node.is_symbol(*TIMES, "/", "\\div") and cursor.position > start and not node.scripted:
                cursor.take()
                while cursor and node.text in TIMES and cursor.here.is_symbol(*TIMES):
                    cursor.take()
                if cursor and cursor.here.is_symbol(DOTS):
                    continue
                minus = self.sign(cursor)
                operand = self.factor(cursor) if node.text in TIMES else self.denominator(cursor)
                operand = negative(operand) if minus else operand
                if factors and (of_vectors := matrices.product(node, factors[-1], operand)) is not None:
                    factors[-1] = of_vectors
                    continue
                factors.append(operand if node.text in TIMES else unevaluated(sp.Pow, operand, -1))
            else:
                factors.append(self.factor(cursor))
        if cursor.position == start:
            raise cursor.missing()
        return dots.filled(self, factors, sp.Product) or [sp.S.One]

    def denominator(self, cursor: Cursor) -> sp.Expr:
        """After a slash: physicists mean a/(bc) by a/bc, and many others (a/b)c."""
        start = cursor.position
        factors = [self.factor(cursor)]
        while cursor.at_factor() and not is_operator(cursor.here):
            so_far = quoted(cursor.nodes[start : cursor.position])
            node = cursor.here
            apart = node.gap or (node.kind in ("symbol", "command") and node.text != "\\sqrt")
            if self.takes_second(ambiguities.DENOMINATOR, so_far, likelier=apart):
                break
            factors.append(self.factor(cursor))
        return mul(*factors)

    def factor(self, cursor: Cursor) -> sp.Expr:
        self.work += 1
        if self.work + self.searched > MAX_WORK or self._depth > MAX_DEPTH:
            limit = f"{MAX_WORK:,} factors" if self._depth <= MAX_DEPTH else f"{MAX_DEPTH} levels of nesting"
            raise TooLarge(f"the step passes its limit of {limit}, definitions included")
        self._depth += 1
        try:
            return self._factorials(cursor, self._primary(cursor))
        finally:
            self._depth -= 1

    def _factorials(self, cursor: Cursor, value: sp.Expr) -> sp.Expr:
        while cursor and cursor.here.is_symbol("!"):
            mark, function = cursor.take(), sp.factorial
            if not mark.scripted and cursor and cursor.here.is_symbol("!"):
                mark, function = cursor.take(), sp.factorial2
            self.count(value, forced=function is sp.factorial2)
            value = self.scripted(call(function, value), mark)
        return value

    def _primary(self, cursor: Cursor) -> sp.Expr:
        if not cursor:
            raise cursor.missing()
        node, after = cursor.here, cursor.ahead(1)
        if node.kind == "group" and not node.inside and after and after.text in ("C", "P") and after.sub:
            return self._selections(cursor.take(), cursor.take())
        if node.kind == "word" and node.text in ("const", "constant", "Const"):
            return self.scripted(sp.Symbol("C"), cursor.take())
        if component := as_component(node):
            cursor.nodes[cursor.position] = node = component
        if (value := self._own_notation(node)) is not None:
            cursor.take()
            return value
        if matrices.starts_function(cursor):
            return matrices.function(self, cursor)
        if hypergeometric.starts(self, cursor):
            return hypergeometric.read(self, cursor)
        if (number := combinatorial.read(self, cursor)) is not None:
            return number
        if node.is_symbol("\\sum", "\\prod"):
            return open_sums.read(self, cursor)
        if node.is_symbol(*INTEGRALS):
            return integrals.integral(self, cursor)
        if (operated := calculus.operator(self, cursor)) is not None:
            return operated
        if (average := averages.read(self, cursor)) is not None:
            return average
        if operators.starts(self, cursor):
            return operators.read(self, cursor.take(), cursor)
        if node.kind == "letter":
            return names.named(self, cursor)
        if _names_a_function(node) and after and after.is_fence(*BRACKETS) and after.inside:
            cursor.position += 2
            value = names.applied(self, node, after.inside)
            return self.scripted(unknowns.value(self, node, after.inside) if value is None else value, after)
        cursor.take()
        if node.kind == "number":
            return self._number(node, cursor)
        if node.kind == "fence":
            if self._depth == 1 and all(map(_may_be_legendre_symbol, cursor.nodes)):
                self.doubt(f"{quoted([node])} was read as a fraction, not as a Legendre symbol")
            if after and enclosed.is_applied(node, after):
                raise unreadable(
                    [node, after], "is the value of a convolution or another combination of functions"
                )
            return enclosed.fence(self, node)
        if node.text in ("\\dot", "\\ddot") and [inner.kind for inner in node.inside] == ["letter"]:
            return accents.dotted(self, node, cursor)
        if node.kind == "command":
            is_barred_letter = node.text == "\\overline" and [inner.kind for inner in node.inside] == [
                "letter"
            ]
            return (
                accents.barred(self, node)
                if is_barred_letter
                else self.scripted(enclosed.command(self, node), node)
            )
        if node.kind == "group" and node.inside:
            return self._group(node)
        if node.kind == "table" and node.text == "cases" and node.width == 2:
            return self._cases(node)
        if node.is_symbol("\\infty") and not node.scripted:
            return sp.oo
        raise unreadable(node)

    def _own_notation(self, node: Node) -> sp.Expr | None:
        use = own_notation(node) if node.scripted or node.kind == "fence" else None
        if use is None or calculus.has_bounds(node) or not (found := defined.candidates(self, use)):
            return None
        if any(each.meaning is found[0][0] and not each.recurring for each in self.unfolding):
            return None
        if (
            node.is_fence("( )")
            and node.sub
            and not self.takes_second(
                ambiguities.OWN_MEANING,
                "(x)_n",
                likelier=not self.scope.vouches_for("", "pochhammer|rising fact"),
            )
        ):
            return None
        value = defined.value(self, use, always=True)
        return value if value is None or use.name.startswith("^") else self.raised(value, node.sup)

    def _group(self, node: Node) -> sp.Expr:
        """`{a+b}^2` is printed as `a+b^2`, but is more often meant as `(a+b)^2`."""
        *front, last = node.inside
        ambiguous = node.text != "brace" and bool(front) and not last.scripted
        if ambiguous and self.takes_second(ambiguities.SCRIPT_OF_GROUP, quoted([node])):
            last = Node(last.kind, last.text, last.parts, node.sub, node.sup, node.primes)
            return self.expression([*front, last])
        return self.scripted(self.expression(node.inside), node)

    def _cases(self, table: Node) -> sp.Expr:
        rows: list[tuple[Nodes, Nodes]] = []
        for value, test in zip(table.parts[::2], table.parts[1::2], strict=True):
            if rows and not trimmed(rows[-1][1]) and trimmed(value)[:1] == [Node("symbol", "=")]:
                rows.pop()  # one case, whose chain goes on in this row
            rows.append((value, test))
        pieces = [
            (self.expression(trimmed(split(value, "=")[-1])), conditions.case(self, test))
            for value, test in rows
        ]
        if not self.unfolding:
            self.notes.branches.append([test for _, test in pieces])
        return piecewise(*pieces)

    def _selections(self, prefix: Node, letter: Node) -> sp.Expr:
        """`{}^nC_r` and `{}_nP_r`."""
        if (prefix.sub is None) == (prefix.sup is None) or letter.sup or letter.primes:
            raise unreadable([prefix, letter])
        n, r = self.expression(prefix.sub or prefix.sup or ()), self.expression(letter.sub or ())
        self.count(n, r)
        return call(sp.binomial if letter.text == "C" else sp.ff, n, r)

    def _number(self, node: Node, cursor: Cursor) -> sp.Expr:
        whole, _, decimals = node.text.partition(".")
        value = sp.Rational(int(whole + decimals), 10 ** len(decimals))
        after = cursor.ahead(0)
        if after and not (node.scripted or after.gap):
            period = bool(decimals) and after.is_fence("( )") and _is_number(after.inside)  # 0.1(6)
            if (after.kind == "number" and not after.scripted) or period:
                raise unreadable([node, Node("word", ""), after], "is two numbers with nothing between them")
            if after == Node("letter", "e") and (cursor.ahead(1) or after).kind == "number":
                self.doubt(f"the `e` after {node.text} was read as Euler's number")
        if decimals:
            self.notes.decimals[value] = len((whole + decimals).lstrip("0"))
            self.notes.last_place = max(self.notes.last_place, 1 / max(1, int(whole + decimals)))
            if after and after.is_symbol(DOTS):
                cursor.take()
        elif after and not node.scripted:
            numeric = after.text == "\\frac" and not after.scripted and all(map(_is_number, after.parts))
            if numeric and self.takes_second(ambiguities.MIXED_NUMBER, quoted([node, after])):
                return add(value, self.factor(cursor))
        return self.scripted(value, node)

    def scripted(self, base: sp.Expr, node: Node) -> sp.Expr:
        """`base` with the superscript of `node`, which must carry no other script."""
        if node.sub is not None or node.primes:
            raise unreadable(node, "has a subscript or prime that is not understood")
        return self.raised(base, node.sup)

    def raised(self, base: sp.Expr, sup: Nodes | None) -> sp.Expr:
        if not sup:
            return base
        first = sup[0]
        if (transposed := matrices.transposed(base, sup)) is not None:
            return transposed
        if first.is_symbol("*", "\\star") and not first.scripted:
            self.notes.complexes |= {x for x in free_in(base) if x == base or x.name in ("z", "w")}
            return self.raised(call(sp.conjugate, base), sup[1:])
        if len(sup) == 1 and first.is_symbol("\\circ"):
            return over(mul(base, sp.pi), 180)
        if len(sup) == 1 and first.text in ("\\underline", "\\overline") and not first.scripted:
            length = self.expression(first.inside)
            self.count(length)
            return call(sp.ff if first.text == "\\underline" else sp.rf, base, length)
        exponent = self.expression(sup)
        if len(sup) == 1 and first.is_fence("( )") and base.is_Symbol:
            self.doubt(f"{quoted(sup)} was read as an exponent")
        if base == -1:
            self.count(exponent)
        ratio = collected(exponent)
        odd_root = ratio.is_Rational and ratio.q > 1 and ratio.q % 2 == 1
        positive = base is sp.E or base is sp.pi or (base.is_Rational and base > 0)
        if odd_root and not positive and self.takes_second(ambiguities.ODD_ROOT, common=False):
            return mul(power(call(sp.sign, base), ratio.p), power(call(sp.Abs, base), exponent))
        return power(base, exponent)


def _names_a_function(node: Node) -> bool:
    """`\\operatorname{tril}` or `\\mathrm{cel}`. A command that is merely unknown may be anything."""
    return node.kind in ("word", "symbol") and node.upright


def _is_number(nodes: Nodes) -> bool:
    return len(nodes) == 1 and nodes[0].kind == "number"


def _may_be_legendre_symbol(node: Node) -> bool:
    fraction = node.is_fence("( )") and not node.scripted and [x.text for x in node.inside] == ["\\frac"]
    return fraction and bool(re.fullmatch(r"[pqnm]|\d*[13579]", spell(node.inside[0].parts[1])))
