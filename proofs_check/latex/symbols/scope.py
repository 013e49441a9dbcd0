"""The table of what each name may mean where, and the view of it from one place of a document."""

import functools
import re
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from proofs_check.latex.symbols.meanings import INDEX_LETTERS, Meaning, Place, Standing, Use

MAX_CANDIDATES = 4
"""How many meanings of one name a step is tried with."""
_NEAR = 1500
"""Characters of prose."""
_LONG_TEXT = 3000
"""A text of so many characters that never names a family most likely has its own use for the letter."""
_WINDOW = 40
"""How many entries of a name are looked at on either side of a place, so that the cost stays linear."""


@dataclass(frozen=True)
class Introduction:
    """A sentence takes up a letter anew: "let $f$ be a continuous function"."""

    name: str
    as_function: bool = False
    """It ends only a meaning with arguments, since "if $k$ is small" speaks of the same k."""

    def ends(self, meaning: Meaning) -> bool:
        head = meaning.head
        return not (head.sub + head.sup) and (bool(head.arguments) or not self.as_function)


class NameTable:
    """Every meaning that a document gives, in its order."""

    def __init__(self) -> None:
        self._entries: dict[str, list[Meaning]] = {}
        self._ends: dict[Meaning, list[Place]] = {}
        """Where the letter of a meaning was taken up anew."""

    def introduce(self, introduction: Introduction, place: Place) -> None:
        """From `place` on, the letter no longer means what it did."""
        for meaning in self._entries.get(introduction.name, [])[-_WINDOW:]:
            if meaning.place.order < place.order and introduction.ends(meaning):
                self._ends.setdefault(meaning, []).append(place)

    def _has_ended(self, meaning: Meaning, place: Place) -> bool:
        """A letter that a theorem took up anew has its old meaning again after it."""
        return any(
            end.order <= place.order and set(end.blocks) <= set(place.blocks)
            for end in self._ends.get(meaning, ())
        )

    def enter(self, meaning: Meaning) -> None:
        self._entries.setdefault(meaning.head.name, []).append(meaning)

    def __contains__(self, name: str) -> bool:
        return name in self._entries

    def alive(self, name: str, place: Place) -> list[Meaning]:
        """The meanings that reach `place`, nearest first, but those that are dear after their neighbours."""
        entries = self._entries.get(name, [])
        here = bisect_left(entries, place.order, key=lambda meaning: meaning.place.order)
        around = entries[max(here - _WINDOW, 0) : here + _WINDOW]

        def remoteness(meaning: Meaning) -> tuple:
            later = meaning.place.order > place.order
            gloss = later and meaning.explains and meaning.place.display - place.display <= 1
            beside = meaning.place.display == place.display and not later
            return (
                meaning.recurrent,
                later and not gloss,
                meaning.place.section != place.section,
                -meaning.parameters.count(None),
                meaning.inline and meaning.is_special_case,
                not beside,
                not gloss,
                meaning.is_dear,
                abs(meaning.place.order - place.order),
            )

        reaching = (each for each in around if each.reaches(place) and not self._has_ended(each, place))
        return sorted(reaching, key=remoteness)


@dataclass(frozen=True)
class NameScope:
    """What the names may mean at one place.

    Use `table` and `prose` only through the methods here: the cache knows what a step depends on by them.
    """

    variables: frozenset[str] = frozenset()
    """Letters that are declared, or that stand in a condition beside the formula."""
    kinds: Mapping[str, str] = field(default_factory=dict)
    declared: tuple[Meaning, ...] = ()
    table: NameTable = field(default_factory=NameTable)
    place: Place = Place()
    prose: str = ""
    prose_before: int = 0
    """How much of the prose precedes this place."""
    ranged: frozenset[str] = frozenset()
    """Letters that the prose gives a range."""
    being_defined: tuple[Meaning, ...] = ()
    """What the formula at this place would define."""
    mentions: Mapping[str, str] = field(default_factory=dict)
    """The formula's letters that the prose has named by themselves, and what this section calls them."""

    @property
    def has_prose(self) -> bool:
        return bool(_mentions("(?s)^.*?[a-z]{3}", self.prose))

    @property
    def has_long_prose(self) -> bool:
        return len(self.prose) > _LONG_TEXT

    def vouches_for(self, letter: str, family: str, nearby: bool = False) -> bool:
        """Whether the text names this family of functions, or the context says that the letter is theirs."""
        if self.kinds.get(letter) == "standard":
            return True
        places = _mentions(family, self.prose)
        if not nearby:
            return bool(places)
        return bisect_left(places, self.prose_before - _NEAR) < bisect_left(places, self.prose_before + _NEAR)

    def admits(self, meaning: Meaning, use: Use) -> bool:
        """A formula is not checked against itself or a later restatement, nor at one value of its
        parameters.
        """
        if meaning.standing is Standing.DECLARED:
            return True
        later = meaning.place.order > self.place.order
        name = "_".join(meaning.key.split())
        return meaning.place.order != self.place.order and not any(
            name in own.parameters
            or (later and own.key == meaning.key)
            or (self._labels_anew(own, meaning) and own.labels_fit(use))
            for own in self.being_defined
        )

    def _labels_anew(self, new: Meaning, old: Meaning) -> bool:
        """After `p_k` was defined, `p_s = ...` without an `s` on the right names something else."""
        if new.head.shape != old.head.shape:
            return False
        labels = (
            slot
            for was, now, slot in zip(old.parameters, new.parameters, new.head.slots, strict=True)
            if was and not now
        )
        return any(
            slot[0].kind != "number"
            and slot[0].text not in INDEX_LETTERS
            and self.kinds.get(slot[0].text) != "integer"
            for slot in labels
        )

    def defines(self, name: str) -> bool:
        """Whether the name has a meaning of any shape, anywhere."""
        return name in self.table or name in self._declared_names

    def candidates(self, use: Use, loosely: bool = False) -> list[tuple[Meaning, Use]]:
        """The meanings that fit `use`, nearest first, each with `use` in the slots that it has.

        A declared one leaves no other. `loosely` asks for those that fit but for their arguments.
        """
        if not self.defines(use.name):
            return []
        if (found := self._fitting.get((use, loosely))) is None:
            found = self._fitting[use, loosely] = self._candidates(use, loosely)
        return found

    def _candidates(self, use: Use, loosely: bool) -> list[tuple[Meaning, Use]]:
        declared = [meaning for meaning in reversed(self.declared) if meaning.head.name == use.name]
        declared.sort(key=lambda meaning: -meaning.parameters.count(None))
        fits = Meaning.fits_but_for_arguments if loosely else Meaning.fits
        spellings = (use, use.unpacked())
        for meanings, most in ((declared, 1), (self._alive(use.name), MAX_CANDIDATES)):
            found = []
            for meaning in meanings:
                if spelled := next((each for each in spellings if fits(meaning, each)), None):
                    found.append((meaning, spelled))
            if found:
                return found[:most]
        return []

    def meaning(self, use: Use) -> tuple[Meaning, Use] | None:
        """The nearest."""
        return next(iter(self.candidates(use)), None)

    def letters_behind(self, meaning: Meaning) -> set[str]:
        """Those of its body, and of the nearest definitions of the names in it, and so on."""
        found, pending = set(), set(meaning.letters)
        while pending:
            found.add(name := pending.pop())
            inner = [each for each in self.declared if each.head.name == name] or self._alive(name)[:1]
            pending |= {letter for each in inner for letter in each.letters} - found
        return found

    def _alive(self, name: str) -> list[Meaning]:
        if name not in self._looked_up:
            self._looked_up[name] = self.table.alive(name, self.place)
        return self._looked_up[name]

    def at(self, place: Place) -> "NameScope":
        """The view from another place."""
        if place not in self._elsewhere:
            self._elsewhere[place] = replace(self, place=place)
        return self._elsewhere[place]

    @functools.cached_property
    def _declared_names(self) -> set[str]:
        return {meaning.head.name for meaning in self.declared}

    @functools.cached_property
    def _looked_up(self) -> dict[str, list[Meaning]]:
        return {}

    @functools.cached_property
    def _fitting(self) -> dict[tuple[Use, bool], list[tuple[Meaning, Use]]]:
        return {}

    @functools.cached_property
    def _elsewhere(self) -> dict[Place, "NameScope"]:
        return {}


@functools.lru_cache(maxsize=512)
def _mentions(family: str, prose: str) -> list[int]:
    return [match.start() for match in re.finditer(family, prose)]
