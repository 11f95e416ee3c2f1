"""The commands of an installed or frozen program, each chosen for a library or resource that it needs."""

import json
import shutil
from pathlib import Path

import pytest

from floorapp import __version__
from floorapp.shipped import manual_folder, resource
from tests.desks import WORKED
from tests.packaging.market_files import MARKET_FILES

pytestmark = pytest.mark.usefixtures("packaged")

ADMIN = "the administrator's"
SIGNERS = {"Official A": "the first passphrase", "Official É": "the second passphrase"}


def test_a_new_desk_signs_a_ruling_that_verifies(floorapp):
    shutil.copy(WORKED / "phlx-2004" / "customer-is-busted.toml", floorapp.folder / "case.toml")
    assert floorapp("--version") == f"floorapp {__version__}\n"
    floorapp("init", "--exchange", "PHLX", typed=[ADMIN])
    for name, passphrase in SIGNERS.items():
        floorapp("officials", "add", name, typed=[ADMIN, passphrase])
    named = [word for name in SIGNERS for word in ("--official", name)]
    floorapp("rule", "case.toml", *named, "--out", "record.pdf", typed=SIGNERS.values())
    verified = json.loads(floorapp("verify", "record.pdf", "--json"))
    assert (verified["valid"], verified["reproduced"], verified["problems"]) == (True, True, [])
    assert verified["signers"] == list(SIGNERS)
    assert [case["outcome"] for case in json.loads(floorapp("cases", "--json"))] == ["bust"]
    floorapp("export", "--official", "Official A", "--out", "cases.zip", typed=SIGNERS.values())
    floorapp("verify", "cases.zip")
    floorapp("audit")


@pytest.mark.parametrize(
    ("name", "content", "quotes", "trades"), MARKET_FILES, ids=[f[0] for f in MARKET_FILES]
)
def test_each_kind_of_file_is_imported(floorapp, name, content, quotes, trades):
    (floorapp.folder / name).write_bytes(content)
    read = json.loads(floorapp("inspect", name, "--json"))
    assert (read["option_quotes"], read["option_trades"]) == (quotes, trades)
    assert read["first"].endswith(("-04:00", "-05:00"))


def test_a_desk_moves_to_postgresql(floorapp, postgres_server):
    url = postgres_server.new_database()
    floorapp("init", "--exchange", "PHLX", typed=[ADMIN])
    assert url in floorapp("store", "move", url, typed=[ADMIN])
    assert json.loads(floorapp("cases", "--json")) == []


def test_every_resource_is_shipped_as_it_is(packaged):
    def contents(folder):
        return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    top = packaged.parent if (packaged.parent / "_internal").is_dir() else packaged.parents[1]
    manual = {Path("docs", name): content for name, content in contents(manual_folder()).items()}
    assert contents(next(top.glob("**/floorapp/resources"))) == contents(resource()) | manual
