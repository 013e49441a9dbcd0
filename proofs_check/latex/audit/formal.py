"""Which near misses count in a step whose sums or integrals were read formally.

A true step that shifts an index, changes a variable, moves a contour or drops a term that integrates to zero
fails formally too, and one edit may undo just that.
"""

from proofs_check.latex.audit.edits import Edit
from proofs_check.latex.claims.readings import Reading
from proofs_check.latex.layout.cursor import is_d, is_operator
from proofs_check.latex.layout.nodes import SIGNS, Node, Nodes, letters, walk

_LONG_SIDE = 12
"""Letters. Shorter sides that differ in one, as in `\\sum_i m_i v_i = \\sum_i m_i u_i`, state a law."""


def marks_a_slip(edit: Edit, reading: Reading) -> bool:
    if not reading.notes.formal.remarks:
        return True
    bound = reading.notes.formal.letters
    if edit.touched & bound or _exposed(edit.old, bound) or _drops_a_term(edit):
        return False
    if bound and edit.touched and sum(node.kind == "letter" for node in walk(edit.side)) < _LONG_SIDE:
        return False
    for side in (reading.step.left, reading.step.right):
        if (path := _path(side, edit.old[0])) is not None:
            return _is_no_change_of_range(path, edit, bound)
    return False


def _drops_a_term(edit: Edit) -> bool:
    return not edit.change.new and (len(edit.old) > 1 or bool(letters(edit.old)))


def _is_no_change_of_range(path: list[tuple[Node, Nodes]], edit: Edit, bound: set[str]) -> bool:
    if any(is_operator(owner) or is_d(owner) or owner.is_symbol("\\sup", "\\max") for owner, _ in path):
        return False
    if not path:
        return not _is_in_bare_argument(edit)
    exposed = _exposed(path[-1][1], bound)
    return not exposed or (exposed > 1 and edit.old[0].kind == "number")


def _is_in_bare_argument(edit: Edit) -> bool:
    """The 2 of `\\sin 2x`."""
    before = edit.side[: edit.change.start][-1:]
    return any(node.kind == "symbol" and not (is_operator(node) or node.text in SIGNS) for node in before)


def _path(row: Nodes, target: Node) -> list[tuple[Node, Nodes]] | None:
    """The nodes that enclose `target`, from the outermost on, each with that row of it which does."""
    for node in row:
        if node is target:
            return []
        for inner in (*node.parts, node.sub or (), node.sup or ()):
            if (rest := _path(inner, target)) is not None:
                return [(node, inner), *rest]
    return None


def _exposed(row: Nodes, bound: set[str]) -> int:
    """How often a bound letter stands in the row, other than as an index or an argument."""
    count = 0
    for before, node in zip([Node(""), *row], row, strict=False):
        count += node.kind == "letter" and node.text in bound
        if not (node.kind == "fence" and before.kind == "letter" and before.text not in bound):
            count += sum(_exposed(part, bound) for part in node.parts)
    return count
