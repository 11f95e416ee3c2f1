import shutil
import subprocess

import pytest
from cryptography.hazmat.primitives.asymmetric import rsa

from floorapp.errors import BadInput, Refused
from floorapp.market.times import parse_time
from floorapp.records import certificates, keys, pages, pdf, signing
from floorapp.records.checking import check
from tests.records import specimens
from tests.records.outside import certify, imported
from tests.records.specimens import AWKWARD, NOW


def poppler(tool, record, folder, *more):
    if not shutil.which(tool):
        pytest.skip(f"Poppler's {tool} is not installed")
    (folder / "record.pdf").write_bytes(record)
    done = subprocess.run([tool, folder / "record.pdf", *more], capture_output=True, check=False)
    return done.stdout.decode("utf-8", "replace")


def test_poppler_calls_both_signatures_valid(signed, tmp_path):
    assert poppler("pdfsig", signed, tmp_path).count("Signature is Valid") == 2


def test_poppler_reads_an_awkward_name_in_the_page_and_in_the_stamp(signed, tmp_path):
    text = poppler("pdftotext", signed, tmp_path, "-l", "1", "-")
    assert text.count(AWKWARD) == 2
    assert text.count("2004-06-08 10:27:00 ET") == 3


def test_stamps_show_in_the_picture_of_the_page(prepared, signed):
    width, height, pixels = pages.page_image(signed, 0, 1)
    assert (width, height, len(pixels)) == (612, 792, 612 * 792 * 4)
    assert pixels != pages.page_image(prepared, 0, 1)[2]


def test_same_official_is_refused_even_with_a_new_key(half_signed, authority):
    with pytest.raises(Refused, match="already signed"):
        signing.sign(half_signed, specimens.official(authority, "official a"), NOW)


def test_full_or_altered_record_takes_no_signature(signed, half_signed, authority):
    third = specimens.official(authority, "Official C")
    with pytest.raises(Refused, match="all of its signatures"):
        signing.sign(signed, third, NOW)
    with pytest.raises(Refused, match="not as it was"):
        signing.sign(half_signed + b"\n", third, NOW)


def test_authority_cannot_sign(prepared, authority):
    with pytest.raises(Refused, match="may sign"):
        signing.sign(prepared, keys.unlock(authority, "admin"), NOW)


def test_notice_cannot_be_prepared():
    with pytest.raises(BadInput, match="no signature boxes"):
        signing.prepare(pdf.render(specimens.document(signers=())), {})


def test_panel_of_five_signs_over_years(authority):
    record = signing.prepare(pdf.render(specimens.document(signers=("Member",) * 5, body=())), {})
    for at in range(5):
        record = signing.sign(
            record, specimens.official(authority, f"M{at}"), parse_time(f"203{at}-01-05 9:30")
        )
    assert check(record, [authority.root_pem]).problems == ()


def test_exchange_certificate_signs_until_it_expires_and_the_record_outlives_it(one_box):
    root = certify("Root", ca=True)
    middle = certify("Issuing", root, ca=True)
    owner = certify("Official C", middle, until=2005, key=rsa.generate_private_key(65537, 2048))
    key = imported(owner, root, middle)
    assert check(signing.sign(one_box, key, NOW), [certificates.to_pem(root[1])]).problems == ()
    with pytest.raises(Refused, match="to 2005-01-01"):
        signing.sign(one_box, key, parse_time("2005-06-01 10:00"))
