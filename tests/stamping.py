"""A timestamp service run by `openssl ts`, and a proxy, both on this machine's loopback."""

import select
import shutil
import socket
import ssl
import subprocess
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import serialization

from floorapp.records import anchors, certificates
from tests.records.outside import LOOPBACK, STAMPS, certify, crl_of

CONFIG = """
[tsa]
default_tsa = service
[service]
serial = serial
signer_cert = service.pem
signer_key = service.pem
signer_digest = sha256
default_policy = 1.2.3.4
digests = sha256
ess_cert_id_alg = sha256
certs = root.pem
"""


class _Quiet(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def _serving(handler, context=None):
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.handle_error = lambda *_: None  # a client that refuses the certificate hangs up
        if context:
            server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server.server_port
        finally:
            server.shutdown()


def _write_key(path, pair):
    form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    path.write_bytes(pair[0].private_bytes(*form) + certificates.to_pem(pair[1]))


class Service:
    """Set `fault` to "down", "junk", "silent" or "replays" to make it misbehave."""

    def __init__(self, folder, name, until):
        self.folder, self.fault, self.asked, self.ended = folder, "", 0, threading.Event()
        self.authority = certify(f"{name} root", ca=True, until=until)
        self.root = certificates.to_pem(self.authority[1])
        self.for_time = anchors.for_time_alone(self.root)
        self._last = b""

    def answer(self, query):
        self.asked += 1
        if self.fault == "silent":
            self.ended.wait(30)
        if self.fault in ("down", "junk", "silent"):
            return 200 if self.fault == "junk" else 503, b"junk"
        if self.fault != "replays":
            (self.folder / "query").write_bytes(query)
            command = ["openssl", "ts", "-reply", "-config", "config", "-queryfile", "query"]
            self._last = subprocess.run(command, cwd=self.folder, capture_output=True, check=True).stdout
        return 200, self._last


@contextmanager
def time_service(folder, name="Time", *, https=False, until=2090):
    if not shutil.which("openssl"):
        pytest.skip("openssl is not installed")
    folder.mkdir(exist_ok=True)
    service, context = Service(folder, name, until), None

    class Answer(_Quiet):
        def reply(self, status, body):
            self.send_response(status)
            self.send_header("Content-Type", "application/timestamp-reply")
            self.end_headers()
            self.wfile.write(body)

        def do_POST(self):
            self.reply(*service.answer(self.rfile.read(int(self.headers["Content-Length"]))))

        def do_GET(self):
            self.reply(200, crl_of(service.authority))

    if https:
        _write_key(folder / "web.pem", certify("Web", service.authority, LOOPBACK))
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(folder / "web.pem")
    with _serving(Answer, context) as port:
        service.url = f"{'https' if https else 'http'}://127.0.0.1:{port}/"
        point = x509.DistributionPoint(
            [x509.UniformResourceIdentifier(f"{service.url}crl")], None, None, None
        )
        own = certify(name, service.authority, STAMPS, x509.CRLDistributionPoints([point]), until=until)
        service.certificate = own[1]
        _write_key(folder / "service.pem", own)
        (folder / "root.pem").write_bytes(service.root)
        (folder / "config").write_text(CONFIG, "ascii")
        try:
            yield service
        finally:
            service.ended.set()


@contextmanager
def proxy_to(service):
    """Its address, and the method of each request that it passed on. It connects only to that service."""
    methods, port = [], urlsplit(service.url).port

    class Relay(_Quiet):
        rbufsize = 0

        def relay(self):
            methods.append(self.command)
            with socket.create_connection(("127.0.0.1", port)) as far, suppress(OSError):
                if self.command == "CONNECT":
                    self.send_response(200)
                    self.end_headers()
                else:
                    head = "".join(f"{name}: {value}\r\n" for name, value in self.headers.items())
                    far.sendall(f"{self.command} {urlsplit(self.path).path} HTTP/1.0\r\n{head}\r\n".encode())
                other = {far: self.connection, self.connection: far}
                while ready := select.select(list(other), [], [], 10)[0]:
                    if not (passed := ready[0].recv(65536)):
                        return
                    other[ready[0]].sendall(passed)

        do_CONNECT = do_POST = do_GET = relay

    with _serving(Relay) as own:
        yield f"http://127.0.0.1:{own}", methods
