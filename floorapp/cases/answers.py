"""An official's answer to a step's question, read as a case file spells it and put into the request."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial, reduce
from typing import Any

from floorapp import toml_reading as read
from floorapp.cases.validity import could_set_off, request_problems
from floorapp.errors import BadInput
from floorapp.market.series import plain_symbol
from floorapp.market.tape import Tape
from floorapp.market.times import parse_time
from floorapp.rules.provisions import cautions
from floorapp.rules.request import ComplexOrder, EventCounts, Findings, Limit, Request, Terms, Trade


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


def net_limit(value: Any) -> Limit:
    """It may be zero, or negative for a credit."""
    text = str(value).strip().lower().replace("\N{MINUS SIGN}", "-")
    try:
        return (
            "market"
            if text == "market"
            else (0 - read.price(text[1:]) if text[:1] == "-" else read.price(text))
        )
    except BadInput:
        raise BadInput(
            f'"{value}" is not a net limit. Give a price, negative for a credit, or "market"'
        ) from None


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
    "limit_state": read.flag,
    "self_help": read.flag,
}
_OF_A_TRADE: dict[str, Callable[[Any], Any]] = {
    "error_rested": read.flag,
    "theoretical_price": read.price,
    "adjusted_price": read.positive_price,
    "buyer.limit": limit,
    "seller.limit": limit,
    "triggered_by": read.count,
    "trigger_announced": read.instant,
}
_OF_AN_ORDER: dict[str, Callable[[Any], Any]] = {
    "complex.limit": net_limit,
    "complex.contra_limit": net_limit,
    "complex.nullified": read.flag,
}
_NAME_EXCHANGES = ("leading_exchange", "invalid_quotes", "primary")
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
    if is_of_a_trade(key):
        chosen = set(trades or range(len(request.trades)))
        if not chosen <= set(range(len(request.trades))):
            raise BadInput("The answer names a trade that is not in this case.")
        answer = _with_order_answer if key in _OF_AN_ORDER else _with_trade_answer
        return answer(request, key, text, chosen)
    if key == "underlying_notice":
        told = _typed(read.instant, text, request) if text else None
        return _checked(replace(request, timeline=replace(request.timeline, underlying_notice=told)), key)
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


def _with_trade_answer(request: Request, key: str, text: str, chosen: set[int]) -> Request:
    value = _typed(_OF_A_TRADE.get(key, read.count), text, request) if text else None
    findings = request.findings
    if (
        key == "triggered_by"
        and value
        and not all(could_set_off(request.trades, value, at + 1) for at in chosen)
    ):
        raise BadInput(f"{value:,} is not the number of an earlier trade in this case.")
    if key == "multiplier":  # the legs of an order share one
        chosen = chosen.union(*(order.indexes for order in request.orders if chosen & set(order.indexes)))
    if key in FINDINGS and len(chosen) == len(request.trades):
        findings = replace(findings, **{key: None})  # type: ignore[arg-type]
    trades = (_set(trade, key, value) if at in chosen else trade for at, trade in enumerate(request.trades))
    answered = replace(request, trades=tuple(trades), findings=findings)
    return _checked(answered, key) if key.startswith("trigger") else answered


def _with_order_answer(request: Request, key: str, text: str, chosen: set[int]) -> Request:
    """To each order that has one of the chosen trades as a leg."""
    value, name = _typed(_OF_AN_ORDER[key], text, request) if text else None, key.removeprefix("complex.")

    def answered(order: ComplexOrder) -> ComplexOrder:
        if name != "nullified":
            return replace(order, **{name: value})  # type: ignore[arg-type]
        return replace(order, stock=order.stock and replace(order.stock, nullified=bool(value)))

    if all(chosen.isdisjoint(order.indexes) for order in request.orders):
        raise BadInput("The answer is about a complex order, and the trade is no leg of one.")
    orders = (order if chosen.isdisjoint(order.indexes) else answered(order) for order in request.orders)
    return replace(request, orders=tuple(orders))


def _checked(request: Request, key: str) -> Request:
    if problems := [problem for problem in request_problems(request) if key in problem]:
        raise BadInput(*problems)
    return request


def unknown_exchange(key: str, text: str, tape: Tape) -> str:
    """What is wrong with an answer that names an exchange which neither we nor the data know; or nothing."""
    if key not in _NAME_EXCHANGES:
        return ""
    codes = text.replace(",", " ").split() if key == "invalid_quotes" else [text] * bool(text.strip())
    return " ".join(
        filter(None, (cautions.unknown_exchange(code, tape, stock=key == "primary") for code in codes))
    )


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
    return key in _OF_A_TRADE or key in _OF_AN_ORDER or key == "multiplier"
