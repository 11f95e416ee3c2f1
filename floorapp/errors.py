"""The failures that a user is told about. Anything else is a bug."""


class FloorappError(Exception):
    """One or more sentences for the user, each naming a place and a cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class BadInput(FloorappError, ValueError):
    """What was given cannot be read. The commands exit 2."""


class Refused(FloorappError):
    """A check failed, or an act is not allowed or could not be done. The commands exit 1."""
