"""A mail server and a webhook's receiver on loopback, which keep what they are sent."""

import threading
from contextlib import contextmanager
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from ipaddress import ip_network
from types import SimpleNamespace

from aiosmtpd.controller import Controller

from tests.support.installation import free_port


@contextmanager
def mail_server(settings):
    messages = []

    class Keeper:
        async def handle_DATA(self, server, session, envelope):
            messages.append(message_from_bytes(envelope.content, policy=policy.default))
            return "250 OK"

    server = Controller(Keeper(), "127.0.0.1", free_port())
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = server.hostname, server.port
    server.start()
    try:
        yield messages
    finally:
        server.stop()


@contextmanager
def webhook_receiver(settings):
    """It answers each call with the next of its `statuses`, and then with 204."""
    inbox = SimpleNamespace(calls=[], statuses=[])

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            inbox.calls.append((self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(inbox.statuses.pop(0) if inbox.statuses else 204)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

        def log_message(self, *line):
            pass

    settings.RSN_PRIVATE_ADDRESSES = [ip_network("127.0.0.1/32")]
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        inbox.port = server.server_address[1]
        inbox.url = f"http://127.0.0.1:{inbox.port}/hook?key=1"
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield inbox
        finally:
            server.shutdown()
