import json
from decimal import Decimal

import pytest

from floorapp.cases.answers import with_answer
from floorapp.cli.main import main
from floorapp.errors import BadInput
from floorapp.inputs.case_file import read_case_file
from floorapp.market.times import parse_time
from floorapp.rules.request import EventCounts, Findings
from floorapp.rules.rulebooks import RULEBOOKS
from tests.inputs.files import FULL, LEAST, SPREAD
from tests.rules.brief import request, sell, when


@pytest.fixture
def path(tmp_path):
    return tmp_path / "case.toml"


@pytest.fixture
def decide(path, capsys):
    def run(text):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return main(["decide", str(path), "--json"]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("rulebook", RULEBOOKS)
def test_every_key_is_accepted_under_every_rulebook_and_the_result_has_the_contracts_keys(decide, rulebook):
    status, out, _ = decide(FULL.replace("phlx-2004", rulebook))
    (result,) = json.loads(out)["trades"]
    assert status == 0
    assert set(result) == {
        *("outcome", "grounds", "timely", "theoretical_price", "minimum_amount", "adjusted_price"),
        *("contracts", "dollars", "officials", "needs", "deadlines", "steps", "warnings"),
    }
    assert set(result["deadlines"]) == {"request", "agreement", "remedy", "review", "panel"}
    assert all(step[key] for step in result["steps"] for key in ("cite", "question", "answer", "because"))


def test_an_undecided_case_is_a_result_and_what_is_unknown_is_null(decide):
    status, out, _ = decide(LEAST)
    (result,) = json.loads(out)["trades"]
    assert (status, result["outcome"], result["needs"]) == (0, "undecided", ["theoretical_price"])
    assert (result["theoretical_price"], result["adjusted_price"], result["contracts"]) == (None, None, 0)
    assert result["deadlines"]["request"] == "2004-06-08T10:20:00-04:00"


@pytest.mark.parametrize(("rulebook", "exchange"), [("pcx-2003", "PCX"), ("harmonized-2022", "PHLX")])
def test_the_exchange_follows_the_rulebook_and_a_price_is_read_exactly(path, rulebook, exchange):
    path.write_text(LEAST.replace("phlx-2004", rulebook), "utf-8")
    asked = read_case_file(path).request
    assert (asked.exchange, asked.claim, asked.trades[0].price) == (exchange, "obvious", Decimal("1.10"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_a_windows_editor_is_read(decide, encoding):
    assert decide(LEAST.replace("\n", "\r\n").encode(encoding))[0] == 0


def test_a_time_without_quotes_keeps_its_nanoseconds_and_text_that_looks_like_one_is_untouched(path):
    fine = "2004-06-08 10:15:00.000000090"
    text = LEAST.replace('"2004-06-08 10:15:00"', f"{fine}  # it's exact")
    path.write_text(
        f'{text}[findings]\nlate_excused = "a \\" = {fine}"\nblocked_update = \'= {fine}\'', "utf-8"
    )
    asked = read_case_file(path).request
    assert asked.trades[0].time == parse_time(fine)
    assert (asked.findings.late_excused, asked.findings.blocked_update) == (f'a " = {fine}', f"= {fine}")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("rulebook", "rulebok", 'rulebok: this key is unknown. Did you mean "rulebook"?'),
        (
            "error_rested",
            "error_restd",
            'trade 1, error_restd: this key is unknown. Did you mean "error_rested"?',
        ),
        ("limit", "limt", 'trade 1, buyer.limt: this key is unknown. Did you mean "limit"?'),
        ("refused", "refusd", 'timeline.refusd: this key is unknown. Did you mean "refused"?'),
        ("halted", "halt", 'findings.halt: this key is unknown. Did you mean "halted"?'),
        ("primary", "zzz", "market.zzz: this key is unknown. Use one of: files, primary"),
        ('"phlx-2004"', '"phlx-2005"', 'rulebook: "phlx-2005" is not known here. Did you mean "phlx-2004"?'),
        ('"obvious"', '"grave"', 'claim: "grave" is not known'),
        ('"PHLX"', '"<b>"', 'exchange: "<b>" is not an exchange code'),
        ('"customer"', '"custmer"', 'buyer.role: "custmer" is not known here. Did you mean "customer"?'),
        ('series = "XYZ', 'series = "??', "trade 1, series: "),
        ("price = 1.10", 'price = "1.1O"', 'trade 1, price: "1.1O" is not a price'),
        ("price = 1.10", "price = 0", "price: the price must be above zero"),
        ("price = 1.10", "price = -1.10", "price: "),
        ("price = 1.10", "price = nan", "price: "),
        ("price = 1.10", "", "trade 1, price: this key is missing"),
        ("size = 20", "size = 0", 'size: "0" is not a whole number'),
        ("size = 20", "size = 2.5", 'size: "2.5" is not a whole number'),
        ("size = 20", "size = true", "size: "),
        ("size = 20", f"size = 0x{'f' * 4000}", "too large"),
        ("size = 20", f"size{'.a' * 1500} = 1", "nested too deeply"),
        ('error = "sell"', 'error = "both"', 'error: "both" is not known'),
        ("automatic = true", 'automatic = "yes"', 'automatic: "yes" is neither true nor false'),
        ("limit = 1.10", 'limit = "mkt"', 'Give a price, or "market"'),
        (
            'terms = "bust"',
            'terms = "void"',
            'agreement.terms: "void" is not a price. Give a price, or "bust"',
        ),
        ('terms = "bust"', "", "agreement.terms: this key is missing"),
        ('"A fire drill"', "false", 'late_excused: "False" is not text'),
        ('"A fire drill"', '" "', "late_excused: it is empty"),
        ('["ISE"]', '"ISE"', "invalid_quotes: it must be a list"),
        ('"2004-06-08 10:15:00"', '"10:15:00"', 'trade 1, time: "10:15:00" has no date'),
        ("10:17:00", "10:14:00", "timeline.requested: 2004-06-08 10:14:00 ET is before the trade"),
        ("09:30:00", "10:16:00", "trade 1, opened_at: 2004-06-08 10:16:00 ET is after the trade"),
        ("opening = false", "triggered_by = 1", "triggered_by: 1 is not the number of an earlier trade"),
        ("opening = false", "triggered_by = 2", "triggered_by: 2 is not the number of an earlier trade"),
        ("[[trade]]", "[trade]", "trade: it must be a list"),
        ("[[trade]]", "[[trades]]", "the case has no trade"),
        ("[timeline]", "[times]", "timeline: this key is missing"),
        ("[timeline]", "[timeline", "at line 18"),
        ("claim", "format = 2\nclaim", "from a newer Floorapp"),
        ("1.50,1.60", "1.5O,1.60", "line 2"),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_case_file_exits_2_naming_the_file_the_key_and_the_cause(decide, old, new, message):
    status, out, err = decide(FULL.replace(old, new, 1))
    assert (status, out) == (2, "")
    assert "case.toml" in err
    assert message in err


def test_all_the_problems_are_reported_at_once(decide):
    _, _, err = decide(
        FULL.replace("size = 20", "sise = 20").replace('"sell"', '"x"').replace("= 0.80", "= []")
    )
    keys = [line.split("case.toml, ")[1].split(":")[0] for line in err.splitlines()]
    assert sorted(keys) == ["findings.allowed_spread", "trade 1, error", "trade 1, sise", "trade 1, size"]


def test_a_file_that_is_missing_or_not_utf8_is_named(decide, path, capsys):
    assert main(["decide", str(path)]) == 2
    assert "case.toml: it cannot be read" in capsys.readouterr().err
    assert "line 2: this is not UTF-8" in decide(b"#\n# caf\xe9")[2]
    status, _, err = decide(f'{LEAST}[market]\nfiles = ["gone.csv"]')
    assert (status, "gone.csv" in err) == (2, True)


ASKED = request("harmonized-2022", [sell("1.00"), sell("1.00", time="10:15:01")])


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("halted", "true", True),
        ("frozen_size", "1,000", 1000),
        ("underlying_print", "10:14:59", when("10:14:59")),
        ("invalid_quotes", "ise, cboe", ("ISE", "CBOE")),
        ("allowed_spread", " $0.80", Decimal("0.80")),
    ],
)
def test_a_typed_answer_becomes_a_finding_and_an_empty_one_takes_it_back(key, text, value):
    answered = with_answer(ASKED, key, text)
    assert answered.findings == Findings(**{key: value})
    assert with_answer(answered, key, "") == ASKED


def test_an_answer_about_a_trade_goes_to_those_chosen_or_to_all():
    assert [one.buyer.limit for one in with_answer(ASKED, "buyer.limit", "Market", [1]).trades] == [
        None,
        "market",
    ]
    assert [one.error_rested for one in with_answer(ASKED, "error_rested", "false").trades] == [False, False]
    assert with_answer(ASKED, "triggered_by", "1", [1]).trades[1].triggered_by == 1
    assert with_answer(ASKED, "primary", "nyse").primary == "NYSE"
    assert with_answer(ASKED, "other_exchanges.trades", "12").findings.other_exchanges == EventCounts(
        trades=12
    )


@pytest.mark.parametrize(
    ("key", "text", "trades", "cause"),
    [
        ("colour", "red", (), "not a finding"),
        ("halted", "maybe", (), "neither true nor false"),
        ("frozen_size", "ten", (), "not a whole number"),
        ("theoretical_price", "1.50", (2,), "not in this case"),
        ("triggered_by", "2", (0,), "earlier trade"),
        ("triggered_by", "2", (1,), "earlier trade"),
        ("triggered_by", "3", (1,), "earlier trade"),
    ],
)
def test_a_bad_answer_is_refused_with_its_cause(key, text, trades, cause):
    with pytest.raises(BadInput, match=cause):
        with_answer(ASKED, key, text, trades)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("legs = [1, 2]", "legs = [1, 3]", "complex 1, legs: there is no trade 3. The case has 2."),
        ("legs = [1, 2]", "legs = [0, 2]", 'complex 1, legs: "0" is not a whole number from 1'),
        ("legs = [1, 2]", "legs = [2, 2]", "complex 1, legs: trade 2 is listed twice"),
        ("legs = [1, 2]", "legs = []", "complex 1, legs: an order has two legs or more"),
        ("legs = [1, 2]", "leg = [1, 2]", 'complex 1, leg: this key is unknown. Did you mean "legs"?'),
        ('["buy", "sell"]', '["buy"]', "complex 1, sides: it has 1 for 2 legs"),
        ('["buy", "sell"]', '["buy", "short"]', 'complex 1, sides: "short" is not known'),
        ('["buy", "sell"]', '["buy", "buy"]', "complex 1, sides: they give the legs different owners"),
        (
            "firm  a",
            "Firm C",
            "different owners: trade 1's buyer is Firm A (customer); trade 2's seller is Firm C",
        ),
        ('against = "legs"', "", "complex 1, against: this key is missing"),
        ('against = "legs"', 'against = "legs"\nlimit = "--1"', 'complex 1, limit: "--1" is not a net limit'),
        (
            'against = "legs"',
            'against = "legs"\nstock = { side = "buy", price = 1 }',
            "stock.shares: this key is missing",
        ),
        ("price = 2.50", "price = 2.50\nmultiplier = 10", "complex 1, legs: give each the same `multiplier`"),
        ("price = 2.50", "price = 2.50\nmultiplier = 0", 'trade 2, multiplier: "0" is not a whole number'),
        ("price = 2.50", "price = 2.50\ntriggered_by = 1", "`triggered_by` must come before every leg"),
        (
            "[timeline]",
            '[[complex]]\nlegs = [2, 1]\nsides = ["sell", "buy"]\nagainst = "legs"\n[timeline]',
            "complex 2, legs: trade 2 is already a leg of complex 1",
        ),
        ("[[complex]]", "[expect]", "trade 2, error: this key is missing"),
        ("[timeline]", '[timeline]\nunderlying_notice = "2025-03-07 10:00"', "timeline.underlying_notice: "),
    ],
)
def test_a_fault_in_an_order_is_named_by_its_key(decide, old, new, named):
    status, out, error = decide(SPREAD.replace(old, new))
    assert (status, out) == (2, "")
    assert named in error


@pytest.mark.parametrize(
    ("typed", "limit"), [("-1.20", "-1.20"), ('"-$1.20"', "-1.20"), ("0", "0"), ("-0.0", "0")]
)
def test_a_net_limit_may_be_a_credit_or_even(path, typed, limit):
    path.write_text(SPREAD.replace("[timeline]", f"limit = {typed}\n[timeline]"))
    asked = read_case_file(path).request
    assert asked.orders[0].limit == Decimal(limit)
    assert [(trade.claimed, trade.error) for trade in asked.trades] == [(True, "buy"), (False, "sell")]


def test_an_answer_on_any_leg_reaches_its_whole_order(path):
    path.write_text(
        SPREAD.replace("[timeline]", 'stock = { side = "buy", shares = 5, price = 1 }\n[timeline]')
    )
    asked = read_case_file(path).request
    for key, text in {
        "complex.limit": "-1",
        "complex.contra_limit": "market",
        "complex.nullified": "true",
    }.items():
        asked = with_answer(asked, key, text, [1])
    (order,) = asked.orders
    assert (order.limit, order.contra_limit, order.stock.nullified) == (-1, "market", True)
    assert [trade.multiplier for trade in with_answer(asked, "multiplier", "10", [1]).trades] == [10, 10]
    with pytest.raises(BadInput, match="no leg"):
        with_answer(request("harmonized-2022", [sell("1.00")]), "complex.limit", "1")


def test_the_underlyings_notice_is_an_answer_that_cannot_come_before_the_trade():
    asked = request("harmonized-2022", [sell("1.00")])
    assert with_answer(asked, "underlying_notice", "10:50").timeline.underlying_notice == when("10:50")
    with pytest.raises(BadInput, match="before the print or the trade"):
        with_answer(asked, "underlying_notice", "10:00")
