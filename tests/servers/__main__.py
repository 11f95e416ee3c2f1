"""Starts a private database.

    python -m tests.servers {sqlite,postgresql,trino} [--install FOLDER] [-- COMMAND...]

It prints the address, and stops the database when the command ends, or on Ctrl+C. Tests under the command
use this Trino, and do not start their own. `--install` first gets Trino from conda-forge, with micromamba.
"""

import argparse
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from tests.servers import databases


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("server", choices=databases.SERVERS)
    parser.add_argument("--install", type=Path, metavar="FOLDER")
    own = sys.argv[1 : sys.argv.index("--")] if "--" in sys.argv else sys.argv[1:]
    given, command = parser.parse_args(own), sys.argv[len(own) + 2 :]
    if given.install:
        if not (given.install / "bin" / "trino-server").exists():
            create = ["micromamba", "create", "-y", "-q", "-p", given.install, "-c", "conda-forge"]
            subprocess.run([*create, "trino-server=434"], check=True)
        os.environ["PATH"] += os.pathsep + str(given.install.resolve() / "bin")
    if given.server == "trino" and not databases.trino_installed():
        sys.exit("Trino is not installed. Add --install FOLDER.")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), databases.SERVERS[given.server]() as database:
        if given.server == "trino":
            os.environ[databases.RUNNING_TRINO] = f"{database.url} {database.folder}"
        print(os.environ.get(databases.RUNNING_TRINO, database.url), flush=True)
        return subprocess.run(command).returncode if command else signal.pause()


if __name__ == "__main__":
    sys.exit(main())
