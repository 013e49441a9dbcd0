"""What stands in a tree for things that only the whole step can settle: unknowns, matrices and remainders."""

import functools
from typing import Any

import sympy as sp


class Unknown(sp.Function):
    """A value of a function or a sequence that the text leaves open. Its indices precede its arguments."""

    is_commutative = True
    is_number = False
    """Or SymPy would try to evaluate `f(0)`."""
    label = ""
    indices = 0

    def _sympystr(self, printer: Any) -> str:
        indices, arguments = (
            printer.stringify(part, ", ") for part in (self.args[: self.indices], self.args[self.indices :])
        )
        return self.label + (f"[{indices}]" if indices else "") + (f"({arguments})" if arguments else "")

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        indices, arguments = (
            ", ".join(map(printer._print, part))
            for part in (self.args[: self.indices], self.args[self.indices :])
        )
        text = f"{{{printer._print(sp.Symbol(self.label))}}}" + (f"_{{{indices}}}" if indices else "")
        text += rf"\left({arguments}\right)" if arguments else ""
        return text if exp is None else f"{{{text}}}^{{{exp}}}"


@functools.lru_cache(maxsize=4096)
def unknown(label: str, indices: int, arguments: int) -> type[Unknown]:
    name = f"{label}/{indices}/{arguments}"
    return type(Unknown)(name, (Unknown,), {"label": label, "indices": indices})  # type: ignore[misc]


class Marker(sp.Function):
    """Is shown through `template`, with a `{}` for each argument."""

    is_commutative = True
    template, latex_template = "", ""

    def _sympystr(self, printer: Any) -> str:
        return self.template.format(*map(printer._print, self.args))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = self.latex_template.format(*map(printer._print, self.args))
        return text if exp is None else f"{{{text}}}^{{{exp}}}"


class BigO(Marker):
    template, latex_template = "O({})", r"O\left({}\right)"


class SmallO(Marker):
    template, latex_template = "o({})", r"o\left({}\right)"


class LastShown(Marker):
    """The term after which a series is broken off with dots."""

    template, latex_template = "{} + ...", r"{} + \cdots"


class Transposed(Marker):
    template, latex_template = "transpose({})", r"\left({}\right)^\top"


class Conjugated(Marker):
    """The conjugate transpose."""

    template, latex_template = "adjoint({})", r"\left({}\right)^\dagger"


class Det(Marker):
    template, latex_template = "det({})", r"\det\left({}\right)"


class Trace(Marker):
    template, latex_template = "tr({})", r"\operatorname{{tr}}\left({}\right)"


class Norm(Marker):
    template, latex_template = "norm({})", r"\left\|{}\right\|"


class Dot(Marker):
    template, latex_template = "dot({}, {})", r"\left({} \cdot {}\right)"


class Cross(Marker):
    template, latex_template = "cross({}, {})", r"\left({} \times {}\right)"


class Table(sp.Function):
    """A matrix that is written out: its width, and then its entries row by row."""

    is_commutative = True

    @property
    def rows(self) -> list[tuple[sp.Expr, ...]]:
        width, entries = int(self.args[0]), self.args[1:]
        return [entries[start : start + width] for start in range(0, len(entries), width)]

    def _sympystr(self, printer: Any) -> str:
        return "[" + ", ".join(f"[{printer.stringify(row, ', ')}]" for row in self.rows) + "]"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        rows = r" \\ ".join(" & ".join(map(printer._print, row)) for row in self.rows)
        return rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}" + ("" if exp is None else f"^{{{exp}}}")


SQUARE = "bfop"
"""Ends the name of a small letter that is an operator, and so a square matrix."""
OF_MATRICES = (Transposed, Conjugated, Det, Trace, Norm, Dot, Cross, Table)
PLACEHOLDERS = (Unknown, Marker, Table)


def is_bold(name: str) -> bool:
    """Whether the letter of a name is bold or has an arrow, as those of vectors and matrices do."""
    return "bf" in name.split("_")[0][1:]
