"""Rule 1080(c)(iii): Book Sweep. Phlx's quote executes the booked orders that it locks or crosses."""

from collections.abc import Iterator
from itertools import chain, islice

from floorapp.market.prices import Price, show
from floorapp.replay import readings
from floorapp.replay.autom.market import FIRM, SHOWN, WHOLE_LIMIT, WHOLE_MARKET, AutomMarket
from floorapp.replay.book import ANY_SIZE, Entry, ranked
from floorapp.replay.log import PHLX, SPECIALIST, AutomSettings, Side, opposite
from floorapp.replay.quoting import allows, better, side_name
from floorapp.replay.result import NAMED, Best, Journal, Reason
from floorapp.rules.trace import Reading

WHEEL = "The Wheel's participants and lot sizes are not in the filing. They come from this replay's settings."
STREAMING = (
    "The allocation of Rule 1014(g)(vii) is not in the filing. Who takes a swept order in a streaming option "
    "comes from this replay's settings."
)

MOST_TURNS = 1000  # beyond this, each participant's lots of one order are given as a single fill


class Wheel:
    """Shares swept contracts among those signed on to it."""

    def __init__(self, participants: tuple[str, ...], lot: int | None) -> None:
        """With no `lot`, each order goes whole to the next in turn. With nobody on it, to the specialist."""
        self._participants, self._lot = participants or (SPECIALIST,), lot if participants else None
        self._turn = 0

    def share(self, size: int) -> list[tuple[str, int]]:
        lot, seats = self._lot or size, len(self._participants)
        lots, rest = divmod(size, lot)
        if lots <= MOST_TURNS:
            sizes = [lot] * lots + [rest] * bool(rest)
        else:
            rounds, extra = divmod(lots, seats)
            sizes = [(rounds + (seat < extra)) * lot + rest * (seat == extra) for seat in range(seats)]
        shares = [
            (self._participants[(self._turn + n) % seats], each) for n, each in enumerate(sizes) if each
        ]
        self._turn += lots + bool(rest)
        return shares


class BookSweep:
    def __init__(self, settings: AutomSettings, market: AutomMarket, journal: Journal) -> None:
        self.streaming, self.market, self.journal = settings.streaming, market, journal
        self.cite = "1080(c)(iii)(B)" if settings.streaming else "1080(c)(iii)(A)"
        on_the_wheel = not settings.streaming or settings.streaming_allocation == "wheel"
        self.wheel = Wheel(settings.wheel if on_the_wheel else (), settings.wheel_lot)
        journal.warn(STREAMING if settings.streaming else WHEEL)

    def run(self, off: str, relied: tuple[Reading, ...]) -> None:
        """`off` says why Book Sweep is disengaged, if it is."""
        for side, quoted in list(self.market.own.items()):
            if not quoted or not quoted.price:
                continue
            booked = opposite(side)
            barred = f"Book Sweep is off, since {off}" if off else self._no_sweep_quote(side, quoted)
            if not barred:
                self._sweep(booked, quoted, relied)
            for entry in self._reached(booked, quoted.price):
                self.journal.note(entry.order.id, self._why_waiting(entry, barred))

    def _no_sweep_quote(self, side: Side, quoted: Best) -> str:
        source = self.market.quotes[PHLX].source
        if source == "manual":
            return "the quote was entered by hand"
        if self.streaming:
            return ""
        if source == "sqt":
            return "in a non-streaming option only a quote from Auto-Quote or SQF sweeps"
        if not self._at_nbbo(side, quoted.price):
            return f"the quote's {side_name(side)} of {show(quoted.price)} is not at the NBBO"
        return ""

    def _at_nbbo(self, side: Side, price: Price) -> bool:
        national = self.market.national(side)
        return national is None or not better(side, national.price, price)

    def _sweep(self, side: Side, quoted: Best, relied: tuple[Reading, ...]) -> None:
        quote_side = opposite(side)
        size = ANY_SIZE if quoted.size is None else quoted.size
        relied += (readings.NO_SIZE if quoted.size is None else readings.USED_UP,)
        at_market = self._at_nbbo(quote_side, quoted.price)
        while size:
            national = self.market.national(side)
            worst = min(ranked(side, each.price) for each in (quoted, national) if each)
            entry = self.market.next_booked(side, size, worst, at_market=at_market)
            if entry is None:
                return
            order, filled = entry.order, min(size, entry.left)
            met = (
                "it at the NBBO" if order.limit is None else f"its limit of {show(order.limit)}, at the NBBO"
            )
            because = f"Book Sweep: Phlx's {side_name(quote_side)} of {show(quoted.price)} meets {met}."
            reason = Reason(self.cite, because, relied + (readings.ALL_OR_NONE_PRICE,) * order.all_or_none)
            for participant, share in self.wheel.share(filled):
                self.journal.fill(order.id, participant, share, order.limit or quoted.price, reason)
            self.market.book.take(entry, filled)
            self.market.use_up(quote_side, filled)
            size -= filled

    def _reached(self, side: Side, price: Price) -> Iterator[Entry]:
        """The first few of each kind that the quote locks or crosses."""
        lanes = (self.market.book.lane(side, name) for name in (SHOWN, WHOLE_LIMIT, WHOLE_MARKET))
        reached = (lane for lane in lanes if lane.head and allows(lane.head.order, price))
        firsts = chain.from_iterable(islice(lane, NAMED) for lane in reached)
        return (entry for entry in firsts if allows(entry.order, price))

    def _why_waiting(self, entry: Entry, barred: str) -> Reason:
        order = entry.order
        quoted = self.market.own[opposite(order.side)]
        relied: tuple[Reading, ...] = ()
        if barred:
            cause = barred
        elif not order.all_or_none and self.market.book.lane(order.side, FIRM) not in entry.lanes:
            cause, relied = "it was handed to the specialist", (readings.STAYS_MANUAL,)
        elif quoted is None:
            cause, relied = "the quote's size is used up", (readings.USED_UP,)
        elif order.all_or_none and quoted.size is not None and quoted.size < entry.left:
            cause = f"it is all-or-none for {entry.left:,}, and the quote has {quoted.size:,} left"
        elif order.limit is None:
            cause = "the quote is not at the NBBO"
        else:
            cause = f"its limit of {show(order.limit)} is not at the NBBO"
        return Reason(self.cite, f"{order.id} is not swept: {cause}.", relied)
