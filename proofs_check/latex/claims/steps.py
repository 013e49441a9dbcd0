"""Lists each relation of each display as a step, with all that bears on it. A step needs nothing else."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from proofs_check.latex.claims import context as declarations
from proofs_check.latex.claims import cues
from proofs_check.latex.claims.binding import Binder, Passage, Statement, is_range
from proofs_check.latex.claims.context import Declaration, DocumentContext
from proofs_check.latex.claims.prose import Said, Tendency, tendency_in
from proofs_check.latex.grammar.conditions import Facts
from proofs_check.latex.layout.nodes import EQUALS, Node, Nodes, letters, quoted, walk
from proofs_check.latex.symbols.meanings import Meaning
from proofs_check.latex.symbols.placeholders import Unknown
from proofs_check.latex.symbols.scope import NameScope
from proofs_check.latex.tex.displays import Display, Document, Sentence
from proofs_check.latex.tex.errors import Unreadable
from proofs_check.latex.tex.macros import Expander
from proofs_check.latex.tex.source import Token
from proofs_check.results.causes import Cause, Obstacle

RELATIONS = {
    **dict.fromkeys(EQUALS, "="),
    "<": "<",
    ">": ">",
    "\\le": "<=",
    "\\ge": ">=",
    "\\sim": "~",
    "\\approx": "~=",
    "\\simeq": "~=",
    "\\to": "->",
}
"""Those that are checked."""
_IGNORE = "%ignore"
_DISPLAYS_BACK = 4
_MOST_GIVENS = 6
_SENTENCES_BEFORE, _SENTENCES_NEAR = 2, 4


@dataclass(frozen=True)
class Equation:
    left: Nodes
    right: Nodes
    line: int


@dataclass
class Ranges:
    """What is known of the letters, from the surest to the least sure."""

    declared: Facts = field(default_factory=Facts)
    """By the user, or beside the formula."""
    stated: list[Facts] = field(default_factory=list)
    """In the sentences around the display, the nearest first."""
    told: list[Facts] = field(default_factory=list)
    """Anywhere before: for each letter the last that was said."""

    def told_of(self, names: set[str]) -> list[Facts]:
        """The one way to `told`, so that the cache knows which of them a step depends on."""
        return [facts for facts in self.told if not names.isdisjoint(facts.letters)]


@dataclass
class DocumentStep:
    display: Display
    line: int
    last_line: int
    column: int = 1
    label: str | None = None
    left: Nodes = ()
    right: Nodes = ()
    relation: str = "="
    chain: Nodes = ()
    scope: NameScope = field(default_factory=NameScope)
    ranges: Ranges = field(default_factory=Ranges)
    tendencies: list[Tendency] = field(default_factory=list)
    givens: list[Equation] = field(default_factory=list)
    """Equations shortly before it, the nearest first."""
    before: Sequence[Nodes] = ()
    after: Sequence[Nodes] = ()
    """The other sides of its chain that are joined to it by `=`, the nearest first."""
    defines: list[Meaning] = field(default_factory=list)
    fault: Obstacle | None = None
    """Why it cannot be checked."""
    unread: Obstacle | None = None
    """A condition beside it that could not be read."""
    doubts: list[str] = field(default_factory=list)
    congruence: bool = False
    """Its sign is `\\equiv`, which between integers may not mean equality."""
    qualified: str | None = None
    """Words beside it by which it need not hold exactly, or not in general."""
    number_system: str | None = None
    """Words of its section by which its numbers may not be the ordinary ones."""
    symmetric: bool = False
    """The text near it speaks of a symmetry or a period."""
    introduced: bool = False
    """The text presents it as something new."""
    posed: bool = False
    """The text presents it as a condition or as something to solve."""

    def earlier_equations(self) -> list[Equation]:
        """The one way to `givens`, so that the cache knows whether a step depends on them."""
        return self.givens

    @property
    def file(self) -> str:
        return self.display.start.file

    @property
    def place(self) -> str:
        return self.display.start._replace(line=self.line).place


def merged(layers: list[list[Declaration]]) -> Facts:
    """Conditions add up, but a layer that gives a letter's kind replaces what earlier ones said of it."""
    facts = Facts()
    for layer in layers:
        anew = {name for declaration in layer for name in declaration.facts.kinds} & facts.kinds.keys()
        facts.tests = [
            test for test in facts.tests if not anew & {symbol.name for symbol in test.free_symbols}
        ]
        for declaration in layer:
            facts.kinds |= declaration.facts.kinds
            facts.tests += declaration.facts.tests
            facts.named |= declaration.facts.letters
    return facts


@dataclass(frozen=True)
class _Declared:
    """What the user says of one display."""

    facts: Facts
    meanings: tuple[Meaning, ...]
    is_definition: bool


def _declared(document: Document, context: DocumentContext, expander: Expander) -> Iterator[_Declared]:
    def in_comments(tokens: Sequence[Token]) -> list[Declaration]:
        comments = (token for token in tokens if token.text != _IGNORE)
        return [declaration for token in comments for declaration in declarations.in_comment(token, expander)]

    standing = [context.everywhere]
    for display in document.displays:
        if display.standing:
            standing.append(in_comments(display.standing))
        layers = [*standing, *context.at(display), in_comments(display.comments)]
        everything = [declaration for layer in layers for declaration in layer]
        meanings = tuple(declaration.meaning for declaration in everything if declaration.meaning)
        yield _Declared(merged(layers), meanings, any(declaration.defines for declaration in everything))


def steps_of(document: Document, context: DocumentContext, expander: Expander) -> list[DocumentStep]:
    declared = list(_declared(document, context, expander))
    binder = Binder()
    for display, given in zip(document.displays, declared, strict=True):
        binder.take_display(display, given.facts.letters, given.is_definition)
    binder.take_closing(document)
    lister = _Lister(binder, document.prose)
    return [step for number, given in enumerate(declared) for step in lister.of_display(number, given)]


class _Lister:
    """Takes the displays in order."""

    def __init__(self, binder: Binder, prose: str) -> None:
        self.table, self.passages, self.prose = binder.table, binder.passages, prose
        self.told: dict[str, list[Facts]] = {}
        """For each letter, the last range that it was given, and the last kind."""
        self.ranged: dict[str, int] = {}
        """For each letter, the section in which that was."""
        self.mentioned: dict[str, tuple[str, int]] = {}
        """For each letter that the prose has named, what it was last called, and in which section."""
        self.number_systems: dict[int, str] = {}
        """By section."""

    def of_display(self, number: int, declared: _Declared) -> Iterator[DocumentStep]:
        passage = self.passages[number]
        display = passage.display
        assert display
        for sentence, said in passage.sentences:
            if words := cues.number_system(sentence):
                self.number_systems[sentence.section] = words
            self._remember(said.ranges, display.section)
            for name, called in said.mentions.items():
                if called or name not in self.mentioned:
                    self.mentioned[name] = called, display.section
        whole = replace(_blank(display, display.start.line), last_line=display.last_line)
        if any(comment.text == _IGNORE for comment in display.comments):
            yield replace(whole, fault=Obstacle(Cause.IGNORED, "a comment says to ignore it"))
        elif passage.fault:
            yield replace(whole, fault=passage.fault)
        else:
            for statement in passage.statements:
                yield from self._of_chain(statement, number, declared)
        self._remember(passage.ranges, display.section)

    def _remember(self, ranges: list[Facts], section: int) -> None:
        for facts in ranges:
            for name in sorted(facts.letters):  # the order of a set differs from run to run
                kinds = [
                    Facts({name: old.kinds[name]}) for old in self.told.get(name, []) if name in old.kinds
                ]
                self.told[name] = [facts, *kinds[:1]]
                self.ranged[name] = section

    def _around(self, number: int) -> Iterator[Said]:
        """What the sentence that holds the display says, and the one before it, the nearest parts first."""
        own = self.passages[number].sentences
        yield from (_backwards(said) for _, said in own[-1:])
        after = self.passages[number + 1].sentences[:1]
        yield from (said for sentence, said in after if sentence.continues)
        yield from (_backwards(said) for _, said in own[-_SENTENCES_BEFORE:-1])
        for earlier in range(number, max(number - _DISPLAYS_BACK, 0), -1):
            sentences = self.passages[earlier].sentences
            if len(sentences) > 1 or (sentences and not sentences[0][0].continues):
                return
            yield from (_backwards(said) for _, said in self.passages[earlier - 1].sentences[-1:])

    def _sentences_near(self, number: int) -> list[Sentence]:
        """The last few of its section, and the one after it."""
        passages = self.passages[max(number - _DISPLAYS_BACK, 0) : number + 1]
        before = [sentence for passage in passages for sentence, _ in passage.sentences][-_SENTENCES_NEAR:]
        near = [*before, *(sentence for sentence, _ in self.passages[number + 1].sentences[:1])]
        display = self.passages[number].display
        return [sentence for sentence in near if display and sentence.section == display.section]

    def _of_chain(self, statement: Statement, number: int, declared: _Declared) -> Iterator[DocumentStep]:
        chain, display = statement.chain, self.passages[number].display
        assert display
        sides, relations = chain.sides, chain.relations
        if not relations:
            no_equation = Obstacle(Cause.UNCHECKED_RELATION, f"{quoted(chain.nodes)} is not an equation")
            yield replace(_blank(display, statement.line or display.start.line), fault=no_equation)
            return
        common = self._with_surroundings(_blank(display, statement.line), statement, number, declared)
        after = [
            sentence.text for sentence, _ in self.passages[number + 1].sentences[:1] if sentence.continues
        ]
        equal = [relation.text in EQUALS for relation in relations]
        for place, relation in enumerate(relations):
            left, right = sides[place : place + 2]
            first = max((index + 1 for index in range(place) if not equal[index]), default=0)
            last = min(
                (index for index in range(place + 1, len(equal)) if not equal[index]), default=len(equal)
            )
            step = replace(
                common,
                line=relation.line,
                column=relation.column,
                last_line=max(node.line for node in walk([relation, *right])),
                label=_blank(display, relation.line).label,
                left=left,
                right=right,
                relation=RELATIONS.get(relation.text, "="),
                before=sides[first:place][::-1],
                after=sides[place + 2 : last + 1],
                defines=statement.defines.get(place, []),
                tendencies=[*filter(None, [tendency_in(relation.sub or ())]), *common.tendencies],
                congruence=relation.text == "\\equiv",
                qualified=cues.qualification(display.lead, after),
                number_system=self.number_systems.get(display.section),
                symmetric=cues.tells_of_symmetry(self._sentences_near(number)),
                introduced=cues.introduces(display.lead),
                posed=chain.implied or (len(relations) == 1 and cues.poses(display.lead)),
            )
            yield replace(step, fault=_fault(step, relation, is_range(chain)))

    def _with_surroundings(
        self, step: DocumentStep, statement: Statement, number: int, declared: _Declared
    ) -> DocumentStep:
        chain, display = statement.chain, step.display
        around = list(self._around(number))
        stated = [facts for said in around for facts in said.ranges]
        later = [
            facts
            for _, said in self.passages[number + 1].sentences[:_SENTENCES_BEFORE]
            for facts in said.ranges
        ]
        ranged = {name for name, section in self.ranged.items() if section == display.section}
        scope = NameScope(
            frozenset(declared.facts.letters),
            declared.facts.kinds,
            declared.meanings,
            self.table,
            statement.place,
            self.prose,
            display.place,
            frozenset(ranged.union(*(facts.letters for facts in stated))),
        )
        beside, tendencies = [], []
        for nodes in chain.conditions:
            if tendency := tendency_in(nodes):
                tendencies.append(tendency)
                continue
            try:
                beside.append(_condition(nodes, scope))
            except Unreadable as error:
                step.unread = Obstacle(error.cause, f"in the condition beside it, {error}")
        facts = merged([[Declaration(declared.facts), *beside]])
        defined = tuple(meaning for meanings in statement.defines.values() for meaning in meanings)
        told = {id(each): each for group in reversed(self.told.values()) for each in group}
        return replace(
            step,
            chain=chain.nodes,
            scope=replace(
                scope,
                variables=frozenset(facts.letters),
                kinds=facts.kinds,
                being_defined=defined,
                mentions=self._mentions(chain.nodes, around, display.section),
            ),
            ranges=Ranges(facts, stated, [*later, *told.values()]),
            tendencies=tendencies + [tendency for said in around for tendency in said.tendencies],
            givens=self._givens(statement, number),
            doubts=list(chain.doubts),
        )

    def _mentions(self, nodes: Nodes, around: list[Said], section: int) -> dict[str, str]:
        own = letters(nodes)
        found = {name: self.mentioned[name] for name in own & self.mentioned.keys()}
        called = {name: word if where == section else "" for name, (word, where) in found.items()}
        for said in around:
            called |= {
                name: word or called.get(name, "") for name, word in said.mentions.items() if name in own
            }
        return called

    def _givens(self, statement: Statement, number: int) -> list[Equation]:
        """Earlier equations that share a letter with it, and that define no name."""
        found, own = [], letters(statement.chain.nodes)
        for passage in reversed(self.passages[max(number - _DISPLAYS_BACK, 0) : number + 1]):
            for earlier in reversed(_in_order(passage)):
                if (
                    earlier.place.order >= statement.place.order
                    or earlier.place.section != statement.place.section
                    or not set(earlier.place.blocks) <= set(statement.place.blocks)
                ):
                    continue
                sides, relations = earlier.chain.sides, earlier.chain.relations
                if not relations or not all(relation.text in EQUALS for relation in relations):
                    continue
                defines = [meaning for meaning in earlier.defines.get(0, []) if not meaning.recurrent]
                if not defines and sides[0] and sides[-1] and own & letters([*sides[0], *sides[-1]]):
                    found.append(Equation(sides[0], sides[-1], relations[-1].line))
        return found[:_MOST_GIVENS]


def _backwards(said: Said) -> Said:
    return replace(said, ranges=said.ranges[::-1], tendencies=said.tendencies[::-1])


def _in_order(passage: Passage) -> list[Statement]:
    return [*passage.inline, *passage.statements]


def _blank(display: Display, line: int) -> DocumentStep:
    labels = [label for label in display.labels if label.line >= line] or display.labels[-1:]
    return DocumentStep(display, line, line, display.start.column, labels[0].text if labels else None)


def _condition(nodes: Nodes, scope: NameScope) -> Declaration:
    declaration = declarations.read(nodes, scope)
    if any(test.has(Unknown) for test in declaration.facts.tests):
        raise Unreadable(
            f"{quoted(nodes)} speaks of a function or a sequence that is not known", Cause.UNKNOWN_NAME
        )
    return declaration


def _fault(step: DocumentStep, relation: Node, states_range: bool) -> Obstacle | None:
    if relation.text not in RELATIONS or (relation.scripted and not tendency_in(relation.sub or ())):
        return Obstacle(Cause.UNCHECKED_RELATION, f"the relation {quoted([relation])} is not checked")
    if step.congruence and any(node.text in ("\\pmod", "\\mod") for node in step.chain):
        return Obstacle(Cause.UNCHECKED_RELATION, "it is a congruence")
    if not step.left or not step.right:
        side = "after" if step.left else "before"
        return Obstacle(Cause.UNKNOWN_NOTATION, f"nothing stands {side} the `{relation.text}`")
    if states_range and not any(step.scope.defines(name) for name in letters(step.chain)):
        return Obstacle(Cause.GIVEN, "it gives a range, and claims nothing")
    return None
