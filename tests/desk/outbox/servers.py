"""A real SMTP server on this machine, which demands TLS, and the setting up of a desk to use it."""

import socket
import ssl
from datetime import UTC, datetime, timedelta
from email import message_from_bytes
from email.policy import default
from ipaddress import ip_address

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from floorapp.desk.changes.sending import Engine, MailServer
from floorapp.desk.outbox import setting_up
from tests.desks import ADMIN

HOST, USER, PASSWORD = "127.0.0.1", "desk", "the mail password"


def _certificate(folder):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=Synthetic mail server")
    made = x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
    made = made.add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address(HOST))]), False)
    pem = made.sign(key, hashes.SHA256()).public_bytes(serialization.Encoding.PEM)
    form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    (folder / "mail-key.pem").write_bytes(key.private_bytes(*form))
    (folder / "mail.pem").write_bytes(pem)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "mail.pem", folder / "mail-key.pem")
    return pem.decode(), context


class Mailbox:
    """`security` is `starttls`, `tls` or `none`. `received` has each message, with its recipients."""

    def __init__(self, folder, security="starttls"):
        self.authority, self._context = _certificate(folder)
        self.security, self.received, self.unknown, self._running = security, [], set(), None
        with socket.create_server((HOST, 0)) as free:
            self.port = free.getsockname()[1]

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        def admit(server, session, envelope, mechanism, given):
            known = (given.login, given.password) == (USER.encode(), PASSWORD.encode())
            return AuthResult(success=known, handled=False)

        tls = {
            "starttls": {"tls_context": self._context, "require_starttls": True, "authenticator": admit},
            "tls": {"ssl_context": self._context},
        }.get(self.security, {})
        self._running = Controller(
            self, HOST, self.port, server_hostname="mail.invalid", ready_timeout=60, **tls
        )
        self._running.start()

    def stop(self):
        if self._running:
            self._running.stop()
            self._running = None

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.unknown:
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.received.append((envelope.rcpt_tos, message_from_bytes(envelope.content, policy=default)))
        return "250 OK"

    @property
    def server(self):
        security = "tls" if self.security == "tls" else "starttls"
        return MailServer(HOST, self.port, security, "rulings@exchange.example", authority=self.authority)

    def to(self, address):
        return [message for recipients, message in self.received if address in recipients]


def address(firm):
    return f"{firm.lower().replace(' ', '-')}@firms.example"


def set_up_sending(desk, mailbox=None, folder=None, firms=("Firm A", "Firm B")):
    """`Outbox(desk).deliver()` then sends what is signed from now on."""
    if mailbox:
        setting_up.set_mail(desk, ADMIN, mailbox.server)
        for firm in firms:
            setting_up.set_addresses(desk, ADMIN, firm, address(firm))
    if folder:
        folder.mkdir(exist_ok=True)
        setting_up.set_engine(desk, ADMIN, Engine(str(folder), "FLOORAPP", "ENGINE"))


def text_of(message):
    return message.get_body().get_content()


def reports_in(path):
    """Each message's fields. Of a tag that repeats, the first."""
    lines = path.read_bytes().decode("ascii").splitlines()
    return [dict(field.split("=", 1) for field in reversed(line.split("\x01")[:-1])) for line in lines]
