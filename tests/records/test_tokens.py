"""Keys on a PKCS#11 token, with SoftHSM as the token."""

import io
import shutil
import subprocess
from pathlib import Path

import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa

from floorapp.cli.main import main
from floorapp.desk.admin.auditing import audit
from floorapp.desk.archive.verifying import verify
from floorapp.desk.identity import roster, unlocking
from floorapp.desk.ruling import signing
from floorapp.errors import Refused
from floorapp.records import certificates
from floorapp.records.tokens import MODULE_VARIABLE, Token
from tests.desks import ADMIN, OFFICIALS, passphrase, sign
from tests.guarded import cheap_scrypt, guarded_desk, sign_in  # noqa: F401
from tests.harness.work import steps
from tests.records.outside import certify

A, B, C = OFFICIALS
PLACES = ("/usr/lib/softhsm", "/usr/lib64/pkcs11", "/usr/local/lib/softhsm", "/opt/homebrew/lib/softhsm")
MODULE = next((str(path) for place in PLACES if (path := Path(place, "libsofthsm2.so")).exists()), "")

pytestmark = pytest.mark.skipif(
    not (MODULE and shutil.which("softhsm2-util")), reason="SoftHSM is not installed"
)


@pytest.fixture(scope="module")
def outside(tmp_path_factory):
    """Makes Official A's token, empty, and Official B's, with an RSA key. Gives the chain of that key."""
    folder = tmp_path_factory.mktemp("tokens")
    (folder / "held").mkdir()
    (folder / "softhsm.conf").write_text(f"directories.tokendir = {folder / 'held'}\n")
    root = certify("Synthetic root", ca=True)
    own = certify(B, root, key=rsa.generate_private_key(65537, 2048))
    pkcs8 = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    (folder / "key.pem").write_bytes(own[0].private_bytes(*pkcs8))
    commands = [
        ["--init-token", "--free", "--label", name, "--so-pin", "0000", "--pin", passphrase(name)]
        for name in (A, B)
    ]
    commands.append(
        ["--import", folder / "key.pem", "--token", B, "--label", "own", "--id", "0b", "--pin", passphrase(B)]
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SOFTHSM2_CONF", str(folder / "softhsm.conf"))
        for arguments in commands:
            subprocess.run(["softhsm2-util", *arguments], check=True, capture_output=True, timeout=60)
        yield certificates.to_pem(root[1], own[1])


@pytest.fixture
def desk(home, outside, cheap_scrypt):  # noqa: F811
    with guarded_desk(home) as desk:
        yield desk


def test_keys_on_tokens_sign_a_shifts_acts_and_its_ruling(desk, outside):
    roster.use_token(desk, ADMIN, A, Token(MODULE, A), passphrase(A))
    roster.use_token(desk, ADMIN, B, Token(MODULE, B), passphrase(B), outside)
    assert sorted(desk.store.secrets()) == ["authority", "official:official c"]
    sign_in(desk, A)
    worked = None
    for step in list(steps(desk).values())[:4]:
        worked = step(worked)
    with pytest.raises(Refused, match="The PIN for Official A is wrong"):  # though its holder is signed in
        roster.unlock(desk, desk.settings.official(A), "a guess")
    assert verify(signing.record_of(desk, sign(desk, worked, A, B)), desk.settings.roots).valid
    audited = audit(desk.folder, desk.store)
    assert (audited.problems, list(audited.unauthenticated)) == ((), ["access"])


def test_token_that_cannot_be_used_says_why_and_enrols_nobody(desk, outside, monkeypatch):
    before = desk.settings
    for name, token, pin, chain, refusal in [
        (A, Token("no-such-library.so", A), passphrase(A), None, "cannot be loaded"),
        (A, Token(MODULE, "Another"), passphrase(A), None, "not plugged in"),
        (A, Token(MODULE, A), "a guess", None, "PIN of the token"),
        (B, Token(MODULE, A), passphrase(A), outside, "has no key for the certificate"),
        (A, Token(MODULE, B), passphrase(B), outside, 'is that of "Official B"'),
    ]:
        with pytest.raises(Refused, match=refusal):
            roster.use_token(desk, ADMIN, name, token, pin, chain)
    assert desk.settings == before


def test_command_enrols_and_a_workstation_may_keep_the_library_elsewhere(desk, monkeypatch):
    monkeypatch.setenv(MODULE_VARIABLE, MODULE)
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{ADMIN}\n{passphrase(A)}\n"))
    assert main(["officials", "token", "Official D", "--module", "C:/Tokens/p11.dll", "--label", A]) == 0
    unlocking.sign_in(desk, "Official D", passphrase(A))
    assert desk.signed_in == "Official D"
    with pytest.raises(Refused, match="token's own program"):
        roster.change_passphrase(desk, "Official D", passphrase(A), "new")
