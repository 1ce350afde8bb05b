import contextlib
import ipaddress
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser

from rsn.command import RsnCommand, add_port_argument
from rsn.server import processes
from rsn.server.supervisor import Supervisor, end_with_supervisor


class Command(RsnCommand):
    help = "Run the server on RSN_HOME: pages, workers and scheduler."

    def add_arguments(self, parser: CommandParser) -> None:
        add_port_argument(parser)
        parser.add_argument(
            "--host",
            type=ipaddress.ip_address,
            default="127.0.0.1",
            help="the IP address to listen on; default: 127.0.0.1, this machine alone",
        )
        parser.add_argument(
            "--only", choices=processes.ROLES, help="run one process, for your own supervisor"
        )

    def handle(self, *, host: Any, port: int, only: str | None, **options: Any) -> None:
        if only:
            end_with_supervisor()
            processes.run(only, str(host), port)
            return
        with contextlib.suppress(KeyboardInterrupt), Supervisor(str(host), port) as server:
            self.say(f"RSN is at {server.url}, with its data in {settings.RSN_HOME}.")
            while True:
                server.tend()
