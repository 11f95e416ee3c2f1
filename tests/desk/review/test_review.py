from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from floorapp.cases.log import acts
from floorapp.cases.log.review_acts import DecisionTold, LatenessRuled, RequestWithdrawn
from floorapp.cases.progress import progress
from floorapp.cases.review import relief as review_relief
from floorapp.cases.review.conduct import bar_to_request
from floorapp.cases.review.state import panel_deadline, review_of, term_for
from floorapp.desk.archive.listing import tally
from floorapp.desk.identity import roster
from floorapp.desk.review import hearing
from floorapp.desk.review import signing as review_signing
from floorapp.desk.ruling import casework, corrections, signing
from floorapp.desk.ruling.queue import queue
from floorapp.errors import BadInput, FloorappError, Refused
from floorapp.market.times import day_of
from floorapp.store.entries import Conflict, Query
from tests import desks, panels
from tests.panels import PANEL, at


@pytest.fixture
def desk(home):
    with panels.panel_desk(home) as desk:
        yield desk


def stage(desk, worked):
    return progress(worked.case, worked.ruling, desk.now()).stage


def heard(desk, worked):
    return hearing.hearing(worked, desk.store.blob)


def test_a_request_at_the_thirtieth_minute_is_in_time_and_the_queue_shows_the_panels_day(desk):
    worked = panels.requested(desk, panels.ruled(desk), "11:30:00")
    assert not review_of(worked.case).late
    (queued,) = queue(desk.store.open_cases(desk.now()), desk.now())
    assert (queued.waits_for, queued.clock.label) == ("seat the panel", "Panel must decide")
    assert queued.clock.deadline == at("23:59:59")


def test_a_request_after_half_past_three_is_decided_on_the_next_trading_day(desk):
    worked = panels.requested(desk, panels.ruled(desk, announced="15:20:00"), "15:30:01")
    assert worked.ruling.deadlines.panel == date(2004, 6, 14)  # the market was shut on Friday the 11th


def test_a_late_request_is_logged_as_late_and_heard_only_with_a_reason(desk):
    worked = panels.requested(desk, panels.ruled(desk), "11:30:01")
    assert "It is late" in worked.case.log[-1].act.describe()
    with pytest.raises(Refused, match="came late"):
        panels.seat(desk, worked, PANEL)
    with pytest.raises(BadInput, match="reason"):
        casework.record(desk, worked, "Official A", LatenessRuled(True, " "))
    worked = casework.record(desk, worked, "Official A", LatenessRuled(True, "The fax line was down."))
    assert stage(desk, panels.seat(desk, worked, PANEL)) == "vote"


def test_a_declined_or_withdrawn_request_closes_the_case(desk):
    late = panels.requested(desk, panels.ruled(desk), "11:45:00")
    declined = casework.record(desk, late, "Official A", LatenessRuled(False, "No excuse was given."))
    assert stage(desk, declined) == "closed"
    dropped = casework.record(desk, declined, "Official A", RequestWithdrawn("buyer", "They settled."))
    assert (stage(desk, dropped), dropped.case.timeline.review_requested) == ("closed", None)
    assert queue(desk.store.open_cases(desk.now()), desk.now()) == []


def test_there_is_no_review_of_an_unsigned_or_a_final_ruling(desk):
    with pytest.raises(Refused, match="no signed ruling"):
        panels.requested(desk, desks.open_case(desk, panels.BUSTED))
    worked = panels.ruled(desk)
    assert "No review lies" in bar_to_request(worked.case, replace(worked.ruling, final=True))


def test_nobody_who_ruled_acted_is_tied_or_has_another_role_may_sit(desk):
    roster.enrol(desk, desks.ADMIN, "Tied", "passphrase of Tied", "panel", firms=["firm  a"])
    roster.enrol(desk, desks.ADMIN, "Coach", "passphrase of Coach", "trainer")
    opened = desks.open_case(desk, panels.BUSTED)
    (trade,) = opened.case.basis.request.trades
    named = replace(trade, buyer=replace(trade.buyer, firm="Firm A"))
    worked = desks.open_case(desk, panels.BUSTED, trades=(named,))
    worked = casework.record(desk, worked, "Official C", acts.Noted("Spoke to the specialist."))
    desk.clock.instant = at("11:00:00")
    worked = panels.requested(desk, desks.sign(desk, worked, "Official A", "Official B"))
    assert [one.name for one in hearing.eligible(desk.settings, worked)] == list(PANEL)
    for name, why in [("Official B", "took part"), ("Official C", "took part"), ("Tied", "Firm A")]:
        with pytest.raises(Refused, match=why):
            panels.seat(desk, worked, [*PANEL[:2], name])
    for too_few in (PANEL[:2], [*PANEL[:2], "member d"]):
        with pytest.raises(Refused, match="at least 3 different"):
            panels.seat(desk, worked, too_few)


def test_a_member_who_has_voted_cannot_be_swapped_out(desk):
    worked = panels.voted(desk, panels.seated(desk), "overturn")
    with pytest.raises(Refused, match="Member D has voted"):
        panels.seat(desk, worked, ["Official C", *PANEL[1:]], "Called away.")
    worked = panels.seat(desk, worked, [*PANEL[:2], "Official C"], "Member F was called away.")
    assert review_of(worked.case).yet_to_vote == ("Member E", "Official C")


def test_a_tried_finding_changes_the_panels_steps_and_never_the_ruling(desk):
    worked = panels.seated(desk)
    before = signing.record_of(desk, worked)
    worked = hearing.try_finding(desk, heard(desk, worked), "Member D", acts.Answered("allowed_spread", "1"))
    worked = hearing.clear_findings(desk, worked, "Member E")
    worked = hearing.try_finding(
        desk, heard(desk, worked), "Member D", acts.Answered("unusual_market", "true")
    )
    now = heard(desk, worked)
    minimums = [one.rows[0].computed.minimum_amount for one in (now.ruled, now.worked, now.tried)]
    assert minimums == [Decimal("0.35"), Decimal("0.35"), Decimal("0.50")]
    changed = hearing.changed_steps(now.ruled.ruling.steps, now.tried.ruling.steps)
    assert changed and "timely" not in changed
    assert now.tried.case.basis.request.findings.allowed_spread is None
    assert signing.record_of(desk, worked) == before


def test_a_finding_that_cannot_be_read_or_is_not_a_members_is_not_logged(desk):
    now = heard(desk, panels.seated(desk))
    with pytest.raises(BadInput):
        hearing.try_finding(desk, now, "Member D", acts.Answered("allowed_spread", "1.5O"))
    with pytest.raises(Refused, match="does not sit"):
        hearing.try_finding(desk, now, "Official A", acts.Answered("unusual_market", "true"))
    assert casework.load(desk, now.worked.number).entries == now.worked.entries


def test_the_panels_market_data_is_tried_beside_the_officials_own(desk, tmp_path):
    later = tmp_path / "cboe.csv"
    later.write_text("time,series,exchange,bid,ask\n2004-06-10 10:14:50,XYZ 2004-07-17 C 25,CBOE,1.20,1.30\n")
    worked = panels.seated(desk)
    desk.library.add(later)
    now = heard(desk, hearing.add_market(desk, heard(desk, worked), "Member D"))
    assert (now.worked.ruling.outcome, now.tried.ruling.outcome) == ("bust", "stands")  # 0.20 is under 0.35
    assert review_of(now.worked.case).market.sources == ("cboe.csv",)
    with pytest.raises(Refused, match="already have"):
        hearing.add_market(desk, now, "Member D")


def test_the_majority_decides_and_the_dissent_is_kept(desk):
    worked = panels.overturned(desk)
    decision = review_of(worked.case).decision
    assert decision.words == "overturned 2 to 1: the trade stands"
    assert [(vote.member, vote.reasons) for vote in decision.dissents] == [
        ("Member E", "The reasons of Member E.")
    ]
    assert stage(desk, worked) == "report"
    assert stage(desk, casework.record(desk, worked, "Official A", DecisionTold(desk.now()))) == "closed"
    assert [one.number for one in desk.store.search(Query(status="overturned", official="Member E"))] == [
        worked.number
    ]
    with pytest.raises(Refused, match="final"):
        panels.voted(desk, worked, "uphold")


def test_with_no_majority_for_one_result_the_ruling_is_upheld(desk):
    worked = panels.seated(desk)
    prices = (review_relief.adjusted_to(worked.rows, Decimal(price)) for price in ("1.50", "1.60", "1.500"))
    low, high, low_again = (("modify", relief) for relief in prices)
    split = review_of((worked := panels.voted(desk, worked, low, high, "uphold")).case).decision
    assert (split.result, split.split, split.relief) == ("upheld", True, None)
    agreed = review_of(panels.voted(desk, worked, low, low_again).case).decision
    assert agreed.words == "modified 2 to 1: adjust 20 contracts to 1.50"


def test_a_vote_to_change_must_name_another_result(desk):
    worked = panels.seated(desk)
    with pytest.raises(BadInput, match="Vote to uphold"):
        panels.voted(desk, worked, ("modify", review_relief.all_busted(worked.rows)))
    stood = panels.seated(desk, panels.ruled(desk, "phlx-2004/30-cents-stands"))
    with pytest.raises(BadInput, match="must say what"):
        panels.voted(desk, stood, "overturn")
    with pytest.raises(Refused, match="does not sit"):
        hearing.vote(desk, worked, panels.key(desk, "Official C"), "uphold", "It is right.")


def test_members_sign_one_at_a_time_and_a_changed_vote_undoes_their_signatures(desk):
    worked = panels.voted(desk, panels.seated(desk), "uphold", "uphold")
    with pytest.raises(Refused, match="Still to vote: Member F"):
        review_signing.draft(desk, worked)
    worked = panels.decided(desk, panels.voted(desk, worked, "uphold", "uphold", "uphold"), PANEL[:1])
    with pytest.raises(Refused, match="twice"):
        panels.decided(desk, worked, PANEL[:1])
    shown = review_signing.draft(desk, worked)
    worked = panels.voted(desk, worked, "overturn")
    assert review_of(worked.case).signed_by == ()
    with pytest.raises(Refused, match="since this record was shown"):
        review_signing.sign(desk, worked, shown, [panels.key(desk, "Member E")])
    for name in PANEL:
        worked = panels.decided(desk, worked, [name])
    assert review_of(worked.case).signed.members == PANEL


def test_two_members_who_vote_at_once_do_not_overwrite_each_other(desk):
    worked = panels.seated(desk)
    panels.voted(desk, worked, "overturn")
    with pytest.raises(Conflict, match="Member D voted to overturn"):
        hearing.vote(desk, worked, panels.key(desk, "Member E"), "uphold", "It is right.")


def test_under_a_pcx_rulebook_it_is_an_appeal_with_no_deadline(desk):
    worked = panels.requested(desk, panels.ruled(desk, "pcx-2003/limit-allows-it"), "15:59:00")
    assert (term_for(worked.ruling), review_of(worked.case).late) == ("appeal", False)
    assert queue(desk.store.open_cases(desk.now()), desk.now())[0].clock is None


def test_only_someone_independent_seats_the_panel(desk):
    worked = panels.requested(desk, panels.ruled(desk))
    with pytest.raises(Refused, match="Official A took part in the ruling"):
        panels.seat(desk, worked, by="Official A")
    assert review_of(panels.seat(desk, worked, by="Official C").case).seated_by == "Official C"


def test_a_member_who_stands_down_takes_their_vote_and_the_panel_waits_for_another(desk):
    worked = panels.voted(desk, panels.seated(desk), "overturn", "overturn", "uphold")
    worked = hearing.stand_down(desk, worked, panels.key(desk, "Member E"), "I have a tie to the seller.")
    assert (review_of(worked.case).decision, stage(desk, worked)) == (None, "seat")
    with pytest.raises(Refused, match="Member E has stood down"):
        panels.seat(desk, worked)
    worked = panels.seat(desk, worked, ["Member D", "Member F", "Official C"])
    assert review_of(worked.case).yet_to_vote == ("Official C",)


@pytest.mark.parametrize(
    ("number", "cause"),
    [("PHLX-2004-000001", "under review"), ("PHLX-2004-000002", "no precedent"), ("X-9", "has no case")],
)
def test_only_another_signed_ruling_can_be_cited(desk, number, cause):
    worked = panels.seated(desk)
    desks.open_case(desk, panels.BUSTED)
    with pytest.raises(FloorappError, match=cause):
        hearing.vote(desk, worked, panels.key(desk, "Member D"), "uphold", "As before.", cites=[number])


def test_a_trial_refuses_an_exchange_that_does_not_exist(desk):
    heard = hearing.hearing(panels.seated(desk), desk.store.blob)
    with pytest.raises(BadInput, match="CBOE"):
        hearing.try_finding(desk, heard, "Member D", acts.Answered("leading_exchange", "CBEO"))


@pytest.mark.parametrize(("votes", "owed"), [(("uphold",) * 3, 500), (("overturn",) * 3, None)])
def test_an_appeal_that_fails_under_todays_rule_costs_its_fee_in_the_months_report(tmp_path, votes, owed):
    with panels.panel_desk(tmp_path / "today", now="2025-01-02 09:00:00") as desk:
        worked = panels.seated(desk, panels.ruled(desk, "harmonized-2022/customer-is-adjusted"))
        assert day_of(panel_deadline(worked.case, worked.ruling)) == worked.ruling.day
        panels.decided(desk, panels.voted(desk, worked, *votes))
        _, fees = tally(desk.store.summaries(), desk.now()).report.tables()["Fees"]
    assert [row[3:] for row in fees] == ([("An appeal that failed", owed)] if owed else [])


def test_whoever_signed_a_ruling_cannot_review_its_correction(desk):
    old = panels.ruled(desk, "phlx-2004/30-cents-stands")
    new = desks.sign(desk, corrections.begin(desk, old, "Official B", "A slip."), "Official B")
    assert "took part" in hearing.why_barred(desk.settings.official("Official A"), new)
