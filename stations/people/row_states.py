"""Any model's rows in words, with the networks that they belong to."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.db.models import Field, Model

from rsn.accounts.models import User
from stations.models import Network, Site
from stations.people.redacting import HIDDEN, is_secret, shown

_NAMING = ("code", "email", "address", "name", "title", "public_id", "version", "number", "job")
# What changes by merely using a row, and a plan's shapes, for which its `placed_at` stands
_UNTOLD = {"id", "created_at", "updated_at", "used_at", "last_login", "geojson", "on_grid"}
_FURTHEST_OWNER = 4


@dataclass(frozen=True)
class State:
    """`networks` has the row's owner first."""

    name: str
    networks: tuple[int, ...]
    values: dict[str, Any]
    words: dict[str, str]


def states_of(model: type[Model], keys: Iterable[Any]) -> dict[Any, State]:
    fields = [one for one in model._meta.concrete_fields if one.name not in _UNTOLD]
    wording = {one.name: _worded_by(one) for one in fields}
    naming, owners = _named_by(model), _ways_to_network(model)
    columns = dict.fromkeys(filter(None, ["pk", naming, *owners, *wording, *wording.values()]))
    return {
        row["pk"]: State(
            shown(row.get(naming)),
            tuple(row[way] for way in owners if row[way]),
            {name: row[name] for name in wording},
            {name: shown(row[way]) if way else HIDDEN for name, way in wording.items()},
        )
        for row in model._base_manager.filter(pk__in=keys).order_by("pk").values(*columns)
    }


def is_of_a_site(model: type[Model]) -> bool:
    """Its rows have no network but their site's owner, though a borrower may have caused them."""
    return any("site__" in way for way in _ways_to_network(model)[:1])


def _own_name(model: Any) -> str:
    names = {one.name for one in model._meta.concrete_fields if not one.is_relation}
    return next((name for name in _NAMING if name in names), "")


def _worded_by(field: Field) -> str:
    """Another row goes by its name, since its number counts the rows of every network."""
    if is_secret(field.name):
        return ""
    if not field.is_relation:
        return field.name
    name = _own_name(field.related_model)
    return name and f"{field.name}__{name}"


@cache
def _named_by(model: type[Model]) -> str:
    """A row with no name goes by that of the person, event or site that it is about."""
    links = [one for one in _links(model) if one.name not in ("network", "author")]
    return _own_name(model) or next(filter(None, map(_worded_by, links)), "")


@cache
def _ways_to_network(model: type[Model], steps: int = _FURTHEST_OWNER) -> tuple[str, ...]:
    """Ways through a site come last, since it may be another network's, shared with this one."""
    if model is Network:
        return ("pk",)
    links = [one for one in _links(model) if one.related_model is not User] if steps else []
    ways = [
        (link.related_model is Site or "site__" in way, way.count("__"), f"{link.name}__{way}")
        for link in links
        for way in _ways_to_network(link.related_model, steps - 1)
    ]
    return tuple(way for *_, way in sorted(ways)[:3])


def _links(model: type[Model]) -> list[Any]:
    return [one for one in model._meta.concrete_fields if one.is_relation]
