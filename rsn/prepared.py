"""Queries that are compiled to SQL once, for the few paths that run at every upload.

Building and compiling a query costs Django several times what running it costs the database. A
decorated function is called just once, with a slot for each argument, so it may only pass them into
its query: it cannot branch on them.
"""

import inspect
from collections.abc import Callable, Sequence
from datetime import date, datetime
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar
from uuid import UUID

from django.db import DEFAULT_DB_ALIAS, connection, connections, models
from django.db.models import Expression, QuerySet
from django.db.models.sql import DeleteQuery, Query, UpdateQuery

P = ParamSpec("P")
Row = TypeVar("Row")
Change = tuple[QuerySet, dict[str, Any]]
_ROWS_IN_A_STATEMENT = 12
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
        compiler: Any = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        sql, slots = _statement(compiler)
        assert not compiler.has_extra_select
        converters = compiler.get_converters([column[0] for column in compiler.select])
        compiler.get_converters = lambda _: converters
        return rows, compiler, sql, slots

    @wraps(build)
    def fetch(*arguments: P.args, **named: P.kwargs) -> list[Row]:
        rows, compiler, sql, slots = compiled()
        with _executed(sql, _filled(slots, arguments)) as cursor:
            found = cursor.fetchall()
        if not found:
            return []
        # Django's own code then makes the rows, from a compiler that has nothing left to do.
        ready, query, fresh = _twin(compiler), _twin(rows.query), _twin(rows)
        ready.connection = connections[DEFAULT_DB_ALIAS]  # Each thread has its own.
        ready.execute_sql = lambda *_, **__: [found]
        query.get_compiler, fresh._query = lambda *_, **__: ready, query
        return list(fresh._iterable_class(fresh))

    return fetch


def prepared_update(build: Callable[P, Change]) -> Callable[P, int]:
    """For one that returns rows of a single table, and their new values. It then gives a count."""

    def query() -> Query:
        rows, values = _with_slots(build)
        update = rows.query.chain(UpdateQuery)
        update.add_update_values(values)
        return update

    return _counting(query)


def prepared_delete(build: Callable[P, QuerySet]) -> Callable[P, int]:
    """For one that returns rows of a single table, to which no other row refers."""
    return _counting(lambda: _with_slots(build).query.chain(DeleteQuery))


def insert(rows: Sequence[models.Model]) -> None:
    """Rows of one model, apart from any that a unique constraint refuses. They get no keys."""
    database = connections[DEFAULT_DB_ALIAS]
    for first in range(0, len(rows), _ROWS_IN_A_STATEMENT):
        some = rows[first : first + _ROWS_IN_A_STATEMENT]
        sql, fields = _insertion(type(some[0]), len(some))
        values = [
            field.get_db_prep_save(getattr(row, field.attname), database)
            for row in some
            for field in fields
        ]
        _executed(sql, values).close()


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


def _statement(compiler: Any) -> tuple[str, tuple]:
    """Django marks any whole number in an expression as of 32 bits, however large it is."""
    sql, slots = compiler.as_sql()
    is_marked = (isinstance(one, int) and not isinstance(one, bool) for one in slots)
    return sql, tuple(
        int(one) if marked else one for one, marked in zip(slots, is_marked, strict=True)
    )


def _counting(query: Callable[[], Query]) -> Callable[..., int]:
    compiled = cache(lambda: _statement(query().get_compiler(DEFAULT_DB_ALIAS)))

    def run(*arguments: Any) -> int:
        sql, slots = compiled()
        with _executed(sql, _filled(slots, arguments)) as cursor:
            return cursor.rowcount

    return run


@cache
def _insertion(model: type[models.Model], count: int) -> tuple[str, list[Any]]:
    quoted = connection.ops.quote_name
    fields = [one for one in model._meta.concrete_fields if not one.primary_key]
    table, names = quoted(model._meta.db_table), ", ".join(quoted(str(f.column)) for f in fields)
    values = ", ".join([f"({', '.join(['%s'] * len(fields))})"] * count)
    return f"INSERT INTO {table} ({names}) VALUES {values} ON CONFLICT DO NOTHING", fields


def _executed(sql: str, values: list[Any]) -> Any:
    """PostgreSQL is told to keep its plan, which takes it longer to make than to follow."""
    database: Any = connections[DEFAULT_DB_ALIAS]
    if database.vendor != "postgresql":
        cursor = database.cursor()
        cursor.execute(sql, values)
        return cursor
    from psycopg import Cursor

    database.close_if_health_check_failed()
    database.ensure_connection()
    link = database.connection
    with database.wrap_database_errors:
        cursor = database._prepare_cursor(Cursor(link))
    # Only for now: psycopg would otherwise keep the text of Django's queries, data and all.
    link.prepare_threshold = 0
    try:
        cursor.execute(sql, values)
    finally:
        link.prepare_threshold = None
    return cursor


def _twin(original: Any) -> Any:
    """A shallow copy, which `copy.copy` would make slowly, or by running the query."""
    twin = object.__new__(type(original))
    vars(twin).update(vars(original))
    return twin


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
    database = connections[DEFAULT_DB_ALIAS]
    return [
        one.output_field.get_db_prep_value(arguments[one.number], database)
        if isinstance(one, _Slot)
        else one
        for one in slots
    ]
