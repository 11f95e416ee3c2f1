"""Follows a call as it is typed. Each key gives the whole of what is known, and nothing is stored."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from floorapp.cases.validity import request_problems
from floorapp.desk.desk import Desk
from floorapp.desk.intake import doubts, filling
from floorapp.desk.intake.doubts import Doubt, Fix
from floorapp.desk.intake.filling import Leg
from floorapp.desk.intake.form import LINE, MATCHES, SIDES, YES, Lack, Typed, Values, time_text
from floorapp.desk.intake.markets import Spoken, Tapes, of_the_minute
from floorapp.desk.intake.matching import Match, Prints, the_only
from floorapp.desk.intake.opening import Entered
from floorapp.desk.intake.requests import quote_of, request_of
from floorapp.desk.intake.so_far import SoFar, understood, verdict_so_far
from floorapp.desk.market_data import market_of
from floorapp.desk.ruling.corrections import cases_on
from floorapp.desk.ruling.deciding import facts_for, figures_for
from floorapp.desk.ruling.intake import propose_rulebook
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.desk.settings import name_key
from floorapp.inputs.ticket.line import parse_ticket
from floorapp.inputs.ticket.ticket import Ticket
from floorapp.market.prices import show
from floorapp.market.quotes import nbbo
from floorapp.market.series import Series
from floorapp.market.times import MINUTE, Instant, day_of, parse_time, show_time
from floorapp.rules.inquiry import Inquiry
from floorapp.rules.request import PARTIES, Request, Role, opposite


@dataclass(slots=True)
class Heard:
    """`entered` is there once nothing is lacking. The doubts must still be answered."""

    typed: Typed
    ticket: Ticket
    matches: Sequence[Match] = ()
    picked: Match = ()
    legs: Sequence[Leg] = ()
    is_order: bool = False
    said: Mapping[str, str] = field(default_factory=dict)  # what the line gives each field
    values: Values = field(default_factory=lambda: Values({}))
    wanted: list[str] = field(default_factory=list)  # fields to show, besides those that lack
    doubts: list[Doubt] = field(default_factory=list)
    understood: Sequence[tuple[str, str]] = ()
    so_far: SoFar | None = None
    entered: Entered | None = None

    @property
    def lack(self) -> Lack | None:
        return next(iter(self.values.lacks), None)


class Call:
    """Make a new one when the desk's market data changes, since it remembers what it has read."""

    def __init__(self, desk: Desk, actor: str, correcting: WorkedCase | None = None) -> None:
        self._desk, self._actor, self._correcting = desk, actor, correcting
        self._prints, self._tapes = Prints(market_of(desk)), Tapes(desk, correcting)
        self._known: dict[date, frozenset[Series]] = {}

    def hear(self, typed: Typed) -> Heard:
        now, members = self._desk.now(), self._desk.settings.members.values()
        ticket = parse_ticket(typed.line, day_of(now), [member.firm for member in members])
        heard = Heard(typed, ticket, self._prints.matching(ticket, now, alone=bool(self._correcting)))
        offered = {one for match in heard.matches for one in match}
        heard.picked = (
            typed.picked if typed.picked and offered >= set(typed.picked) else the_only(heard.matches)
        )
        legs = filling.legs_of(ticket, heard.picked)
        if heard.matches and not heard.picked:
            legs = []
        heard.legs = [] if isinstance(legs, str) else legs
        self._fill(heard)
        values = heard.values
        for problem in ticket.problems:
            values.lack(LINE, problem)
        heard.doubts += doubts.of_words(ticket, bool(heard.picked))
        if not heard.legs:
            pick = "Several trades match. Pick one with the arrow keys, or say more."
            values.lack(*((LINE, legs) if isinstance(legs, str) else (MATCHES, pick)))
        elif (latest := max(leg.time for leg in heard.legs)) > now:
            values.lack(
                LINE, f"The trade's time, {show_time(latest)}, is still to come. Check its date and hour."
            )
        else:
            self._decide(heard)
        heard.understood = heard.understood or understood(ticket, heard.legs, values, None, ())
        heard.doubts = [doubt for doubt in heard.doubts if doubt.text not in typed.kept]
        return heard

    def _fill(self, heard: Heard) -> None:
        """Each field gets the best that is known of it."""
        ticket, by_hand, settings = heard.ticket, heard.typed.by_hand, self._desk.settings
        said, turned = filling.from_line(ticket), filling.first_leg_turned(ticket)
        spread = self._prints.spread(heard.picked) if heard.legs and not self._correcting else None
        stock = any(by_hand.get(f"stock.{part}") for part in ("side", "shares", "price"))
        heard.is_order = bool(heard.legs and (ticket.is_order or len(heard.legs) > 1 or stock or spread))
        heard.said, filled = dict(said), {}
        if heard.is_order and not ticket.is_order:  # the line spoke of one leg
            said |= {f"leg1.{side}": said.pop(side) for side in ("bid", "offer") if side in said}
        if heard.legs:
            error = next((side for side in SIDES if side == (said | dict(by_hand)).get("error")), None)
            heard.legs = filling.with_sides(
                heard.legs, opposite(error) if error and turned else error, spread
            )
            filled = {} if self._correcting else filling.from_fills(heard.legs, turned, spread)
            if fill := heard.legs[0].fill:
                open_to_doubt = {key: text for key, text in said.items() if key not in by_hand}
                heard.doubts += doubts.of_fill(ticket, fill, open_to_doubt, filled)
        usual = {"exchange": settings.exchange, "claim": "obvious", "asked_at": time_text(heard.typed.stamp)}
        firms = {key: text for key, text in said.items() if key.endswith(".firm")}  # a fill has only a code
        texts = heard.values.texts = usual | said | filled | firms | dict(by_hand)
        day = day_of(heard.legs[0].time if heard.legs else heard.typed.stamp)
        texts.setdefault("rulebook", propose_rulebook(texts["exchange"], day))
        for number, leg in enumerate(heard.legs if heard.is_order else (), 1):
            claims = number == 1 or ticket.is_order or texts.get("against") != "ours"
            own = {"side": leg.side or "", "price": show(leg.price) if leg.price else ""}
            for name, text in (own | {"claimed": YES if claims else "no"}).items():
                texts.setdefault(f"leg{number}.{name}", text)
        for name in PARTIES:
            self._recall_role(heard, name)
        if "limit" in texts:
            _place_limit(heard, texts.pop("limit"))

    def _recall_role(self, heard: Heard, name: str) -> None:
        key, member = f"{name}.role", self._desk.settings.members.get(name_key(heard.values[f"{name}.firm"]))
        if member and member.role and key not in heard.values.texts:
            heard.values.texts[key] = member.role
            heard.wanted.append(key)
            text = f"{member.firm} last traded as a {Role(member.role).label}. If not now, choose its role."
            heard.doubts.append(Doubt(text, "It is the same now"))

    def _decide(self, heard: Heard) -> None:
        ticket, values, legs, desk = heard.ticket, heard.values, heard.legs, self._desk
        heard.doubts += self._slips(heard)
        figures = figures_for(desk.settings, values["rulebook"], day_of(legs[0].time))
        request = request_of(legs, values, figures, heard.typed.stamp, ticket.nets, heard.is_order)
        if request is None:
            return
        if not self._correcting:
            heard.doubts[:0] = doubts.of_cases(cases_on(desk, request.exchange, request.trades))
        called, spoken = self._time_of_call(heard, request), self._markets(heard, request)
        quotes = tuple(spoken.quotes)
        as_called = replace(
            request, timeline=replace(request.timeline, requested=called or request.timeline.requested)
        )
        if problems := request_problems(as_called):
            values.lack(LINE, problems[0][0].upper() + problems[0][1:])
        else:
            lacking = {lack.key for lack in values.lacks}
            whole = lacking.isdisjoint(("buyer.role", "seller.role", "against"))
            heard.so_far = verdict_so_far(self._tapes.decided(as_called, quotes), whole)
        heard.understood = (*understood(ticket, legs, values, request, quotes), ("Rule", figures.title))
        heard.wanted += [f"{name}.firm" for name in PARTIES if not values[f"{name}.firm"]]
        if not values.lacks:
            heard.entered = Entered(request, called, values["reason"], quotes, tuple(spoken.notes))

    def _slips(self, heard: Heard) -> Iterator[Doubt]:
        """A print bears out its series and its price. Without one, either may be a slip."""
        ticket, day = heard.ticket, day_of(heard.legs[0].time)
        printed = {leg.fill.price for leg in heard.legs if leg.fill}
        if not printed:
            if day not in self._known:
                self._known[day] = self._prints.source.known_series(day)
            yield from doubts.of_symbol(ticket, heard.legs, self._known[day])
            if not ticket.is_order:
                near = self._prints.fitting(replace(ticket, price=None), self._desk.now())
                yield from doubts.of_print(ticket, [one for one in near if day_of(one.time) == day])
        yield from doubts.of_points(ticket, heard.typed.by_hand, printed)

    def _time_of_call(self, heard: Heard, request: Request) -> Instant | None:
        """The time that was typed in place of the stamp. A bare time is on the day of the trade."""
        values, called = heard.values, None
        if values["asked_at"] != time_text(heard.typed.stamp):
            called = values.need("asked_at", lambda text: parse_time(text, request.trades[0].day), "its time")
        if called or self._correcting:
            heard.wanted.append("reason")
            values.need("reason", str, "the reason for the correction. It goes into the log")
        return called

    def _markets(self, heard: Heard, request: Request) -> Spoken:
        tape, said = self._tapes.of_the_data(request), Spoken()
        facts = facts_for(request, tape, self._desk.settings)
        for at, trade in enumerate(request.trades):
            prefix = f"leg{at + 1}." * heard.is_order
            spoken = quote_of(heard.values, prefix, trade.order_received or trade.time)
            shown = nbbo(Inquiry(facts, at).quotes.values())
            if spoken or not shown:
                heard.wanted += [f"{prefix}bid", f"{prefix}offer"]
            if heard.legs[at].fill is None:
                heard.doubts += doubts.of_scale(trade.series, trade.price, spoken or shown)
                heard.doubts += of_the_minute(tape, trade) if heard.ticket.precision == MINUTE else ()
            if spoken:
                heard.wanted += ["quoted_on", "supplied_by"]
                heard.doubts += said.take(heard.values, request, trade, spoken, shown, self._actor)
        return said


def _place_limit(heard: Heard, limit: str) -> None:
    """A limit that the line gives to nobody is the one Customer's."""
    values = heard.values
    customers = [name for name in PARTIES if values[f"{name}.role"] == Role.CUSTOMER]
    if len(customers) == 1:
        key = f"{customers[0]}.limit"
        if (
            key not in heard.typed.by_hand
            and values.texts.setdefault(key, limit).split()[0] != limit.split()[0]
        ):
            text = f"The Customer's limit: the data has {values[key]}, and the line says {limit}."
            heard.doubts.append(
                Doubt(text, f"Take {values[key]}", (Fix(f"Take {limit}", values={key: limit}),), True)
            )
    elif all(values[f"{name}.role"] for name in PARTIES) and not any(
        values[f"{name}.limit"] for name in PARTIES
    ):
        fixes = tuple(Fix(f"The {name}'s", values={f"{name}.limit": limit}) for name in PARTIES)
        heard.doubts.append(Doubt(f"Whose is the limit of {limit}?", "Leave it out", fixes))
