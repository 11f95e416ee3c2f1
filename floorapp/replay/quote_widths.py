"""PCX Rule 6.37(b)(1): how wide each quote of a log was allowed to be."""

from dataclasses import replace

from floorapp.market.exchanges import OPTIONS_EXCHANGES
from floorapp.market.prices import ZERO, Price, show
from floorapp.replay.log import Act, LastSale, Quotation, State, Underlying, WidthSettings
from floorapp.replay.result import Journal, Reason, Scene, Violation
from floorapp.rules.figures import Figures
from floorapp.rules.provisions.widths import TOP_BAND, widest_quote

WIDTH_RULE = "6.37"
CITE = "6.37(b)(1)"
NO_UNDERLYING = (
    "The log gives no quote of the underlying before an option quote, so double width was not tested."
)
_OTHER_EXCHANGES = OPTIONS_EXCHANGES.keys() - {"PCX", "ARCA"}


class QuoteWidths:
    def __init__(self, settings: WidthSettings, figures: Figures, journal: Journal) -> None:
        self.settings, self.figures, self.journal = settings, figures, journal
        self.quotes: dict[str, Quotation] = {}
        self.scene = Scene()

    def apply(self, act: Act) -> bool:
        match act:
            case Quotation():
                self.quotes[act.exchange] = act
                allowed = self._check(act)
                self.scene = replace(self.scene, quotes=tuple(self.quotes.values()), allowed_width=allowed)
            case State():
                self.scene = replace(self.scene, phase=act.phase)
            case Underlying():
                self.scene = replace(self.scene, underlying=act)
            case LastSale():
                self.scene = replace(self.scene, last_sale=act.price)
            case _:
                return False
        return True

    def _check(self, quote: Quotation) -> Price | None:
        if quote.exchange in _OTHER_EXCHANGES or not quote.ask:
            cause = f"it is a quote of {quote.exchange}" if quote.ask else "it has no offer"
            self.journal.note(None, Reason(CITE, f"Its width is not tested: {cause}."))
            return None
        bid = quote.bid or ZERO
        allowed, reason = self._table(bid)
        denied = []
        for relief in (self._double_width(quote, bid), self._pcx_plus(quote)):
            if isinstance(relief, str):
                denied.append(relief)
            elif relief[0] > allowed:
                allowed, reason = relief
        width = quote.ask - bid
        because = f"The quote is {show(width)} wide, and {show(allowed)} is allowed {reason.because}."
        if width > allowed:
            reason = replace(reason, because=" ".join(filter(None, (because, *denied))))
            self.journal.violation = Violation(self.journal.event, allowed, width, reason, WIDTH_RULE)
        else:
            self.journal.note(None, replace(reason, because=because))
        return allowed

    def _table(self, bid: Price) -> tuple[Price, Reason]:
        """(A) to (E)."""
        bands, others = self.figures["widths.table"].bands, self.settings.widths
        row = next(row for row, band in enumerate(bands) if band.reaches(bid))
        in_the_gap = row == len(bands) - 1 and bid < self.figures["widths.top_band"].amount
        relied = (TOP_BAND,) if in_the_gap else ()
        if others:
            because = f"by the exchange's own amounts for a bid of {show(bid)}"
            return others[row if len(others) > 1 else 0], Reason(f"{CITE}(E)", because, relied)
        return widest_quote(bid, self.figures), Reason(
            f"{CITE}({'ABCDE'[row]})", f"for a bid of {show(bid)}", relied
        )

    def _double_width(self, quote: Quotation, bid: Price) -> tuple[Price, Reason] | str:
        """(F): the relief, or why there is none."""
        if not self.settings.double_width or bid >= self.figures["widths.double_under"].amount:
            return ""
        if not quote.automated:
            return "Double width is only for automated quotes."
        stock, sale, double = self.scene.underlying, self.scene.last_sale, self.figures["widths.double"]
        if stock is None:
            self.journal.warn(NO_UNDERLYING)
            return "Double width was not tested, for want of the underlying's quote."
        if stock.bid > stock.ask:
            return double.amount, Reason(double.cite, "while the underlying's quote is inverted")
        if sale is not None and not stock.bid <= sale <= stock.ask:
            return double.amount, Reason(
                double.cite, "while the underlying's last trade lies outside its quote"
            )
        return "No double width: the underlying's quote is not inverted, and no trade lies outside it."

    def _pcx_plus(self, quote: Quotation) -> tuple[Price, Reason] | str:
        """(G): the relief, or why there is none."""
        wide = self.figures["widths.pcx_plus"]
        if not self.settings.pcx_plus:
            return ""
        if quote.outcry:
            return f"The width of {show(wide.amount)} never applies in open outcry."
        if self.scene.phase != "open":
            return f"The width of {show(wide.amount)} applies only once the rotation is over."
        return wide.amount, Reason(wide.cite, "for an electronic quote on PCX Plus")
