"""Replay files, tables of orders, typed lines, and the command."""

import argparse
import json
import tomllib
from decimal import Decimal
from pathlib import Path

import pytest

from floorapp.cli import replay as command
from floorapp.errors import BadInput
from floorapp.inputs.order_log import read_order_log
from floorapp.inputs.replay_file import read_replay_file
from floorapp.replay.lines import EXAMPLES, parse_event, parse_events, write_event
from floorapp.replay.log import Order, PaceSettings
from tests.replay.typed import pace

WORKED = sorted((Path(__file__).parents[1] / "cases" / "worked" / "replay").glob("*.toml"))
TABLE = """Time;Event;Order ID;Side;Qty;Price;AON;Exchange;Bid;Bid Size;Ask;Ask Size;Trader
10:00:00;Quote;;;;;;nsx;10,50;1000;10,52;600;
10:00:01;Resting;E1;S;1000;MKT;;;;;;;Firm A
10:00:02;Order;I1;Buy;500;10,51;Y;;;;;;Firm B
10:00:03;Executed;I1;;500;10,52;;;;;;;
"""


@pytest.fixture
def printed(capsys):
    def run(*arguments):
        parser = argparse.ArgumentParser()
        command.add_to(parser.add_subparsers())
        parsed = parser.parse_args(["replay", *map(str, arguments)])
        assert parsed.run(parsed) == 0
        return capsys.readouterr().out

    return run


def problems(tmp_path, text):
    (tmp_path / "r.toml").write_text(text, "utf-8")
    with pytest.raises(BadInput) as caught:
        read_replay_file(tmp_path / "r.toml")
    return str(caught.value)


@pytest.mark.parametrize("path", WORKED, ids=lambda path: path.stem)
def test_a_worked_case_comes_out_as_expected(path, printed):
    result = json.loads(printed(path, "--json"))
    for key, wanted in tomllib.loads(path.read_text("utf-8"), parse_float=str)["expect"].items():
        got = result[key]
        if isinstance(wanted, list):
            got = [{name: row[name] for name in keys} for keys, row in zip(wanted, got, strict=True)]
        assert got == wanted


def test_a_desks_export_is_replayed_and_compared(tmp_path, printed):
    (tmp_path / "orders.csv").write_text(TABLE, "utf-16")
    (tmp_path / "r.toml").write_text('system = "pace"\nlog = "orders.csv"', "utf-8")
    text = printed(tmp_path / "r.toml")
    assert "FILL I1: 500 at 10.51 against E1" in text
    assert "I1 executed 500 at 10.52, but the rule required 10.51. [229.04A(c)(iii)]" in text
    assert '"Trader" is not one of' in text


def test_every_bad_row_of_a_table_is_named_by_its_line():
    with pytest.raises(BadInput) as caught:
        read_order_log(
            TABLE.replace(";500;10,51", ";5OO;10,51").replace("Resting", "Restng"), "o", PaceSettings()
        )
    assert [problem[:15] for problem in caught.value.problems] == ["o, line 3, even", "o, line 4, size"]


def test_a_misspelt_limit_column_does_not_make_market_orders():
    with pytest.raises(BadInput, match='Did you mean "limit"'):
        read_order_log("event,id,side,size,limt\norder,A,buy,100,10.50\n", "o", PaceSettings())


def test_every_problem_of_a_file_is_given_at_once_with_suggestions(tmp_path):
    found = problems(
        tmp_path,
        'system = "pace"\n[settings]\nauto_sise = 5\n[[event]]\nordr = {}\n'
        '[[event]]\norder = { id = "A", side = "by", size = 1, limt = 2 }\n'
        '[[event]]\nstate = "open"\nsweep = true',
    )
    for expected in ('"auto_size"?', '"order"?', '"limit"?', "line 6 (event 2), order.side", "one kind"):
        assert expected in found


def test_a_log_that_makes_no_sense_is_refused_line_by_line(tmp_path):
    order = 'order = { id = "A", side = "buy", size = 1 }'
    events = (f'time = "10:00:01"\n{order}', f'time = "10:00:00"\n{order}', 'cancel = { id = "B" }')
    found = problems(tmp_path, 'system = "autom"' + "".join(f"\n[[event]]\n{each}" for each in events))
    assert "line 5 (event 2): time runs backwards" in found
    assert 'line 5 (event 2): the id "A" was already used at line 2' in found
    assert 'line 8 (event 3): it cancels "B", an unknown order' in found


def test_improvement_above_fifty_percent_is_refused():
    with pytest.raises(BadInput, match="at most 50"):
        pace("open", improvement=Decimal(51))


def test_a_typed_order_is_read():
    assert parse_event("10:00:01 buy 500 at 10.51 aon id I1").act == Order(
        "I1", "buy", 500, Decimal("10.51"), True
    )
    assert parse_events("# two\n\nSELL 1,000")[0].act == Order("L3", "sell", 1000)


@pytest.mark.parametrize("line", [*EXAMPLES.values(), 'cancel "Firm A 1"', "sweep off"])
def test_an_event_is_read_back_as_it_was_written(line):
    assert parse_event(write_event(parse_event(line))) == parse_event(line)


@pytest.mark.parametrize(
    "line", ["by 5", "buy", "buy 5 10.51", "buy 5 at 1 at 2", "quote bid 1", 'cancel "A', "25:00 open"]
)
def test_a_typed_line_that_is_unclear_is_refused(line):
    with pytest.raises(BadInput, match=r"^line 2: "):
        parse_events(f"open\n{line}")


def test_positions_are_read_from_a_table(tmp_path, printed):
    (tmp_path / "positions.csv").write_text(
        "Event,ID,Right,Strike,Contracts,To,Value,Date,Method\n"
        "position,A,Call,42.50,10,,,,\nmultiplier,,,,,200,,,\nfixed,,,,,,42.60,2005-01-24,next-reported\n"
    )
    (tmp_path / "r.toml").write_text(
        'system = "occ-yield"\nlog = "positions.csv"\nsettings.expiry = 2005-01-22'
    )
    (done,) = json.loads(printed(tmp_path / "r.toml", "--json"))["exercised"]
    assert (done["contracts"], done["dollars"], done["cite"]) == (5, "100.00", "Article XVI, 4(a)(3)")
