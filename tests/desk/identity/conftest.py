from tests.guarded import cheap_scrypt, waits  # noqa: F401
