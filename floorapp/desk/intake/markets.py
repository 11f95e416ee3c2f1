"""The market of a call: what the desk's data shows, and what the caller says that it was."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from floorapp.desk.desk import Desk
from floorapp.desk.intake.doubts import Doubt, Fix
from floorapp.desk.intake.form import YES, Values
from floorapp.desk.market_data import market_of
from floorapp.desk.ruling.casework import latest_tape
from floorapp.desk.ruling.deciding import decide_request
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.inputs.market_section import wanted_for
from floorapp.market.exchanges import CONSOLIDATED
from floorapp.market.quotes import Quote
from floorapp.market.source import TYPED, Combined, TypedQuote
from floorapp.market.tape import StrikesLeftOut, Tape
from floorapp.market.times import MINUTE, show_time
from floorapp.rules.determination import Determination
from floorapp.rules.request import Request, Trade
from floorapp.rules.rulebooks import RULEBOOKS

_OUTRANKS = "caller_outranks"  # set by an answer, and shown in no field
_TAPES_KEPT = 4


@dataclass(slots=True)
class Tapes:
    """Reads a trade's own series, which is quick, and its other strikes only if the rule asks for them."""

    desk: Desk
    correcting: WorkedCase | None
    _kept: dict[object, Tape] = field(default_factory=dict)

    def _tape(self, request: Request, other_strikes: bool = False) -> Tape:
        key = (
            tuple((trade.series, trade.time, trade.order_received) for trade in request.trades),
            other_strikes,
        )
        if key not in self._kept:
            self._kept = dict(list(self._kept.items())[-_TAPES_KEPT:])
            if self.correcting:
                self._kept[key] = latest_tape(self.desk, self.correcting, request)
            else:
                self._kept[key] = market_of(self.desk).tape(wanted_for(request, other_strikes=other_strikes))
        return self._kept[key]

    def of_the_data(self, request: Request) -> Tape:
        """With no quote that was typed into a case before."""
        tape = self._tape(request)
        return tape.from_sources(lambda source: source.format != TYPED) if self.correcting else tape

    def decided(self, request: Request, quotes: tuple[TypedQuote, ...]) -> tuple[Determination, ...]:
        def on(tape: Tape) -> tuple[Determination, ...]:
            if quotes:
                tape = type(tape).joined([tape, Combined(*quotes).tape(wanted_for(request))])
            return decide_request(request, tape, self.desk.settings)

        try:
            return on(self._tape(request))
        except StrikesLeftOut:
            return on(self._tape(request, other_strikes=True))


@dataclass(slots=True)
class Spoken:
    """The markets that become evidence, and a note for each that the desk's own data outranks."""

    quotes: list[TypedQuote] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def take(
        self, values: Values, request: Request, trade: Trade, spoken: Quote, shown: Quote | None, actor: str
    ) -> Iterator[Doubt]:
        asker = request.asker(request.trades[0])
        firm = "" if asker == "official" else request.trades[0].party(asker).firm or f"the {asker}"
        values.texts.setdefault("supplied_by", f"the caller ({firm})" if firm else actor)
        who = values.need("supplied_by", str, "who supplied the market") or ""
        if spoken.crossed:
            yield Doubt(f"A market of {spoken} is crossed. Check it.", "It was crossed")
        if shown and not values[_OUTRANKS]:
            self.notes.append(f"By the word of {who}, the market in {trade.series.label} was {spoken}.")
            if (shown.bid, shown.offer) != (spoken.bid, spoken.offer):
                text = (
                    f"The desk's data shows {shown}, as of {show_time(shown.time)}. The caller says {spoken}."
                )
                yield Doubt(text, "Go by the data", (Fix("Go by the caller", values={_OUTRANKS: YES}),), True)
            return
        self.quotes.append(TypedQuote(trade.series, spoken, f"{who}, typed by {actor}"))
        if spoken.exchange != CONSOLIDATED and RULEBOOKS[request.rulebook].compares_with == "nbbo":
            text = f"This rule compares with the NBBO. Was {spoken.exchange}'s quote the best there was?"
            yield Doubt(text, "It was the best")


def of_the_minute(tape: Tape, trade: Trade) -> Iterator[Doubt]:
    """For a trade that no print bears out, whose time was given only to the minute."""
    seen = tape.book(trade.series, tape.day_of(trade.time)).nbbo_during(trade.time - 1, trade.time + MINUTE)
    if len({(quote.bid, quote.offer) for quote in seen}) > 1:
        text = f"The market moved in that minute, from {seen[0]} to {seen[-1]}. Add the seconds to the time."
        yield Doubt(text, "Take the minute's start")
