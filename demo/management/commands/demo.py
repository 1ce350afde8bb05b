import contextlib
import os
import shutil
import sys
import tempfile
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser

from rsn.command import RsnCommand, add_port_argument
from rsn.home import prepare
from rsn.server.supervisor import interrupt_on_signals

_DEMO_HOME = "RSN_DEMO_HOME"
_OF_A_REAL_SERVER = (
    "DATABASE_URL",
    "CELERY_BROKER_URL",
    "RSN_ARCHIVE_URL",
    "RSN_BEHIND_HTTPS",
    "RSN_EMAIL_URL",
    "RSN_PROXIES",
    "RSN_SECRET_KEY",
    "RSN_URL",
)


class Command(RsnCommand):
    help = "Run a living example network, in a temporary folder of its own."
    uses_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        add_port_argument(parser)

    def handle(self, *, port: int, **options: Any) -> None:
        if os.environ.get(_DEMO_HOME) != str(settings.RSN_HOME):
            _start_again_apart(port)
        interrupt_on_signals()
        try:
            with contextlib.suppress(KeyboardInterrupt):
                self.say("Starting the demo. The first start also compiles the locator.")
                from demo.running import run_demo

                prepare()
                run_demo(settings.RSN_HOME, port, self.stdout.write)
        finally:
            shutil.rmtree(settings.RSN_HOME, ignore_errors=True)


def _start_again_apart(port: int) -> None:
    """Settings are read once, so only a new process can be kept from a real server's data."""
    home = os.path.realpath(tempfile.mkdtemp(prefix="rsn-demo-"))
    kept = {name: value for name, value in os.environ.items() if name not in _OF_A_REAL_SERVER}
    command = [sys.executable, "-u", "-P", "-m", "rsn", "demo", "--port", str(port)]
    os.execve(sys.executable, command, kept | {"RSN_HOME": home, _DEMO_HOME: home})
