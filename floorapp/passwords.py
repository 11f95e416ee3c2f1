"""Servers' passwords, kept in the system's keyring and nowhere else."""

import keyring

from floorapp.errors import Refused

_SERVICE = "Floorapp"


def save_password(name: str, password: str) -> None:
    try:
        keyring.set_password(_SERVICE, name, password)
    except Exception as error:  # each back end has errors of its own, and Windows' is not even an OSError
        raise Refused(
            f"The system's keyring could not keep the password ({error}). Unlock it, and try again."
        ) from error


def saved_password(name: str) -> str | None:
    try:
        return keyring.get_password(_SERVICE, name)
    except Exception:  # as above
        return None
