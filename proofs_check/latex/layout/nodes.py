"""The tree that layout builds and the grammar reads: a formula as it is printed, not yet what it means."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from proofs_check.latex.tex.errors import Unreadable
from proofs_check.results.causes import Cause

LONGEST_QUOTE = 60
PUNCTUATION = (",", ".", ";", ":", "?")
SIGNS = ("+", "-", "\\pm", "\\mp")
TIMES = ("\\cdot", "\\times", "*")
DOTS = "\\dots"
WIDE = "\\quad"
ARGUMENT = "argument"
"""The text of a group that follows a function's name, as in `\\sin{x+y}`."""
ROW, COLUMN, BREAK = "\\\\", "&", "\\intertext"
BRACKETS = ("( )", "[ ]", "\\{ \\}")
INTERVALS = ("( )", "[ ]", "( ]", "[ )")
EQUALS = ("=", ":=", "=:", "\\equiv")
ORDERS = ("<", ">", "\\le", "\\ge", "\\ne")
RELATIONS = (
    *EQUALS,
    *ORDERS,
    *("\\in", "\\notin", "\\to", "\\mapsto", "\\approx", "\\sim", "\\simeq", "\\cong", "\\propto", "\\asymp"),
    *("\\ll", "\\gg", "\\lesssim", "\\gtrsim", "\\subset", "\\subseteq", "\\supset", "\\doteq"),
    "\\leftarrow",
)
MARKS = {
    "+": "plus",
    "-": "minus",
    "*": "star",
    "<": "less",
    ">": "greater",
    "\\|": "parallel",
    "\\cdot": "dot",
}
MARKS |= {
    f"\\{name}": name
    for name in ("perp", "parallel", "infty", "odot", "oplus", "star", "uparrow", "downarrow", "circ", "bot")
    + ("times", "otimes", "ddagger", "bullet", "sharp", "flat")
}
"""Symbols that end a subscript as a label, with their part in a name: `k_perp`, `r_plus`."""


@dataclass(frozen=True)
class Node:
    """One printed item with its scripts.

    kind       text                      parts
    letter     `x`, `nu`, `alphahat`
    number     `12`, `0.5`
    symbol     `+`, `\\sum`, `\\sin`
    word       a word of text
    group                                the contents of braces that carry scripts
    fence      the two delimiters        the contents
    command    `\\frac`, `\\sqrt`, ...   the arguments
    table      the environment           the cells; `width` is their number in a row

    A run of small spaces is the symbol `\\quad`, with a `width` if it is clearly less than that.
    """

    kind: str
    text: str = ""
    parts: tuple[tuple["Node", ...], ...] = ()
    sub: tuple["Node", ...] | None = None
    sup: tuple["Node", ...] | None = None
    primes: int = 0
    width: int = 0
    upright: bool = field(default=False, compare=False)
    gap: bool = field(default=False, compare=False)
    """A thin space such as `\\,` precedes it."""
    ends_argument: bool = field(default=False, compare=False)
    """It is the last item in braces around a function, as the x of `{\\sin x} y` is."""
    stranger: str = field(default="", compare=False)
    """What was typed, if it has no known meaning and is guessed to be a name."""
    line: int = field(default=0, compare=False)
    column: int = field(default=0, compare=False)

    @property
    def scripted(self) -> bool:
        return self.sub is not None or self.sup is not None or self.primes > 0

    @property
    def bare(self) -> "Node":
        return self.but(sub=None, sup=None, primes=0)

    def but(self, **changes: object) -> "Node":
        """As `dataclasses.replace`, which would take a third of the time of a layout."""
        copy = object.__new__(Node)
        copy.__dict__.update(self.__dict__, **changes)
        return copy

    @property
    def inside(self) -> tuple["Node", ...]:
        return self.parts[0]

    def is_symbol(self, *texts: str) -> bool:
        return self.kind == "symbol" and self.text in texts

    def is_fence(self, *delimiters: str) -> bool:
        return self.kind == "fence" and self.text in delimiters


Nodes = Sequence[Node]


def walk(nodes: Nodes) -> Iterator[Node]:
    for node in nodes:
        yield node
        if node.parts or node.sub or node.sup:
            for part in (*node.parts, node.sub, node.sup):
                if part:
                    yield from walk(part)


def letters(nodes: Nodes) -> set[str]:
    return {node.text for node in walk(nodes) if node.kind == "letter"}


def strangers_in(nodes: Nodes) -> list[str]:
    """What was typed for each name that is a guess."""
    return list(dict.fromkeys(node.stranger for node in walk(nodes) if node.stranger))


def split(nodes: Nodes, *separators: str) -> list[list[Node]]:
    pieces: list[list[Node]] = [[]]
    for node in nodes:
        if node.is_symbol(*separators) and not node.scripted:
            pieces.append([])
        else:
            pieces[-1].append(node)
    return pieces


def find(nodes: Nodes, test: Callable[[Node], bool], start: int = 0) -> int:
    """The index of the first node from `start` on that passes `test`, or the length."""
    return next((index for index in range(start, len(nodes)) if test(nodes[index])), len(nodes))


def is_relation(node: Node) -> bool:
    return node.kind == "symbol" and node.text in RELATIONS


def spell(nodes: Nodes) -> str:
    """The nodes as compact text, for messages and for the names of subscripted letters."""
    return "".join(map(_spell, nodes))


def _spell(node: Node) -> str:
    text = node.text
    if node.kind == "word":
        text += " "
    elif node.kind == "fence":
        left, right = node.text.split()
        space = " " if left[-1].isalpha() else ""
        text = left + space + spell(node.inside) + right
    elif node.kind == "table":
        text = f"\\begin{{{node.text}}}"
    elif node.parts:
        text += "".join(f"{{{spell(part)}}}" for part in node.parts)
    for mark, script in (("_", node.sub), ("^", node.sup)):
        if script is not None:
            inner = spell(script).strip()
            text += mark + (inner if len(script) == 1 and inner.isalnum() else f"{{{inner}}}")
    return text + "'" * node.primes


def quoted(nodes: Nodes) -> str:
    text = " ".join(spell([node]).strip() for node in nodes) if any(map(_wordy, nodes)) else spell(nodes)
    if len(text) > LONGEST_QUOTE:
        text = text[: LONGEST_QUOTE - len("...")] + "..."
    return f"`{text}`"


def _wordy(node: Node) -> bool:
    return node.kind == "word" or (node.kind == "symbol" and node.text[-1:].isalpha())


def unreadable(
    nodes: Node | Nodes, why: str | None = None, cause: Cause = Cause.UNKNOWN_NOTATION
) -> Unreadable:
    """Without `why`, the item itself is not known."""
    said = why or "is not understood"
    if not isinstance(nodes, Node):
        return Unreadable(f"{quoted(nodes)} {said}", cause)
    is_stranger = why is None and nodes.kind == "symbol" and nodes.text.startswith("\\")
    return Unreadable(f"{quoted([nodes])} {said}", cause, (nodes.text,) if is_stranger else ())


def trimmed(nodes: Nodes) -> list[Node]:
    """Without the punctuation and wide spaces at either end."""
    kept = [index for index, node in enumerate(nodes) if not node.is_symbol(*PUNCTUATION, WIDE)]
    return list(nodes[kept[0] : kept[-1] + 1]) if kept else []


def slots(nodes: Nodes | None) -> tuple[tuple[Node, ...], ...]:
    return tuple(map(tuple, split(nodes, ",", ";"))) if nodes else ()


def comma_separated(rows: Sequence[Nodes]) -> list[Node]:
    """The one row of which these are the `slots`."""
    result: list[Node] = []
    for row in rows:
        result += [*row, Node("symbol", ",")]
    return result[:-1]


def symbol_name(node: Node) -> str:
    """`N_f`, `x_1`, `xprime`: the name of a letter with its subscript and primes."""
    label, mark = _without_mark(node.sub or ())
    sub = "".join(character for character in spell(label) if character.isalnum()) + mark
    return node.text + "prime" * node.primes + ("_" + sub if sub else "")


def _without_mark(sub: Nodes) -> tuple[Nodes, str]:
    if sub and sub[-1].is_symbol(*MARKS) and not sub[-1].scripted:
        return sub[:-1], MARKS[sub[-1].text]
    return sub, ""


def lone_letter(nodes: Nodes) -> str | None:
    if len(nodes) != 1 or nodes[0].kind != "letter" or nodes[0].sup is not None:
        return None
    label, _ = _without_mark(nodes[0].sub or ())
    if any(node.kind in ("symbol", "fence", "command") and node.text != "," for node in label):
        return None
    return symbol_name(nodes[0])


def accented(node: Node) -> Node:
    """`\\overline{x}_k` as the one letter `xbar`, with the scripts that stand in or on the accent."""
    letter = node.inside[0]
    accent = "bar" if node.text == "\\overline" else node.text[1:]
    return letter.but(text=letter.text + accent, sub=letter.sub or node.sub, sup=letter.sup or node.sup)


def trimmed_end(nodes: Nodes) -> list[Node]:
    kept = list(nodes)
    while kept and kept[-1].is_symbol(*PUNCTUATION, WIDE):
        kept.pop()
    return kept
