import getpass
import sys
from typing import Any

from django.core.management.base import CommandParser
from django.db import transaction

from rsn.command import RsnCommand
from rsn.errors import InputError
from stations import members
from stations.models import Role
from stations.networks import network_named, site_named


class Command(RsnCommand):
    help = "Add a person, give or take a role, or set a password."

    def add_arguments(self, parser: CommandParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True)
        add = actions.add_parser("add", help="add a person, or give one a role")
        add.add_argument("--admin", action="store_true", help="runs the server, and sees all on it")
        add.add_argument("--network", metavar="SLUG")
        add.add_argument("--role", choices=Role.values)
        add.add_argument(
            "--site",
            action="append",
            default=[],
            metavar="NET.STA",
            help="a site that a regulator may see; repeat it for each",
        )
        remove = actions.add_parser("remove", help="take a person's role in a network away")
        remove.add_argument("--network", metavar="SLUG", required=True)
        password = actions.add_parser("password", help="set a person's password")
        for action in (add, remove, password):
            action.add_argument("email", metavar="EMAIL")

    def handle(self, *, action: str, email: str, **options: Any) -> str:
        if action == "add":
            return self._add(email, options)
        user = members.user_for(email)
        if user.pk is None:
            raise InputError(f"Nobody here has the address {user.email}.")
        if action == "password":
            members.set_password(user, _ask_password())
            user.save()
            return f"{user.email} has a new password."
        network = network_named(options["network"])
        members.take_role(user, network)
        return f"{user.email} has no role in {network.slug}."

    def _add(self, email: str, options: dict[str, Any]) -> str:
        if bool(options["network"]) != bool(options["role"]):
            raise InputError("--network and --role go together.")
        if options["site"] and not options["role"]:
            raise InputError("--site goes with --network and --role regulator.")
        user = members.user_for(email)
        network = network_named(options["network"]) if options["network"] else None
        sites = [site_named(code) for code in options["site"]]
        if network:
            members.check_role(network, Role(options["role"]), sites)
        if user.pk is None:
            members.set_password(user, _ask_password())
        user.is_admin |= options["admin"]
        with transaction.atomic():
            user.save()
            if network:
                members.give_role(user, network, Role(options["role"]), sites)
        if options["role"] == Role.REGULATOR and not sites:
            self.say("A regulator sees only chosen sites, and none was: add them with --site.")
        roles = [f"{one.role} in {one.network.slug}" for one in user.memberships.all()]
        roles += ["administrator"] * user.is_admin
        return f"{user.email}: {', '.join(roles) or 'no role yet'}."


def _ask_password() -> str:
    """Twice at a terminal; else one line of standard input, for scripts."""
    if not sys.stdin.isatty():
        if password := sys.stdin.readline().rstrip("\r\n"):
            return password
        raise InputError("A password is needed: type it at a terminal, or pipe it in.")
    password = getpass.getpass("Password: ")
    if password != getpass.getpass("Again: "):
        raise InputError("The two passwords differ.")
    return password
