"""How the cost of `audit` grows with a document: `python -m benchmarks.scaling [--sections N]`.

A document of N sections, and one of ten times as many, are audited with one job and no cache. Each section
has a definition, steps that hold, an equation to solve and a slip, with numbers of its own.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

SECTION = r"""
\section{Part NUMBER}
We define \[ F(x) = x^2 + NUMBER x. \] For $x > 0$ it follows that
\[ F(x + 1) - F(x) = 2x + 1 + NUMBER, \qquad \int_0^1 F(t) \,dt = \frac13 + \frac{NUMBER}{2}. \]
We solve \[ y^2 + NUMBER y = c, \] and use
\[ \sum_{k=0}^n \binom{n}{k} NUMBER^k = (1 + NUMBER)^n \] together with
\[ (a - NUMBER)^2 = a^2 + 2 \cdot NUMBER a + NUMBER^2. \]
"""
DISPLAYS = SECTION.count(r"\[")


def cost(document: Path) -> tuple[float, float]:
    """CPU seconds, and the megabytes of the largest process."""
    command = [sys.executable, "-m", "proofs_check", "audit", str(document), "--jobs", "1", "--no-cache"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        usage = os.wait4(process.pid, 0)[2]
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sections", type=int, default=15)
    sections = parser.parse_args().sections
    times = []
    with tempfile.TemporaryDirectory() as scratch:
        for count in (sections, 10 * sections):
            document = Path(scratch, "notes.tex")
            document.write_text("".join(SECTION.replace("NUMBER", str(n + 2)) for n in range(count)), "utf-8")
            seconds, megabytes = cost(document)
            times.append(seconds)
            print(f"{count * DISPLAYS:5} displays {seconds:6.1f} s {megabytes:5.0f} MB", flush=True)
    print(f"Ten times the displays take {times[1] / times[0]:.1f} times as long.")


if __name__ == "__main__":
    main()
