"""`floorapp rule`: stores a case file as a case, and signs its ruling."""

import argparse
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from floorapp.cli.common import Commands, read_passphrase
from floorapp.errors import BadInput, FloorappError, Refused
from floorapp.files import read_whole, write_whole
from floorapp.home import desk_folder

if TYPE_CHECKING:
    from floorapp.desk.desk import Desk


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("rule", help="store a case file as a case, and sign its ruling")
    parser.add_argument("case", type=Path, metavar="CASE.toml")
    parser.add_argument(
        "--official", action="append", required=True, metavar="NAME", help="once for each signer"
    )
    parser.add_argument("--out", type=Path, required=True, metavar="RECORD.pdf")
    parser.add_argument("--supersedes", type=Path, metavar="RECORD.pdf", help="the ruling that this corrects")
    parser.add_argument("--reason", metavar="TEXT", help="why that ruling is corrected")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    """Everything that can refuse does so before the case is stored."""
    from floorapp.desk import timestamps
    from floorapp.desk.desk import Desk
    from floorapp.desk.ruling import case_files, casework, corrections, signing
    from floorapp.inputs.dispute_file import read_any_case_file

    if (arguments.supersedes is None) != (arguments.reason is None):
        raise BadInput("A correction needs both --supersedes and --reason.")
    read_any_case_file(arguments.case)  # a bad file is bad input, even where there is no desk
    with Desk.open(desk_folder()) as desk:
        actor = desk.settings.official(arguments.official[0]).name
        old = None
        if arguments.supersedes:
            pdf = read_whole(arguments.supersedes)
            try:
                old = corrections.case_of_record(desk, pdf)
            except FloorappError as error:
                raise type(error)(f"{arguments.supersedes}: {error}") from error
        corrects = [corrections.correcting(old, arguments.reason)] if old else []
        trial, blobs = case_files.try_case_file(desk, actor, arguments.case, *corrects)
        if trial.heard and trial.heard.test and trial.heard.test.holds is True:
            raise Refused(
                "This trade is an Obvious Error, so Rule 124(a) does not apply."
                ' Rule on it with rulebook = "phlx-2004".'
            )
        needed = signing.check_ready(trial, desk.now())
        officials = signing.check_signers(desk.settings, trial.ruling, arguments.official)
        if len(officials) < needed:
            raise Refused(
                f"This ruling needs the signatures of {needed} different officials."
                " Name each with --official."
            )
        _check_free(arguments.out)
        signers = [signing.unlock(desk, official, read_passphrase(official.name)) for official in officials]
        worked = casework.start(desk, trial, blobs)
        unsigned = signing.draft(desk, worked, len(signers), watches_data=False)  # the file names its own
        worked = signing.sign(desk, worked, unsigned, signers)
        write_whole(arguments.out, record := signing.record_of(desk, worked))
        assert worked.case.signed
        if later := timestamps.stamp_now(desk, worked.number, worked.case.signed.record):
            print(later, file=sys.stderr)
        if (stamped := signing.record_of(desk, worked)) != record:
            write_whole(arguments.out, stamped)
        unsent = _send(desk)
    trades = worked.case.basis.request.trades
    if old and trades and not corrections.share_a_trade(old.case.basis.request.trades, trades):
        print(f"Warning: the trade is not the one in {old.number}: {old.ruling.ticket}.", file=sys.stderr)
    for warning in (*worked.ruling.remarks[len(corrects) :], *worked.ruling.warnings, *unsent):
        print(f"Warning: {warning}", file=sys.stderr)
    if worked.ruling.unnamed:
        print(f"Warning: the record does not say {worked.ruling.unnamed}.", file=sys.stderr)
    print(f"{worked.number}: {worked.ruling.sentence}\nThe signed record is {arguments.out}.")
    if old:
        print(f"It supersedes {old.number}.")
    return 0


def _send(desk: "Desk") -> list[str]:
    """One round of the outbox, if sending is set up. Gives a sentence for each message that still waits."""
    from floorapp.desk.changes.sending import Sending

    if not desk.settings.part(Sending).is_on:
        return []
    from floorapp.desk.outbox.outbox import Outbox

    try:
        waiting = [(one.message, one.trouble) for one in Outbox(desk).deliver()]
    except FloorappError as error:
        return [f"the ruling is signed, and waits in the outbox. {error}"]
    return [f"not yet sent to {message.to}, in {message.signing.case}. {why}" for message, why in waiting]


def _check_free(out: Path) -> None:
    if out.is_dir() or not out.parent.is_dir() or not os.access(out.parent, os.W_OK):
        raise BadInput(f"{out}: a record cannot be written there. Name a file in a folder that exists.")
    if out.exists() and out.stat().st_size:
        raise Refused(f"{out} already exists, and is never overwritten. Name another file.")
