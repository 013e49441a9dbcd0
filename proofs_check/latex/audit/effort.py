"""How much work a step may take. It is counted, so that no verdict depends on the machine or the time limit.

The unit is one evaluation of an integrand or of a term, which takes some tens of microseconds.
"""

from proofs_check.checking.settings import Settings

GLANCE = 20_000
"""For one claim at a few generic points."""
POINTS_WITHOUT_VALUE = 3
"""After so many, a guessed domain is given up for the next."""
SCREEN, EDIT = 3000, 10_000
"""For the rough values of a reading at one, and for those of an edit."""
DECLARED_GLANCE = 300_000
"""The same on a domain that is not a guess: its author has asked for this very claim."""
CONFIRMATION = 300_000
"""For showing beyond doubt that a step that is about to be flagged does fail."""
SEARCH = 45_000
"""For the glances at all the other readings and domains of a step."""
PER_FACTOR = 16
"""For reading one factor of a further reading, and collecting it."""
PER_DOMAIN, PER_CLAIM, PER_PART = 100, 1000, 10
"""For listing the conditions of a domain, and for all that SymPy does with a claim."""
MOST_IN_DEPTH = 8
"""Readings and domains of one step that are checked in depth."""
_DEPTH_PER_POINT = 500
NEAR_MISS, CLOSE_MISS = 20_000, 60_000
"""For the edits of a step that fails, to learn whether it is a slip; more if it looks like one."""
REPAIR = 150_000
"""For those of a step that is flagged, to find its repair."""


def depth(settings: Settings) -> float:
    """For one check in depth. Asking for more points pays for more."""
    return _DEPTH_PER_POINT * max(settings.examples or 0, 20)
