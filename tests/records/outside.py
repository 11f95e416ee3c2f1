"""Certificates from an authority other than the desk's."""

import ipaddress
from datetime import UTC, datetime

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12

from floorapp.records import keys

STAMPS = x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.TIME_STAMPING])
LOOPBACK = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])


def certify(name, issuer=None, *extensions, ca=False, signs=True, until=2090, key=None):
    """`until` is a year or a moment."""
    key = key or ec.generate_private_key(ec.SECP256R1())
    issuing = issuer[0] if issuer else key
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    usage = x509.KeyUsage(True, signs, False, False, False, ca, ca, False, False)
    builder = x509.CertificateBuilder(
        issuer[1].subject if issuer else subject,
        subject,
        key.public_key(),
        x509.random_serial_number(),
        datetime(2000, 1, 1, tzinfo=UTC),
        datetime(until, 1, 1, tzinfo=UTC) if isinstance(until, int) else until,
    )
    builder = builder.add_extension(usage, True).add_extension(x509.BasicConstraints(ca, None), True)
    own = x509.SubjectKeyIdentifier.from_public_key(key.public_key())
    for one in (own, x509.AuthorityKeyIdentifier.from_issuer_public_key(issuing.public_key()), *extensions):
        builder = builder.add_extension(one, critical=one is STAMPS)
    return key, builder.sign(issuing, hashes.SHA256())


def crl_of(issuer, *revoked):
    """In PEM. Each of `revoked` is a certificate and a moment."""
    builder = x509.CertificateRevocationListBuilder(
        issuer[1].subject, datetime.now(UTC), issuer[1].not_valid_after_utc
    )
    for certificate, moment in revoked:
        entry = x509.RevokedCertificateBuilder(certificate.serial_number, moment).build()
        builder = builder.add_revoked_certificate(entry)
    return builder.sign(issuer[0], hashes.SHA256()).public_bytes(serialization.Encoding.PEM)


def bundle(owner, *issuers):
    locked = serialization.BestAvailableEncryption(b"file")
    return pkcs12.serialize_key_and_certificates(b"key", *owner, [each[1] for each in issuers], locked)


def imported(*chain):
    return keys.unlock(keys.import_pkcs12(bundle(*chain), "file", "secret", keys.Cost.QUICK), "secret")
