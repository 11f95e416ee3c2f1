import shutil
import subprocess

import pytest
from cryptography import x509

from floorapp.desk.desk import Desk
from floorapp.desk.identity import roster
from floorapp.errors import Refused
from floorapp.records import certificates
from tests.desks import ADMIN, OFFICIALS, new_desk
from tests.guarded import released_desk
from tests.records.outside import bundle, certify

A, B, C = OFFICIALS


def revoked(desk):
    """The serial numbers that the published file lists, once its signature is checked."""
    published = (desk.folder / "root.pem").read_bytes()
    crl = x509.load_pem_x509_crl(published)
    assert crl.is_signature_valid(certificates.read_certificates(published)[0].public_key())
    return {entry.serial_number for entry in crl}


def serial(official):
    return certificates.read_certificates(official.certificate.encode())[0].serial_number


def test_retired_and_replaced_keys_are_revoked_at_every_workstation(home):
    with new_desk(home) as desk:
        assert len(x509.load_pem_x509_crl(desk.settings.crl.encode())) == 0
        before = [desk.settings.official(name) for name in (A, B)]
        roster.retire(desk, ADMIN, A)
        roster.rekey(desk, ADMIN, B, "new")
        roster.rekey(desk, ADMIN, A, "back")
        assert revoked(desk) == set(map(serial, before))
    (home / "root.pem").write_text(desk.settings.root, newline="\r\n")
    with Desk.open(home) as desk:
        assert revoked(desk) == set(map(serial, before))


def test_exchanges_own_certificate_is_revoked_for_good(home):
    root = certify("Synthetic root", ca=True)
    file = bundle(certify("Official D", root), root)
    with new_desk(home) as desk:
        for _ in range(2):  # the second time is for a forgotten passphrase, and revokes nothing
            official = roster.import_certificate(desk, ADMIN, file, "file", "new")
        assert desk.settings.revoked == ()
        roster.retire(desk, ADMIN, "Official D")
        assert revoked(desk) == {serial(official)}
        with pytest.raises(Refused, match="was revoked here"):
            roster.import_certificate(desk, ADMIN, file, "file", "new")


def test_desk_from_the_first_release_gets_its_list_with_the_administrators_next_act(home):
    with Desk.open(released_desk(home)) as desk:
        assert desk.settings.crl == ""
        roster.retire(desk, ADMIN, A)
        assert serial(desk.settings.official(A)) in revoked(desk)


@pytest.mark.skipif(not shutil.which("openssl"), reason="OpenSSL is not installed")
def test_openssl_agrees_with_the_list(home, tmp_path):
    with new_desk(home) as desk:
        roster.retire(desk, ADMIN, A)
    said = {}
    for name in (A, B):
        (tmp_path / "one.pem").write_text(desk.settings.official(name).certificate)
        command = ["openssl", "verify", "-crl_check", "-CAfile", home / "root.pem", tmp_path / "one.pem"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60)
        said[name] = (done.returncode == 0, "revoked" in done.stderr)
    assert said == {A: (False, True), B: (True, False)}
