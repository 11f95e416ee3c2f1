"""The evidence that a trainee gets before committing: raw, and the same tabs whatever the answer is."""

from dataclasses import replace

from floorapp.cases.parameters import load_figures
from floorapp.market.prices import show
from floorapp.market.times import wall_time
from floorapp.replay.lines import write_event
from floorapp.rules import exhibits
from floorapp.rules.inquiry import CaseFacts, Inquiry
from floorapp.rules.provisions.underlying import NEAR
from floorapp.rules.rulebooks import RULEBOOKS
from floorapp.rules.trace import Exhibit
from floorapp.training.marking.dispute_sheet import DisputeSheet
from floorapp.training.marking.worksheet import Worksheet
from floorapp.training.scenarios.markets import calendar_of


def raw_evidence(sheet: Worksheet | DisputeSheet) -> dict[str, Exhibit]:
    """By the key of the step that each bears on, where there is one."""
    if isinstance(sheet, DisputeSheet):
        events = enumerate(sheet.incident.log.events, 1)
        rows = tuple((f"{at:,}", write_event(event, sheet.incident.dispute.day)) for at, event in events)
        return {"log": Exhibit("Order log", "What happened, as the log has it", ("No.", "Event"), rows)}
    request, found = sheet.incident.ticket, sheet.determinations[0]
    rule, figures = RULEBOOKS[request.rulebook], load_figures(request.rulebook)
    inquiry = Inquiry(CaseFacts(request, sheet.tape, calendar_of(found.trade.day.year), figures), 0)
    own = {step.key: step.exhibit for step in found.steps if step.exhibit}
    quotes = own.get("theoretical-price")
    prior = quotes() if quotes else exhibits.quotes_just_prior(inquiry, inquiry.quotes, ())
    tabs = {"theoretical-price": prior}
    if len(request.trades) > 1:
        tabs["trades"] = _trades(inquiry)
    if rule.volume_window:
        window = rule.volume_window(inquiry)
        volumes = sheet.tape.volumes(found.trade.series, window.first, window.last)
        tabs["leader"] = exhibits.volume(volumes, None, window.first, window.last)
    if span := rule.look_back(figures):
        end = found.trade.order_received or found.trade.time
        seen = inquiry.book.nbbo_during(end - span, end)
        tabs["wide-quote"] = exhibits.look_back(seen, found.trade.price, end - span, end)
    tabs["no-bid"] = exhibits.strike_ladder(inquiry, (), "")
    tabs["stock"] = _stock(inquiry, sheet)
    return {key: replace(exhibit, marked=(), sums="", lights=()) for key, exhibit in tabs.items()}


def _trades(inquiry: Inquiry) -> Exhibit:
    def party(name: str, limit: object) -> str:
        return name if limit is None else f"{name}, limit {limit}"

    rows = tuple(
        (
            f"{number:,}",
            wall_time(trade.time),
            trade.series.label,
            f"{trade.size:,}",
            show(trade.price),
            party(trade.buyer.role.label, trade.buyer.limit),
            party(trade.seller.role.label, trade.seller.limit),
        )
        for number, trade in enumerate(inquiry.request.trades, 1)
    )
    columns = ("No.", "Time (ET)", "Series", "Size", "Price", "Buyer", "Seller")
    return Exhibit("Trades", "The trades under review", columns, rows)


def _stock(inquiry: Inquiry, sheet: Worksheet) -> Exhibit:
    time, quotes, rows = inquiry.trade.time, inquiry.primary_quotes, []
    if prior := inquiry.primary_quote:
        rows.append(("Primary quote just prior", wall_time(prior.time), str(prior)))
    near = (quotes.quote(at, "") for at in range(*map(quotes.count_before, (time - NEAR, time + 1))))
    if widest := max((each for each in near if each.bid), key=lambda each: each.width or 0, default=None):
        rows.append(("Widest in the two minutes before", wall_time(widest.time), str(widest)))
    prints = inquiry.tape.underlying_prints(inquiry.underlying, inquiry.day, time - NEAR, time)
    cancelled = (one for one in prints if one.cancelled)
    rows += [("Print, later cancelled", wall_time(one.time), show(one.price)) for one in cancelled]
    for step in sheet.determinations[0].steps:
        if step.key.startswith("underlying-"):
            rows += [(label, "", value) for label, value in step.figures]
    title = f"{inquiry.underlying} near the trade"
    return Exhibit("Stock", title, ("What", "Time (ET)", "Price"), tuple(rows))
