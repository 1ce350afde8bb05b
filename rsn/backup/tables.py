"""Tables as lines of JSON: the names of the columns, and then each row."""

import base64
import json
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from typing import Any
from uuid import UUID

from django.apps.registry import Apps
from django.db import connection
from django.db.models import Field, Model
from django.utils.duration import duration_iso_string

from rsn.errors import InputError

_BYTES_AT_A_TIME = 2_000_000
# Any use of a server begins with one of these.
_SIGNS_OF_USE = ("accounts_user", "stations_network")


def is_in_use() -> bool:
    with connection.cursor() as cursor:
        cursor.execute(" UNION ALL ".join(f"SELECT count(*) FROM {one}" for one in _SIGNS_OF_USE))
        return any(count for (count,) in cursor.fetchall())


def check_is_in_use() -> None:
    """An empty installation is what a wrong RSN_HOME looks like."""
    if not is_in_use():
        raise InputError(
            f"There are no people or networks in {connection.settings_dict['NAME']}. "
            "Set RSN_HOME and DATABASE_URL as the server has them."
        )


def tables_of(apps: Apps) -> dict[str, type[Model]]:
    models = apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if not model._meta.proxy}


def lines_of(model: type[Model]) -> Iterator[bytes]:
    fields = _fields(model)
    yield _line(list(fields))
    rows = model._base_manager.order_by().values_list(*(one.attname for one in fields.values()))
    yield from map(_line, rows.iterator(200))


def load(model: type[Model], lines: Iterable[bytes]) -> None:
    """As they were, which `bulk_create` would not leave a time of last change."""
    lines, quoted = iter(lines), connection.ops.quote_name
    names = json.loads(next(lines))
    fields = [_fields(model)[name] for name in names]
    insert = (
        f"INSERT INTO {quoted(model._meta.db_table)} ({', '.join(map(quoted, names))}) "
        f"VALUES ({', '.join(['%s'] * len(names))})"
    )
    with connection.cursor() as cursor:
        rows, size = [], 0
        for line in lines:
            pairs = zip(fields, json.loads(line), strict=True)
            rows.append([f.get_db_prep_save(f.to_python(value), connection) for f, value in pairs])
            if (size := size + len(line)) > _BYTES_AT_A_TIME:
                cursor.executemany(insert, rows)
                rows, size = [], 0
        cursor.executemany(insert, rows)


def _fields(model: type[Model]) -> dict[str, Field]:
    return {str(field.column): field for field in model._meta.local_concrete_fields}


def _line(values: object) -> bytes:
    return json.dumps(values, default=_as_text, separators=(",", ":")).encode() + b"\n"


def _as_text(value: Any) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    return str(value) if isinstance(value, UUID) else base64.b64encode(value).decode()
