"""Queries that are compiled to SQL once, for the few paths that run at every upload.

Building and compiling a query costs Django several times what running it costs the database. A
decorated function is called just once, with a slot for each argument, so it may only pass them into
its query: it cannot branch on them.
"""

import copy
import inspect
from collections.abc import Callable
from datetime import date, datetime
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar
from uuid import UUID

from django.db import DEFAULT_DB_ALIAS, connection, connections, models
from django.db.models import Expression, QuerySet
from django.db.models.sql import UpdateQuery

P = ParamSpec("P")
Row = TypeVar("Row")
Change = tuple[QuerySet, dict[str, Any]]
_FIELDS = {
    int: models.BigIntegerField,
    float: models.FloatField,
    str: models.TextField,
    date: models.DateField,
    datetime: models.DateTimeField,
    UUID: models.UUIDField,
}


def prepared(build: Callable[P, QuerySet[Any, Row]]) -> Callable[P, list[Row]]:
    """For a function that returns a query. Calling it then gives the rows."""

    @cache
    def compiled() -> tuple[QuerySet, Any, str, tuple]:
        rows = _with_slots(build)
        compiler = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        return rows, compiler, *compiler.as_sql()

    @wraps(build)
    def fetch(*arguments: P.args, **named: P.kwargs) -> list[Row]:
        rows, compiler, sql, slots = compiled()
        # Django's own code then makes the rows, from a compiler that has nothing left to compile.
        ready, query = copy.copy(compiler), copy.copy(rows.query)
        ready.connection = connections[DEFAULT_DB_ALIAS]  # Each thread has its own.
        ready.as_sql = lambda: (sql, _filled(slots, arguments))
        vars(query)["get_compiler"] = lambda *_, **__: ready
        fresh: Any = type(rows)(rows.model, query)
        fresh._iterable_class, fresh._fields = vars(rows)["_iterable_class"], vars(rows)["_fields"]
        return list(fresh)

    return fetch


def prepared_update(build: Callable[P, Change]) -> Callable[P, int]:
    """For one that returns rows of a single table, and their new values. It then gives a count."""

    @cache
    def compiled() -> tuple[str, tuple]:
        rows, values = _with_slots(build)
        query = rows.query.chain(UpdateQuery)
        query.add_update_values(values)
        return query.get_compiler(DEFAULT_DB_ALIAS).as_sql()

    @wraps(build)
    def update(*arguments: P.args, **named: P.kwargs) -> int:
        sql, slots = compiled()
        with connection.cursor() as cursor:
            cursor.execute(sql, _filled(slots, arguments))
            return cursor.rowcount

    return update


def attach(parent: models.Model, name: str, rows: list[Any]) -> None:
    """Have `parent.NAME.all()` give these rows, as after `prefetch_related`."""
    link = getattr(type(parent), name).field
    held: Any = link.model._default_manager.all()
    held._defer_next_filter = True
    held = held.filter(**{link.name: parent})
    held._result_cache, held._prefetch_done = rows, True
    vars(parent).setdefault("_prefetched_objects_cache", {})[name] = held
    for row in rows:
        link.set_cached_value(row, parent)


class _Slot(Expression):
    def __init__(self, number: int, kind: type) -> None:
        super().__init__(_FIELDS[kind]())
        self.number = number

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any]]:
        return "%s", (self,)


def _with_slots(build: Callable[..., Any]) -> Any:
    parameters = list(inspect.signature(build).parameters.values())
    assert all(one.kind == one.POSITIONAL_ONLY for one in parameters)
    return build(*(_Slot(number, one.annotation) for number, one in enumerate(parameters)))


def _filled(slots: tuple, arguments: tuple) -> list[Any]:
    return [
        one.output_field.get_db_prep_value(arguments[one.number], connection)
        if isinstance(one, _Slot)
        else one
        for one in slots
    ]
