from dataclasses import replace
from decimal import Decimal

import pytest

from floorapp.cases.log import acts
from floorapp.cases.progress import clocks, progress
from floorapp.desk.archive.verifying import verify
from floorapp.desk.desk import Desk
from floorapp.desk.identity import roster
from floorapp.desk.ruling import casework, departures, signing
from floorapp.desk.ruling.queue import queue
from floorapp.errors import BadInput, Refused
from floorapp.market.times import MINUTE, SECOND, parse_time
from floorapp.records.pages import page_count, page_text
from floorapp.rules.request import PARTIES
from floorapp.store.entries import Conflict
from tests.desks import ADMIN, new_desk, open_case, passphrase, sign

MAKERS = "phlx-2004/rested-offer-adjusts-to-tp"  # sold 20 at 1.10 at 10:15; adjusts to 1.60
CUSTOMER = "phlx-2004/off-floor-has-15"  # the same with a firm off the floor: a bust
A, B = "Official A", "Official B"


@pytest.fixture
def desk(home):
    with new_desk(home) as desk:
        yield desk


def do(desk, worked, *done):
    for act in done:
        worked = casework.record(desk, worked, A, act)
    return worked


def told(desk, *parties, subject="error"):
    return acts.Told(parties or PARTIES, subject, desk.now())


def stage(desk, worked):
    return progress(worked.case, worked.ruling, desk.now()).stage


def text(desk, worked):
    pdf = signing.record_of(desk, worked)
    return " ".join(" ".join(page_text(pdf, page) for page in range(page_count(pdf))).split())


def test_the_window_to_agree_runs_from_when_the_second_party_is_told(desk):
    worked = do(desk, open_case(desk, MAKERS), told(desk, "buyer"))
    assert stage(desk, worked) == "tell"
    desk.clock.advance(3 * MINUTE)
    worked = do(desk, worked, told(desk, "seller"))
    assert worked.ruling.deadlines.agreement == parse_time("2004-06-10 10:30:00")


def test_telling_a_party_again_does_not_restart_the_window(desk):
    worked = do(desk, open_case(desk, MAKERS), told(desk))
    desk.clock.advance(5 * MINUTE)
    assert do(desk, worked, told(desk)).ruling.deadlines.agreement == parse_time("2004-06-10 10:27:00")


def test_nobody_signs_until_the_instant_after_the_window_closes(desk):
    worked = do(desk, open_case(desk, MAKERS), told(desk))
    desk.clock.advance(10 * MINUTE)
    with pytest.raises(Refused, match="runs until 2004-06-10 10:27:00 ET"):
        sign(desk, worked, A)
    desk.clock.advance(1)
    assert sign(desk, worked, A).case.signed.officials == (A,)


def test_a_refusal_lets_the_remedy_be_signed_at_once(desk):
    worked = do(desk, open_case(desk, MAKERS), told(desk), acts.Refusal("buyer", desk.now()))
    assert stage(desk, worked) == "sign"


def test_an_agreement_needs_both_parties_on_the_same_terms(desk):
    worked = do(desk, open_case(desk, MAKERS), acts.Consented(("buyer",), "bust", desk.now()))
    worked = do(desk, worked, acts.Consented(("seller",), Decimal("1.50"), desk.now()))
    assert worked.ruling.words == "adjust to 1.60"
    worked = do(desk, worked, acts.Consented(("buyer",), Decimal("1.5"), desk.now()))
    assert (worked.ruling.words, stage(desk, worked)) == ("adjust to 1.50", "sign")


def test_a_party_cannot_go_back_on_an_agreement_once_the_window_has_closed(desk):
    worked = do(desk, open_case(desk, MAKERS), told(desk), acts.Consented(PARTIES, "bust", desk.now()))
    desk.clock.advance(11 * MINUTE)
    with pytest.raises(Refused, match="became final"):
        do(desk, worked, acts.Refusal("buyer", desk.now()))


def test_an_undecided_case_cannot_be_signed(desk):
    with pytest.raises(Refused, match="needs which price came first"):
        sign(desk, open_case(desk, "phlx-2004/who-was-first-is-missing"), A)


def test_a_bad_answer_is_refused_and_not_logged(desk):
    worked = open_case(desk, "phlx-2004/phlx-leads-with-the-error")
    with pytest.raises(BadInput, match=r'"1.5O" is not a price'):
        do(desk, worked, acts.Answered("theoretical_price", "1.5O"))
    assert len(desk.store.entries(worked.number)) == 1


@pytest.mark.parametrize(("shift", "cause"), [(SECOND, "still to come"), (-3 * MINUTE, "before the trade")])
def test_an_act_cannot_be_dated_in_the_future_or_before_the_trade(desk, shift, cause):
    with pytest.raises(BadInput, match=cause):
        do(desk, open_case(desk, MAKERS), acts.Told(PARTIES, "error", desk.now() + shift))


def test_a_second_official_signs_later_after_a_restart(desk, home):
    worked = open_case(desk, CUSTOMER)
    worked = sign(desk, do(desk, worked, acts.Refusal("buyer", desk.now())), A)
    assert stage(desk, worked) == "countersign"
    with Desk.open(home, desk.clock) as later:
        worked = casework.load(later, worked.number)
        with pytest.raises(Refused, match="cannot sign twice"):
            sign(later, worked, A)
        worked = sign(later, worked, B)
        verified = verify(signing.record_of(later, worked), later.settings.roots)
    assert verified.as_json()["signers"] == [A, B]
    assert verified.valid


def test_a_first_signature_lapses_when_the_ruling_changes_but_not_for_a_note(desk):
    worked = open_case(desk, CUSTOMER)
    worked = do(desk, sign(desk, do(desk, worked, acts.Refusal("buyer", desk.now())), A), acts.Noted("Rang."))
    assert stage(desk, worked) == "countersign"
    worked = do(desk, worked, acts.Answered("blocked_update", "Help desk log 7"))
    assert sign(desk, worked, B).case.last(acts.Signed).officials == (B,)


def test_a_record_that_was_shown_cannot_be_signed_once_the_case_has_changed(desk):
    worked = open_case(desk, "phlx-2004/30-cents-stands")
    shown = signing.draft(desk, worked)
    worked = do(desk, worked, acts.Consented(PARTIES, "bust", desk.now()))
    key = signing.unlock(desk, desk.settings.official(A), passphrase(A))
    with pytest.raises(Refused, match="has changed"):
        signing.sign(desk, worked, shown, [key])


@pytest.mark.parametrize(
    ("enrolled", "cause"),
    [
        ({"firms": ["firm  a"]}, "tied to Firm A"),
        ({"role": "surveillance"}, "Only a Floor Official"),
        ({"floor": "equities"}, "equities floor"),
    ],
)
def test_only_a_disinterested_floor_official_of_the_options_floor_signs(desk, enrolled, cause):
    roster.enrol(desk, ADMIN, "Official D", passphrase("Official D"), **enrolled)
    worked = open_case(desk, "1-phlx-bust")
    with pytest.raises(Refused, match=cause):
        sign(desk, do(desk, worked, acts.Refusal("buyer", desk.now())), "Official D")


def test_a_departure_takes_a_reason_and_the_record_shows_both_outcomes(desk):
    worked = open_case(desk, "phlx-2004/30-cents-stands")
    with pytest.raises(BadInput, match="reason"):
        departures.depart(desk, worked, A, 0, "bust", "", " ")
    worked = sign(desk, departures.depart(desk, worked, A, 0, "bust", "", "The feed was wrong."), A, B)
    assert "The rule computes: stands. The officials rule: bust. Their reason: The feed was wrong." in text(
        desk, worked
    )
    assert verify(signing.record_of(desk, worked), desk.settings.roots).valid


def test_a_departure_lapses_when_the_computed_outcome_changes(desk):
    worked = departures.depart(desk, open_case(desk, MAKERS), A, 0, "stands", "", "A reason.")
    assert worked.ruling.words == "stands"
    worked = do(desk, worked, acts.Answered("error_rested", "false"))
    assert worked.ruling.words == "adjust to 1.55"
    assert "A departure has lapsed" in worked.alerts[0].text


@pytest.mark.parametrize(
    ("choice", "price", "cause"),
    [
        ("stands", "1.45", "You typed a price, 1.45"),
        ("bust", "1.45", "You typed a price, 1.45"),
        ("adjust", "", "not a price"),
        ("adjust", "1.10", "the trade's own price"),
        ("adjust", "1.6", "no departure"),
    ],
)
def test_a_departure_never_drops_a_typed_price_or_repeats_the_rule(desk, choice, price, cause):
    with pytest.raises(BadInput, match=cause):
        departures.depart(desk, open_case(desk, MAKERS), A, 0, choice, price, "A reason.")


def test_the_record_says_where_the_officials_price_came_from_and_who_joined_in(desk):
    worked = do(
        desk,
        open_case(desk, "phlx-2004/phlx-leads-with-the-error"),
        acts.Answered("theoretical_price", "1.60", "CBOE's offer just prior."),
        acts.Answered("error_rested", "true"),
    )
    assert stage(desk, worked) == "answer"
    worked = do(desk, worked, acts.Answered("surveillance", "Analyst S"), acts.Refusal("buyer", desk.now()))
    record = text(desk, sign(desk, worked, A, B))
    assert "1.60 CBOE's offer just prior." in record
    assert "Surveillance Analyst S" in record


def test_a_signed_ruling_cannot_be_changed_and_its_announcement_starts_the_review_clock(desk):
    worked = sign(desk, open_case(desk, "phlx-2004/30-cents-stands"), A)
    with pytest.raises(Refused, match="is signed"):
        do(desk, worked, acts.Answered("unusual_market", "true"))
    worked = do(desk, worked, told(desk, subject="ruling"))
    assert clocks(worked.case, worked.ruling)[-1].deadline == parse_time("2004-06-10 10:47:00")
    desk.clock.advance(30 * MINUTE + 1)
    assert queue(desk.store.open_cases(desk.now()), desk.now()) == []


def test_a_withdrawn_case_leaves_the_queue_unsigned(desk):
    worked = do(desk, open_case(desk, MAKERS), acts.Withdrawn(desk.now(), "Settled."))
    assert desk.store.open_cases(desk.now()) == []
    with pytest.raises(Refused, match="withdrawn"):
        sign(desk, worked, A)


def test_the_second_of_two_who_act_at_once_is_told_what_the_first_did(desk):
    worked = open_case(desk, MAKERS)
    casework.record(desk, worked, B, acts.Noted("Rang the buyer."))
    with pytest.raises(Conflict, match="Official B: Note: Rang the buyer"):
        do(desk, worked, told(desk))


def test_the_queue_has_a_running_clock_first_and_says_what_follows_one_that_has_run(desk):
    idle, slow, quick = (open_case(desk, name) for name in (MAKERS, CUSTOMER, MAKERS))
    do(desk, slow, told(desk))
    do(desk, quick, told(desk))
    queued = queue(desk.store.open_cases(desk.now()), desk.now() + 11 * MINUTE)
    assert [(one.number, one.waits_for) for one in queued] == [
        (slow.number, "parties may agree"),
        (idle.number, "tell the parties"),
        (quick.number, "ready to sign"),
    ]


def test_a_clock_is_right_across_a_change_of_daylight_time(desk):
    """Friday 1 November 2024, 16:00 EDT, to Monday 08:30 EST, is 65 and a half hours."""
    trade = open_case(desk, "harmonized-2022/fifty-contracts").case.basis.request
    friday = parse_time("2024-11-01 16:00:00")
    desk.clock.instant = friday
    worked = open_case(
        desk,
        "harmonized-2022/fifty-contracts",
        trades=(replace(trade.trades[0], time=friday - MINUTE),),
        timeline=replace(trade.timeline, requested=friday),
    )
    assert worked.ruling.deadlines.agreement - friday == (65 * 60 + 30) * MINUTE


def test_an_attached_document_travels_in_the_record(desk, tmp_path):
    (tmp_path / "letter.txt").write_bytes(b"We ask for review.")
    worked = casework.attach(desk, open_case(desk, "phlx-2004/30-cents-stands"), A, tmp_path / "letter.txt")
    verified = verify(signing.record_of(desk, sign(desk, worked, A)), desk.settings.roots)
    assert b"We ask for review." in verified.checked.attachments.values()


def test_a_ticket_corrected_to_another_time_does_not_take_old_quotes_for_current_ones(desk):
    worked = open_case(desk, "1-phlx-bust")
    request = worked.case.basis.request
    (trade,) = request.trades
    resized = casework.correct_ticket(
        desk, worked, A, replace(request, trades=(replace(trade, size=5),)), "Misheard"
    )
    assert resized.rows[0].computed.theoretical_price == Decimal("1.60")
    moved = replace(request, trades=(replace(trade, time=trade.time + MINUTE),))
    assert (
        casework.correct_ticket(desk, resized, A, moved, "Misheard").ruling.needs == "the Theoretical Price"
    )


def test_a_print_too_early_for_the_frozen_data_to_average_around_is_refused(desk):
    """The trade is at 10:48:31, and five minutes are kept: two of them go to the average."""
    worked = open_case(desk, "5-cancelled-print")
    with pytest.raises(BadInput, match="from 2004-08-10 10:45:31 ET on"):
        do(desk, worked, acts.Answered("underlying_print", "10:45:30"))
    assert do(desk, worked, acts.Answered("underlying_print", "10:48:30")).ruling.words == "bust"
