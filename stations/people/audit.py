"""The audit log. Every page and API route is in it, with nothing asked of its view."""

from collections.abc import Callable
from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse

from rsn.accounts.models import User
from rsn.ledger.models import Work
from stations.access import Right, networks_for
from stations.models import AuditEntry, Network
from stations.people.recording import ADDED, Change, recording
from stations.people.redacting import HIDDEN, is_secret, scrubbed
from stations.people.row_states import is_of_a_site

View = Callable[[HttpRequest], HttpResponse]


def middleware(respond: View) -> View:
    def audited(request: HttpRequest) -> HttpResponse:
        if request.method in ("GET", "HEAD", "OPTIONS") or request.path.startswith("/agent/"):
            return respond(request)
        with recording() as recorder:
            response = respond(request)
        if changes := recorder.changes:
            _enter(request, changes)
        return response

    return audited


def matching(entries: QuerySet[AuditEntry], words: str) -> QuerySet[AuditEntry]:
    for word in words.split()[:10]:
        entries = entries.filter(
            Q(who__icontains=word) | Q(path__icontains=word) | Q(text__icontains=word)
        )
    return entries


def _enter(request: HttpRequest, changes: list[Change]) -> None:
    arguments = request.resolver_match.kwargs if request.resolver_match else {}
    path = request.path
    for secret in (value for name, value in arguments.items() if is_secret(name)):
        path = path.replace(str(secret), HIDDEN)
    changes = _news(changes)
    for network in _networks(request, arguments.get("slug"), changes):
        own = [_in_words(one) for one in changes if _bears_on(one, network)]
        AuditEntry.objects.create(
            network_id=network,
            who=getattr(request.user, "email", ""),
            through=scrubbed(getattr(getattr(request, "auth", None), "name", ""))[:80],
            method=str(request.method)[:10],
            path=scrubbed(path)[:300],
            changes=own,
            text="\n".join(map(_searchable, own)),
        )


def _news(changes: list[Change]) -> list[Change]:
    """Work is news only when it is all that was asked for. A new account is no network's."""
    rest = [one for one in changes if (one.verb, one.model) != (ADDED, User)]
    return [one for one in rest if one.model is not Work] or rest


def _networks(request: HttpRequest, slug: str | None, changes: list[Change]) -> list[int]:
    """The one that the address names, or else those that own the rows.

    A site's owner is not told who, in a network that borrows it, has asked it for data.
    """
    if slug:
        return list(Network.objects.filter(slug=slug).values_list("pk", flat=True))
    states = [(one.model, one.state) for one in changes if one.state]
    owned = [(is_of_a_site(model), state.networks[0]) for model, state in states if state.networks]
    scopes = {state.values["scope"] for model, state in states if model is Work}
    rows = Network.objects.filter(
        Q(pk__in={pk for far, pk in owned if not far}) | Q(slug__in=scopes)
    )
    own = networks_for(request.user, Right.WATCH).filter(pk__in={pk for _, pk in owned})
    return [one.pk for one in rows or own]


def _bears_on(change: Change, network: int) -> bool:
    owners = change.state.networks if change.state else ()
    return not owners or network in owners or is_of_a_site(change.model)


def _in_words(change: Change) -> dict[str, Any]:
    meta, is_one_row = change.model._meta, change.state and change.state.values
    return {
        "verb": change.verb,
        "kind": str(meta.verbose_name if is_one_row else meta.verbose_name_plural),
        "name": change.state.name if change.state else None,
        "details": [
            {"name": name, "before": before, "after": after}
            for name, (before, after) in change.fields.items()
        ],
    }


def _searchable(change: dict[str, Any]) -> str:
    values = (word for one in change["details"] for word in one.values())
    return " ".join(filter(None, [change["verb"], change["kind"], change["name"], *values]))
