"""How each revision of the rulebooks' logic differs from the one before. The first release is revision 1.

The paragraph that changed asks `inquiry.has(change)`, and keeps its old way for the rulings signed before.
A parameter file names its rulebook's newest revision, and a case keeps that number with its figures.
"""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Change:
    revision: int
    text: str
