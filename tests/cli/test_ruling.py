"""From a case file to a verified record, through the commands."""

import io
import json
import shutil
import subprocess
import sys

import pytest

from floorapp.cli.main import main
from floorapp.desk.ruling import signing
from floorapp.records import hanko
from tests.desks import WORKED, new_desk, open_case, passphrase

BUST = WORKED / "phlx-2004" / "customer-is-busted.toml"
A, B = "Official A", "Official B"


@pytest.fixture
def floorapp(capsys, monkeypatch):
    def run(*arguments, typed=()):
        monkeypatch.setattr(sys, "stdin", io.StringIO("".join(f"{line}\n" for line in typed)))
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def rule(floorapp, home, tmp_path):
    new_desk(home).close()

    def run(case, *names, typed=None):
        named = (word for name in names for word in ("--official", name))
        return floorapp(
            "rule", case, *named, "--out", tmp_path / "record.pdf", typed=typed or map(passphrase, names)
        )

    return run


@pytest.fixture
def record(rule, tmp_path):
    assert rule(BUST, A, B)[0] == 0
    return tmp_path / "record.pdf"


def test_a_new_desk_rules_and_lists_its_case(floorapp, home, tmp_path):
    assert floorapp("init", "--exchange", "phlx", typed=["the admin's"])[0] == 0
    assert floorapp("officials", "add", A, typed=["the admin's", "the official's"])[0] == 0
    stands = WORKED / "phlx-2004" / "30-cents-stands.toml"
    assert (
        floorapp("rule", stands, "--official", A, "--out", tmp_path / "r.pdf", typed=["the official's"])[0]
        == 0
    )
    (case,) = json.loads(floorapp("cases", "--json")[1])
    assert (case["outcome"], case["status"], case["signers"]) == ("stands", "ruled", [A])
    assert floorapp("init", "--exchange", "CBOE", typed=["another one"])[0] == 1
    assert not any(b"the official's" in path.read_bytes() for path in home.rglob("*") if path.is_file())


def test_a_record_verifies_with_only_the_pdf_and_the_root(floorapp, record, home, tmp_path, monkeypatch):
    root = shutil.copy(home / "root.pem", tmp_path)
    monkeypatch.setenv("FLOORAPP_HOME", str(tmp_path / "no desk"))
    status, out, _ = floorapp("verify", record, "--trust", root, "--json")
    assert status == 0
    assert {"valid": True, "signers": [A, B], "reproduced": True, "problems": []}.items() <= json.loads(
        out
    ).items()
    assert not (tmp_path / "no desk").exists()


@pytest.mark.skipif(not shutil.which("pdfsig"), reason="Poppler's pdfsig is not installed")
def test_pdfsig_calls_both_signatures_valid(record):
    said = subprocess.run(["pdfsig", "-nocert", record], capture_output=True, text=True, check=False).stdout
    assert said.count("Signature is Valid") == 2


@pytest.mark.parametrize("place", [0.1, 0.5, 0.9])
def test_a_changed_byte_fails(floorapp, record, place):
    content = bytearray(record.read_bytes())
    content[int(len(content) * place)] ^= 1
    record.write_bytes(content)
    assert floorapp("verify", record)[0] == 1


def test_a_page_stamped_afterwards_fails(floorapp, record):
    from pyhanko.stamp import TextStamp, TextStampStyle

    writer = hanko.IncrementalPdfFileWriter(io.BytesIO(record.read_bytes()))
    TextStamp(writer, TextStampStyle(stamp_text="OVERTURNED")).apply(0, 100, 400)
    with record.open("wb") as file:
        writer.write(file)
    assert floorapp("verify", record)[0] == 1


def test_a_record_that_lacks_its_second_signer_fails(floorapp, home, tmp_path):
    with new_desk(home, now="2004-06-10 11:00:00") as desk:
        worked = open_case(desk, "phlx-2004/customer-is-busted")
        key = signing.unlock(desk, desk.settings.official(A), passphrase(A))
        worked = signing.sign(desk, worked, signing.draft(desk, worked), [key])
        (tmp_path / "half.pdf").write_bytes(signing.draft(desk, worked).pdf)
    status, _, err = floorapp("verify", tmp_path / "half.pdf")
    assert status == 1
    assert "needs 2 signatures" in err


def test_another_desks_root_fails(floorapp, record, tmp_path):
    new_desk(tmp_path / "other", officials=()).close()
    status, out, _ = floorapp("verify", record, "--trust", tmp_path / "other" / "root.pem", "--json")
    assert (status, json.loads(out)["valid"]) == (1, False)


@pytest.mark.parametrize(
    ("case", "names", "typed", "cause"),
    [
        (BUST, [A], None, "2 different officials"),
        (BUST, [A, "official a"], None, "cannot sign twice"),
        (BUST, [A, B], [passphrase(A), "not the passphrase"], "passphrase"),
        (BUST, [A, "Nobody"], None, "Nobody named"),
        (WORKED / "phlx-2004" / "no-volume.toml", [A, B], None, "undecided"),
        (WORKED / "phlx-2004" / "off-floor-has-15.toml", [A, B], None, "not both been notified"),
    ],
)
def test_a_refused_ruling_writes_and_stores_nothing(floorapp, rule, tmp_path, case, names, typed, cause):
    status, _, err = rule(case, *names, typed=typed)
    assert status == 1
    assert cause in err
    assert not (tmp_path / "record.pdf").exists()
    assert json.loads(floorapp("cases", "--json")[1]) == []


def test_a_record_is_never_overwritten(rule, record):
    before = record.read_bytes()
    assert rule(BUST, A, B)[0] == 1
    assert record.read_bytes() == before


def test_the_harmonized_window_never_holds_up_a_signature(rule):
    assert rule(WORKED / "harmonized-2022" / "fifty-contracts.toml", A)[0] == 0


def test_a_file_that_is_no_pdf_is_bad_input(floorapp):
    status, _, err = floorapp("verify", BUST)
    assert (status, BUST.name in err) == (2, True)


def test_no_command_imports_qt():
    code = (
        "import sys; from floorapp.cli.main import main; main(['decide',"
        f" {str(BUST)!r}]); print('PySide6' in sys.modules)"
    )
    said = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, encoding="utf-8", check=True
    ).stdout
    assert said.splitlines()[-1] == "False"
    assert "BUST" in said
