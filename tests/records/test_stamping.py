import asyncio
import random
import subprocess
import time
from datetime import UTC, datetime, timedelta
from io import BytesIO
from pathlib import Path

import pytest

from floorapp.errors import Refused
from floorapp.market.times import MINUTE, SECOND, eastern, from_datetime
from floorapp.records import anchors, certificates, hanko, signing
from floorapp.records.checking import check
from floorapp.records.stamping import NoTimestamp, Stamper
from tests.records.outside import certify, crl_of, imported
from tests.records.specimens import EVIDENCE, NOW
from tests.records.test_checking import annotate, retitle, revised, stamp_a_page, swap_the_evidence
from tests.records.test_signing import poppler
from tests.stamping import proxy_to, time_service

FORMATS = Path(__file__).parents[1] / "formats"


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with time_service(tmp_path_factory.mktemp("service")) as service:
        yield service


@pytest.fixture(scope="module")
def trust(authority, service):
    return [authority.root_pem, *service.for_time]


@pytest.fixture(scope="module")
def stamped(signed, service, trust):
    return Stamper(service.url, None, trust).stamp(signed)[0]


def test_timestamps_follow_the_record_and_leave_it_valid(signed, stamped, trust):
    found = check(stamped, trust)
    assert (found.problems, found.notes, found.attachments) == ((), (), EVIDENCE)
    assert [(one.service, one.trusted) for one in found.timestamps] == [("Time", True)] * 2
    assert abs(found.timestamps[0].time - time.time_ns()) < 10 * MINUTE
    assert stamped[: found.length] == signed


def test_without_its_authority_a_timestamp_is_shown_but_not_trusted(stamped, authority):
    found = check(stamped, [authority.root_pem])
    assert found.valid
    assert "not a trusted one" in str(found.timestamps[0])


def test_an_authority_for_the_time_vouches_for_no_signer(one_box, service):
    record = signing.sign(one_box, imported(certify("Forger", service.authority), service.authority), NOW)
    assert check(record, [service.root]).valid
    assert "not trusted" in check(record, service.for_time).problems[0]


def test_openssl_accepts_the_archive_timestamp_under_the_same_file(stamped, trust, tmp_path):
    last = hanko.PdfFileReader(BytesIO(stamped)).embedded_timestamp_signatures[-1]
    _, start, end, _ = last.byte_range
    files = {
        "data": stamped[:start] + stamped[end:],
        "token": last.pkcs7_content,
        "root.pem": b"".join(trust),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    command = "openssl ts -verify -data data -in token -token_in -CAfile root.pem"
    assert b"OK" in subprocess.run(command.split(), cwd=tmp_path, capture_output=True, check=True).stdout


def test_poppler_still_calls_both_signatures_valid(stamped, tmp_path):
    said = poppler("pdfsig", stamped, tmp_path)
    assert (said.count("Signature is Valid"), "Invalid" in said, "Mismatch" in said) == (2, False, False)


def test_pyhankos_own_check_of_b_lta_passes_after_the_signer_and_first_service_expire(one_box, tmp_path):
    """It demands proof of revocation for every certificate, from the record alone."""
    from pyhanko.sign.validation import ades, policy_decl
    from pyhanko_certvalidator.context import CertValidationPolicySpec
    from pyhanko_certvalidator.ltv.types import ValidationTimingInfo
    from pyhanko_certvalidator.policy_decl import REQUIRE_REVINFO, CertRevTrustPolicy
    from pyhanko_certvalidator.registry import SimpleTrustManager

    year, root = datetime.now(UTC).year, certify("Root", ca=True)
    key = imported(certify("Official C", root, until=year + 2), root)
    with time_service(tmp_path / "old", "Old", until=year + 3) as old, time_service(tmp_path / "new") as new:
        trust = [key.key.root_pem, crl_of(root), *old.for_time, *new.for_time]
        record = signing.sign(one_box, key, time.time_ns(), stamper=Stamper(old.url, None, trust))
        for one in (old, new):
            record, _ = Stamper(one.url, None, trust).stamp(record)
    roots = SimpleTrustManager.build(map(hanko.certificate, (root[1], old.authority[1], new.authority[1])))
    policy = CertValidationPolicySpec(
        roots, CertRevTrustPolicy(REQUIRE_REVINFO, freshness=timedelta(days=9999))
    )
    later = datetime(year + 10, 1, 1, tzinfo=UTC)
    result = asyncio.run(
        ades.ades_lta_validation(
            hanko.PdfFileReader(BytesIO(record)).embedded_regular_signatures[0],
            policy_decl.PdfSignatureValidationSpec(policy_decl.SignatureValidationSpec(policy)),
            ValidationTimingInfo(later, later, point_in_time_validation=True),
        )
    )
    assert result.ades_subindic == ades.AdESPassed.OK, result.failure_msg


def test_record_verifies_offline_now_that_every_certificate_in_it_has_expired():
    trust = (FORMATS / "timestamped-1.pem").read_bytes()
    found = check((FORMATS / "timestamped-1.pdf").read_bytes(), [trust])
    assert (found.problems, found.notes, [one.trusted for one in found.timestamps]) == ((), (), [True] * 3)
    roots = anchors.read_anchors([trust])
    ends = [from_datetime(one.not_valid_after_utc) for one in (*roots.roots, *roots.time_roots)]
    assert max(ends) - found.timestamps[0].time < MINUTE


def test_timestamp_inside_a_signature_of_the_first_release_is_shown_and_can_be_archived(service):
    record, trust = ((FORMATS / f"signature-timestamp-1.{kind}").read_bytes() for kind in ("pdf", "pem"))
    assert [one.trusted for one in check(record, [trust]).timestamps] == [True]
    renewed, _ = Stamper(service.url, None, [trust, *service.for_time]).stamp(record)
    found = check(renewed, [trust, *service.for_time])
    assert (found.problems, len(found.timestamps)) == ((), 2)


def test_timestamp_inside_a_signature_exposes_backdating(one_box, service):
    root = certify("Root", ca=True)
    key = imported(certify("Official C", root, until=2005), root)
    record = signing.sign(one_box, key, NOW, stamper=Stamper(service.url, None, []))
    found = check(record, [key.key.root_pem, *service.for_time])
    assert found.intact
    assert "not trusted" in found.problems[0]
    assert "clock said 2004-06-08 10:27:00 ET" in found.notes[0]


def test_record_that_is_first_stamped_after_its_certificate_expired_stays_valid_with_a_note(one_box, service):
    root = certify("Root", ca=True)
    key = imported(certify("Official C", root, until=2005), root)
    trust = [key.key.root_pem, *service.for_time]
    found = check(Stamper(service.url, None, trust).stamp(signing.sign(one_box, key, NOW))[0], trust)
    assert found.valid
    assert "had expired by the first timestamp" in found.notes[0]


def test_renewal_that_came_too_late_is_noted(service):
    record, trust = ((FORMATS / f"timestamped-1.{kind}").read_bytes() for kind in ("pdf", "pem"))
    renewed, _ = Stamper(service.url, None, [trust, *service.for_time]).stamp(record)
    found = check(renewed, [trust, *service.for_time])
    assert found.valid
    assert "was not renewed before its certificate expired" in found.notes[0]


def test_archive_timestamp_from_another_program_leaves_the_record_valid(stamped, service, trust):
    context = anchors.read_anchors(trust).context(datetime.now(UTC) + timedelta(minutes=1), for_time=True)
    other = hanko.signers.PdfTimeStamper(hanko.timestamps.HTTPTimeStamper(service.url))
    reader = hanko.PdfFileReader(BytesIO(stamped))
    found = check(other.update_archival_timestamp_chain(reader, context).getvalue(), trust)
    assert (found.problems, len(found.timestamps)) == ((), 3)


@pytest.mark.parametrize("change", [stamp_a_page, annotate, swap_the_evidence, retitle])
def test_change_under_cover_of_a_timestamp_fails(stamped, service, trust, change):
    writer = hanko.IncrementalPdfFileWriter(BytesIO(stamped))
    change(writer)
    covered = hanko.signers.PdfTimeStamper(Stamper(service.url, None, trust)).timestamp_pdf(writer, "sha256")
    for record in (covered.getvalue(), revised(stamped, change)):
        found = check(record, trust)
        assert (found.intact, found.attachments) == (False, EVIDENCE)


def test_changed_or_added_byte_among_the_timestamps_fails(signed, stamped, trust):
    hole = stamped.rindex(b"<3082")
    places = [*random.Random(1).sample(range(len(signed), hole), 12), stamped.index(b">", hole) - 1]
    for at in places:
        changed = stamped[:at] + (b"2" if stamped[at] == ord("1") else b"1") + stamped[at + 1 :]
        assert not check(changed, trust).intact, at
    assert not check(stamped + b"% note", trust).intact


def test_only_a_whole_and_fully_signed_record_is_stamped(half_signed, signed, service, trust):
    for record in (half_signed, signed + b"\n"):
        with pytest.raises(Refused, match="whole and fully signed"):
            Stamper(service.url, None, trust).stamp(record)


@pytest.mark.parametrize(
    ("fault", "said"), [("down", "503"), ("junk", "not one"), ("silent", "no answer"), ("replays", "gave no")]
)
def test_faulty_service_gives_a_clear_refusal(signed, tmp_path, fault, said):
    with time_service(tmp_path) as service:
        Stamper(service.url, None, []).sample()
        service.fault = fault
        with pytest.raises(NoTimestamp, match=said):
            Stamper(service.url, None, [], 0.3 if fault == "silent" else 10).stamp(signed)


def test_service_under_an_authority_that_the_desk_does_not_trust_is_not_used(signed, trust, tmp_path):
    with time_service(tmp_path, "Other") as other, pytest.raises(NoTimestamp, match="Other root"):
        Stamper(other.url, None, trust).stamp(signed)


@pytest.mark.parametrize(("https", "method"), [(False, "POST"), (True, "CONNECT")])
def test_service_behind_a_proxy_and_under_a_private_authority(signed, tmp_path, https, method):
    with time_service(tmp_path, https=https) as service, proxy_to(service) as (proxy, passed):
        _, newest = Stamper(service.url, proxy, service.for_time).stamp(signed)
    assert newest.trusted
    assert passed.count(method) >= service.asked == 3


def test_the_systems_own_proxy_is_used_where_the_desk_names_none(service, monkeypatch):
    with proxy_to(service) as (proxy, passed):
        monkeypatch.setenv("http_proxy", proxy)
        monkeypatch.setenv("no_proxy", "")
        Stamper(service.url, None, []).sample()
    assert passed == ["POST"]


def test_https_under_an_unknown_authority_is_refused(tmp_path):
    with (
        time_service(tmp_path, https=True) as service,
        pytest.raises(NoTimestamp, match="certificate verify"),
    ):
        Stamper(service.url, None, []).sample()


def test_revoked_key_keeps_what_it_signed_before_and_signs_nothing_after(one_box):
    root = certify("Root", ca=True)
    key = imported(owner := certify("Official C", root), root)
    trust = [key.key.root_pem + crl_of(root, (owner[1], eastern(NOW)))]
    before = check(signing.sign(one_box, key, NOW - SECOND), trust)
    assert before.valid
    assert "Only the desk's own clock says" in before.notes[0]
    assert (
        "was revoked at 2004-06-08 10:27:00 ET" in check(signing.sign(one_box, key, NOW), trust).problems[0]
    )


def test_list_that_a_stranger_signed_revokes_nothing(one_box):
    root = certify("Root", ca=True)
    key = imported(owner := certify("Official C", root), root)
    forged = crl_of(certify("Root", ca=True), (owner[1], eastern(NOW - MINUTE)))
    assert check(signing.sign(one_box, key, NOW), [key.key.root_pem, forged]).valid


def test_timestamp_proves_that_a_signature_came_before_the_revocation(one_box, service):
    root = certify("Root", ca=True)
    key = imported(owner := certify("Official C", root), root)
    trust = [key.key.root_pem, *service.for_time]
    record, _ = Stamper(service.url, None, trust).stamp(signing.sign(one_box, key, NOW))
    revoked = crl_of(root, (owner[1], datetime.now(UTC) + timedelta(days=1)))
    assert "A timestamp proves" in check(record, [*trust, revoked]).notes[0]


def test_timestamp_of_a_revoked_service_is_not_trusted(stamped, service, trust):
    revoked = crl_of(service.authority, (service.certificate, eastern(NOW)))
    assert [one.trusted for one in check(stamped, [*trust, revoked]).timestamps] == [False, False]


def test_chain_up_stops_at_the_last_issuer_that_it_has():
    root = certify("Root", ca=True)
    middle = certify("Issuing", root, ca=True)
    own = certify("Time", middle)[1]
    assert (certificates.chain_up(own, [middle[1]]), certificates.chain_to_root(own, [middle[1]])) == (
        [own, middle[1]],
        [],
    )
