"""Certificates from an authority other than the desk's."""

from datetime import UTC, datetime

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12


def certify(name, issuer=None, *, ca=False, signs=True, until=2090, key=None, stamps=False):
    key = key or ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    usage = x509.KeyUsage(True, signs, False, False, False, ca, ca, False, False)
    builder = x509.CertificateBuilder(
        issuer[1].subject if issuer else subject,
        subject,
        key.public_key(),
        x509.random_serial_number(),
        datetime(2000, 1, 1, tzinfo=UTC),
        datetime(until, 1, 1, tzinfo=UTC),
    )
    builder = builder.add_extension(usage, True).add_extension(x509.BasicConstraints(ca, None), True)
    if stamps:
        builder = builder.add_extension(x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.TIME_STAMPING]), True)
    return key, builder.sign(issuer[0] if issuer else key, hashes.SHA256())


def bundle(owner, *issuers):
    locked = serialization.BestAvailableEncryption(b"file")
    return pkcs12.serialize_key_and_certificates(b"key", *owner, [each[1] for each in issuers], locked)
