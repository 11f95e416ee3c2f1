import json
from dataclasses import replace
from pathlib import Path

import pytest

from floorapp.errors import BadInput, Refused
from floorapp.records import keys
from tests.records.outside import bundle, certify
from tests.records.specimens import AWKWARD, NOW


def test_certificate_carries_the_name_the_role_and_the_floor(second):
    assert (second.key.name, second.key.role) == (AWKWARD, "Floor Official")
    assert "O=Example Options Exchange" in second.key.chain[0].subject.rfc4514_string()


def test_certificate_issued_by_a_clock_in_2004_lasts_the_century(first):
    assert all(each.not_valid_after_utc.year >= 2100 for each in first.key.chain)


def test_private_key_is_not_stored_in_the_clear(first):
    assert first.pkcs8.hex().encode() not in first.key.locked


def test_keys_are_locked_strongly_unless_asked_otherwise():
    assert json.loads(keys.create_authority("Floor", "admin", NOW).locked)["cost"] == 17


def test_wrong_passphrases_are_refused(authority, first):
    with pytest.raises(Refused, match="Official A is wrong"):
        keys.unlock(first.key, "Secret")
    with pytest.raises(Refused, match="administrator's passphrase"):
        keys.issue_key(authority, "nimda", "Official B", "Official", "secret", NOW)


def test_changed_passphrase_keeps_the_certificate_and_retires_the_old_one(first):
    changed = keys.change_passphrase(first, "caf\u00e9")
    assert keys.fingerprint(changed) == keys.fingerprint(first.key)
    assert keys.unlock(changed, "cafe\u0301").pkcs8 == first.pkcs8
    with pytest.raises(Refused):
        keys.unlock(changed, "secret")


def test_key_does_not_open_under_another_certificate(first, second):
    with pytest.raises(Refused):
        keys.unlock(replace(first.key, certificate_pem=second.key.certificate_pem), "secret")


@pytest.mark.parametrize(
    ("name", "passphrase", "words"),
    [
        ("A" * 65, "x", "too long"),
        ("株" * 22, "x", "too long"),
        (" ", "x", "needs a name"),
        ("A", "", "empty"),
    ],
)
def test_unusable_name_or_passphrase_is_explained(authority, name, passphrase, words):
    with pytest.raises(BadInput, match=words):
        keys.issue_key(authority, "admin", name, "Official", passphrase, NOW)


def test_key_of_format_one_still_opens():
    folder = Path(__file__).parents[1] / "formats"
    key = keys.Key((folder / "key-1.pem").read_bytes(), (folder / "key-1.json").read_bytes())
    assert keys.unlock(key, "secret").private.public_key() == key.chain[0].public_key()


def test_newer_or_damaged_key_is_not_taken_for_a_wrong_passphrase(first):
    with pytest.raises(Refused, match="newer"):
        keys.unlock(replace(first.key, locked=b'{"format": 2}'), "secret")
    with pytest.raises(BadInput, match="damaged"):
        keys.unlock(replace(first.key, locked=first.key.locked[:-9]), "secret")


def test_unusable_pkcs12_files_are_each_explained():
    root = certify("Root", ca=True)
    for content, password, error, words in [
        (bundle(certify("C", root), root), "wrong", Refused, "password"),
        (b"hello", "file", BadInput, "not a PKCS#12"),
        (bundle(certify("C", root)), "file", Refused, "chain"),
        (bundle(certify("C", root, signs=False), root), "file", Refused, "non-repudiation"),
        (bundle((None, root[1])), "file", BadInput, "private key"),
    ]:
        with pytest.raises(error, match=words):
            keys.import_pkcs12(content, password, "secret")
