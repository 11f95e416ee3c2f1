"""The worked cases that run a command on files. Those that are case files are tested with the others."""

import json
import re
import tomllib
from decimal import Decimal
from pathlib import Path

import pytest

from floorapp.cli.main import main

FOLDER = Path(__file__).parents[1] / "cases" / "worked" / "meaning"
CASES = {
    path.stem: tomllib.loads(path.read_text("utf-8"), parse_float=Decimal) for path in FOLDER.glob("*.toml")
}


@pytest.mark.parametrize("name", sorted(name for name, case in CASES.items() if "run" in case))
def test_a_command_gives_its_expected_result(name, monkeypatch, capsys):
    monkeypatch.chdir(FOLDER)
    assert main([*CASES[name]["run"], "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    for key, expected in CASES[name]["expect"].items():
        if key == "warns":
            assert any(re.search(expected, warning, re.IGNORECASE) for warning in result["warnings"])
        elif key == "flagged":
            for want, got in zip(expected, result[key], strict=True):
                assert {field: type(value)(got[field]) for field, value in want.items()} == want
        elif key != "or_refuses":
            assert result[key] == expected
