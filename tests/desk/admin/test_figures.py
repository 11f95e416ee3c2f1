import json
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from floorapp.cases.parameters import differences, load_figures, shipped_names
from floorapp.cases.spelling import read_act
from floorapp.desk.admin import figures, profile
from floorapp.desk.admin.figures_trial import try_on_past_cases
from floorapp.desk.admin.figures_typed import spelled, with_value
from floorapp.desk.archive.verifying import verify
from floorapp.desk.changes.figures import FigureConfirmed
from floorapp.desk.changes.kinds import CHANGES
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.deciding import figures_for, profile_for
from floorapp.desk.settings import Settings
from floorapp.errors import BadInput, Refused
from tests.desks import ADMIN, OFFICIALS, new_desk, open_case, sign

NAME, DAY = "harmonized-2022", date(2025, 3, 7)
MINI = "rest-of-the-rule/a-mini-moves-a-tenth"  # bought at 6.00 against 5.20, and adjusted to 5.50
SHIPPED = load_figures(NAME)


@pytest.fixture
def desk(tmp_path):
    with new_desk(tmp_path / "desk", "2025-03-07 10:20:00", "CBOE") as made:
        yield made


def one(desk, key):
    return next(one for one in figures.listed(desk.settings, DAY) if one.key == key and NAME in one.rulebooks)


def proposed(desk, key, value, since=DAY, cite=None):
    listed = one(desk, key)
    return figures.proposed(
        desk.settings, listed, value, cite or listed.figure.cite, since, "Amended.", "SR-1"
    )


def test_every_shipped_figure_reads_back_as_it_is_spelled():
    for name in shipped_names():
        for key, figure in load_figures(name).by_key.items():
            assert figure.unit == "clause" or with_value(key, figure, spelled(figure)) == figure, key


@pytest.mark.parametrize(
    ("key", "text", "read"),
    [
        (
            "minimum.obvious",
            "Below $2: 0.30; 2 to 5: .45\n\nover 5: 1",
            "under 2: 0.30; to 5: 0.45; otherwise: 1",
        ),
        (
            "minimum.obvious",
            "under 2: 0.25; to 5: 0.40; otherwise: 0.50",
            "under 2: 0.25; to 5: 0.40; otherwise: 0.50",
        ),
        (
            "adjustment.size",
            "1 to 50: 1\n51 to 1,000: 2\n1,001 or more: 3",
            "to 50: 1; to 1000: 2; otherwise: 3",
        ),
        ("notice.unasked", "9:00", "09:00"),
        ("event.penalty", "$25,000,000", "25000000"),
    ],
)
def test_a_figure_is_typed_as_a_rulebook_prints_it(key, text, read):
    assert str(with_value(key, SHIPPED[key], text)) == read


@pytest.mark.parametrize(
    ("key", "text", "cause"),
    [
        ("minimum.obvious", "up to 2: 0.25\n2 or more: 0.40", "overlaps"),
        ("minimum.obvious", "under 5: 0.25\nunder 2: 0.40\notherwise: 1", "overlaps"),
        ("minimum.obvious", "0 or more: 0.25\nabove 2: 0.40", "overlaps"),
        ("minimum.obvious", "under 2: 0.25\nabove 2: 0.40", "gap"),
        ("minimum.obvious", "up to 2: 0.25\n3 or more: 0.40", "gap"),
        ("minimum.obvious", "1 or more: 0.25", "gap"),
        ("minimum.obvious", "under 2: 0.25\n2 to 5: 0.40", "gap"),
        ("minimum.obvious", "under 2: 0\n2 or more: 0.40", "above zero"),
        ("minimum.obvious", "under 2: -0.25\n2 or more: 0.40", "above zero"),
        ("minimum.obvious", "under 2: 0,250\n2 or more: 0.40", "above zero"),
        ("minimum.obvious", "cheap: 0.25", "is not a band"),
        ("minimum.obvious", " ; ", "empty"),
        ("adjustment.size", "1 to 50: 1\n52 or more: 3", "gap"),
        ("notice.other", "0", "above zero"),
        ("notice.other", "NaN", "above zero"),
        ("notice.other", "7.5", "whole number"),
        ("notice.other", "100000", "too large"),
        ("notice.unasked", "25:00", "not a time"),
        ("theoretical.look_back", "16", "only enough market data for 15 seconds"),
    ],
)
def test_a_figure_that_cannot_be_used_is_refused(key, text, cause):
    with pytest.raises(BadInput, match=cause):
        with_value(key, SHIPPED[key], text)


def test_a_change_is_tried_first_then_moves_an_open_case_and_never_a_signed_one(desk):
    signed, unsigned = open_case(desk, MINI), open_case(desk, MINI)
    sign(desk, signed, OFFICIALS[0])
    made = proposed(desk, "adjustment.step", "under 3: 0.15\n3 or more: 0.40")
    trial = try_on_past_cases(desk, made)
    assert {(case.number, case.was, case.would_be, case.moves) for case in trial.differences} == {
        (signed.number, "adjust to 5.50", "adjust to 5.60", False),
        (unsigned.number, "adjust to 5.50", "adjust to 5.60", True),
    }
    assert figures.change(desk, ADMIN, made).changed == (unsigned.number,)
    rulings = [casework.load(desk, case.number).ruling for case in (signed, unsigned)]
    assert [ruling.words for ruling in rulings] == ["adjust to 5.50", "adjust to 5.60"]
    assert differences(rulings[0].figures) == ()
    assert differences(rulings[1].figures) == (
        "Adjustment, by Theoretical Price: the record used under 3: 0.15; otherwise: 0.40,"
        " and this release has under 3.00: 0.15; otherwise: 0.30.",
    )


def test_a_change_that_moves_only_a_deadline_is_shown_too(desk):
    open_case(desk, MINI)
    (case,) = try_on_past_cases(desk, proposed(desk, "notice.other", "20")).differences
    assert ("10:30:00" in case.was, "10:35:00" in case.would_be) == (True, True)


def test_a_change_holds_from_its_date_in_both_rulebooks_until_it_is_withdrawn(desk):
    later, first = (
        proposed(desk, "notice.other", "25", date(2025, 4, 1)),
        proposed(desk, "notice.other", "20"),
    )
    figures.change(desk, ADMIN, later)
    figures.change(desk, ADMIN, first)
    figures.change(desk, ADMIN, proposed(desk, "notice.other", "20", date(2025, 3, 20), "6.5(c)(9)"))

    def on(*day):
        figure = figures_for(desk.settings, "harmonized-2015", date(2025, *day))["notice.other"]
        return figure.count, figure.cite

    assert [on(3, 6), on(3, 7), on(4, 1)] == [(15, "6.5(c)(2)"), (20, "6.5(c)(2)"), (25, "6.5(c)(9)")]
    figures.withdraw(desk, ADMIN, first, "Mistyped.")
    assert on(3, 20) == (15, "6.5(c)(9)")
    with pytest.raises(Refused, match="withdrawn"):
        figures.withdraw(desk, ADMIN, first, "Again.")


def test_a_change_needs_a_difference_a_reason_a_source_and_the_passphrase(desk):
    listed = one(desk, "notice.other")
    for value, reason, source, cause in (
        ("15", "a", "b", "already"),
        ("9", " ", "b", "reason"),
        ("9", "a", "", "source"),
    ):
        with pytest.raises(BadInput, match=cause):
            figures.proposed(desk.settings, listed, value, listed.figure.cite, DAY, reason, source)
    with pytest.raises(Refused):
        figures.change(desk, "a guess", proposed(desk, "notice.other", "9"))
    assert one(desk, "notice.other") == listed


def test_a_confirmation_reaches_open_cases_and_can_be_taken_back(desk):
    number = open_case(desk, MINI).number
    figures.confirm(desk, ADMIN, [one(desk, "adjustment.size")], "Our rulebook")
    assert figures_for(desk.settings, "harmonized-2015")["adjustment.size"].checked
    assert casework.load(desk, number).case.basis.figures["adjustment.size"].checked
    figures.confirm(desk, ADMIN, [one(desk, "adjustment.size")], "Misread", confirmed=False)
    assert not casework.load(desk, number).case.basis.figures["adjustment.size"].checked


@pytest.mark.parametrize(("value", "holds"), [("45 minutes", True), ("40 minutes", False)])
def test_a_confirmation_is_of_a_value_even_one_that_the_first_release_logged(value, holds):
    logged = FigureConfirmed((NAME,), "notice.expiring", f"An earlier label: {value}", True, "Our rulebook")
    assert figures_for(logged.applied_to(Settings("PHLX")), NAME)["notice.expiring"].checked == holds


def test_a_pasted_paragraph_stands_beside_each_step_that_cites_it(desk):
    number = open_case(desk, MINI).number
    figures.paste(desk, ADMIN, one(desk, "minimum.obvious"), " <b>Our</b> words. ")
    steps = casework.load(desk, number).ruling.steps
    assert {step.key: step.paragraph for step in steps if step.paragraph} == dict.fromkeys(
        ("minimum-amount", "price"), "<b>Our</b> words."
    )


def test_a_desk_cites_its_own_rule_and_another_exchange_starts_from_a_copy(desk, tmp_path):
    assert open_case(desk, MINI).ruling.steps[0].cite == "6.5(c)(2)"
    with new_desk(tmp_path / "other", "2025-03-07 10:20:00", "ISE") as other:
        number = open_case(other, MINI).number
        own = {"name": "ISE", "rule": "Rule 720", "cite": "720", "appeal_fee": "$1,000"}
        typed = profile.spelled(profile_for(desk.settings, DAY)) | own
        profile.set_profile(other, ADMIN, typed, None, "Set up.", "Our rulebook")
        profile.set_profile(other, ADMIN, typed | {"appeal_fee": ""}, date(2025, 3, 8), "Repealed.", "SR-2")
        ruling = casework.load(other, number).ruling
        assert (ruling.steps[0].cite, ruling.figures.title) == ("720(c)(2)", "ISE Rule 720 (2022)")
        assert ruling.figures.profile.appeal_fee == Decimal(1000)
        assert profile_for(other.settings, date(2025, 3, 8)).appeal_fee is None
        assert any(
            "the record used $1,000, and this release has none known" in text
            for text in differences(ruling.figures)
        )
        with pytest.raises(BadInput, match="above zero"):
            profile.set_profile(other, ADMIN, typed | {"appeal_fee": "0"}, None, "No.", "None")


def test_a_classes_multiplier_reaches_a_trade_that_gives_none(desk):
    mini = open_case(desk, MINI)
    plain = open_case(desk, MINI, trades=(replace(mini.rows[0].computed.trade, multiplier=None),))
    profile.set_multiplier(desk, ADMIN, "xyz", "50")
    assert [casework.load(desk, case.number).rows[0].computed.dollars for case in (mini, plain)] == [50, 250]
    with pytest.raises(BadInput, match="whole number"):
        profile.set_multiplier(desk, ADMIN, "XYZ", "2.5")


def test_the_sample_of_each_change_is_read_and_its_record_of_an_order_verifies():
    folder, settings = Path(__file__).parents[2] / "formats" / "figures-1", Settings("CBOE")
    for kind, body in json.loads((folder / "changes.json").read_text("utf-8")):
        settings = read_act(CHANGES, kind, json.dumps(body)).applied_to(settings)
    own = figures_for(settings, NAME, DAY)
    assert (own["adjustment.step"].band(5), own["notice.other"].count) == (Decimal("0.40"), 15)
    assert (own["adjustment.size"].checked, own.paragraphs) == (True, {"6.5(c)(1)": "Our words."})
    assert (own.profile.appeal_fee, own.multipliers) == (250, {"XYZ7": 10})
    verified = verify((folder / "spread.pdf").read_bytes(), [(folder / "root.pem").read_bytes()]).as_json()
    assert (verified["valid"], verified["reproduced"]) == (True, True)
    assert any("Adjustment, by Theoretical Price: the record used" in note for note in verified["notes"])
