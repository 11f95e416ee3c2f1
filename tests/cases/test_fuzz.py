"""Damaged input gives a result or an error for the user, and nothing else."""

import json
import re
from dataclasses import asdict
from random import Random

import pytest

from floorapp.cases.evidence import dump_tape, load_tape
from floorapp.cases.log import acts
from floorapp.cases.parameters import load_figures
from floorapp.cases.spelling import to_json
from floorapp.cli.main import main
from floorapp.desk.archive import verifying
from floorapp.desk.ruling.as_signed import from_entries
from floorapp.desk.ruling.casework import sha256
from floorapp.errors import FloorappError
from floorapp.market.calendar import Calendar
from floorapp.records.checking import Checked
from floorapp.records.evidence import attachments
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.store.entries import Draft, chained
from tests.inputs.files import FULL
from tests.rules.brief import decided, request, sell, tape, when

NAMES = tuple(RULEBOOKS)
TOML = (
    *("0", "-1", "1e400", "inf", "999999999", "0.000000001", "true", "[]", "{}", "[[1]]", '""', '"\\u0000"'),
    *('"NBBO"', '"market"', "2004-06-08", "10:15:00", '"1973-01-01 00:00+14"', '"2004-06-12 23:59:59"'),
    *('"XYZ 2000-01-01 P 0.001"', '"catastrophic"', '"official"', "2004-06-08T23:15:00Z"),
)
JSON = (
    *(None, True, 0, -1, 1.5, 2**63 - 1, -(2**63), 10**30, "", "x", "0", "-1", "NaN", "999999999"),
    *("1e999999999", "1e-999999999", "NBBO 1", "\ud800", [], [[]], {}, {"x": 1}),
)
MARKET = dump_tape(
    tape(
        "10:14 CBOE 0 0.05; 10:14 ISE 0 3; 10:14 CBOE 0 0.05 C20",
        stock="10:14 NYSE 27 27.02; 10:14:59 NYSE 26 28; 10:15:01 NYSE 27 27.02",
        prints="10:14 27; 10:14:59 35 cancelled",
        trades="10:15 1.00 20 0 0.05",
    )
)
TRADES = [sell("1.00", error_rested=True), sell("1.00", time="10:15:01", triggered_by=1)]
CAUSES = {"underlying_print": "10:14:59", "underlying_quote": "10:14:59"}
seeded = pytest.mark.parametrize("seed", range(60))


def damaged(document, dice):
    """With one value, at any depth, replaced or taken away."""
    if not (document and isinstance(document, dict | list)) or dice.random() < 0.04:
        return dice.choice(JSON)
    copy = document.copy()
    nested = [key for key in copy if isinstance(copy[key], dict | list)] if isinstance(copy, dict) else []
    key = dice.choice([*copy, *nested * 5]) if isinstance(copy, dict) else dice.randrange(len(copy))
    if dice.random() < 0.04:
        del copy[key]
    else:
        copy[key] = damaged(copy[key], dice)
    return copy


@seeded
def test_a_damaged_case_file_is_decided_or_exits_2_with_a_message(seed, tmp_path, capsys):
    dice, path = Random(seed), tmp_path / "case.toml"
    text = FULL.replace("phlx-2004", dice.choice(NAMES))
    value = dice.choice(list(re.finditer(r'(?<== )("[^"]*"|[\w.]+)', text)))
    start, end = value.span() if seed % 4 else sorted(dice.sample(range(len(text)), 2))
    path.write_text(text[:start] + dice.choice(TOML) + text[end:], "utf-8")
    status = main(["decide", str(path), "--json"])
    out, err = capsys.readouterr()
    assert json.loads(out)["trades"] if status == 0 else (status, "case.toml" in err) == (2, True)


@seeded
def test_damaged_market_data_is_decided_on_or_refused_with_a_message(seed):
    content = json.dumps(damaged(json.loads(MARKET), Random(seed))).encode()
    try:
        market = load_tape(content)
        said = [decided(request(rulebook, TRADES, **CAUSES), market)[0].outcome.name for rulebook in NAMES]
    except FloorappError as error:
        said = error.problems
    assert all(said)


def record_content(rulebook, change=lambda body: body):
    """What a record attaches, with a sound chain over an opening entry that may have been changed."""
    asked = request(rulebook, TRADES, refused="10:17", **CAUSES)
    body = to_json(acts.Opened(asked, load_figures(rulebook), Calendar(), sha256(MARKET)))
    sound, changed = (
        chained("1", None, when("10:16"), "Official A", [Draft("opened", text)])
        for text in (body, json.dumps(change(json.loads(body))))
    )
    verdict = from_entries(sound, lambda _: MARKET).ruling.verdict
    said = {"ruling": "", "warnings": [], "result": {"trades": []}}
    return said | {"made": when("11:00"), "verdict": verdict, "log": list(map(asdict, changed))}


@pytest.fixture
def verify(monkeypatch):
    """The PDF and its signatures have tests of their own."""

    def run(content):
        attached = attachments("ruling", "", content, [("market-data.json", MARKET)])
        monkeypatch.setattr(verifying, "check", lambda *_: Checked(attachments=attached))
        return verifying.verify(b"", [])

    return run


@pytest.mark.parametrize("rulebook", NAMES)
def test_undamaged_evidence_is_reproduced(verify, rulebook):
    assert verify(record_content(rulebook)).reworked.reproduced


@seeded
def test_a_record_with_damaged_evidence_gets_a_verdict(verify, seed):
    dice = Random(seed)
    if seed % 3:
        content = record_content(dice.choice(NAMES), lambda body: damaged(body, dice))
    else:
        content = record_content(dice.choice(NAMES))
        content |= {key: damaged(content[key], dice) for key in [dice.choice(list(content))]}
    assert json.loads(json.dumps(verify(content).as_json()))["problems"]


@pytest.mark.parametrize(
    ("key", "value"), [("event.penalty", "1e-999999999"), ("underlying_quote.window", "999999999")]
)
def test_a_vast_figure_in_a_record_is_refused_rather_than_worked_with(verify, key, value):
    def change(body):
        body["figures"]["by_key"][key]["value"] = value
        return body

    assert "not a usable number" in verify(record_content("harmonized-2022", change)).problems[0]
