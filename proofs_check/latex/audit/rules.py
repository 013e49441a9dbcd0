"""The fourth pass, which judges: what to make of a step that holds in no likely reading.

The rules are asked in order, and the first that applies decides. One principle runs through them: a guess
may pass a step, but never refutes it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from proofs_check.checking.outcome import Status
from proofs_check.latex.audit.failure import Failure
from proofs_check.latex.audit.repairs import NearMiss
from proofs_check.latex.audit.trials import Trial
from proofs_check.latex.layout.indices import repeated_indices
from proofs_check.latex.layout.nodes import spell
from proofs_check.latex.symbols.meanings import Standing
from proofs_check.latex.symbols.terms import free_in, has_operator, rewritten
from proofs_check.results.causes import Cause, Obstacle
from proofs_check.sampling.solving import is_linear

_NO_LIMIT = Obstacle(Cause.UNCHECKED_RELATION, "it fails as a limit, but the arrow may mean something else")
_TO_SOLVE = "it is not an identity, and reads as a condition or an equation to solve"


@dataclass(frozen=True)
class Flag:
    """The step is wrong as it was read: refuted, or suspect if anything was guessed."""

    trial: Trial
    doubt: Obstacle | None = None
    near_miss: NearMiss | None = None
    holds_on: Trial | None = None


@dataclass(frozen=True)
class Defines:
    """The step gives a name a meaning."""


Ruling = Flag | Defines | Obstacle | Trial
"""An obstacle leaves the step undecided, and so does a trial, which has one."""


def _rounding_of_a_magnitude(side: sp.Expr) -> float:
    """Half a unit in the last place of `3 \\times 10^7`, relative to it."""
    if not side.is_Mul or len(side.args) != 2:
        return 0
    digits, scale = side.args
    return 0.5 / abs(int(digits)) if digits.is_Integer and digits and scale.is_Pow and scale.base == 10 else 0


def rounded_decimal(failure: Failure) -> Ruling | None:
    """`2\\pi = 2 \\cdot 3.14`: a decimal within a formula is read as exact, but was hardly meant so."""
    reading = failure.reading
    if not failure.trial.fails:
        return None
    if reading.computes_with_decimals:
        rounding = min(10 * reading.notes.last_place, 0.1)
    else:
        rounding = max(map(_rounding_of_a_magnitude, reading.cases[0]))
    if rounding and failure.diagnosis.relative_gap < rounding:
        return Obstacle(
            Cause.ROUNDED_FLOAT, "the sides agree only to the digits shown; a decimal is read as exact"
        )
    return None


def unknown_command(failure: Failure) -> Ruling | None:
    """`\\foo x = 2x`: a command without a definition was taken for a name, and may be anything."""
    typed = sorted(
        {text for trial in failure.search.first.values() for text in trial.reading.notes.strangers}
    )
    if not typed:
        return None
    if failure.step.defines and failure.one_sided:
        return Defines()
    reason = f"`{typed[0]}` is not understood, and the step fails if it is a mere name"
    return Obstacle(Cause.UNKNOWN_NOTATION, reason, tuple(typed))


def unread_condition(failure: Failure) -> Ruling | None:
    """`... \\quad \\text{for } p \\text{ prime}`: the step may hold where the condition does."""
    return None if failure.step.defines else failure.step.unread


def qualified(failure: Failure) -> Ruling | None:
    """ "To first order, `(1 + x)^2 = 1 + 2x`", or an equation "modulo 2 pi"."""
    step = failure.step
    is_exact_limit = failure.reading.tendency and step.relation != "~"
    if step.qualified is None or step.defines or is_exact_limit or not failure.trial.fails:
        return None
    return Obstacle(Cause.UNCHECKED_RELATION, f'it is no identity, but the text says "{step.qualified}"')


def other_numbers(failure: Failure) -> Ruling | None:
    """`3 + 4 = 2` or `(x + 1)^2 = x^2 + 1`, in a section that reckons modulo n or in a finite field."""
    step, sides = failure.step, failure.reading.sides
    is_arithmetic = not has_operator(*sides) and not any(side.has(sp.Function, sp.pi) for side in sides)
    if step.number_system is None or step.defines or not is_arithmetic:
        return None
    return Obstacle(
        Cause.UNCHECKED_RELATION, f'it fails for ordinary numbers, but the text has "{step.number_system}"'
    )


def approximation(failure: Failure) -> Ruling | None:
    """`\\sin x \\approx x^2`: unless the text gives the limit, nothing says how near the sides should be."""
    if failure.step.relation in ("~", "~=") and not failure.reading.limit_is_stated and failure.trial.fails:
        return Obstacle(
            Cause.UNCHECKED_RELATION, "the text does not say in which limit it holds, and none was found"
        )
    return None


def arrow(failure: Failure) -> Ruling | None:
    """`\\frac{n}{n+1} \\to 2` is wrong only if the text gives the limit, and all else in it is known."""
    reading = failure.reading
    if failure.step.relation != "->" or not failure.trial.fails or reading.tendency is None:
        return None
    left, right = (side.free_symbols for side in reading.sides)
    known = not reading.has_unknowns and not right - left and not failure.guessed_names(reading)
    moves = any(x.name == reading.tendency.letter for x in left)
    if reading.limit_is_stated and known and moves and not reading.notes.formal.remarks:
        return near_miss(failure) or (Flag(failure.trial) if len(left - right) == 1 else _NO_LIMIT)
    return _NO_LIMIT


def unsure_dots(failure: Failure) -> Ruling | None:
    """`2 \\cdot 3 \\cdot 5 \\cdot 6 \\cdots 3n`: the pattern of the last two factors is not that of all."""
    if (term := failure.reading.notes.unsure_pattern) is None:
        return None
    reason = f"it fails if the dots have the general term {term}, which few of the terms confirm"
    return new_meaning(failure) or Obstacle(Cause.GUESSED_MEANING, reason)


def agrees_where_defined(failure: Failure) -> Ruling | None:
    """`K(1-c)` fails for the modulus, and holds for the parameter but at a pole. That is no alarm."""
    trial = failure.search.unconfirmed
    return trial if trial and trial.obstacle else None


def formal_sign(failure: Failure) -> Ruling | None:
    """`\\sum_k a_{k+1} = \\sum_k a_k` does not hold for any range, but may for the one that is meant."""
    if not failure.reading.notes.formal.remarks:
        return None
    return (
        near_miss(failure)
        or new_meaning(failure)
        or no_value(failure)
        or Obstacle(
            Cause.GIVEN, "it is no mere rearrangement: it may use the range, or a change of variables"
        )
    )


def summation_convention(failure: Failure) -> Ruling | None:
    """`a_{ij} b_j = c_i`: an index that stands twice in one term, and not in another, is summed over."""
    if not failure.trial.fails or failure.step.defines or not failure.reading.has_unknowns:
        return None
    if indices := repeated_indices([failure.step.left, failure.step.right]):
        return Obstacle(Cause.UNKNOWN_NOTATION, f"the repeated index {min(indices)} may be summed over")
    return None


def rare_reading(failure: Failure) -> Ruling | None:
    """`(x)_2 = x(x-1)` holds for the falling factorial, which some mean. It could as well be a slip."""
    rare = failure.search.rare
    if rare is None or not failure.trial.fails:
        return None
    how = " and ".join(map(str, rare.reading.way.taken))
    return Flag(failure.trial, Obstacle(Cause.RARE_READING, f"it holds if one reads {how}"))


def holds_in_part(failure: Failure) -> Ruling | None:
    """`\\sum_k (-1)^k \\binom nk = 0` fails at n = 0 alone. The author should know, or say n >= 1."""
    part = failure.search.part
    if part is None or part.reading.is_inequality and part.domain.open_letters:
        return None
    if failure.guessed_names(part.reading):  # the name may stand for one piece
        return None
    left_open = (name for name in part.reading.notes.names.values() if not name.taken)
    if any(name.candidates[0].standing is not Standing.PASSING for name in left_open):
        return None  # elsewhere it may fail only for want of that definition
    return Flag(failure.search.trial_of(part.reading), holds_on=part)


def near_miss(failure: Failure) -> Ruling | None:
    """`\\sin^2 a = (1 - \\cos a)/2` holds with `2a`. A condition or a new meaning is not so near an
    identity.
    """
    found = failure.near_miss
    return Flag(found.trial, near_miss=found) if found else None


def new_meaning(failure: Failure) -> Ruling | None:
    """`f(t) = t^2` after `f(t) = \\sin t`: texts give a name to one thing after another.

    Not so `S_{n,1} = n^2` after `S_{n,k} = ...`, which is a case of it, nor a function that the text names.
    """
    step, reading = failure.step, failure.reading
    if not step.defines:
        return None
    own = step.defines[0]
    if own.standing is Standing.MARKED:
        return Defines()
    if failure.trial.status is Status.COSTLY and not failure.one_sided:
        return None
    earlier = [meaning for meaning in reading.notes.meanings if meaning.head.name == own.head.name]
    if any(meaning.standing is Standing.DECLARED for meaning in earlier):
        return None
    is_case = any(meaning.key != own.key for meaning in earlier) and not failure.one_sided
    is_standard = not earlier and failure.restates_standard
    return None if is_standard or (is_case and not failure.guessed_names(reading)) else Defines()


def no_value(failure: Failure) -> Ruling | None:
    """A side could not be evaluated."""
    return None if failure.trial.fails else failure.trial.obstacle


def unvouched_letter(failure: Failure) -> Ruling | None:
    """`E_4(-1/t) = t^4 E_4(t)` is false of the exponential integral, which the text never names."""
    for letter, taken_for in failure.reading.notes.unvouched.items():
        return Obstacle(
            Cause.UNKNOWN_NAME, f"`{letter}` is not defined, and the step fails with {taken_for}", (letter,)
        )
    return None


def doubtful_meaning(failure: Failure) -> Ruling | None:
    """`R_{1/3} = 2`, a section after `R_P = ...`: the name may well have moved on."""
    for name in failure.guessed_names(failure.reading):
        assert name.taken
        reason = f"it fails with `{name.taken.head.name}` as at line {name.taken.line}, if that is meant"
        return Obstacle(Cause.GUESSED_MEANING, reason, (name.taken.head.name,))
    return None


def guessed_sign(failure: Failure) -> Ruling | None:
    """`-(b + c) = |b| + |c|` holds for other signs than those that were guessed."""
    if failure.reading.is_inequality or not failure.reading.rests_on_signs:
        return None
    return Obstacle(Cause.GIVEN, "it is no identity, and may rest on the signs of its letters")


def wrong_line(failure: Failure) -> Ruling | None:
    """`A = B = C`, where A = C holds and B brings in nothing new: B is wrong."""
    return Flag(failure.trial) if not failure.one_sided and failure.wrong_side is not None else None


def not_arbitrary(failure: Failure) -> Ruling | None:
    """`f(x+1) = x f(x)` says something of this f. It has most often met a condition in the prose."""
    reading = failure.reading
    for meaning, why in reading.notes.unreadable.items():
        where = f" at line {meaning.line}" if meaning.line else ""
        cause = Cause.TOO_LARGE if why.cause is Cause.TOO_LARGE else Cause.UNKNOWN_NAME
        return Obstacle(
            cause, f"it uses `{meaning.head.name}`, in whose definition{where} {why.reason}", why.names
        )
    if reading.has_unknowns and not failure.all_declared:
        return Obstacle(
            Cause.GIVEN,
            f"{_TO_SOLVE}: it fails for arbitrary {', '.join(failure.unknowns)}",
            tuple(failure.unknowns),
        )
    return None


def posed(failure: Failure) -> Ruling | None:
    """ "We solve `\\sin x = \\cos x`", or a step beside an arrow of implication."""
    step = failure.step
    if step.scope.has_prose and all(spell(side) in ("0", "1") for side in (step.left, step.right)):
        return Obstacle(Cause.GIVEN, "it reads as the end of a proof by contradiction")
    is_off_simply = has_operator(*failure.reading.sides) and failure.diagnosis.difference
    return Obstacle(Cause.GIVEN, _TO_SOLVE) if failure.step.posed and not is_off_simply else None


def bound_as_condition(failure: Failure) -> Ruling | None:
    """`x^2 < x` holds for some x, and `\\delta < \\epsilon/2` ties two letters: both are conditions."""
    trial = failure.trial
    if not failure.reading.is_inequality or not trial.domain.symbols:
        return None
    somewhere = trial.fails_in_part or trial.result is not None or failure.search.part is not None
    ties = bool(failure.one_sided & failure.reading.lonely) and not has_operator(*failure.reading.sides)
    if ties or (trial.domain.open_letters and (somewhere or failure.one_sided)):
        return Obstacle(Cause.GIVEN, "it does not hold everywhere, and reads as a condition")
    return Flag(trial)


def equation_to_solve(failure: Failure) -> Ruling | None:
    """`x^2 + y^2 = r^2` ties letters together: some stand on one side only.

    With a sum or an integral in it, and all its letters declared, it is more likely a slip.
    """
    reading, letters = failure.reading, failure.one_sided
    if not letters or failure.trial.fails_in_part:
        return None
    guessed = letters - failure.step.scope.variables
    solved = any(side.is_Symbol and side.name in letters for side in reading.sides)
    computes = has_operator(*reading.sides) or failure.uses_special_function
    if computes and not solved and not (guessed & reading.lonely):
        return None
    left, right = (free_in(side) for side in reading.sides)
    algebraic = all(side.is_rational_function() for side in reading.sides) or letters <= reading.lonely
    if (
        guessed
        or solved
        or (not left & right and algebraic and not (failure.step.before or failure.step.after))
    ):
        return Obstacle(Cause.GIVEN, f"{_TO_SOLVE} for {', '.join(sorted(letters))}")
    return None


def linear_relation(failure: Failure) -> Ruling | None:
    """`u + v = uv` or `z^* = -z`, alone and with nothing declared, is of first degree, and fixes a letter."""
    step = failure.step
    sides = [
        rewritten(side, lambda part: part.args[0] if part.func is sp.conjugate else part)
        for side in failure.reading.sides
    ]
    if step.before or step.after or failure.trial.fails_in_part or has_operator(*sides):
        return None
    open_letters = [x for side in sides for x in free_in(side) if x.name in failure.trial.domain.open_letters]
    return (
        Obstacle(Cause.GIVEN, _TO_SOLVE)
        if any(is_linear(sides[0], sides[1], x) for x in open_letters)
        else None
    )


def fixed_point(failure: Failure) -> Ruling | None:
    """`3(1 - e^{-x}) = x`, alone and with nothing declared, is solved for x."""
    step, trial = failure.step, failure.trial
    is_solved = any(
        side.is_Symbol and side.name in trial.domain.open_letters for side in failure.reading.sides
    )
    is_alone = not (step.before or step.after or trial.fails_in_part or has_operator(*failure.reading.sides))
    return Obstacle(Cause.GIVEN, _TO_SOLVE) if is_solved and is_alone and step.scope.has_prose else None


def false_identity(failure: Failure) -> Ruling:
    """`(x+1)^3 = x^3 + 1`: both sides are formulas in the same letters, and they differ."""
    return Flag(failure.trial)


RULES: tuple[Callable[[Failure], Ruling | None], ...] = (
    unknown_command,
    rounded_decimal,
    unread_condition,
    qualified,
    other_numbers,
    approximation,
    arrow,
    unsure_dots,
    agrees_where_defined,
    formal_sign,
    summation_convention,
    rare_reading,
    holds_in_part,
    near_miss,
    new_meaning,
    no_value,
    unvouched_letter,
    doubtful_meaning,
    wrong_line,
    guessed_sign,
    not_arbitrary,
    posed,
    bound_as_condition,
    equation_to_solve,
    linear_relation,
    fixed_point,
    false_identity,
)


def ruling_on(failure: Failure) -> Ruling:
    return next(ruling for rule in RULES if (ruling := rule(failure)) is not None)
