"""Small synthetic cases, spelled briefly. A bare time is on 8 June 2004, and a series is an XYZ July call."""

from dataclasses import fields, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cache

from floorapp.cases.parameters import load_figures
from floorapp.market.calendar import Calendar
from floorapp.market.conditions import Condition
from floorapp.market.prices import to_billionths
from floorapp.market.series import parse_series
from floorapp.market.tables import COLUMNS, table
from floorapp.market.tape import Tape
from floorapp.market.times import MINUTE, parse_time
from floorapp.rules.inquiry import CaseFacts
from floorapp.rules.provisions.remedies import outcome_words
from floorapp.rules.request import Agreement, Findings, Party, Request, Role, Timeline, Trade
from floorapp.rules.rulebooks import decide

DAY = date(2004, 6, 8)
MAKER, FIRM, CUSTOMER = Party(Role.MARKET_MAKER), Party(Role.BROKER_DEALER), Party(Role.CUSTOMER)
CBOE_LEADS = "2004-06-07 CBOE 900; 2004-06-07 ISE 100"
_EMPTY = {kind: table(kind) for kind in COLUMNS}
_PRICES = ("price", "theoretical_price", "adjusted_price", "allowed_spread")
_TIMES = (
    *("time", "opened_at", "order_received", "underlying_print", "underlying_quote", "requested"),
    *("determined", "parties_notified", "refused", "ruling_announced", "review_requested"),
    *("underlying_notice", "trigger_announced"),
)


def when(text):
    return parse_time(text, DAY)


def option(text):
    """`C25`, or any series in full."""
    return parse_series(text if len(text) > 9 else f"XYZ 2004-07-17 {text[0]} {text[1:]}")


def limited(party, limit):
    return replace(party, limit=limit if limit == "market" else Decimal(limit))


def _typed(values):
    def typed(key, value):
        if not isinstance(value, str):
            return value
        return Decimal(value) if key in _PRICES else when(value) if key in _TIMES else value

    return {key: typed(key, value) for key, value in values.items()}


def trade(error, price, series="C25", **ticket):
    usual = {"time": "10:15:00", "price": price, "size": 20, "buyer": MAKER, "seller": MAKER}
    return Trade(series=option(series), error=error, **_typed(usual | ticket))


def buy(price, **ticket):
    return trade("buy", price, **ticket)


def sell(price, **ticket):
    return trade("sell", price, **ticket)


def _rows(text):
    return [row.split() for row in text.split(";") if row.strip()]


def _price(text):
    return None if text == "-" else to_billionths(Decimal(text))


def _frame(kind, rows):
    return table(kind, {name: [row[name] for row in rows] for name in rows[0]}) if rows else _EMPTY[kind]


@cache
def tape(quotes="", stock="", prints="", volume=CBOE_LEADS, trades="", sampled=False, carried_from="NBBO"):
    """Rows end in `;`, and `-` is a blank.

    quotes: time exchange bid offer [series]      stock: time exchange bid offer
    prints: time price [cancelled]                volume: date exchange contracts
    trades: time price size bid offer [cancelled], with that NBBO on the trade's own row

    A quote or trade may end in conditions, as `!BID_OUT|NOT_FIRM`. A quote that ends in `!sample` is one.
    """

    def marked(text):
        for row in _rows(text):
            names = row.pop()[1:].split("|") if row[-1].startswith("!") else []
            yield row, sum(Condition[name] for name in names if name != "sample"), "sample" in names

    def quote(time, exchange, bid, ask):
        return {"time": when(time), "exchange": exchange, "bid": _price(bid), "ask": _price(ask)}

    def printed(time, price, cancelled):
        return {"time": when(time), "exchange": "NYSE", "price": _price(price), "cancelled": bool(cancelled)}

    rows = {
        "option_quotes": [
            quote(*row[:4])
            | {"series": option((*row, "C25")[4]).occ, "sampled": sampled or sample, "conditions": conditions}
            for row, conditions, sample in marked(quotes)
        ],
        "underlying_quotes": [quote(*row) | {"symbol": "XYZ"} for row in _rows(stock)],
        "underlying_trades": [printed(*row[:2], row[2:]) | {"symbol": "XYZ"} for row in _rows(prints)],
        "option_trades": [
            printed(time, price, cancelled)
            | {
                "series": option("C25").occ,
                "size": int(size),
                "carried": f"{carried_from} {_price(bid)} {_price(ask)}",
            }
            | {"conditions": conditions}
            for (time, price, size, bid, ask, *cancelled), conditions, _ in marked(trades)
        ],
        "volumes": [
            {"date": day, "class": "XYZ", "exchange": exchange, "volume": int(count)}
            for day, exchange, count in _rows(volume)
        ],
    }
    return Tape({kind: _frame(kind, given) for kind, given in rows.items()})


def quoted(bid, offer, **more):
    """CBOE leads, and has shown this quote for a minute."""
    return tape(f"10:14:00 CBOE {bid} {offer}", **more)


def request(rulebook, trades, agreed=None, **given):
    """`given` holds any keys of the request, its timeline and its findings. `agreed` is a time and terms."""
    given = {"requested": trades[0].time + MINUTE} | _typed(given)

    def keys_of(shape):
        return {field.name: given.pop(field.name) for field in fields(shape) if field.name in given}

    timeline, findings = Timeline(**keys_of(Timeline)), Findings(**keys_of(Findings))
    if agreed:
        time, terms = agreed
        given["agreement"] = Agreement(when(time), terms if terms == "bust" else Decimal(terms))
    exchange = given.pop("exchange", load_figures(rulebook).home)
    return Request(rulebook, exchange, tuple(trades), timeline, findings=findings, **given)


def decided(asked, market, calendar=None, figures=None):
    return decide(CaseFacts(asked, market, calendar or Calendar(), figures or load_figures(asked.rulebook)))


def rule_all(rulebook, trades, market, calendar=None, figures=None, **given):
    return decided(request(rulebook, trades, **given), market, calendar, figures)


def first_revision(rulebook):
    """Its figures as the first release froze them into a case."""
    figures = load_figures(rulebook)
    if "notice.unasked" not in figures.by_key:
        return replace(figures, revision=1)
    added = (
        "notice.unasked",
        "theoretical.own_",
        "adjustment.cat",
        "halt",
        "limit_",
        "fault",
        "complex",
        "signatures",
    )
    by_key = {key: figure for key, figure in figures.by_key.items() if not key.startswith(added)}
    an_hour = replace(figures["notice.other"], value="60")
    return replace(figures, revision=1, by_key=by_key | {"notice.official": an_hour})


def rule(rulebook, one, market, **given):
    return rule_all(rulebook, [one], market, **given)[0]


def said(found):
    """`adjust to 1.60`, `bust`, `bust 5 of 20`, `stands` or `needs limit`."""
    needs = getattr(found.outcome, "needs", None)
    return f"needs {needs}" if needs else outcome_words(found.outcome, found.trade.size)


def step(found, key):
    (only,) = (one for one in found.steps if one.key == key)
    return only


def warned(found, words):
    return any(words in warning for warning in found.warnings)


def days_before(count):
    return DAY - timedelta(days=count)
