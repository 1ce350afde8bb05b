"""The `rsn` command: Django's management commands, with plain errors."""

import gc
import os
import sys

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands, load_command_class

from rsn.command import RsnCommand
from rsn.errors import InputError
from rsn.home import make_home

_DJANGOS_OWN_ON_THE_DATABASE = ("dbshell", "makemigrations", "migrate", "shell", "showmigrations")


def main() -> None:
    # At Python's 700, much of a start is spent looking for garbage among what is being imported.
    gc.set_threshold(20_000)
    os.environ["DJANGO_SETTINGS_MODULE"] = "rsn.settings"
    try:
        import rsn.settings  # Django would hide a bad setting behind "Unknown command".

        if sys.argv[1:] in ([], ["-h"], ["--help"], ["help"]):
            print(_usage())
        elif sys.argv[1:] == ["--version"]:
            print(rsn.settings.RSN_VERSION)
        else:
            if sys.argv[1] in _DJANGOS_OWN_ON_THE_DATABASE:
                make_home()
            execute_from_command_line(["rsn", *sys.argv[1:]])
    except (ImproperlyConfigured, InputError) as error:
        sys.exit(f"rsn: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


def _usage() -> str:
    django.setup()
    commands = {
        name: load_command_class(app, name)
        for name, app in sorted(get_commands().items())
        if not app.startswith("django")
    }
    lines = [f"  {name:<8} {c.help}" for name, c in commands.items() if isinstance(c, RsnCommand)]
    return "\n".join(["usage: rsn COMMAND [--help]", "", *lines])
