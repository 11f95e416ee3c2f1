"""A dispute as the text of a form: read from it, written to it, and filled in from a replay's finding."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from floorapp import toml_reading as read
from floorapp.cases.answers import symbol
from floorapp.cases.disputes.answers import HEARING
from floorapp.errors import BadInput
from floorapp.market.prices import show
from floorapp.market.series import Series, parse_series
from floorapp.market.times import Instant, day_of, parse_time, wall_time
from floorapp.replay.lines import UNDATED
from floorapp.replay.log import SPECIALIST, Executed, Order, OrderLog
from floorapp.replay.run import times_of
from floorapp.rules.disputes.dispute import Dispute, Shortfall
from floorapp.rules.request import PARTIES, Party, Role

LABELS = {
    "floor": "Floor",
    "instrument": "Stock or series",
    "traded": "Was there a trade?",
    "time": "Time",
    "size": "Size",
    "price": "Price",
    "buyer.firm": "Buyer's firm",
    "buyer.role": "Buyer's role",
    "seller.firm": "Seller's firm",
    "seller.role": "Seller's role",
    "complainant": "Who complains",
    "requested": "Complained at",
    "complaint": "Complaint",
}


def read_ticket(texts: Mapping[str, str], today: date) -> tuple[Dispute, Instant]:
    """Gives the dispute and the time of the complaint. Every problem is reported at once."""
    traded = texts["traded"] == "yes"
    readers: dict[str, Any] = {
        "instrument": parse_series if texts["floor"] == "options" else _stock,
        "time": lambda text: parse_time(text, today),
        "size": HEARING["ruled_size"],
        **({"price": read.positive_price} if traded else {}),
        **{f"{name}.role": read.one_of(*Role) for name in PARTIES},
        "complainant": read.one_of(*PARTIES),
        "requested": lambda text: parse_time(text, today),
        "complaint": read.text,
    }
    values, missing, problems = {}, [], []
    for key, reader in readers.items():
        try:
            if text := texts[key].strip():
                values[key] = reader(text)
            elif traded or key != "size":
                missing.append(f"“{LABELS[key]}”")
        except BadInput as error:
            problems.append(f"{LABELS[key]}: {str(error).rstrip('.')}.")
    if missing or problems:
        raise BadInput(*([f"Still needed: {', '.join(missing)}."] if missing else []), *problems)
    buyer, seller = (Party(values[f"{name}.role"], texts[f"{name}.firm"].strip() or None) for name in PARTIES)
    said = values["complainant"], values["complaint"], values.get("size"), values.get("price")
    return Dispute(values["instrument"], values["time"], buyer, seller, *said), values["requested"]


def _stock(text: str) -> str:
    if len(name := symbol(text)) > 10 or not name[:1].isalpha():
        raise BadInput(f'"{text}" is not a stock\'s symbol. For an option, choose the options floor')
    return name


def time_text(time: Instant) -> str:
    return f"{day_of(time)} {wall_time(time)}"


def ticket_of(dispute: Dispute, requested: Instant) -> dict[str, str]:
    return {
        "floor": dispute.floor,
        "instrument": dispute.instrument.occ
        if isinstance(dispute.instrument, Series)
        else dispute.instrument,
        "traded": "yes" if dispute.traded else "no",
        "time": time_text(dispute.time),
        "size": str(dispute.size or ""),
        "price": "" if dispute.price is None else show(dispute.price),
        **{f"{name}.firm": dispute.party(name).firm or "" for name in PARTIES},
        **{f"{name}.role": dispute.party(name).role.value for name in PARTIES},
        "complainant": dispute.complainant,
        "requested": time_text(requested),
        "complaint": dispute.complaint,
    }


def ticket_from(log: OrderLog, found: Shortfall) -> dict[str, str]:
    """Only what the log says. It names no stock, series or firm."""
    texts = {"floor": "equities" if log.system == "pace" else "options", "complaint": found.sentence}
    if (time := times_of(log)[(found.reported or found.event) - 1]) is not None:
        texts["time"] = wall_time(time) if day_of(time) == UNDATED else time_text(time)
    done = log.events[found.reported - 1].act if found.reported else None
    if isinstance(done, Executed):
        texts |= {"traded": "yes", "size": str(done.size), "price": show(done.price)}
    else:
        texts |= {"traded": "no", "size": str(found.size or "")}
    orders = (event.act for event in log.events if isinstance(event.act, Order))
    if order := next((order for order in orders if order.id == found.order), None):
        own, other = PARTIES if order.side == "buy" else PARTIES[::-1]
        texts["complainant"] = own
        if log.system == "pace" and order.agency:
            texts[f"{own}.role"] = Role.CUSTOMER.value
        if isinstance(done, Executed) and done.against == SPECIALIST:
            texts[f"{other}.role"] = Role.SPECIALIST.value
    return texts
