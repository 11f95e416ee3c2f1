"""What the scenario editor asks for: an entry to each key of a scenario file."""

from floorapp import toml_reading as read
from floorapp.inputs.dispute_ticket import LABELS
from floorapp.inputs.replay_file import SETTINGS
from floorapp.replay.log import System
from floorapp.rules.request import PARTIES, Role
from floorapp.training.scenarios.scenario import CONSENT, LEVELS, REFUSAL
from floorapp.ui.training.editor_fields import Entry

_WHEN = "2004-06-08 10:15:00"
_ROLES = tuple((role.label, role.value) for role in Role)
_PARTIES = tuple((name.capitalize(), name) for name in PARTIES)
_ASKERS = (("The party in error", ""), *_PARTIES, ("An official", "official"))
_CALLERS = (*_PARTIES, ("Operations", "operations"), ("Surveillance", "surveillance"))
_SYSTEMS = (("PACE", "pace"), ("AUTOM", "autom"), ("Quote widths", "pcx-widths"))

LEVEL_CHOICES = [(name, str(level)) for level, name in LEVELS.items()]
STORY = (
    Entry("title", "Title"),
    Entry("level", "Level", "whole", LEVEL_CHOICES),
    Entry("briefing", "Briefing", "lines", hint="What the trainee is told at the start"),
    Entry("lesson", "Lesson", "lines", hint="What they read in the debrief"),
)
REQUEST = (
    Entry("exchange", "Exchange", hint="PHLX"),
    Entry("claim", "Claim", choices=(("Obvious", "obvious"), ("Catastrophic", "catastrophic"))),
    Entry("timeline.requested", "Review is asked for at", hint=_WHEN),
    Entry("timeline.requested_by", "Who asks", choices=_ASKERS),
    Entry("market.primary", "The stock's primary market", hint="NYSE"),
    Entry("timeline.parties_notified", "Suppose the parties are told at", hint="2 minutes after the request"),
    Entry("timeline.ruling_announced", "Ruled at", hint="31 minutes after that"),
    Entry("timeline.review_requested", "Appealed at", hint="not asked about"),
    Entry("findings.other_exchanges.trades", "In a mass event, other exchanges' trades", "whole"),
    Entry("findings.other_exchanges.contracts", "Their contracts", "whole"),
    Entry("findings.other_exchanges.notional", "Their notional value"),
    Entry("findings.other_exchanges.penalty", "Their worst-case penalty"),
)
TRADE = (
    Entry("series", "Series", hint="XYZ 2004-06-19 C 25"),
    Entry("time", "Time", hint=_WHEN),
    Entry(
        "error", "Error", choices=(("Sold too low", "sell"), ("Bought too high", "buy"), ("None: a leg", ""))
    ),
    Entry("price", "Price"),
    Entry("size", "Size", "whole"),
    Entry("triggered_by", "A stop order set off by trade no.", "whole", listed=False),
    *(
        entry
        for words, name in _PARTIES
        for entry in (
            Entry(f"{name}.role", words, choices=_ROLES),
            Entry(f"{name}.firm", f"{words}'s firm", listed=False),
            Entry(f"{name}.limit", f"{words}'s limit", hint='a price, or "market"'),
        )
    ),
    Entry("multiplier", "Multiplier", "whole", hint="100", listed=False),
    Entry("opened_at", "The series opened at", listed=False),
    Entry("order_received", "The order arrived at", listed=False),
    Entry("automatic", "Executed automatically", "flag", usual=True, listed=False),
    Entry("opening", "Part of an opening", "flag", listed=False),
    Entry("routed", "Routed from another exchange", "flag", listed=False),
)
ORDER = (
    Entry("legs", "Trades", "numbers", hint="1, 2"),
    Entry("sides", "Sides", "list", hint="buy, sell"),
    Entry("against", "Against", choices=(("Single legs", "legs"), ("Another complex order", "complex"))),
    Entry("limit", "Net limit", hint="a credit is negative"),
    Entry("contra_limit", "The other order's net limit", listed=False),
    Entry("stock.side", "Stock leg", choices=(("None", ""), ("Bought", "buy"), ("Sold", "sell"))),
    Entry("stock.shares", "Shares", "whole", listed=False),
    Entry("stock.price", "The stock's price", listed=False),
)
MARKET = (
    Entry("market.worth", "The series is worth", hint="this, or the stock's price"),
    Entry("market.stock", "The stock's price"),
    Entry("market.leader", "Leading exchange", hint="CBOE"),
    Entry("market.strike_step", "Gap between strikes", hint="2.5"),
    Entry("market.minutes", "Minutes of tape each way", "whole", hint="6"),
    Entry("market.seed", "Seed", "whole"),
)
_PLANTS = {
    "nbbo": "One exchange makes the NBBO",
    "quote": "One exchange's quote",
    "non-firm": "One exchange's quote, not firm",
    "wide": "Every exchange goes wide",
    "no-bid": "A strike has no bid",
    "stock-quote": "The stock's quote",
    "cancelled-print": "A stock print, later cancelled",
}
PLANT = (
    Entry("kind", "Fact", choices=[(words, kind) for kind, words in _PLANTS.items()]),
    Entry("bid", "Bid, or print's price"),
    Entry("offer", "Offer"),
    Entry("start", "From (seconds)", hint="-12, before the trade"),
    Entry("end", "Until (seconds)", hint="5"),
    Entry("exchange", "Exchange", hint="the leader"),
    Entry("strike", "Strike", hint="the trade's"),
)
_FINDINGS = {
    CONSENT: "Consent (a price, or bust)",
    REFUSAL: "Refusal to agree",
    "error_rested": "Wrong price came first (true, false)",
    "unusual_market": "Unusual market (true)",
    "allowed_spread": "Wider spread allowed",
    "late_excused": "Excuse for a late request",
    "leading_exchange": "Leading exchange",
    "theoretical_price": "Officials' Theoretical Price",
    "adjusted_price": "Officials' adjusted price",
    "surveillance": "Who joined for Surveillance",
    "frozen_size": "Size of a frozen quote",
    "blocked_update": "Record of a blocked update",
    "underlying_print": "Time of the stock print",
    "underlying_quote": "Time of the stock quote",
    "invalid_quotes": "Exchanges to leave out",
    "halted": "Halted (true)",
    "limit_state": "Limit or Straddle State (true)",
}
_STAGES = {
    "agreement": "Members agreed (reached, failed)",
    "agreed_terms": "What they agreed",
    "vote": "Vote (settled, unsettled, impracticable)",
    "voted_terms": "What they voted",
    "why_no_vote": "Why there was no vote",
}


def call_entries(dispute: bool) -> tuple[Entry, ...]:
    cues = (("The request", ""), ("Both parties being told", "told"))
    gives = [(words, key) for key, words in (_STAGES if dispute else _FINDINGS).items()]
    return (
        Entry("from", "Caller", choices=_CALLERS),
        Entry("after", "Seconds after", "whole", hint="0"),
        Entry("cue", "Cue", choices=cues[:1] if dispute else cues),
        Entry("gives", "Establishes", choices=[("Nothing", ""), *gives]),
        Entry("value", "Value"),
        Entry("says", "Says", "lines"),
    )


_DISPUTE_CHOICES = {
    "floor": (("Options", "options"), ("Equities", "equities")),
    "traded": (("Yes", "yes"), ("No", "no")),
    "buyer.role": _ROLES,
    "seller.role": _ROLES,
    "complainant": _PARTIES,
}
DISPUTE = tuple(
    Entry(f"dispute.{key}", words, "lines" if key == "complaint" else "text", _DISPUTE_CHOICES.get(key, ()))
    for key, words in LABELS.items()
)
REPLAY = (
    Entry("replay.system", "System", choices=_SYSTEMS),
    Entry("replay.events", "Events, one to a line", "lines", hint="10:00:01 buy 500 at 10.51 id I1"),
)


def setting_entries(system: System) -> list[Entry]:
    entries = []
    for key, reader in SETTINGS[system].items():
        path, words = f"replay.settings.{key}", key.replace("_", " ").capitalize()
        if reader is read.flag:
            entries.append(Entry(path, words, "flag"))
        elif reader in (read.whole, read.count):
            entries.append(Entry(path, words, "whole"))
        else:
            entries.append(Entry(path, words, "list" if key in ("wheel", "widths") else "text"))
    return sorted(entries, key=lambda entry: entry.kind == "flag")
