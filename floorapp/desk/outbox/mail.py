"""Mail by SMTP. Nothing is sent, and no password is given, until TLS has proved the server's name."""

import smtplib
import ssl
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime

from floorapp.desk.changes.sending import MailServer
from floorapp.errors import BadInput, Refused
from floorapp.market.times import Instant, eastern

SECONDS_TO_ANSWER = 20
_POLICY = SMTP.clone(cte_type="7bit")


class Rejected(Refused):
    """The server answered, and will not take this one message."""


def compose(
    server: MailServer,
    identifier: str,
    addresses: Sequence[str],
    subject: str,
    text: str,
    records: Mapping[str, bytes],
    now: Instant,
) -> EmailMessage:
    """Of what users typed, only checked addresses reach a header, and a subject made into one plain line."""
    message = EmailMessage(_POLICY)
    message["From"], message["To"] = server.sender, ", ".join(addresses)
    plain = "".join(character if character.isprintable() else " " for character in subject)
    message["Subject"] = plain.replace("=?", "= ?")  # which would begin an encoded word
    message["Date"] = format_datetime(eastern(now))
    message["Message-ID"] = f"<{identifier}@floorapp.invalid>"  # the same whichever account sends it
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(text, cte="quoted-printable")
    for name, pdf in records.items():
        message.add_attachment(pdf, "application", "pdf", filename=name)
    return message


@contextmanager
def connected(server: MailServer, password: str | None = None) -> Iterator[smtplib.SMTP]:
    """With no `password`, it is the one in the system's keyring."""
    try:
        tls = ssl.create_default_context(cadata=server.authority or None)
    except (ssl.SSLError, ValueError, TypeError) as error:
        raise BadInput("The mail server's authority is not a certificate in PEM form.") from error
    place = server.host, server.port, "floorapp.invalid"
    with _explained(server):
        if server.security == "tls":
            link: smtplib.SMTP = smtplib.SMTP_SSL(*place, timeout=SECONDS_TO_ANSWER, context=tls)
        else:
            link = smtplib.SMTP(*place, timeout=SECONDS_TO_ANSWER)
    try:
        with _explained(server):
            if server.security == "starttls":
                link.starttls(context=tls)
            if server.user:
                link.login(server.user, password or _saved_password(server))
        yield link
    finally:
        with suppress(OSError):
            link.quit()
        link.close()


def _saved_password(server: MailServer) -> str:
    from floorapp.passwords import saved_password  # slow to import

    if (password := saved_password(server.account)) is None:
        raise Refused(f"This workstation's keyring has no password for {server.user}. Set up mail again.")
    return password


def send(link: smtplib.SMTP, server: MailServer, message: EmailMessage) -> list[str]:
    """Gives any addresses that the server refused, where it took the message for the others."""
    with _explained(server):
        try:
            return list(link.send_message(message))
        except smtplib.SMTPRecipientsRefused as error:
            said = "; ".join(f"{to}: {code} {_text(why)}" for to, (code, why) in error.recipients.items())
            raise Rejected(f"The mail server refused {said}") from error
        except (smtplib.SMTPDataError, smtplib.SMTPSenderRefused) as error:
            said = f"{error.smtp_code} {_text(error.smtp_error)}"
            raise Rejected(f"The mail server refused the message: {said}") from error


def _text(reply: bytes | str) -> str:
    return " ".join((reply.decode("ascii", "replace") if isinstance(reply, bytes) else reply).split())[:200]


@contextmanager
def _explained(server: MailServer) -> Iterator[None]:
    name = f"The mail server {server.host}:{server.port}"
    try:
        yield
    except ssl.SSLCertVerificationError as error:
        raise Refused(f"{name} has a certificate that is not trusted: {error.verify_message}.") from error
    except smtplib.SMTPAuthenticationError as error:
        raise Refused(f"{name} refused the user name or the password.") from error
    except smtplib.SMTPNotSupportedError as error:
        raise Refused(f"{name} does not offer TLS, or signing in, so nothing is sent. {error}") from error
    except smtplib.SMTPResponseException as error:
        raise Refused(f"{name} answered: {error.smtp_code} {_text(error.smtp_error)}") from error
    except UnicodeError as error:
        raise BadInput(f"{name}: its name, the user name and the password must be in ASCII.") from error
    except OSError as error:
        raise Refused(f"{name} does not answer: {error.strerror or error}.") from error
