"""What a user may ask of a check, validated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

import sympy as sp

from identities import Identity
from identities.notation import unfold
from numerics.evaluation.evaluator import BACKENDS
from numerics.support.validation import InputError, integer_in, one_of, shown
from proofs_check.results.points import point_text, spelled, value_text
from proofs_check.results.typed import parse_coordinate, parse_value
from proofs_check.sampling.domain import Domain
from proofs_check.sampling.window import Range, Window

MAX_DIGITS = 2000
MAX_EXAMPLES = 100_000
MAX_SEED = 2**63 - 1
EXAMPLES = 100
SLOW_EXAMPLES = 10


class Proofs(Enum):
    IGNORED = auto()
    CARRIED = auto()
    """The kernel checks the proof of a claim that carries one."""
    REQUIRED = auto()
    """The other claims' proofs are searched for, and a claim without one is undecided."""


@dataclass(frozen=True)
class Settings:
    digits: int = 50
    examples: int | None = None
    """None is 100, or 10 for integrals by mpmath. A costly claim may ask for fewer."""
    seed: int = 0
    backend: str = "arb"
    ranges: Mapping[str, tuple[Any, Any]] = field(default_factory=dict)
    at: Mapping[str, Any] | None = None
    outside_domain: bool = False
    grid: tuple[str, str] | None = None
    """Two symbols to map as well. Every point is then evaluated, even after a refutation."""
    proofs: Proofs = Proofs.CARRIED
    typeset: bool = True
    """Whether a result states its claim. A caller that has the author's own formula saves that work."""

    def __post_init__(self) -> None:
        one_of("backend", self.backend, BACKENDS)
        checked: dict[str, Any] = {"digits": integer_in("digits", self.digits, 1, MAX_DIGITS)}
        if self.examples is not None:
            checked["examples"] = integer_in("examples", self.examples, 1, MAX_EXAMPLES)
        checked["seed"] = integer_in("seed", self.seed, 0, MAX_SEED)
        checked["ranges"] = {str(name): _range(str(name), ends) for name, ends in self.ranges.items()}
        if self.at:
            checked["at"] = {str(name): parse_coordinate(str(name), value) for name, value in self.at.items()}
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def window(self, domain: Domain) -> Window:
        return Window(domain, self.ranges, self.at, self.outside_domain)

    def digits_for(self, claim: Identity) -> int:
        return min(self.digits, claim.digits or self.digits)

    def examples_for(self, claim: Identity) -> int:
        slow = self.backend == "mpmath" and unfold(sp.Tuple(claim.lhs, claim.rhs)).has(sp.Integral)
        asked = self.examples or (SLOW_EXAMPLES if slow else EXAMPLES)
        return min(asked, claim.examples or asked)

    def replay_options(self, defaults: "Settings") -> dict[str, object]:
        """The options that a replay has to repeat, where the command has these `defaults`."""
        options = {name: getattr(self, name) for name in ("digits", "backend", "outside_domain")}
        return {name: value for name, value in options.items() if value != getattr(defaults, name)}

    def validate(self, claims: Sequence[Identity]) -> None:
        """Refuse names that no claim has, ranges without a value, and points outside a domain."""
        symbols = [x for claim in claims for x in claim.symbols]
        objects = {item.name for claim in claims for item in claim.objects}
        for name in [
            *self.ranges,
            *(name for name in self.at or () if name not in objects),
            *(self.grid or ()),
        ]:
            if not symbols:
                raise InputError(f"symbol={shown(name)} is unknown; the claim has no free symbols")
            one_of("symbol", name, list(dict.fromkeys(x.name for x in symbols)))
        for x in symbols:
            if x.is_integer and x.name in self.ranges:
                low, high = self.ranges[x.name]
                if sp.ceiling(low) > high:
                    raise InputError(f"range {x.name}={value_text(low)}..{value_text(high)} holds no integer")
        if self.at:
            for claim in claims:
                self._validate_point(Domain(claim))

    def _validate_point(self, domain: Domain) -> None:
        window = self.window(domain)
        broken = window.violation(window.fixed)
        if broken is None:
            return
        point = spelled(point_text(window.fixed), ",")
        message = f"at {point} is outside the domain of {domain.claim.name}, which requires: {broken}"
        if not Window(domain, self.ranges, self.at, outside=True).violation(window.fixed):
            message += "; add --outside-domain to go there"
        raise InputError(message)


def _range(name: str, ends: Any) -> Range:
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise InputError(f"range {name}={shown(ends)} must be a pair (low, high)")
    low, high = (parse_value(f"range {name}", end) for end in ends)
    if not (low.is_real and high.is_real and low <= high):
        raise InputError(f"range {name}={ends[0]}..{ends[1]} is empty: it must run from low to high")
    return low, high
