from pathlib import Path

import pytest

from floorapp.rules import readings
from floorapp.rules.provisions import widths
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.rules.trace import Reading

PAGE = (Path(__file__).parents[2] / "docs" / "rulebooks.md").read_text("utf-8")


def rows(heading):
    section = PAGE.split(f"## {heading}")[1].split("\n## ")[0]
    return [tuple(line[2:-2].split(" | ")) for line in section.splitlines() if line.startswith("| ")][1:]


def test_the_manual_lists_every_reading_and_no_other():
    named = {
        one for module in (readings, widths) for one in vars(module).values() if isinstance(one, Reading)
    }
    assert {Reading(name, text) for name, _, text in rows("Readings")} == named


@pytest.mark.parametrize("name", RULEBOOKS)
def test_every_rulebook_is_in_the_manual(name):
    assert f"| `{name}` |" in PAGE
