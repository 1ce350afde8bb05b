"""A relay on loopback that loses replies, and repeats uploads at once and long afterwards."""

import random
import threading
from collections import Counter
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import requests


@contextmanager
def bad_link(server_url, seed, share):
    """Yields its address, and a count of what it has done."""
    chance, earlier, done = random.Random(seed), [], Counter()

    def is_due(fault):
        """By chance, but never falling far behind its share, so that a short run has some."""
        return chance.random() < share or done[fault] < int(share * len(earlier))

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            with suppress(OSError):
                reply = self.forward(body)
                earlier.append(body)
                if is_due("repeated uploads"):
                    self.forward(chance.choice([body, chance.choice(earlier)]))
                    done["repeated uploads"] += 1
                if is_due("lost replies"):
                    done["lost replies"] += 1
                    return
                self.send_response(reply.status_code)
                self.send_header("Content-Length", len(reply.content))
                self.end_headers()
                self.wfile.write(reply.content)

        def forward(self, body):
            headers = {name: self.headers[name] for name in ("Authorization", "Content-Type")}
            return requests.post(server_url + self.path, body, headers=headers, timeout=40)

        def log_message(self, *line):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as relay:
        threading.Thread(target=relay.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{relay.server_address[1]}", done
        finally:
            relay.shutdown()
