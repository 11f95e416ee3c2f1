"""The desk's list of revoked certificates: an X.509 CRL, signed by its authority."""

from collections.abc import Mapping

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization

from floorapp.market.times import SECOND, Instant, eastern, whole_second
from floorapp.records import certificates
from floorapp.records.keys import Unlocked

# It says that the list also names certificates from other issuers: those that the exchange brought.
_INDIRECT = x509.IssuingDistributionPoint(None, None, False, False, None, True, False)


def issue_crl(authority: Unlocked, retired: Mapping[str, Instant], now: Instant) -> bytes:
    """`retired` says when each certificate, in PEM, was retired. The list has no date on which it lapses."""
    root = authority.key.chain[0]
    identifier = x509.AuthorityKeyIdentifier.from_issuer_public_key(authority.in_memory.public_key())
    crl = (
        x509.CertificateRevocationListBuilder()
        .issuer_name(root.subject)
        .last_update(eastern(whole_second(now)))
        .next_update(root.not_valid_after_utc)
        .add_extension(x509.CRLNumber(len(retired)), critical=False)
        .add_extension(identifier, critical=False)
    )
    listed = [(certificates.read_certificates(pem.encode())[0], when) for pem, when in retired.items()]
    # An entry that names no issuer has that of the entry before, so the desk's own come first.
    for certificate, when in sorted(listed, key=lambda pair: pair[0].issuer != root.subject):
        # Signatures are timed to the second, and one made in the key's last second must stay valid.
        entry = x509.RevokedCertificateBuilder(certificate.serial_number).revocation_date(
            eastern(whole_second(when) + SECOND)
        )
        entry = entry.add_extension(x509.CRLReason(x509.ReasonFlags.superseded), critical=False)
        if certificate.issuer != root.subject:
            issuer = x509.CertificateIssuer([x509.DirectoryName(certificate.issuer)])
            entry = entry.add_extension(issuer, critical=True)
        crl = crl.add_revoked_certificate(entry.build())
    if any(certificate.issuer != root.subject for certificate, _ in listed):
        crl = crl.add_extension(_INDIRECT, critical=True)
    return crl.sign(authority.in_memory, hashes.SHA256()).public_bytes(serialization.Encoding.PEM)
