import argparse
import json

import pytest

from floorapp.cli.inspect import add_to
from floorapp.feeds.layout import Layout
from floorapp.feeds.library.files import Files
from floorapp.feeds.library.library import Library, library_folder


@pytest.fixture
def saved(tmp_path):
    """Writes text or bytes to a file."""

    def save(content, name="file.csv"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    """The tape of one file, with the answers given."""
    return lambda content, name="file.csv", **answers: Files(
        [(saved(content, name), Layout(**answers))]
    ).tape()


@pytest.fixture
def rows():
    """Some columns of one of a tape's tables, as tuples with None for a blank."""

    def pick(tape, kind, columns):
        frame = tape.tables[kind][columns.split()].astype(object)
        return [tuple(row) for row in frame.where(frame.notna(), None).values.tolist()]

    return pick


@pytest.fixture
def inspect(capsys):
    """What `floorapp inspect --json` prints."""

    def run(path, *flags):
        parser = argparse.ArgumentParser()
        add_to(parser.add_subparsers())
        parsed = parser.parse_args(["inspect", str(path), *flags, "--json"])
        assert parsed.run(parsed) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.fixture
def library():
    return Library(library_folder())
