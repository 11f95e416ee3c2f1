"""An official's answer to a step's question, read as a case file spells it and put into the request."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial, reduce
from typing import Any

from floorapp import toml_reading as read
from floorapp.cases.validity import could_set_off
from floorapp.errors import BadInput
from floorapp.market.series import plain_symbol
from floorapp.market.times import parse_time
from floorapp.rules.request import EventCounts, Findings, Limit, Request, Terms, Trade


def exchange_code(value: Any) -> str:
    code = read.text(value).upper()
    if not re.fullmatch(r"[A-Z0-9_ \-]{1,16}", code):
        raise BadInput(f'"{value}" is not an exchange code, such as PHLX or CBOE')
    return code


def symbol(value: Any) -> str:
    return plain_symbol(read.text(value))


def _price_or(word: str, value: Any) -> Any:
    try:
        return word if str(value).strip().lower() == word else read.positive_price(value)
    except BadInput as error:
        raise BadInput(f'{error}. Give a price, or "{word}"') from error


limit: Callable[[Any], Limit] = partial(_price_or, "market")
terms: Callable[[Any], Terms] = partial(_price_or, "bust")

FINDINGS: dict[str, Callable[[Any], Any]] = {
    "unusual_market": read.flag,
    "allowed_spread": read.positive_price,
    "late_excused": read.text,
    "leading_exchange": exchange_code,
    "theoretical_price": read.price,
    "adjusted_price": read.positive_price,
    "surveillance": read.text,
    "frozen_size": read.whole,
    "blocked_update": read.text,
    "underlying_print": read.instant,
    "underlying_quote": read.instant,
    "invalid_quotes": read.list_of(exchange_code),
    "halted": read.flag,
}
_OF_A_TRADE: dict[str, Callable[[Any], Any]] = {
    "error_rested": read.flag,
    "theoretical_price": read.price,
    "adjusted_price": read.positive_price,
    "buyer.limit": limit,
    "seller.limit": limit,
    "triggered_by": read.count,
}
ELSEWHERE = {"penalty": read.price, "notional": read.price, "contracts": read.whole, "trades": read.whole}


def _typed(reader: Callable[[Any], Any], text: str, request: Request) -> Any:
    """What was typed, as the value that TOML would have given the reader."""
    if reader is read.instant:
        return parse_time(text, request.trades[0].day)
    if reader is read.flag:
        return reader({"true": True, "false": False}.get(text, text))
    if reader in (read.whole, read.count):
        return reader(int(text.replace(",", "")) if re.fullmatch(r"[0-9][0-9,]{0,14}", text) else text)
    if reader is FINDINGS["invalid_quotes"]:
        return reader(text.replace(",", " ").split())
    return reader(text)


def with_answer(request: Request, key: str, text: str, trades: Collection[int] = ()) -> Request:
    """An empty answer takes the finding back. One about a trade goes to those given, or to them all."""
    text, findings = text.strip(), request.findings
    if key in _OF_A_TRADE:
        value = _typed(_OF_A_TRADE[key], text, request) if text else None
        chosen = set(trades or range(len(request.trades)))
        if not chosen <= set(range(len(request.trades))):
            raise BadInput("The answer names a trade that is not in this case.")
        if (
            key == "triggered_by"
            and value
            and not all(could_set_off(request.trades, value, at + 1) for at in chosen)
        ):
            raise BadInput(f"{value:,} is not the number of an earlier trade in this case.")
        if key in FINDINGS and len(chosen) == len(request.trades):
            findings = replace(findings, **{key: None})  # type: ignore[arg-type]
        answered = (
            _set(trade, key, value) if at in chosen else trade for at, trade in enumerate(request.trades)
        )
        return replace(request, trades=tuple(answered), findings=findings)
    if key in FINDINGS:
        value = _typed(FINDINGS[key], text, request) if text else getattr(Findings(), key)
        return replace(request, findings=replace(findings, **{key: value}))
    if key == "primary":
        return replace(request, primary=exchange_code(text) if text else None)
    if (count := key.removeprefix("other_exchanges.")) in ELSEWHERE:
        value = _typed(ELSEWHERE[count], text or "0", request)
        counts = replace(findings.other_exchanges or EventCounts(), **{count: value})
        return replace(request, findings=replace(findings, other_exchanges=counts))
    raise BadInput(f'"{key}" is not a finding.')


def differ_only_in_answers_on_trades(one: Request, other: Request) -> bool:
    """Such an answer bears on its own trade, and on a stop order that it set off, but on no other."""

    def unanswered(trade: Trade) -> Trade:
        return reduce(lambda bare, key: _set(bare, key, None), _OF_A_TRADE, trade)

    same_request = len(one.trades) == len(other.trades) and replace(one, trades=other.trades) == other
    pairs = zip(one.trades, other.trades, strict=False)
    return same_request and all(a == b or unanswered(a) == unanswered(b) for a, b in pairs)


def _set(trade: Trade, key: str, value: Any) -> Trade:
    name, _, field = key.partition(".")
    return replace(trade, **{name: replace(getattr(trade, name), limit=value) if field else value})


def is_of_a_trade(key: str) -> bool:
    return key in _OF_A_TRADE
