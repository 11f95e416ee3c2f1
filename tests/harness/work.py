"""The work that the harnesses cut short, and what must then be true of the desk. All of it is synthetic.

A job prepares a folder once. Its steps then run in a copy of that folder, and each gives what it was told is
saved. `faults` judges the folder after a step was cut short, or after the last.
"""

import logging
import shutil
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace
from functools import cache, partial

from floorapp.cases.log import acts
from floorapp.desk.admin import backups
from floorapp.desk.admin.auditing import audit
from floorapp.desk.desk import Desk
from floorapp.desk.outbox.outbox import Outbox
from floorapp.desk.ruling import casework, corrections, signing
from floorapp.errors import Refused
from floorapp.feeds.library.library import Library
from floorapp.inputs.case_file import read_case_file
from floorapp.market.clock import ManualClock
from floorapp.market.source import TradeQuery
from floorapp.market.times import MINUTE
from floorapp.rules.request import PARTIES
from floorapp.store import copying
from tests.desk.outbox.servers import Mailbox, reports_in, set_up_sending
from tests.desks import OFFICIALS, WORKED, new_desk, sign
from tests.guarded import released_desk

FIRST, SECOND = "PHLX-2004-000001", "PHLX-2004-000002"


@cache
def sample():
    case_file = read_case_file(WORKED / "phlx-2004/customer-is-busted.toml")
    (trade,) = case_file.request.trades
    named = replace(
        trade, buyer=replace(trade.buyer, firm="Firm A"), seller=replace(trade.seller, firm="Firm B")
    )
    return replace(case_file.request, trades=(named,)), case_file.market.tape(case_file.request)


def open_desk(folder):
    return Desk.open(folder, ManualClock(sample()[0].timeline.requested + MINUTE))


def steps(desk):
    """One case, from its opening to its filed record. Each step takes the case, and gives it as saved."""
    actor, now = OFFICIALS[0], desk.now()

    def doing(act):
        return lambda worked: casework.record(desk, worked, actor, act)

    def file(worked):
        signing.file_record(desk, worked)
        return worked

    return {
        "opening": lambda _: casework.open_case(desk, actor, *sample()),
        "noting": doing(acts.Noted("A synthetic note. " * 500)),
        "telling": doing(acts.Told(PARTIES, "error", now)),
        "refusing": doing(acts.Refusal("buyer", now)),
        "first signature": lambda worked: sign(desk, worked, OFFICIALS[0]),
        "second signature": lambda worked: sign(desk, worked, OFFICIALS[1]),
        "filing": file,
    }


def rule_on_the_sample(desk):
    worked = None
    for step in steps(desk).values():
        worked = step(worked)
    return worked


def hashes(desk):
    return {entry.hash for log in desk.store.logs() for entry in desk.store.entries(log)}


class Job:
    def prepare(self, folder):
        new_desk(folder).close()

    def reset(self):
        """Forgets whatever the last run left outside its folder."""

    def close(self):
        """Stops whatever `prepare` started."""

    def steps(self, folder):
        """Yields the name of each step, and a function that takes it."""
        raise NotImplementedError

    def faults(self, folder, saved):
        """Unless a job says otherwise, `saved` holds the hashes of entries."""
        with open_desk(folder) as desk:
            lost = [f"The entry {one} is lost." for one in set(saved) - hashes(desk) - {None}]
            return [*lost, *audit(folder, desk.store).problems, *self.more_faults(desk)]

    def more_faults(self, desk):
        return []


class Signing(Job):
    def steps(self, folder):
        with open_desk(folder) as desk:
            case = [None]

            def take(step):
                case.append(step(case[-1]))
                return case[-1].entries[-1].hash

            for name, step in self.of_a_case(desk).items():
                yield name, partial(take, step)

    def of_a_case(self, desk):
        return steps(desk)

    def more_faults(self, desk):
        """A step that was refused must not have been saved as well."""
        logs = [[(one.kind, one.body) for one in desk.store.entries(log)] for log in desk.store.logs()]
        twice = len(list(desk.store.summaries())) > 1 or any(len(set(log)) < len(log) for log in logs)
        return ["An act was saved twice."] * twice


class Correcting(Signing):
    def prepare(self, folder):
        super().prepare(folder)
        with open_desk(folder) as desk:
            rule_on_the_sample(desk)

    def of_a_case(self, desk):
        return {
            "opening": lambda _: corrections.begin(
                desk, casework.load(desk, FIRST), OFFICIALS[0], "Misheard"
            ),
            "signing": lambda worked: sign(desk, worked, *OFFICIALS[:2]),
        }

    def more_faults(self, desk):
        listed = {one.number: one.status for one in desk.store.summaries()}
        kinds = {entry.kind for entry in desk.store.entries(FIRST)}
        agree = {listed[FIRST] == "superseded", listed.get(SECOND) == "ruled", acts.Superseded.kind in kinds}
        return [] if len(agree) == 1 else [f"The correction was saved by half: {listed}."]


class Importing(Job):
    ROWS = 2000

    def prepare(self, folder):
        folder.mkdir()
        for name in "AB":
            lines = (
                f"2004-06-08 10:15:00.{n:06},{name} 2004-07-17 C 25,PHLX,1.10,5\n" for n in range(self.ROWS)
            )
            (folder / f"{name}.csv").write_text("time,series,exchange,price,size\n" + "".join(lines))

    def steps(self, folder):
        library = Library(folder / "market")
        for name in "AB":
            yield "importing", lambda name=name: library.add(folder / f"{name}.csv") and name

    def faults(self, folder, saved):
        def held():
            return len(Library(folder / "market").trades(TradeQuery(limit=3 * self.ROWS)))

        if (found := held()) not in (len(saved) * self.ROWS, (len(saved) + 1) * self.ROWS):
            return [f"{len(saved)} files were imported, and the library has {found} trades."]
        for _, step in self.steps(folder):
            step()
        return [] if held() == 2 * self.ROWS else ["Importing again does not give each trade once."]


class Migrating(Job):
    def prepare(self, folder):
        released_desk(folder)
        with closing(sqlite3.connect(folder / "store.sqlite")) as connection:
            self.old = [sha256 for (sha256,) in connection.execute("SELECT hash FROM entries")]

    def steps(self, folder):
        yield "upgrading", lambda: open_desk(folder).close()

    def faults(self, folder, saved):
        found = super().faults(folder, self.old)
        (backup,) = (folder / "backups").glob("*.zip")
        with zipfile.ZipFile(backup) as archive:
            return found + ["The backup is damaged."] * bool(archive.testzip())


class BackingUp(Job):
    def prepare(self, folder):
        super().prepare(folder)
        with open_desk(folder) as desk:
            steps(desk)["opening"](None)
            backups.back_up(folder, desk.store, folder / "by-hand.zip")

    def steps(self, folder):
        with open_desk(folder) as desk:
            yield (
                "replacing a backup",
                lambda: backups.back_up(folder, desk.store, folder / "by-hand.zip") or None,
            )
            yield "the daily backup", lambda: backups.back_up_daily(folder, desk.store, desk.now()) and None

    def faults(self, folder, saved):
        """Whatever has a backup's name must restore, and the earlier one must not have been harmed."""
        dailies, found = backups.dailies(folder), super().faults(folder, ())
        for path in (folder / "by-hand.zip", *(one.path for one in dailies)):
            found += copying.restore(path, folder / "restored")
            shutil.rmtree(folder / "restored")
        return found + ["The daily backup is lost."] * (len(saved) == 2 and not dailies)


class Sending(Job):
    """To a real SMTP server, which outlives the kills, and to the engine's folder."""

    def prepare(self, folder):
        super().prepare(folder)
        self.mailbox, self.engine = Mailbox(folder.parent), folder.parent / "engine"
        logging.getLogger("mail.log").disabled = True  # it reports each client that is killed
        self.mailbox.start()
        with open_desk(folder) as desk:
            set_up_sending(desk, self.mailbox, self.engine)
            rule_on_the_sample(desk)
            self.due = {one.message.identifier for one in Outbox(desk).waiting()}
        assert len(self.due) == 3  # to each firm, and to the engine

    def __getstate__(self):
        return {}  # a spawned process needs nothing of the server but its address, which the desk has

    def reset(self):
        self.mailbox.received.clear()
        for path in self.engine.iterdir():
            path.unlink()

    def close(self):
        self.mailbox.stop()

    def steps(self, folder):
        with open_desk(folder) as desk:
            yield "sending", partial(self.send, desk)

    def send(self, desk):
        if waiting := Outbox(desk).deliver():
            raise Refused(waiting[0].trouble)
        return desk.store.entries(FIRST)[-1].hash

    def arrived(self):
        """The id of each message. One that came twice must have kept its id."""
        mailed = {message["Message-ID"].strip("<").partition("@")[0] for _, message in self.mailbox.received}
        return mailed | {path.stem for path in self.engine.glob("*.fix") if reports_in(path)}

    def more_faults(self, desk):
        def logged():
            return [
                act.identifier
                for act in casework.load(desk, FIRST).case.every(acts.Delivered)
                if act.identifier
            ]

        found = [f"{one} is logged as delivered, and never came." for one in set(logged()) - self.arrived()]
        self.send(desk)
        if self.arrived() != self.due or sorted(logged()) != sorted(self.due):
            found.append(f"After a restart, {self.arrived()} came and {logged()} are logged, of {self.due}.")
        return found


JOBS = {
    "signing": Signing,
    "correcting": Correcting,
    "importing": Importing,
    "migrating": Migrating,
    "backing up": BackingUp,
    "sending": Sending,
}
