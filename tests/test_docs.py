import json
import re
from pathlib import Path

import pytest

from floorapp.cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_example_case_file_gives_what_the_page_says(tmp_path, capsys):
    (example,) = re.findall(
        r"```toml\n(.*?)```", (ROOT / "docs" / "commands.md").read_text("utf-8"), re.DOTALL
    )
    (tmp_path / "case.toml").write_text(example, "utf-8")
    assert main(["decide", str(tmp_path / "case.toml"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["trades"][0]["adjusted_price"] == "2.40"
