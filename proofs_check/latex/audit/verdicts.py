"""The verdict on one step. It depends on nothing but the step and the settings."""

import shlex
from dataclasses import asdict, dataclass, field, replace

import sympy as sp

from proofs_check.checking.runner import survey
from proofs_check.checking.settings import Proofs, Settings
from proofs_check.latex.audit.failure import Failure
from proofs_check.latex.audit.hints import diagnose
from proofs_check.latex.audit.proofs import proved
from proofs_check.latex.audit.repairs import NearMisses
from proofs_check.latex.audit.rules import Defines, Flag, ruling_on
from proofs_check.latex.audit.search import Promising, Search
from proofs_check.latex.audit.spans import in_source, in_words
from proofs_check.latex.audit.trials import NAME, Glances, Trial, Trier
from proofs_check.latex.claims.domains import StepDomain
from proofs_check.latex.claims.readings import Reading, Way, read_definition
from proofs_check.latex.claims.steps import DocumentStep
from proofs_check.latex.claims.ways import MAX_COMBINED, Ways
from proofs_check.latex.symbols.ambiguities import TERM_BY_TERM
from proofs_check.latex.symbols.placeholders import Unknown
from proofs_check.latex.symbols.terms import has_operator
from proofs_check.latex.tex.errors import Unreadable
from proofs_check.results.causes import Cause, Obstacle
from proofs_check.results.points import spelled
from proofs_check.results.result import Result, Verdict
from proofs_check.sampling.domain import Domain

_SIDES_BACK = 2
_NO_POINT = Obstacle(Cause.NOT_CONVERGED, "no point was found at which the sides differ beyond doubt")


@dataclass
class Judgement:
    result: Result | None
    """None if the step holds at a glance, and its check in depth was put off."""
    glances: Glances = field(default_factory=dict)
    names: tuple[str, ...] = ()
    """With `settings.at`: those that a point of the step gives a value."""
    refusal: str | None = None
    """With `settings.at`: the condition that the point does not meet."""
    proof: list[str] = field(default_factory=list)
    """With `Proofs.REQUIRED`: the paragraphs of the one that was accepted."""
    asked: list[tuple] = field(default_factory=list)
    """For the cache: the questions that were put to the step's scope."""


def undecided(obstacle: Obstacle) -> Result:
    return Result(NAME, Verdict.UNDECIDED).undecided(obstacle)


def judge(step: DocumentStep, settings: Settings, glances: Glances | None = None) -> Judgement:
    """Without `glances` this is the cheap pass. With those that it left, the same is done in depth."""
    if step.fault:
        return Judgement(undecided(step.fault))
    trier = Trier(settings, dict(glances or {}))
    try:
        result, trial = _bridged(step, trier, patient=glances is not None)
    except Promising:
        return Judgement(None, trier.glances)
    if settings.proofs is Proofs.REQUIRED and trial and result.holds:
        result, proof = proved(result, trial)
        return Judgement(result, proof=proof)
    return _at_point(result, trial, settings) if settings.at and trial else Judgement(result)


def _bridged(step: DocumentStep, trier: Trier, patient: bool) -> tuple[Result, Trial | None]:
    """In `A = B = C` with B unreadable or unknown, A = C is checked."""
    result, trial = _judged(step, trier, patient)
    if result.verdict is not Verdict.UNDECIDED or not step.before:
        return result, trial
    formal = trial is not None and trial.reading.notes.formal.sides == {0}
    unknown = trial is not None and not formal and _has_an_unknown_of_its_own(*trial.reading.sides)
    if not (formal or unknown or (trial is None and not _is_readable(replace(step, right=step.left)))):
        return result, trial
    for side in step.before[:_SIDES_BACK]:
        trier.refill()
        other, tried = _judged(replace(step, left=side, before=[], defines=[]), trier, patient)
        if other.holds or (other.verdict is not Verdict.UNDECIDED and not unknown):
            remark = f"the side before it was passed over, for the one at line {side[0].line}"
            return replace(other, reason="; ".join(filter(None, [other.reason, remark]))), tried
    return result, trial


def _has_an_unknown_of_its_own(left: sp.Expr, right: sp.Expr) -> bool:
    return bool({part.label for part in left.atoms(Unknown)} - {part.label for part in right.atoms(Unknown)})


def _is_readable(step: DocumentStep) -> bool:
    try:
        Ways(step)
    except Unreadable:
        return False
    return True


def _judged(step: DocumentStep, trier: Trier, patient: bool) -> tuple[Result, Trial | None]:
    try:
        search = Search(Ways(step), trier, patient)
    except Unreadable as error:
        return (_definition(step, anew=False) if step.defines else undecided(error.obstacle)), None
    failure = Failure(search)
    if trial := search.holding():
        # `x = 1` was said in passing. If an edit makes the step hold for every x, that is what was meant.
        general = _in_general(search.ways, trial.reading)
        if slip := NearMisses(search, general, (0, 1)).evidence():
            return _flagged(failure, Flag(slip.trial, near_miss=slip)), slip.trial
        return _passed(trial), trial
    ruling = ruling_on(failure)
    if isinstance(ruling, Flag):
        return _flagged(failure, ruling), ruling.trial
    if isinstance(ruling, Defines):
        head = step.defines[0].key
        return _definition(step, anew=any(m.key == head for m in search.ways.needed.notes.meanings)), None
    trial = ruling if isinstance(ruling, Trial) else failure.trial
    obstacle = trial.obstacle if isinstance(ruling, Trial) else ruling
    assert obstacle
    return _open(trial, obstacle), trial


def _open(trial: Trial, obstacle: Obstacle) -> Result:
    result = trial.result
    if result is None or obstacle is not trial.obstacle:
        result = Result(NAME, Verdict.UNDECIDED)
    if obstacle.cause in (Cause.UNDEFINED, Cause.DIVERGES):
        result = replace(result, hint="declare a domain on which both sides are defined, with --assume")
    return trial.shown(result.undecided(obstacle))


def _in_general(ways: Ways, reading: Reading) -> list[Reading]:
    """`reading` without the special values that it rests on, if it rests on any."""
    special = [key for key, name in reading.notes.names.items() if name.taken and name.taken.is_special_case]
    if not special and not any(value.is_Atom for _, value in reading.way.solution.values):
        return []
    try:
        return [ways.read(Way({**reading.way.picks, **dict.fromkeys(special)}, reading.way.taken))]
    except Unreadable:
        return []


def _definition(step: DocumentStep, anew: bool) -> Result:
    name = step.defines[0].head.name
    try:
        reading = read_definition(step)
    except Unreadable as error:
        return undecided(Obstacle(error.cause, f"it defines `{name}`, but {error}", error.names))
    reason = f"`{name}` means this from here on, and no longer what it did" if anew else None
    return Result(NAME, Verdict.DEFINITION, statement=reading.latex, reading=reading.text, reason=reason)


def _passed(trial: Trial) -> Result:
    assert trial.result is not None
    result, step = trial.result, trial.reading.step
    ambiguous = [choice for choice in trial.reading.way.taken if choice != TERM_BY_TERM]
    if how := " and ".join(map(str, ambiguous)):
        result = replace(result, hint=f"the notation is ambiguous; this reads {how}")
    if step.unread:
        trial.remarks.append(f"it was tried without a condition, since {step.unread.reason}")
    return trial.shown(result)


def _flagged(failure: Failure, flag: Flag) -> Result:
    trial, step, trier = flag.trial, failure.step, failure.search.trier
    doubts = [flag.doubt] if flag.doubt else []
    result = None if trial.has_no_value else trier.refuted(trial)
    if result is None and flag.near_miss and (obstacle := trier.why_no_value(trial)):
        result = Result(NAME, Verdict.SUSPECT)
        doubts.append(obstacle)
    elif result is None:
        return trial.shown(undecided(_NO_POINT))
    elif result.verdict is not Verdict.REFUTED:
        return trial.shown(result)
    hints = [result.hint]
    if trial.fails_by_value and not (trial.fails_in_part or trial.reading.tendency):
        hints.append(diagnose(trial.failing_claims[0], trier.settings).difference)
    if found := flag.near_miss or (None if flag.doubt or flag.holds_on else failure.repair):
        found = failure.sparing_neighbours(found)
        edit = in_source(found.edit, step.display)
        hints.append(f"it holds {in_words(found.edit)}")
        result = replace(result, repair=asdict(edit) if edit else None)
    if (side := failure.wrong_side) is not None and (first := (step.left, step.right)[side][0]).line:
        result = replace(result, wrong_side={"line": first.line, "column": first.column})
    if flag.holds_on:
        result = replace(result, holds_if=tuple(flag.holds_on.domain.guessed))
        hints.append(f"it holds with {_options(flag.holds_on.domain)}")
    elif trial.domain.guessed:
        hints.append(f"if the guess is right, {_options(trial.domain)} settles it")
    if trial.domain.guessed:
        doubts.append(Obstacle(Cause.GUESSED_DOMAIN, "the domain was guessed"))
    doubts += [Obstacle(Cause.GUESSED_MEANING, doubt) for doubt in _guesses(failure, trial)]
    for letter in trial.domain.untyped:
        if (
            letter in step.scope.variables
            and not (result.counterexample or {}).get(letter, "0").lstrip("-").isdigit()
        ):
            doubts.append(Obstacle(Cause.GUESSED_DOMAIN, f"{letter} was not declared an integer or real"))
            hints.append(f"--assume '{letter} integer' or --assume '{letter} real' settles it")
    if step.last_line > step.line:
        hints.append(f"the right side runs to line {step.last_line}")
    reasons = [*dict.fromkeys(doubt.reason for doubt in doubts), result.reason]
    result = replace(
        result,
        verdict=Verdict.SUSPECT if doubts else Verdict.REFUTED,
        cause=doubts[0].cause if doubts else None,
        reason="; ".join(filter(None, reasons)) or None,
        hint="; ".join(filter(None, hints)) or None,
    )
    return trial.shown(result)


def _options(domain: StepDomain) -> str:
    return " ".join(f"--assume {shlex.quote(text)}" for text in domain.guessed)


def _guesses(failure: Failure, trial: Trial) -> list[str]:
    """All that was guessed but the domain. Any one of them keeps a step from being refuted."""
    step, reading = failure.step, trial.reading
    guesses = [*step.doubts, *reading.notes.doubts]
    for name in failure.guessed_names(reading):
        assert name.taken
        guesses.append(
            f"`{name.taken.head.name}` may not mean what it does at line {name.taken.line} (`:=` says so)"
        )
    if not trial.domain.symbols and any(meaning.line for meaning in reading.notes.meanings):
        guesses.append("it may set a value or a condition, and not compute one")
    if reading.computes_with_decimals and not trial.domain.symbols:
        guesses.append("its decimals were read as exact")
    passing = (name for name in reading.notes.names.values() if not name.taken)
    guesses += [
        f"`{name.candidates[0].head.name}` may have the value of line {name.candidates[0].line}"
        for name in passing
    ]
    if step.defines and step.defines[0].key in reading.notes.names:
        guesses.append(f"this may give `{step.defines[0].head.name}` a new meaning; if so, write `:=`")
    if reading.has_unknowns and not failure.all_declared:
        guesses.append("what is not defined was taken to be arbitrary")
    if reading.way.solution.values:
        guesses.append("it may not be meant to follow from an earlier line")
    if reading.tendency and (not reading.limit_is_stated or step.relation != "="):
        guesses.append("how near the sides are meant to be, and where, is a guess")
    for other in failure.search.undecided_readings:
        guesses.append(f"it could not be decided if one reads {' and '.join(map(str, other.way.taken))}")
    whole = all(x.is_integer for x in trial.domain.symbols.values())
    if step.congruence and whole and not has_operator(*reading.cases[0]):
        guesses.append("`\\equiv` was read as equality, not as a congruence")
    if sum(reading.notes.choices.values()) > MAX_COMBINED:
        guesses.append(f"it has more than {MAX_COMBINED} ambiguities, too many to try in every combination")
    return guesses


def _at_point(result: Result, trial: Trial, settings: Settings) -> Judgement:
    """The reading and the domain that the verdict rests on, at the one point that was asked for."""
    claims = trial.reading.claims(NAME, trial.domain)
    names = tuple(name for claim in claims for name in claim.names)
    window = settings.window(Domain(claims[0]))
    if broken := window.violation(window.fixed):
        refusal = f"at={spelled(settings.at or {}, ',')} is outside the domain of {trial.reading.step.place}"
        outside = undecided(Obstacle(Cause.EMPTY_DOMAIN, f"the point does not meet {broken}"))
        return Judgement(outside, names=names, refusal=f"{refusal}, which requires: {broken}")
    there = min(
        (checked.result for checked in survey(claims, settings)),
        key=lambda each: (each.verdict is not Verdict.REFUTED, each.holds),
    )
    if there.verdict is not Verdict.REFUTED:
        return Judgement(trial.shown(there), names=names)
    if result.holds:
        cause = Cause.GUESSED_DOMAIN if trial.domain.guessed else None
        result = trial.shown(replace(there, verdict=Verdict.SUSPECT if cause else there.verdict, cause=cause))
    elif result.verdict is not Verdict.UNDECIDED:
        values = {key: getattr(there, key) for key in ("counterexample", "lhs", "rhs", "evidence", "points")}
        result = replace(result, **values)
    return Judgement(result, names=names)
