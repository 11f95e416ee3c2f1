"""The log of who came to a workstation. It is apart from the desk's log, which is read at every start."""

from dataclasses import dataclass

from floorapp.cases.log.acts import Act

ACCESS_LOG = "access"


@dataclass(frozen=True)
class SignedIn(Act):
    kind = "signed-in"
    workstation: str

    def describe(self) -> str:
        return f"Signed in at {self.workstation}."


@dataclass(frozen=True)
class SignedOut(Act):
    kind = "signed-out"
    whose: str
    workstation: str

    def describe(self) -> str:
        return f"Ended the shift of {self.whose} at {self.workstation}."


@dataclass(frozen=True)
class WrongGuess(Act):
    kind = "wrong-guess"
    whose: str
    workstation: str

    def describe(self) -> str:
        return f"A wrong passphrase was given for {self.whose}, at {self.workstation}."


KINDS = (SignedIn, SignedOut, WrongGuess)
