"""Conditions as questions to Z3.

A complex value is a pair of reals. A value that is no rational function is an unknown, of which Z3 learns
only what its row says. So each true point gives a solution of the text: that can lose a consequence,
but cannot invent one. Z3 leaves x/0 unspecified, so an undefined quotient constrains nothing.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import combinations_with_replacement
from typing import NamedTuple

import z3

from proofs_check.kernel.functions import ROWS, arguments
from proofs_check.kernel.printing import show
from proofs_check.kernel.ratios import canonical, collected, modulo_integers, offset, root, vanishing_factors
from proofs_check.kernel.terms import ZERO, Kind, Rejected, Term, eq, node

_RLIMIT = 300_000
"""Z3's own count of work, so that a busy machine gives the same answer."""
_MILLISECONDS = 5_000
"""For the few nonlinear problems on which Z3 works without counting."""
_FIRST_SHARE = 0.1
"""Of both limits, for the first try."""
_HIGHEST_POWER = 12
"""Higher powers are unknowns."""
_LONG = 200
"""A product with a longer text gets a name, or the text would double with each factor."""
_NIL = "0.0"
_RELATIONS = {"ge": ">=", "gt": ">", "eq": "="}
_PI_BETWEEN = "3.141592", "3.141593"


class _Pair(NamedTuple):
    re: str
    im: str = _NIL


def _solver(text: str, context: z3.Context, share: float) -> z3.Solver:
    solver = z3.SimpleSolver(ctx=context)
    solver.set(rlimit=int(share * _RLIMIT), timeout=int(share * _MILLISECONDS))
    solver.set(ctrl_c=False)  # or Z3 would swallow Ctrl-C and answer "unknown"
    solver.from_string(text)
    return solver


def _solved(text: str, guess: str) -> tuple[z3.CheckSatResult, z3.Solver]:
    """Z3's course depends on what its context has seen before, so no question is given up in a used one.

    A new context costs more than most questions do, which is why they are first tried in the shared one.
    Z3 may also be slow to see that a polynomial is not 0 somewhere. So it is offered a `guess` at some
    values, which can lead to a solution, but never counts as showing that there is none."""
    solver = _solver(text, z3.main_ctx(), _FIRST_SHARE)
    if (answer := solver.check()) != z3.unknown:
        return answer, solver
    if guess and (solver := _solver(text + guess, z3.main_ctx(), _FIRST_SHARE)).check() == z3.sat:
        return z3.sat, solver
    solver = _solver(text, z3.Context(), 1)
    return solver.check(), solver


@lru_cache(maxsize=65536)
def _unsatisfiable(text: str, guess: str) -> bool:
    return _solved(text, guess)[0] == z3.unsat


def _literal(value: Fraction) -> str:
    text = f"{abs(value.numerator)}.0"
    text = text if value.denominator == 1 else f"(/ {text} {value.denominator}.0)"
    return text if value >= 0 else f"(- {text})"


def _plus(x: str, y: str) -> str:
    if _NIL in (x, y):
        return y if x == _NIL else x
    return f"(+ {x} {y})"


def _times(*factors: str) -> str:
    return _NIL if _NIL in factors else f"(* {' '.join(factors)})"


def _joined(op: str, parts: Sequence[str]) -> str:
    neutral, absorbing = ("true", "false") if op == "and" else ("false", "true")
    kept = [part for part in parts if part != neutral]
    if absorbing in kept:
        return absorbing
    if len(kept) > 1:
        return f"({op} {' '.join(kept)})"
    return kept[0] if kept else neutral


class Query:
    """Whether some point satisfies all of `conditions`.

    `generic` is as in `Region`. `about_product` gives facts on the value of a finite product."""

    def __init__(
        self,
        conditions: Sequence[Term],
        generic: frozenset[Term],
        about_product: Callable[[Term], list[Term]],
    ) -> None:
        self._generic, self._about_product = generic, about_product
        self._unknowns: dict[Term, _Pair] = {}
        self._lines: list[str] = []
        self._value = cache(self._translate)
        self.is_exact = True
        """Whether each solution is a true point, with no unknown standing for a function."""
        for condition in conditions:
            self._assert(condition)
        self._relate_angles()
        self._text = "\n".join(self._lines)

    def is_unsatisfiable(self) -> bool:
        return "(assert false)" in self._lines or _unsatisfiable(self._text, self._guess())

    def solution(self) -> dict[Term, tuple[str, str]] | None:
        """The real and imaginary part of each variable, as a fraction or else a decimal that ends in ?."""
        answer, solver = _solved(self._text, self._guess())
        if answer != z3.sat:
            return None
        model = solver.model()
        values = {name.name(): model[name] for name in model if not name.arity()}
        texts = {n: v.as_decimal(6) if z3.is_algebraic_value(v) else v.as_string() for n, v in values.items()}
        return {
            term: (texts.get(f"v{count}", "0"), texts.get(f"v{count}i", "0"))
            for count, term in enumerate(self._unknowns)
            if term.op == "variable"
        }

    def _guess(self) -> str:
        """Gives each variable that is no integer a real value of its own, between 0 and 1."""
        pairs = [pair for term, pair in self._unknowns.items() if term.kind in ("real", "complex")]
        return "".join(
            f"(assert (and (= {re} {_literal(Fraction(3, 7 + 4 * count))}) (= {im} 0.0)))"
            for count, (re, im) in enumerate(pairs)
        )

    def _assert(self, condition: Term) -> None:
        if (text := self._condition(condition)) != "true":
            self._lines.append(f"(assert {text})")

    def _condition(self, term: Term) -> str:
        if term.op in ("and", "or"):
            return _joined(term.op, [self._condition(part) for part in term.args])
        if term.op == "not":
            inner = self._condition(term.args[0])
            return {"true": "false", "false": "true"}.get(inner, f"(not {inner})")
        if term.op not in (*_RELATIONS, "integer", "real"):
            raise Rejected(f"{show(term)} is not a condition")
        x = collected(term.args[0]) if term.args[0].is_integer else term.args[0]
        if term.op in ("integer", "real") and x.is_integer:
            return "true"
        if term.op in _RELATIONS and x.op == "number":
            return str({"ge": x.data >= 0, "gt": x.data > 0, "eq": x.data == 0}[term.op]).lower()
        if term.op == "eq" and x.op == "mul":
            return self._condition(node("or", *map(eq, x.args)))
        if term.op == "eq" and x.op in ROWS and (zeros := ROWS[x.op].zeros):
            return self._condition(zeros(*arguments(x)))
        if term.op == "eq" and x.op == "add" and (factors := vanishing_factors(x)) is not None:
            return _joined(
                "or", [self._condition(eq(f)) if f.op != "add" else self._test("eq", f) for f in factors]
            )
        return self._test(term.op, x)

    def _test(self, op: str, x: Term) -> str:
        if op != "real" and self._is_generic(x):
            re, im = self._value(x)
            self._lines.append(f"(assert (not (and (= {re} 0.0) (= {im} 0.0))))")
            if op in ("eq", "integer"):
                return "false"
        if x.is_integer:
            return f"({_RELATIONS[op]} {self._integer(x)} 0)"
        re, im = self._value(modulo_integers(x) if op == "integer" else x)
        is_real = "true" if im == _NIL else f"(= {im} 0.0)"
        if op == "real":
            return is_real
        test = f"(is_int {re})" if op == "integer" else f"({_RELATIONS[op]} {re} 0.0)"
        return _joined("and", [is_real, test])

    def _is_generic(self, x: Term) -> bool:
        continuous = {v for v in x.free if not v.is_integer}
        return continuous <= self._generic and any(root(x, v) for v in continuous)

    def _integer(self, term: Term) -> str:
        """In Z3's integers: among its reals it may never find that 0 < n - m < 1 is impossible."""
        if term.op in ("add", "mul"):
            return f"({'+ 0' if term.op == 'add' else '* 1'} {' '.join(map(self._integer, term.args))})"
        return f"(to_int {self._value(term).re})"

    def _translate(self, term: Term) -> _Pair:
        match term.op, term.args:
            case "number", _:
                return _Pair(_literal(term.data))
            case "I", _:
                return _Pair(_NIL, "1.0")
            case "add", parts:
                pairs = [self._value(part) for part in parts]
                return _Pair(*(reduce(_plus, (pair[n] for pair in pairs), _NIL) for n in (0, 1)))
            case "mul", parts:
                return reduce(self._product, map(self._value, parts)) if parts else _Pair("1.0")
            case "pow", (base, n) if (count := offset(n, ZERO)) is not None and abs(count) <= _HIGHEST_POWER:
                power = self._value(node("mul", *[base] * abs(count)))
                return power if count >= 0 else self._inverse(power)
            case "re", (x,):
                return _Pair(self._value(x).re)
            case "im", (x,):
                return _Pair(self._value(x).im)
            case "abs", (x,) if (inner := self._value(x)).im == _NIL:
                return _Pair(f"(ite (>= {inner.re} 0.0) {inner.re} (- {inner.re}))")
        key = term if term.op == "variable" else canonical(term)
        return self._unknowns.get(key) or self._introduce(term, key)

    def _inverse(self, x: _Pair) -> _Pair:
        if x.im == _NIL:
            return _Pair(f"(/ 1.0 {x.re})")
        norm = _plus(_times(x.re, x.re), _times(x.im, x.im))
        return _Pair(f"(/ {x.re} {norm})", f"(/ (- {x.im}) {norm})")

    def _product(self, x: _Pair, y: _Pair) -> _Pair:
        re = _plus(_times(x.re, y.re), _times("(- 1.0)", x.im, y.im))
        im = _plus(_times(x.re, y.im), _times(x.im, y.re))
        if len(im) < _LONG:
            return _Pair(re, im)
        name = f"p{len(self._lines)}"
        self._lines.append(f"(declare-const {name} Real) (declare-const {name}i Real)")
        self._lines.append(f"(assert (and (= {name} {re}) (= {name}i {im})))")
        return _Pair(name, f"{name}i")

    def _introduce(self, term: Term, key: Term) -> _Pair:
        """Declare an unknown, and say what is known of it."""
        if term.op == "variable":
            return self._declare(key, term.data.kind)
        if term.op == "abs":
            (re, im), (size, _) = self._value(term.args[0]), self._declare(key, "real")
            square = _plus(_times(re, re), _times(im, im))
            self._lines.append(f"(assert (and (>= {size} 0.0) (= (* {size} {size}) {square})))")
            self._lines.append(f"(assert (and (>= {size} {re}) (>= {size} (- {re}))))")
            return _Pair(size)
        self.is_exact &= term.op == "floor"
        if term.op == "pi":
            pair = self._declare(key, "real")
            self._lines.append(f"(assert (< {_PI_BETWEEN[0]} {pair.re} {_PI_BETWEEN[1]}))")
            return pair
        if term.op in ROWS:
            row = ROWS[term.op]
            is_real, facts = self._condition(row.real(*arguments(term))), row.sign(term, *arguments(term))
        else:
            is_real, facts = "false", self._about_product(term) if term.op == "product" else []
        kind: Kind = "real" if is_real == "true" else "complex"
        pair = self._declare(key, "integer" if term.is_integer else kind)
        if is_real not in ("true", "false"):
            self._lines.append(f"(assert (=> {is_real} (= {pair.im} 0.0)))")
        for fact in facts:
            self._assert(fact)
        return pair

    def _declare(self, key: Term, kind: Kind) -> _Pair:
        name = f"v{len(self._unknowns)}"
        self._lines.append(f"(declare-const {name} {'Int' if kind == 'integer' else 'Real'})")
        if kind == "complex":
            self._lines.append(f"(declare-const {name}i Real)")
        re = f"(to_real {name})" if kind == "integer" else name
        self._unknowns[key] = _Pair(re, f"{name}i" if kind == "complex" else _NIL)
        return self._unknowns[key]

    def _relate_angles(self) -> None:
        """The addition theorems among the angles that occur, so that sin(2x) != 0 gives cos(x) != 0."""
        angles = list(dict.fromkeys(key.args[0] for key in self._unknowns if key.op in ("sin", "cos")))
        sin, cos = ({x: node(op, x) for x in angles} for op in ("sin", "cos"))
        for x in angles:
            self._assert(eq(sin[x] ** 2 + cos[x] ** 2 - 1))
        for x, y in combinations_with_replacement(angles, 2):
            for sign in (1, -1):
                if (z := canonical(x + y * sign)) in angles:
                    self._assert(eq(sin[z] - sin[x] * cos[y] - cos[x] * sin[y] * sign))
                    self._assert(eq(cos[z] - cos[x] * cos[y] + sin[x] * sin[y] * sign))
