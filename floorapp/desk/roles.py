"""What an official may be enrolled as. The command line reads this at every start, so it imports nothing."""

from typing import Literal, TypeAlias

OfficialRole: TypeAlias = Literal["floor-official", "surveillance", "panel", "trainer"]

ROLES: dict[OfficialRole, str] = {
    "floor-official": "Floor Official",
    "surveillance": "Surveillance",
    "panel": "Review Panel",
    "trainer": "Trainer",
}
