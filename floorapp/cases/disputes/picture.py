"""The market around what a dispute is about: an option's NBBO, or a stock's best bid and offer."""

from dataclasses import replace

from floorapp.cases.disputes.ruling import Heard
from floorapp.cases.picturing import band_of, market_picture
from floorapp.market.picture import Level, Picture
from floorapp.market.prices import ZERO, Price
from floorapp.market.series import Series
from floorapp.market.tape import Tape
from floorapp.rules.disputes.dispute import Dispute
from floorapp.rules.request import Request, Trade


def for_market_data(dispute: Dispute, request: Request) -> Request:
    """Market data is drawn around an option trade. With none, a stand-in marks the moment."""
    if request.trades:
        return request
    series = dispute.instrument
    if not isinstance(series, Series):
        request = replace(request, underlying=series)
        series = Series(series, dispute.day, "C", Price(1))
    price, size = dispute.price or ZERO, dispute.size or 0
    return replace(
        request, trades=(Trade(series, dispute.time, price, size, "buy", dispute.buyer, dispute.seller),)
    )


def dispute_picture(heard: Heard, tape: Tape) -> Picture | None:
    """`None` where the case holds no quote of the series or the stock."""
    dispute, request = heard.dispute, for_market_data(heard.dispute, heard.opened.request)
    ruled = heard.hearing.ruled_price if heard.hearing.ruling in ("adjust", "execute") else None
    theoretical = heard.test.theoretical_price if heard.test else None
    levels = [Level("Theoretical Price", theoretical, "theoretical")] if theoretical is not None else []
    levels += [Level("Price ruled", ruled, "adjusted")] if ruled is not None else []
    picture = market_picture(request.trades[0], request, tape, tuple(levels))
    if not dispute.traded:
        picture = replace(picture, marks=tuple(mark for mark in picture.marks if mark.kind != "trade"))
    if isinstance(dispute.instrument, str):
        best = tape.underlying_book(dispute.instrument, dispute.day).nbbo_stream()
        marks = tuple(replace(mark, pane="option") for mark in picture.marks)
        picture = replace(
            picture, nbbo=band_of("NBBO", best, picture.start, picture.end), underlying=None, marks=marks
        )
    return picture if picture.nbbo or any(mark.kind == "quote" for mark in picture.marks) else None
