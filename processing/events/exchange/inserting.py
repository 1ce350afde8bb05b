"""Adding very many rows at once.

`bulk_create` prepares every field of every row, and on SQLite all uploads wait while it does.
"""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

from django.db import connection
from django.db.models import Model


def insert(template: Model, rows: Iterable[Mapping[str, Any]]) -> None:
    """Rows are as the database takes them, all with the same keys. The template gives the rest."""
    rest = iter(rows)
    if (first := next(rest, None)) is None:
        return
    same = {
        field.column: field.get_db_prep_save(field.pre_save(template, True), connection)
        for field in template._meta.concrete_fields
        if not field.primary_key and field.column not in first
    }
    quote, constants = connection.ops.quote_name, tuple(same.values())
    names = [quote(str(name)) for name in (*first, *same)]
    statement = (
        f"INSERT INTO {quote(template._meta.db_table)} ({', '.join(names)}) "
        f"VALUES ({', '.join(['%s'] * len(names))})"
    )
    values: Any = ((*row.values(), *constants) for row in chain([first], rest))
    with connection.cursor() as cursor:
        cursor.executemany(statement, values)


def prepared(model: type[Model], name: str, value: Any) -> Any:
    """A time or JSON as the database takes it."""
    field: Any = model._meta.get_field(name)
    return field.get_db_prep_save(value, connection)
