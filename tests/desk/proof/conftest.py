from tests.guarded import cheap_scrypt  # noqa: F401
from tests.postgres import postgres_server, postgres_url, private_keyring  # noqa: F401
