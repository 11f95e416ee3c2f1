import random
from io import BytesIO
from pathlib import Path

import pytest

from floorapp.errors import BadInput
from floorapp.records import hanko, keys, signing
from floorapp.records.checking import check
from tests.records import specimens
from tests.records.specimens import AWKWARD, EVIDENCE, NOW

Name = hanko.generic.NameObject


def stamp_a_page(writer):
    hanko.stamp.TextStamp(writer, hanko.stamp.TextStampStyle(stamp_text="Busted")).apply(0, 90, 500)


def annotate(writer):
    note = hanko.generic.DictionaryObject({Name("/Type"): Name("/Annot"), Name("/Subtype"): Name("/Text")})
    writer.register_annotation(writer.find_page_for_modification(0)[0], writer.add_object(note))


def swap_the_evidence(writer):
    held = writer.root["/Names"]["/EmbeddedFiles"]["/Names"][3]["/EF"]
    held[Name("/F")] = writer.add_object(hanko.generic.StreamObject(stream_data=b"{}"))
    writer.update_container(held)


def retitle(writer):
    writer.set_info(hanko.generic.DictionaryObject({Name("/Title"): hanko.generic.TextStringObject("Bust")}))


def revised(record, change):
    writer, out = hanko.IncrementalPdfFileWriter(BytesIO(record)), BytesIO()
    change(writer)
    writer.write(out)
    return out.getvalue()


def test_signed_record_gives_its_signers_and_its_evidence(signed, authority, first):
    found = check(signed, [authority.root_pem])
    assert (found.problems, found.intact, found.fields, found.attachments) == ((), True, 2, EVIDENCE)
    assert [(it.name, it.role, it.signed_at, it.trusted, it.timestamp) for it in found.signers] == [
        (name, "Floor Official", NOW, True, None) for name in ("Official A", AWKWARD)
    ]
    assert found.signers[0].fingerprint == keys.fingerprint(first.key)


@pytest.mark.parametrize("roots", [[], [specimens.authority().root_pem]], ids=["none", "another desk's"])
def test_without_its_root_a_record_is_intact_but_not_trusted(signed, authority, roots):
    found = check(signed, roots)
    assert found.intact
    assert [each.trusted for each in found.signers] == [False, False]
    assert "Example Options Exchange" in found.problems[0]
    assert keys.fingerprint(authority) in found.problems[0].replace(" ", "")


@pytest.mark.parametrize("change", [stamp_a_page, annotate, swap_the_evidence, retitle])
def test_revision_after_or_between_the_signatures_fails(signed, half_signed, second, authority, change):
    between = signing.fill_box(revised(half_signed, change), 2, 2, second, NOW)
    for record in (revised(signed, change), between):
        found = check(record, [authority.root_pem])
        assert (found.intact, found.valid, found.attachments) == (False, False, EVIDENCE)


def test_changed_byte_fails_anywhere_even_in_the_last_signature(signed, authority):
    chance, hole = random.Random(1), signed.rindex(b"<3082")
    places = [0, len(signed) - 1, *chance.sample(range(len(signed)), 25)]
    for at in places + chance.sample(range(hole, signed.index(b">", hole)), 40):
        changed = signed[:at] + (b"2" if signed[at] == ord("1") else b"1") + signed[at + 1 :]
        assert not check(changed, [authority.root_pem]).intact, at


def test_added_or_missing_bytes_fail(signed, authority):
    for record in (
        signed + b"\n",
        signed + b"% note",
        b" " + signed,
        signed[:-1],
        signed[:5000],
        b"%PDF-1.7",
    ):
        assert not check(record, [authority.root_pem]).intact


def test_record_signed_with_a_key_of_format_one_still_checks():
    folder = Path(__file__).parents[1] / "formats"
    root = keys.Key((folder / "key-1.pem").read_bytes(), b"").root_pem
    found = check((folder / "key-1-signed.pdf").read_bytes(), [root])
    assert (found.problems, found.attachments) == ((), EVIDENCE)


def test_empty_box_fails(prepared, half_signed, authority):
    assert check(prepared, [authority.root_pem]).problems == ("Nobody has signed this PDF.",)
    (problem,) = check(half_signed, [authority.root_pem]).problems
    assert "1 of the 2" in problem


def test_same_signer_twice_fails(half_signed, first, authority):
    (problem,) = check(signing.fill_box(half_signed, 2, 2, first, NOW), [authority.root_pem]).problems
    assert "Official A signed more than once" in problem


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_root_that_went_through_windows_or_an_email_is_still_read(signed, authority, encoding):
    typed = authority.root_pem.decode().replace("\n", " \r\n  ")
    assert check(signed, [typed.encode(encoding)]).valid


def test_what_is_no_pdf_or_no_root_is_bad_input(signed):
    with pytest.raises(BadInput, match="not a PDF"):
        check(b"time,price\n", [])
    with pytest.raises(BadInput, match="not a certificate"):
        check(signed, [b"hello"])
