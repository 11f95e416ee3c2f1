import hashlib
import io
import json
import re
from pathlib import Path

import pytest

from floorapp.cases.spelling import read_act
from floorapp.cli.main import main
from floorapp.desk import timestamps
from floorapp.desk.admin.auditing import audit
from floorapp.desk.admin.timestamps import renew, set_service, standing
from floorapp.desk.archive import bundle
from floorapp.desk.archive.bundle_checking import verify_bundle
from floorapp.desk.archive.verifying import verify
from floorapp.desk.changes.timestamps import CHANGES, TimestampService
from floorapp.desk.identity import roster
from floorapp.desk.ruling import signing
from floorapp.desk.settings import AUTOMATIC, Settings
from floorapp.errors import BadInput, Refused
from floorapp.market.times import MINUTE
from floorapp.records import signing as sealing
from floorapp.records.checking import check
from floorapp.store.entries import Draft, Entry
from tests import desks, panels
from tests.desks import ADMIN, passphrase
from tests.stamping import proxy_to, time_service

STANDS = "phlx-2004/30-cents-stands"


@pytest.fixture
def service(tmp_path):
    with time_service(tmp_path / "service") as service:
        yield service


@pytest.fixture
def desk(home):
    with panels.panel_desk(home) as desk:
        yield desk


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    def command(*arguments, typed=(), status=0):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{line}\n" for line in typed)))
        ended, said = main([str(one) for one in arguments]), capsys.readouterr()
        assert ended == status, said
        return said.out + said.err

    return command


def rule(run, out="record.pdf", *more):
    case = desks.WORKED / f"{STANDS}.toml"
    return run(
        "rule", case, "--official", "Official A", "--out", out, *more, typed=[passphrase("Official A")]
    )


def test_a_ruling_is_stamped_as_it_is_signed_and_verify_shows_it(desk, service, run):
    with proxy_to(service) as (proxy, passed):
        authority = service.folder / "root.pem"
        run("timestamps", "set", service.url, "--proxy", proxy, "--authority", authority, typed=[ADMIN])
        rule(run)
    assert passed.count("POST") == service.asked
    said = run("verify", "record.pdf", "--trust", desk.folder / "root.pem")
    assert ("Timestamped 20" in said, "Archive timestamp" in said, "not a trusted" in said) == (
        True,
        True,
        False,
    )
    stamps = json.loads(run("verify", "record.pdf", "--json"))["timestamps"]
    assert [(one["service"], one["trusted"]) for one in stamps] == [("Time", True)] * 2
    rule(run, "corrected.pdf", "--supersedes", "record.pdf", "--reason", "A slip.")
    assert "Note: This ruling is superseded by case" in run("verify", "record.pdf")
    said = run("verify", "corrected.pdf")
    assert "superseded by" not in said
    (named,) = re.findall(r"as it was signed is (\w+)", run("verify", "record.pdf"))
    assert f"record SHA-256 {named}" in said


def test_an_outsider_names_the_authority_for_the_time_alone(desk, service, run):
    set_service(desk, ADMIN, service.url)
    rule(run)
    assert "not a trusted one" in run("verify", "record.pdf")
    assert "not a trusted one" not in run("verify", "record.pdf", "--trust-time", service.folder / "root.pem")


@pytest.mark.parametrize("fault", ["down", "silent"])
def test_a_service_that_is_away_holds_up_no_ruling_which_is_stamped_later(
    desk, service, run, fault, monkeypatch
):
    monkeypatch.setattr(timestamps, "_BRIEFLY", 0.2)
    set_service(desk, ADMIN, service.url, authority=service.root)
    service.fault = fault
    assert "will be timestamped later" in rule(run)
    assert "It has no timestamp" in run("verify", "record.pdf")
    service.fault = "down"
    assert "Left for later: 1" in run("timestamps", "stamp", status=1)
    service.fault = ""
    assert "Timestamped: 1 of 1" in run("timestamps", "stamp")
    (record,) = timestamps.signed_records(desk.store)
    stamped = timestamps.stamped(desk.store, record.digest)
    assert stamped.startswith(Path("record.pdf").read_bytes())
    assert [one.trusted for one in check(stamped, desk.settings.roots).timestamps] == [True, True]
    assert timestamps.waiting(desk) == []


def test_the_administrator_renews_the_whole_archive_under_a_new_service(desk, service, tmp_path):
    worked = panels.overturned(desk)
    filed = signing.file_record(desk, worked)
    desk.clock.instant += MINUTE
    set_service(desk, ADMIN, service.url, authority=service.root)
    assert timestamps.waiting(desk) == []
    with pytest.raises(Refused, match="passphrase is wrong"):
        renew(desk, "a guess")
    assert renew(desk, ADMIN).stamped == 2
    with time_service(tmp_path / "next", "Next", until=2099) as following:
        set_service(desk, ADMIN, following.url, authority=following.root)
        assert renew(desk, ADMIN).stamped == 2
        bundle.export(desk, None, None, panels.key(desk, "Official C"), tmp_path / "all.zip")
    assert standing(desk).sentence == "Timestamped: 2 of 2 signed records. Renew before 2098-12-31."
    verified = verify(filed.read_bytes(), [(desk.folder / "root.pem").read_bytes()])
    stamps = [(one.service, one.trusted) for one in verified.checked.timestamps]
    assert (verified.problems, stamps) == ((), [("Time", True), ("Time", True), ("Next", True)])
    exported = verify_bundle(tmp_path / "all.zip", desk.settings.roots)
    assert (exported.problems, len(exported.cover.timestamps)) == ((), 2)
    assert audit(desk.folder, desk.store).problems == ()


def test_the_audit_finds_an_entry_that_adds_no_timestamp(desk):
    digest, junk = panels.ruled(desk, STANDS).case.signed.record, b"% junk"
    added, whole = (hashlib.sha256(one).hexdigest() for one in (junk, desk.store.blob(digest) + junk))
    body = json.dumps({"added": added, "whole": whole, "time": 0, "service": "Time", "expires": 0})
    desk.store.append(timestamps.PREFIX + digest, 0, AUTOMATIC, [Draft(timestamps.KIND, body)], [junk])
    assert "was added to" in " ".join(audit(desk.folder, desk.store).problems)


def test_a_retired_key_keeps_its_records_but_verify_and_bundles_know_it_is_revoked(desk, run, tmp_path):
    (tmp_path / "old.pem").write_bytes((desk.folder / "root.pem").read_bytes())
    earlier = signing.record_of(desk, panels.ruled(desk, STANDS))
    unsigned = signing.draft(desk, desks.open_case(desk, STANDS)).pdf
    (name,) = verify(earlier, desk.settings.roots).as_json()["signers"]
    kept = panels.key(desk, name)
    roster.retire(desk, ADMIN, name)
    (tmp_path / "earlier.pdf").write_bytes(earlier)
    (tmp_path / "later.pdf").write_bytes(sealing.sign(unsigned, kept, desk.now() + MINUTE))
    assert "was revoked" in run("verify", "earlier.pdf")
    assert "before it signed" in run("verify", "later.pdf", "--trust", "old.pem", status=1)
    bundle.export(desk, None, None, panels.key(desk, "Official C"), tmp_path / "all.zip")
    exported = verify_bundle(tmp_path / "all.zip", [(tmp_path / "old.pem").read_bytes()])
    assert (exported.problems, "was revoked" in exported.notes[0]) == ((), True)


@pytest.mark.parametrize(
    ("url", "proxy", "authority", "said"),
    [
        ("ftp://host/", None, None, "service's address cannot be read"),
        ("http://host:port/", None, None, "cannot be read"),
        ("https://name:secret@host/", None, None, "holds a password"),
        ("https://host/", "host:3128", None, "proxy's address"),
        ("https://host/", "http://name:secret@host:3128", None, "holds a password"),
        ("https://host/", None, b"hello", "not a certificate"),
        ("", "http://host:3128", None, "Give the address"),
    ],
)
def test_a_bad_setting_is_refused_and_changes_nothing(desk, url, proxy, authority, said):
    before = desk.settings
    with pytest.raises(BadInput, match=said):
        set_service(desk, ADMIN, url, proxy, authority)
    assert desk.refresh() == before


def test_stored_entries_still_read_and_so_does_the_first_releases_setting():
    sample = Path(__file__).parents[1] / "formats" / "timestamp-entries-1.json"
    setting, stamp = (Entry(**one) for one in json.loads(sample.read_bytes()))
    assert "Time root" in read_act(CHANGES, setting.kind, setting.body).describe()
    assert timestamps.read_entry(stamp).service == "Time"
    first = read_act(CHANGES, setting.kind, '{"url": "https://host/"}').applied_to(Settings())
    assert first.part(TimestampService) == TimestampService("https://host/")
