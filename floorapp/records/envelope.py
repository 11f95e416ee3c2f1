"""Checks the bytes of a signature that the signature itself cannot cover.

A PDF signature leaves a hole for its own container. A reader ignores the padding there, and the labels and
spare certificates around the signature, so the container is built again from what is proved, and compared.
A timestamp is taken as its service wrote it: its time and signature are checked, but not its own wrapping.
"""

from asn1crypto import cms, core
from cryptography import x509

from floorapp.records import certificates, hanko, timestamps


def chain_in(signed: cms.SignedData, signer: bytes) -> list[x509.Certificate]:
    """From the signer's certificate up to its root, or empty if a link is missing or changed."""
    return certificates.chain_to_root(x509.load_der_x509_certificate(signer), timestamps.carried_by(signed))


def is_padded_with_zeros(hole: bytes) -> bool:
    """All that can be asked of a timestamp's container."""
    token = cms.ContentInfo.load(bytes.fromhex(hole[1:-1].decode("ascii"))).dump()
    return not hole[1 + 2 * len(token) : -1].strip(b"0")


def is_untouched(hole: bytes, chain: list[x509.Certificate]) -> bool:
    """`hole` is what lies between the signed ranges of the file."""
    found = cms.ContentInfo.load(bytes.fromhex(hole[1:-1].decode("ascii")))
    info = found["content"]["signer_infos"][0]
    carried = list(map(hanko.certificate, chain))
    if any(each["signature_value"].contents[0] for each in carried):
        return False
    digest = {"algorithm": "sha256"}
    method = "sha256_ecdsa" if carried[0].public_key.algorithm == "ec" else "sha256_rsa"
    signer = {"issuer": carried[0].issuer, "serial_number": carried[0].serial_number}
    rebuilt = {
        "version": "v1",
        "sid": cms.SignerIdentifier({"issuer_and_serial_number": signer}),
        "digest_algorithm": digest,
        "signed_attrs": cms.CMSAttributes.load(info["signed_attrs"].untag().dump()),
        "signature_algorithm": {"algorithm": method},
        "signature": info["signature"].native,
    }
    if not isinstance(info["unsigned_attrs"], core.Void):
        token = info["unsigned_attrs"][0]["values"][0]
        rebuilt["unsigned_attrs"] = [{"type": "signature_time_stamp_token", "values": [token]}]
    signed = {
        "version": "v1",
        "digest_algorithms": [digest],
        "encap_content_info": {"content_type": "data"},
        "certificates": carried,
        "signer_infos": [rebuilt],
    }
    expected: bytes = cms.ContentInfo({"content_type": "signed_data", "content": signed}).dump()
    return hole == b"<" + expected.hex().upper().encode().ljust(len(hole) - 2, b"0") + b">"
