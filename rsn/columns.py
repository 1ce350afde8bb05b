"""Many rows of numbers, without an object for each."""

from typing import Any

import numpy as np
from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import FloatField, Func, QuerySet
from numpy.typing import NDArray


class Seconds(Func):
    """A time, as seconds since 1970. It is good to a millisecond."""

    output_field = FloatField()
    template = "EXTRACT(EPOCH FROM %(expressions)s)::float8"

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = "((julianday(%(expressions)s) - 2440587.5) * 86400)"
        return self.as_sql(compiler, connection, template=template, **context)


def columns(rows: QuerySet, *fields: object) -> NDArray[np.float64]:
    """An array for each field. What is null is NaN."""
    try:
        statement = rows.values_list(*fields).query.sql_with_params()  # type: ignore[arg-type]
    except EmptyResultSet:
        return np.empty((len(fields), 0))
    with connection.cursor() as cursor:
        cursor.execute(*statement)
        blocks = [np.array(some, float) for some in iter(lambda: cursor.fetchmany(10_000), [])]
    return np.concatenate([np.empty((0, len(fields))), *blocks]).T
