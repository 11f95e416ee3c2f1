"""Who may act as the trainer, and the completion record that they sign."""

from collections import Counter
from dataclasses import asdict, replace
from pathlib import Path

from floorapp.desk.desk import Desk
from floorapp.desk.identity import roster
from floorapp.desk.identity.passphrases import weakness
from floorapp.desk.settings import ROLES, name_key
from floorapp.errors import BadInput, Refused
from floorapp.files import write_whole
from floorapp.market.times import day_of
from floorapp.records import keys, signing
from floorapp.records.document import Document, Facts, Heading, Notice, Table, Tiles
from floorapp.records.evidence import attachments
from floorapp.records.pdf import render
from floorapp.records.vault import Cost
from floorapp.store.entries import Draft
from floorapp.training import standings
from floorapp.training.classroom import KEYS_LOG, Assignment, Classroom

MARK = "TRAINING"


def trainers_at(desk: Desk) -> list[str]:
    return [*(official.name for official in desk.settings.serving("trainer")), desk.settings.administrator]


def admit(desk: Desk, name: str, passphrase: str) -> str:
    """At a real desk the trainer is enrolled as one, or is its administrator. No real key signs here."""
    settings = desk.refresh()
    enrolled = [one for one in settings.serving("trainer") if name_key(one.name) == name_key(name)]
    if enrolled:
        roster.unlock(desk, enrolled[0], passphrase)
        return enrolled[0].name
    if name_key(name) != name_key(settings.administrator):
        raise Refused(f'"{name}" is not a trainer at this desk. The administrator can enrol one.')
    roster.unlock_administrator(desk, passphrase)
    return settings.administrator


def training_key(
    classroom: Classroom, name: str, passphrase: str, *, vouched: bool = False, cost: Cost = Cost.STRONG
) -> keys.Unlocked:
    """The trainer's key for training records, made the first time that they sign.

    `vouched` says that the real desk took this passphrase, so a key locked under an older one is replaced.
    """
    name, store, now = " ".join(name.split()), classroom.store, classroom.clock.now()
    if not name:
        raise BadInput("Give the trainer's name.")
    own = f"trainer:{name_key(name)}"
    certificate, locked = store.secret(f"{own}:certificate"), store.secret(own)
    if certificate and locked:
        try:
            return keys.unlock(keys.Key(certificate, locked), passphrase)
        except Refused:
            if not vouched:
                raise
    if not vouched and (weak := weakness(passphrase)):
        raise BadInput(weak)
    authority = keys.create_authority(MARK, passphrase, now, Cost.QUICK)  # never stored, so it issues no more
    key = keys.issue_key(authority, passphrase, name, ROLES["trainer"], passphrase, now, cost)
    made = Draft("key-made", f'{{"fingerprint": "{keys.fingerprint(key)}"}}')
    kept = {own: key.locked, f"{own}:certificate": key.certificate_pem}
    store.append(KEYS_LOG, len(store.entries(KEYS_LOG)), name, [made], secrets=kept)
    return keys.unlock(key, passphrase)


def trainers_key(classroom: Classroom, desk: Desk | None, name: str, passphrase: str) -> keys.Unlocked:
    """At a real desk, only for one whom it admits."""
    name = admit(desk, name, passphrase) if desk else name
    return training_key(classroom, name, passphrase, vouched=desk is not None)


def completion_record(classroom: Classroom, assignment: Assignment, trainee: str) -> bytes:
    """Unsigned. It is refused until the trainee has passed every scenario of the set."""
    results, now = standings.of_trainee(classroom.results(), trainee), classroom.clock.now()
    passes = standings.passed(results, assignment)
    if left := [title for title in assignment.scenarios if title not in {one.scenario for one in passes}]:
        named = "; ".join(left[:5]) + (f"; and {len(left) - 5} more" if len(left) > 5 else "")
        raise Refused(f"{trainee} has not completed {assignment.name}. Still to pass: {named}.")
    earned, possible = sum(one.earned for one in passes), sum(len(one.marks) for one in passes)
    tiles = (
        ("Scenarios passed", f"{len(passes)} of {len(passes)}"),
        ("Marks", f"{earned:,} of {possible:,}"),
        ("Pass mark", f"{assignment.pass_mark}%"),
    )
    facts = (
        ("Trainee", trainee),
        ("Set", assignment.name),
        ("Mode required", assignment.mode.capitalize()),
        ("Completed", str(day_of(max(one.time for one in passes)))),
    )
    tries = Counter(result.scenario for result in results)
    sittings = tuple(
        (
            one.scenario,
            one.mode.capitalize(),
            str(day_of(one.time)),
            str(tries[one.scenario]),
            one.score,
            one.signer,
        )
        for one in passes
    )
    steps = tuple((one.label, one.score, f"{one.percent}%") for one in standings.by_step(passes))
    document = Document(
        title="Record of completed training",
        number=f"{MARK}-{day_of(now)}-{passes[-1].id[:6].upper()}",
        issuer="Floorapp training",
        mark=MARK,
        headline=f"{trainee} has completed {assignment.name}.",
        summary=(
            Tiles(tiles),
            Facts(facts),
            Notice("These were mock cases. This is not a ruling on any trade."),
        ),
        signers=(ROLES["trainer"],),
        body=(
            Heading("The best sitting of each scenario"),
            Table(("Scenario", "Mode", "Date", "Tries", "Marks", "Signed by"), sittings),
            Heading("Those sittings, by step"),
            Table(("Step", "Right", "Share"), steps),
        ),
        made=now,
    )
    content = {
        "trainee": trainee,
        "set": asdict(assignment),
        "results": [asdict(replace(one, story=None)) for one in passes],
    }
    return signing.prepare(render(document), attachments("completion", MARK, content))


def sign_completion(classroom: Classroom, unsigned: bytes, key: keys.Unlocked, path: Path) -> None:
    """The certificate that a reader must trust is left in the training folder."""
    write_whole(classroom.folder / f"trainer-{keys.fingerprint(key.key)[:8]}.pem", key.key.root_pem)
    write_whole(path, signing.sign(unsigned, key, classroom.clock.now()))
