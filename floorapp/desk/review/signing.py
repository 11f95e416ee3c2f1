"""The panel's record: drafting it, and collecting every member's signature, wherever each one is."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from floorapp.cases.log import acts
from floorapp.cases.log.review_acts import DocumentAdded, PanelSigned, Relief
from floorapp.cases.review.conduct import bar_to_deciding, check_review_act
from floorapp.cases.review.state import review_of
from floorapp.desk import timestamps
from floorapp.desk.desk import Desk
from floorapp.desk.review.hearing import Hearing, changed_steps, hearing, holder_of, steps_of
from floorapp.desk.ruling import casework
from floorapp.desk.ruling.signing import Unsigned
from floorapp.desk.ruling.worked_case import WorkedCase
from floorapp.errors import Refused
from floorapp.files import write_whole
from floorapp.market.prices import show
from floorapp.records import keys, signing
from floorapp.records.evidence import attachments
from floorapp.records.panel import Trial, panel_document, panel_sentence
from floorapp.records.pdf import render


def verdict_of(heard: Hearing) -> dict[str, Any]:
    """JSON that must come out the same whenever the review is worked out again."""
    review = review_of(heard.worked.case)
    decision = review.decision
    return {
        "result": decision and decision.result,
        "split": decision and decision.split,
        "relief": _relief_json(decision.relief if decision else None),
        "votes": [
            {"member": vote.member, "choice": vote.choice, "relief": _relief_json(vote.relief)}
            for vote in review.votes.values()
        ],
        "ruled": heard.ruled.ruling.verdict,
        "tried": heard.tried.ruling.verdict if review.findings or review.market else None,
    }


def _relief_json(relief: Relief | None) -> dict[str, Any] | None:
    if relief is None:
        return None
    trades = [
        {"outcome": one.outcome, "contracts": one.contracts, "adjusted_price": one.price and show(one.price)}
        for one in relief.fates
    ]
    return {"trades": trades, "direction": relief.direction}


def _trial(heard: Hearing) -> Trial:
    """Of many trades, the steps shown are those of the first whose result changed."""
    pairs = zip(heard.ruled.rows, heard.tried.rows, strict=True)
    trade = next((at for at, (ruled, tried) in enumerate(pairs) if ruled.outcome != tried.outcome), 0)
    before, after = steps_of(heard.ruled.afresh, trade), steps_of(heard.tried, trade)
    sources = tuple(one for one in heard.tried.tape.sources if one not in heard.ruled.tape.sources)
    doubts = tuple(
        one for one in heard.tried.ruling.warnings if one not in heard.ruled.afresh.ruling.warnings
    )
    changed = changed_steps(before, after)
    return Trial(heard.tried.ruling.sentence, trade, before, after, changed, sources, doubts)


def draft(desk: Desk, worked: WorkedCase) -> Unsigned:
    """The record to be signed: the one that is signed in part, or else a new one."""
    case, review, now = worked.case, review_of(worked.case), desk.now()
    if bar := bar_to_deciding(review):
        raise Refused(bar)
    needed = len(review.members)
    if review.signing and review.signed_by:
        return Unsigned(desk.store.blob(review.signing.record), review.digest, needed, review.signed_by)
    assert case.signed is not None
    heard, ruling_pdf = (
        hearing(worked, desk.store.blob),
        desk.store.blob(case.signed.record),
    )  # as it was signed
    content = {
        "number": worked.number,
        "made": now,
        "ruling": panel_sentence(case, worked.ruling),
        "reviews": casework.sha256(ruling_pdf),
        "verdict": verdict_of(heard),
        "log": [asdict(entry) for entry in worked.entries],
    }
    in_ruling = set(heard.ruled.case.every(acts.Attached))
    named = heard.ruled.files | heard.tried.files
    named |= {act.sha256: act.name for act in case.every(acts.Attached) if act not in in_ruling}
    named |= {act.sha256: act.name for act in case.every(DocumentAdded)}
    files = [("ruling.pdf", ruling_pdf), *((name, desk.store.blob(sha256)) for sha256, name in named.items())]
    pdf = render(
        panel_document(case, worked.ruling, worked.rows, _trial(heard), desk.settings.mark, now, worked.tape)
    )
    prepared = signing.prepare(pdf, attachments("review", desk.settings.mark, content, files))
    return Unsigned(prepared, review.digest, needed, ())


def sign(desk: Desk, worked: WorkedCase, unsigned: Unsigned, signers: Sequence[keys.Unlocked]) -> WorkedCase:
    """A member in the minority signs too: the record holds their dissent."""
    if unsigned.signed_by != review_of(worked.case).signed_by:
        raise Refused("Another member has signed since this record was shown. Read it again before signing.")
    if not signers:
        raise Refused("Name the member who signs.")
    names = (*unsigned.signed_by, *(holder_of(desk, worked, signer) for signer in signers))
    check_review_act(worked.case, worked.ruling, PanelSigned(names, unsigned.needed, unsigned.ruling, ""))
    pdf = timestamps.sign(desk, unsigned.pdf, signers)
    act = PanelSigned(names, unsigned.needed, unsigned.ruling, casework.sha256(pdf))
    return casework.record(desk, worked, names[-1], act, [pdf])


def panel_record_of(desk: Desk, worked: WorkedCase) -> bytes:
    signed = review_of(worked.case).signed
    if signed is None:
        raise Refused(f"{worked.number} has no signed decision of a panel.")
    return timestamps.stamped(desk.store, signed.record)


def file_record(desk: Desk, worked: WorkedCase) -> Path:
    """A copy in the desk's folder, beside the ruling's. The store keeps the original."""
    path = desk.folder / "records" / f"{worked.number}-review.pdf"
    path.parent.mkdir(exist_ok=True)
    write_whole(path, panel_record_of(desk, worked))
    return path
