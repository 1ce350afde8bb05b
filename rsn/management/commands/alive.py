import socket
from typing import Any

from django.db import connection

from rsn.command import RsnCommand
from rsn.errors import InputError
from rsn.operations.models import Process
from rsn.operations.presence import running


class Command(RsnCommand):
    help = "List the server's processes on this host, and fail if there is none."
    uses_database = False  # A health check must not migrate.

    def handle(self, **options: Any) -> str:
        is_set_up = Process._meta.db_table in connection.introspection.table_names()
        here = running().filter(host=socket.gethostname()) if is_set_up else ()
        if not here:
            raise InputError("No process of the server has been heard from on this host lately.")
        return "\n".join(f"{one.role} {one.pid}" for one in here)
