"""Past rulings that are most like a case. Each look-up reads a page of the index, however large it is."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from floorapp.cases.log.review_acts import Citation
from floorapp.cases.review.state import review_of
from floorapp.cases.trade_ruling import tiles
from floorapp.desk.desk import Desk
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.summary import summary_of
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.desk.settings import name_key
from floorapp.errors import BadInput
from floorapp.store.entries import Query, Summary

_PAGE = 40
_MOST_OF_A_KIND = 2  # classes, firms or grounds that are looked up
_PARTIES = {"makers": "between market makers", "customer": "with a customer", "others": "with no customer"}


@dataclass(frozen=True, slots=True)
class Precedent:
    summary: Summary
    prices: dict[str, str]  # by their captions on the screen; none for a dispute or for many trades
    why: str  # it is like the case in hand


def similar_cases(desk: Desk, worked: WorkedCase, count: int = 8) -> list[Summary]:
    """The most alike first, then the newest. The outcome plays no part: the reader compares that."""
    own = summary_of(worked)
    found = {
        other.number: other
        for query in _look_ups(own)
        for other in desk.store.search(replace(query, limit=max(_PAGE, count + 1)))
        if other.number != own.number and other.status not in ("open", "withdrawn", "superseded")
    }
    ranked = sorted(
        found.values(), key=lambda other: (sum(_likeness(own, other).values()), other.day, other.opened)
    )
    return ranked[::-1][:count]


def how_ruled(summary: Summary) -> str:
    """`bust`, or `bust; overturned 2 to 1: the trade stands`."""
    if summary.status in ("open", "withdrawn"):
        return "not yet ruled" if summary.status == "open" else "withdrawn"
    later = summary.facts.get("decision") or ("under review" if summary.status == "under review" else "")
    if summary.status == "superseded":
        later = f"superseded by {summary.facts['superseded_by']}"
    corrects = summary.facts.get("corrects") and f"corrects {summary.facts['corrects']}"
    return "; ".join(map(str, filter(None, (summary.facts.get("words") or summary.outcome, corrects, later))))


def _look_ups(own: Summary) -> Iterator[Query]:
    grounds = own.grounds[:_MOST_OF_A_KIND]
    for option_class in own.classes[:_MOST_OF_A_KIND]:
        yield Query(option_class=option_class)
        yield from (Query(option_class=option_class, ground=ground) for ground in grounds)
    yield from (Query(firm=firm) for firm in own.firms[:_MOST_OF_A_KIND])
    yield from (Query(rulebook=own.rulebook, ground=ground) for ground in grounds)
    yield Query(rulebook=own.rulebook, status="ruled")


def _likeness(own: Summary, other: Summary) -> dict[str, int]:
    """Each way in which two cases are alike, with its weight."""

    def same(fact: str) -> bool:
        return own.facts.get(fact) is not None and own.facts.get(fact) == other.facts.get(fact)

    firms = [firm for firm in other.firms if name_key(firm) in map(name_key, own.firms)]
    grounds, classes = sorted({*own.grounds} & {*other.grounds}), sorted({*own.classes} & {*other.classes})
    ways = {
        "the same rulebook": 6 * (own.rulebook == other.rulebook),
        "the same series" if own.title == other.title else f"class {', '.join(classes)}": (
            4 * bool(classes) + (own.title == other.title)
        ),
        f"ground: {', '.join(grounds) or 'none'}": 3 * ({*own.grounds} == {*other.grounds})
        + 2 * bool(grounds),
        _PARTIES.get(str(own.facts.get("roles")), ""): 3 * same("roles"),
        f"an erroneous {own.facts.get('error')}": int(same("error")),
        " and ".join(firms): min(2, len(firms)),
    }
    return {words: weight for words, weight in ways.items() if weight}


def precedents(desk: Desk, worked: WorkedCase) -> list[Precedent]:
    """The similar cases, each opened for its prices. One of many trades would be slow, and is not."""
    own, found = summary_of(worked), []
    for other in similar_cases(desk, worked):
        rows = () if other.facts.get("large") else casework.load(desk, other.number).rows
        prices = dict(tiles(rows[0])) if len(rows) == 1 else {}
        found.append(Precedent(other, prices, ", ".join(_likeness(own, other))))
    return found


def citation(desk: Desk, citing: WorkedCase, number: str) -> Citation:
    if number == citing.number:
        raise BadInput(f"{number} is the case under review. Cite another, or none.")
    cited = casework.load(desk, number)
    signed = review_of(cited.case).signed or cited.case.signed
    if signed is None:
        raise BadInput(f"{number} has no signed ruling, so it is no precedent.")
    words = f"{cited.ruling.title}, {cited.ruling.ticket}: {how_ruled(summary_of(cited))}"
    return Citation(number, signed.record, words)
