"""The audit log. Every page and API route is in it, with nothing asked of its view."""

from collections.abc import Callable
from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse

from rsn.ledger.models import Work
from stations.models import AuditEntry, Network
from stations.people.recording import Change, recording
from stations.people.redacting import HIDDEN, is_secret, scrubbed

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
    # Work that follows from a change is no news. Work that is all that was asked for is.
    changes = [one for one in changes if one.model is not Work] or changes
    for network in _networks(arguments.get("slug"), changes):
        own = [_in_words(one) for one in changes if network in (_owners(one) or [network])]
        AuditEntry.objects.create(
            network_id=network,
            who=getattr(request.user, "email", ""),
            through=scrubbed(getattr(getattr(request, "auth", None), "name", ""))[:80],
            method=str(request.method)[:10],
            path=scrubbed(path)[:300],
            changes=own,
            text="\n".join(map(_searchable, own)),
        )


def _networks(slug: str | None, changes: list[Change]) -> list[int]:
    """The one that the address names, or else those that own the rows."""
    owners = {_owners(one)[0] for one in changes if _owners(one)}
    rows = Network.objects.filter(Q(slug=slug) if slug else Q(pk__in=owners))
    return list(rows.values_list("pk", flat=True))


def _owners(change: Change) -> tuple[int, ...]:
    return change.state.networks if change.state else ()


def _in_words(change: Change) -> dict[str, Any]:
    meta = change.model._meta
    plural = str(meta.verbose_name if meta.model_name == "work" else meta.verbose_name_plural)
    return {
        "verb": change.verb,
        "kind": str(meta.verbose_name) if change.state else plural,
        "name": change.state.name if change.state else None,
        "details": [
            {"name": name, "before": before, "after": after}
            for name, (before, after) in change.fields.items()
        ],
    }


def _searchable(change: dict[str, Any]) -> str:
    values = (word for one in change["details"] for word in one.values())
    return " ".join(filter(None, [change["verb"], change["kind"], change["name"], *values]))
