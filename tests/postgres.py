"""A private PostgreSQL in a temporary folder. Import all three fixtures into a conftest.py to use them."""

import itertools
import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import keyring
import keyring.backend
import psycopg
import pytest

OWNER = "floorapp_owner"  # needs no password; every other role does
INSTALLED = (
    ("/usr/lib/postgresql", "*/bin"),
    ("/usr", "pgsql-*/bin"),
    ("/opt/homebrew/opt", "postgresql*/bin"),
    ("/usr/local/opt", "postgresql*/bin"),
    ("C:/Program Files/PostgreSQL", "*/bin"),
)


def programs():
    on_path = [Path(found).resolve().parent] if (found := shutil.which("initdb")) else []
    known = [folder for root, pattern in INSTALLED for folder in sorted(Path(root).glob(pattern))[::-1]]
    return next((folder for folder in on_path + known if shutil.which("postgres", path=folder)), None)


class Server:
    def __init__(self, programs, folder):
        self.programs, self.folder, self.names = programs, folder, itertools.count()
        self.user, self.host, self.port = None, str(folder), 5432
        if os.name == "nt":
            with socket.create_server(("127.0.0.1", 0)) as free:
                self.host, self.port = free.getsockname()
        elif os.geteuid() == 0:  # PostgreSQL will not run as root
            self.user = "nobody"
            shutil.chown(folder, self.user)
        self.cluster = folder / "cluster"
        self.run("initdb", "--username", OWNER, "--encoding=UTF8", "--no-locale", "--no-sync", "--auth=trust")
        if os.name == "nt":
            listening, rule = "listen_addresses = '127.0.0.1'", "host all {} 127.0.0.1/32 {}\n"
        else:
            listening, rule = (
                f"listen_addresses = ''\nunix_socket_directories = '{folder}'",
                "local all {} {}\n",
            )
        with (self.cluster / "postgresql.conf").open("a") as settings:
            settings.write(f"{listening}\nport = {self.port}\nfsync = off\n")
        (self.cluster / "pg_hba.conf").write_text(rule.format(OWNER, "trust") + rule.format("all", "md5"))

    def run(self, program, *arguments):
        with tempfile.TemporaryFile() as output:  # the server would hold a pipe open
            command = [self.programs / program, "-D", self.cluster, *arguments]
            done = subprocess.run(command, cwd=self.folder, user=self.user, stdout=output, stderr=output)
            output.seek(0)
            assert done.returncode == 0, output.read().decode(errors="replace")

    def start(self):
        self.run("pg_ctl", "start", "--wait", "--log", self.folder / "log")

    def stop(self):
        """As abruptly as a crash."""
        self.run("pg_ctl", "stop", "--wait", "--mode=immediate")

    @contextmanager
    def away(self):
        self.stop()
        try:
            yield
        finally:
            self.start()

    def url(self, database, user=OWNER):
        return f"postgresql://{user}@{quote(self.host, safe='')}:{self.port}/{database}"

    def new_database(self):
        name = f"desk_{next(self.names)}"
        run_sql(self.url("postgres"), f"CREATE DATABASE {name}")
        return self.url(name)


def run_sql(url, statements):
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(statements)


class MemoryKeyring(keyring.backend.KeyringBackend):
    priority = -1

    def __init__(self):
        self.passwords = {}

    def get_password(self, service, username):
        return self.passwords.get((service, username))

    def set_password(self, service, username, password):
        self.passwords[service, username] = password


@contextmanager
def private_server():
    with pytest.MonkeyPatch.context() as patch, tempfile.TemporaryDirectory(prefix="pg") as folder:
        for name in [name for name in os.environ if name.startswith("PG")]:
            patch.delenv(name)
        patch.setenv("PGPASSFILE", str(Path(folder, "no-passwords")))
        patch.setenv("PYTHON_KEYRING_BACKEND", "keyring.backends.null.Keyring")
        server = Server(programs(), Path(folder))
        server.start()
        try:
            yield server
        finally:
            server.stop()


@pytest.fixture(scope="session")
def postgres_server():
    if programs() is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("PostgreSQL is not installed")
    with private_server() as server:
        yield server


@pytest.fixture
def private_keyring(postgres_server):
    """No test touches the system's keyring."""
    before = keyring.get_keyring()
    keyring.set_keyring(MemoryKeyring())
    yield keyring.get_keyring()
    keyring.set_keyring(before)


@pytest.fixture
def postgres_url(postgres_server, private_keyring):
    """The address of a new, empty database."""
    return postgres_server.new_database()
