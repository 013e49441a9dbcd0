"""How much of whole documents is checked, which steps are flagged, and whether planted slips are found.

    python -m benchmarks.latex_documents FOLDER_OR_FILE... [--alarms] [--slips N] [--json OUT] [--jobs N]

A folder stands for the .tex files below it that hold a display and that no other of them inputs. Nothing is
declared. With --slips, up to N steps of each document that hold get one slip each, of the kinds in
latex_slips.py. A slip that still holds is printed, to be read: it may be true.
"""

import argparse
import json
import os
import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.latex_slips import with_slip
from numerics.support.validation import InputError
from numerics.support.workers import Workers
from proofs_check.checking.settings import Settings
from proofs_check.latex.audit.document import judge_all, named, read_steps
from proofs_check.latex.claims import context
from proofs_check.latex.claims.steps import DocumentStep, steps_of
from proofs_check.latex.tex.displays import find_displays
from proofs_check.latex.tex.macros import Expander
from proofs_check.results.causes import Cause
from proofs_check.results.result import Result, Verdict

SETTINGS = Settings(digits=30, examples=20)
COLUMNS = ("steps", "hold", "definitions", "givens", "undecided", "suspect", "refuted", "seconds")
FLAGGED = (Verdict.SUSPECT, Verdict.REFUTED)


def documents(paths: list[Path]) -> Iterator[tuple[Path, dict[str, DocumentStep]]]:
    for path in paths:
        found = {}
        for file in sorted(path.rglob("*.tex")) if path.is_dir() else [path]:
            try:
                found[file] = named(read_steps(file))
            except InputError as error:
                print(f"{file}: {error}")
        parts = {
            step.file for file, steps in found.items() for step in steps.values() if Path(step.file) != file
        }
        yield from (
            (file, steps) for file, steps in found.items() if steps and os.path.normpath(file) not in parts
        )


def judged(steps: dict[str, DocumentStep], workers: Workers) -> dict[str, Result]:
    results: dict[str, Result] = {}
    judge_all(steps, SETTINGS, workers, None, results.__setitem__)
    return {name: results[name] for name in steps}


def column(result: Result) -> str:
    if result.cause is Cause.GIVEN:
        return "givens"
    return (
        "hold" if result.holds else "definitions" if result.verdict is Verdict.DEFINITION else result.verdict
    )


def plant(file: Path, holding: list[str], most: int, seed: int, workers: Workers) -> Counter[str]:
    source, expander = random.Random(seed), Expander()
    document = find_displays(expander.document(file))
    steps = named(steps_of(document, context.load((), None, document, expander), expander))
    chosen = source.sample(holding, min(most, len(holding)))
    slipped = {
        name: found for name in chosen if (found := with_slip(steps[name], document, expander, source))
    }
    counts = Counter(planted=len(slipped))
    for name, result in judged({name: step for name, (step, _) in slipped.items()}, workers).items():
        outcome = "flagged" if result.verdict in FLAGGED else "still hold" if result.holds else "missed"
        counts.update([outcome, *(["repaired"] if result.repair else [])])
        if not result.repair:
            print(f"  {outcome}: {name} {slipped[name][1]}: {result.reading}: {result.reason}")
    return counts


def _in_words(slips: Counter[str]) -> str:
    return ", ".join(
        f"{slips[key]} {key}" for key in ("planted", "flagged", "repaired", "missed", "still hold")
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--alarms", action="store_true", help="print each suspect or refuted step")
    parser.add_argument("--slips", type=int, default=0, metavar="N")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--json", type=Path, metavar="OUT", help="write every result")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--timeout", type=float, default=120, help="seconds for one step")
    options = parser.parse_args()
    workers = Workers(options.jobs, options.timeout)
    total, planted, everything = Counter[str](), Counter[str](), []
    print(" ".join(f"{name:>11}" for name in COLUMNS))
    for file, steps in documents(options.paths):
        start = sum(os.times()[:4])
        results = judged(steps, workers)
        counts = Counter(map(column, results.values()))
        counts.update(steps=len(steps), seconds=round(sum(os.times()[:4]) - start))
        total += counts
        print(" ".join(f"{counts[name]:11}" for name in COLUMNS), file, flush=True)
        everything += [replace(result, id=name).as_json() for name, result in results.items()]
        if options.json:
            options.json.write_text(json.dumps(everything, indent=1), encoding="utf-8")
        for name, result in results.items():
            if options.alarms and result.verdict in FLAGGED:
                print(f"  {result.verdict}: {name}: {result.reading}: {result.hint}")
        if options.slips:
            holding = [name for name, result in results.items() if result.holds]
            planted += (slips := plant(file, holding, options.slips, options.seed, workers))
            print(f"  slips: {_in_words(slips)}", flush=True)
    print(" ".join(f"{total[name]:11}" for name in COLUMNS), "in all")
    if options.slips:
        print(f"Slips: {_in_words(planted)}")


if __name__ == "__main__":
    main()
