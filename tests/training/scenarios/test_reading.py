import base64
import re
import shutil
import zlib
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from floorapp.cases.log import acts
from floorapp.desk.ruling import casework
from floorapp.errors import BadInput, Refused
from floorapp.market.tables import table
from floorapp.market.tape import Source, Tape
from floorapp.shipped import resource
from floorapp.toml_reading import parse_toml
from floorapp.training import course
from floorapp.training.classroom import Classroom, read_class_file
from floorapp.training.marking.debrief import retold, sheet_of
from floorapp.training.scenarios.past_case import scenario_from
from floorapp.training.scenarios.reading import read_scenario, read_scenario_file
from floorapp.training.scenarios.writing import scenario_bytes
from tests.desks import WORKED, new_desk, open_case

FORMATS = Path(__file__).parents[2] / "formats"
FIRST = next(resource("course").glob("*-first-adjustment.toml")).read_text("utf-8")


def read(text):
    return read_scenario(parse_toml(text, "mine.toml"))


def test_the_first_formats_still_open(tmp_path):
    scenario = read_scenario_file(FORMATS / "scenario-1.toml")
    course.check_scenario(scenario)
    assert [case.answer["outcome"] for case in scenario.cases] == ["bust", "bust"]
    assert read_class_file(FORMATS / "training-1.floorclass").results[0].trainee == "Trainee A"
    shutil.copy(FORMATS / "training-1.sqlite", tmp_path / "classroom.sqlite")
    with closing(Classroom(tmp_path)) as classroom:
        assert [(one.name, one.pass_mark) for one in classroom.assignments()] == [("Week one", 80)]
        assert [one.percent for one in classroom.results()] == [50]


def test_the_second_formats_still_open_and_their_signatures_hold(tmp_path):
    (case,) = read_scenario_file(FORMATS / "scenario-2.toml").cases
    assert (case.request.orders[0].sides, case.panel) == (("buy", "sell"), ("bust", "bust"))
    assert [one.outcome.name for one in sheet_of(case).determinations] == ["bust", "bust"]
    handed_in = read_class_file(FORMATS / "training-2.floorclass")
    shutil.copy(FORMATS / "training-2.sqlite", tmp_path / "classroom.sqlite")
    with closing(Classroom(tmp_path)) as classroom:
        (result,) = classroom.results()
    assert (result.signer, result.story) == ("Trainer A", handed_in.results[0].story)
    assert retold(result.story, result.scenario, result.mode).earned == result.earned == 11


def test_a_newer_file_is_refused(tmp_path):
    with pytest.raises(Refused, match="newer Floorapp"):
        read(FIRST.replace("format = 1", "format = 3"))
    (path := tmp_path / "x.floorclass").write_text('{"format": 3}')
    with pytest.raises(Refused, match="newer Floorapp"):
        read_class_file(path)


@pytest.mark.parametrize(
    ("good", "bad", "said"),
    [
        ("price = 0.90", 'price = "0.9O"', r"case 1, trade 1, price"),
        ("worth = 1.55", "wroth = 1.55", r"wroth.*worth"),
        ("worth = 1.55", "worth = 99999999", r"worth: give a price from"),
        ("end = 6", "end = -20", r"must end after it starts"),
        ("start = -14", "start = -900", r"starts outside the tape"),
        ('exchange = "PCX"', 'exchange = "MIAX"', r"the market's exchanges are"),
        ('gives = "refusal"', 'gives = "consent"', r"call 2.*value"),
        ('gives = "refusal"', 'gives = "mood"\nvalue = "bad"', r'"mood" is not a finding'),
        ("seed = 101", 'tape = "AAAA"', r"tape is damaged"),
        ('leader = "CBOE"', 'colour = "red"', r'"colour" answers no question'),
        ('rulebook = "pcx-2004"', 'rulebook = "phlx-2004"', r"turns on which price came first"),
    ],
)
def test_a_slip_in_a_scenario_is_named_with_its_place(good, bad, said):
    assert good in FIRST
    with pytest.raises(BadInput, match=said):
        course.check_scenario(read(FIRST.replace(good, bad)))


def test_two_scenarios_cannot_share_a_title_and_a_bad_file_hides_no_other(tmp_path):
    scenario = course.shipped_course()[0].scenario
    with pytest.raises(Refused, match="already a scenario called"):
        course.keep_scenario(tmp_path, scenario)
    kept = [course.keep_scenario(tmp_path, replace(scenario, title=title)) for title in ("../é", "é/..")]
    (tmp_path / "scenarios" / "broken.toml").write_text("title = ")
    listed, problems = course.own_scenarios(tmp_path)
    assert sorted(one.path for one in listed) == sorted(one.path for one in kept)
    assert len(listed) == 2
    assert "broken.toml" in problems[0]


def test_a_past_case_loses_its_firms_people_notes_and_file_names(home, tmp_path):
    with new_desk(home, officials=["Official A", "Secret Official"]) as desk:
        worked = open_case(desk, "phlx-2004/late-but-excused")
        request, (trade,) = worked.case.basis.request, worked.case.basis.request.trades
        trade = replace(trade, buyer=replace(trade.buyer, firm="Secret Firm"))
        findings = replace(request.findings, late_excused="Secret illness", surveillance="Secret Person")
        tables = dict(worked.tape.tables)
        tables["option_trades"] = table(
            "option_trades",
            {
                "time": [trade.time],
                "series": [trade.series.occ],
                "exchange": ["PHLX"],
                "price": [10**9],
                "buyer": ["Secret Firm"],
            },
        )
        tape = Tape(tables, [Source("secret-file.csv", "0" * 64, "csv")])
        worked = casework.open_case(
            desk, "Secret Official", replace(request, trades=(trade,), findings=findings), tape
        )
        worked = casework.record(desk, worked, "Secret Official", acts.Noted("Secret note"))
        text = scenario_bytes(scenario_from(worked, desk.store.blob)).decode()
    unpacked = zlib.decompress(
        base64.b64decode(re.search(r'tape = """(.*?)"""', text, re.DOTALL)[1])
    ).decode()
    assert "secret" not in re.sub(r'(?s)tape = """.*?"""', unpacked, text).lower()
    assert worked.number not in text
    assert sheet_of(read(text).cases[0]).determinations[0].outcome == worked.rows[0].outcome


def test_every_decided_worked_case_gives_a_scenario_with_the_same_ruling(home):
    with new_desk(home, officials=["Official A"]) as desk:
        for path in sorted([*WORKED.glob("[ph]*-20*/*.toml"), *WORKED.glob("complex/*.toml")])[::3]:
            worked = open_case(desk, f"{path.parent.name}/{path.stem}")
            if worked.ruling.needs:
                with pytest.raises(Refused, match="undecided"):
                    scenario_from(worked, desk.store.blob)
                continue
            sheet = sheet_of(read(scenario_bytes(scenario_from(worked, desk.store.blob)).decode()).cases[0])
            assert sheet.questions
            assert [each.outcome for each in sheet.after(sheet.incident.calls)] == [
                row.outcome for row in worked.rows
            ], path
