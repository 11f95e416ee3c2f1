"""Servers' passwords, kept in the system's keyring and nowhere else."""

import keyring
from keyring.errors import KeyringError

from floorapp.errors import Refused

_SERVICE = "Floorapp"


def save_password(name: str, password: str) -> None:
    try:
        keyring.set_password(_SERVICE, name, password)
    except (KeyringError, OSError) as error:
        raise Refused(
            "The system's keyring could not keep the password. Unlock it, and try again."
        ) from error


def saved_password(name: str) -> str | None:
    try:
        return keyring.get_password(_SERVICE, name)
    except (KeyringError, OSError):
        return None
