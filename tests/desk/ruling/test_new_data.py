"""Market data that arrives for an open case, typed quotes, and the correction of a ticket."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from floorapp.desk.archive.verifying import verify
from floorapp.desk.market_data import evidence_from, market_of
from floorapp.desk.ruling import casework, new_data, signing
from floorapp.desk.ruling.notices import notices
from floorapp.errors import BadInput, Refused
from floorapp.market.quotes import Quote
from floorapp.market.series import parse_series
from floorapp.market.source import TypedQuote
from floorapp.market.times import parse_time
from floorapp.records.pages import page_count, page_text
from floorapp.rules.request import Party, Request, Role, Timeline, Trade
from tests.desks import new_desk, passphrase, sign

A = "Official A"
SERIES = parse_series("XYZ 2025-02-21 C 25")
MAKERS = Party(Role.MARKET_MAKER, "Firm A"), Party(Role.MARKET_MAKER, "Firm B")
SOLD = Trade(SERIES, parse_time("2025-01-08 10:15:00"), D("2.15"), 20, "sell", *MAKERS)
REQUEST = Request("harmonized-2022", "PHLX", (SOLD,), Timeline(parse_time("2025-01-08 10:17:00")))
TYPED = TypedQuote(SERIES, Quote(SOLD.time - 1, "NBBO", D("2.55"), D("2.65")), "the caller (Firm B)")


@pytest.fixture
def desk(home):
    with new_desk(home, "2025-01-08 10:20:00") as desk:
        yield desk


@pytest.fixture
def arrive(desk, tmp_path):
    def add(time, bid, offer, series="XYZ250221C00025000"):
        path = tmp_path / f"quotes-{len(desk.library.imported())}.csv"
        path.write_text(f"time,series,exchange,bid,ask\n2025-01-08 {time},{series},ISE,{bid},{offer}\n")
        desk.library.add(path)

    return add


@pytest.fixture
def worked(desk, arrive):
    arrive("10:14:00", "2.55", "2.65")
    return casework.open_case(desk, A, REQUEST)


def with_typed_quote(desk):
    return casework.open_case(desk, A, REQUEST, evidence_from(market_of(desk, TYPED), REQUEST))


def text_of(pdf):
    return " ".join(" ".join(page_text(pdf, page) for page in range(page_count(pdf))).split())


def test_data_that_adds_nothing_to_the_case_is_no_news(desk, worked, arrive):
    assert new_data.news(desk, worked) is None
    arrive("10:14:00", "2.55", "2.65")
    arrive("10:14:30", "1.00", "1.10", "QRS250221C00025000")
    assert new_data.news(desk, worked) is None


def test_data_that_changes_the_outcome_is_taken_in_before_anyone_signs(desk, worked, arrive):
    shown = signing.draft(desk, worked)
    arrive("10:14:59", "2.20", "2.30")
    assert 'from "adjust to 2.40" to "stands"' in new_data.news(desk, worked).text
    assert new_data.take_in_if_harmless(desk, worked, A) is worked
    with pytest.raises(Refused, match="Take it in, or set it aside"):
        signing.draft(desk, worked)
    with pytest.raises(Refused, match="Take it in, or set it aside"):
        signing.sign(desk, worked, shown, [signing.unlock(desk, desk.settings.official(A), passphrase(A))])
    worked = new_data.take_in(desk, worked, A)
    assert 'changed from "adjust to 2.40" to "stands"' in worked.case.log[-1].act.describe()
    assert sign(desk, worked, A).ruling.words == "stands"


def test_data_that_changes_nothing_is_flagged_and_is_taken_in_at_signing(desk, worked, arrive):
    arrive("10:16:00", "2.60", "2.70")
    found = new_data.news(desk, worked)
    assert ("does not change the outcome" in found.text, found.must_be_dealt_with) == (True, False)
    worked = new_data.take_in_if_harmless(desk, worked, A)
    assert (worked.case.log[-1].act.kind, new_data.news(desk, worked)) == ("evidence-renewed", None)


def test_data_can_be_set_aside_with_a_reason_until_it_would_give_something_else(desk, worked, arrive):
    arrive("10:14:58", "2.20", "2.30")
    with pytest.raises(BadInput, match="reason"):
        new_data.set_aside(desk, worked, A, " ")
    worked = new_data.set_aside(desk, worked, A, "A test file.")
    assert new_data.news(desk, worked) is None
    arrive("10:14:59", "2.80", "2.90")
    assert new_data.news(desk, worked).changes_outcome
    pdf = signing.record_of(desk, sign(desk, new_data.set_aside(desk, worked, A, "Another."), A))
    assert 'the rule gives "adjust to 2.65": Another.' in " ".join(page_text(pdf, 0).split())
    assert verify(pdf, desk.settings.roots).valid


def test_a_source_that_is_away_holds_up_no_ruling_and_the_record_says_so(desk, worked, monkeypatch):
    def away(*_):
        raise Refused("The database does not answer.")

    monkeypatch.setattr(desk.library, "tape", away)
    assert "could not be checked for newer rows" in sign(desk, worked, A).ruling.warnings[0]


def test_the_record_says_who_supplied_a_typed_quote(desk):
    pdf = signing.record_of(desk, sign(desk, with_typed_quote(desk), A))
    assert "Quote supplied by the caller (Firm B)" in " ".join(page_text(pdf, 0).split())
    assert verify(pdf, desk.settings.roots).valid


def test_a_typed_quote_gives_way_to_data_that_shows_the_market(desk, arrive):
    worked = with_typed_quote(desk)
    arrive("10:16:00", "2.60", "2.70")
    assert not new_data.news(desk, worked).changes_outcome
    arrive("10:14:00", "2.20", "2.30")
    assert "takes the place of the quote that was typed" in new_data.news(desk, worked).text
    worked = new_data.take_in(desk, worked, A)
    assert (worked.ruling.words, worked.ruling.remarks) == ("stands", ())


def test_a_correction_of_a_ticket_logs_the_old_and_the_new_values(desk):
    trade = replace(SOLD, price=D("2.10"), buyer=Party(Role.PROFESSIONAL, "Firm C"))
    quote = replace(TYPED, quote=replace(TYPED.quote, bid=D("2.60")))
    worked = with_typed_quote(desk)
    worked = casework.correct_ticket(desk, worked, A, replace(REQUEST, trades=(trade,)), "Misheard", [quote])
    said = worked.case.log[1].act.describe()
    assert "price from 2.15 to 2.10; buyer from Firm A (market maker) to Firm C (professional)" in said
    assert f"from {TYPED.quote} to {quote.quote}" in said
    assert (worked.ruling.words, len(worked.tape.tables["option_quotes"])) == ("adjust to 2.45", 1)


def test_with_no_data_nothing_says_that_there_was_no_quote(desk):
    worked = casework.open_case(desk, A, REQUEST)
    worked = casework.record(desk, worked, A, casework.acts.Answered("theoretical_price", "2.55"))
    worked = sign(desk, worked, A)
    said = [
        text_of(signing.record_of(desk, worked)),
        *(one.text for one in notices(worked, desk.settings, 0)),
    ]
    for claim in ("was no valid", "was no quote", "was no bid", "had no bid"):
        assert claim not in " ".join(said)
