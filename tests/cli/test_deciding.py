"""`decide` as a process of its own, which does without pandas and reads no more strikes than it must."""

import json
import subprocess
import sys

import pandas as pd
import pytest

from floorapp.cli.main import main
from tests.desks import WORKED, new_desk

CASE = """
rulebook = "phlx-2004"
[[trade]]
series = "XYZ 2004-07-17 C 40"
time = "2004-06-08 10:15:00"
price = 0.05
size = 10
error = "buy"
buyer = { role = "customer" }
seller = { role = "specialist" }
[timeline]
requested = "2004-06-08 10:16:00"
[findings]
leading_exchange = "CBOE"
[market]
files = ["quotes"]
"""


@pytest.mark.parametrize("saved_as", ["to_csv", "to_parquet"])
@pytest.mark.parametrize(("lower_bid", "grounds"), [("0", ["no-bid"]), ("0.05", [])])
def test_a_no_bid_case_sees_the_other_strikes_and_imports_no_pandas(tmp_path, saved_as, lower_bid, grounds):
    quotes = {
        "time": pd.Timestamp("2004-06-08 10:14:00.000000001", tz="America/New_York"),
        "series": ["XYZ040717C00040000", "XYZ040717C00035000"],
        "exchange": "CBOE",
        "bid": ["0", lower_bid],
        "ask": 0.10,
    }
    getattr(pd.DataFrame(quotes), saved_as)(tmp_path / "quotes", index=False)
    (tmp_path / "case.toml").write_text(CASE, "utf-8")
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "floorapp",
        "decide",
        tmp_path / "case.toml",
        "--json",
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert json.loads(done.stdout)["trades"][0]["grounds"] == grounds
    assert "pandas.core" not in done.stderr


def test_the_desks_own_rule_is_used_only_when_it_is_asked_for(home, capsys):
    new_desk(home, exchange="CBOE").close()
    path = str(WORKED / "complex" / "buy-write-past-its-limit.toml")
    for flags, cite in (([], "[20(c)(2)]"), (["--desk"], "[6.5(c)(2)]")):
        assert main(["decide", path, *flags]) == 0
        said = " ".join(capsys.readouterr().out.split())
        assert cite in said
        assert "for a net 35.20" in said
        assert "Ask the stock's market to bust the stock leg." in said
