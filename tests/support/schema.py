"""The database's applied migrations, columns and constraints, as JSON."""

import json

from django.db import connection


def describe():
    with connection.cursor() as cursor:
        cursor.execute("SELECT app, name FROM django_migrations")
        applied = sorted(cursor.fetchall())
        tables = {name: _table(cursor, name) for name in connection.introspection.table_names()}
    return json.dumps({"applied": applied, "tables": tables})


def _table(cursor, name):
    columns = connection.introspection.get_table_description(cursor, name)
    constraints = connection.introspection.get_constraints(cursor, name).values()
    facts = "columns", "unique", "foreign_key", "check"
    return [
        sorted((one.name, one.type_code, one.null_ok) for one in columns),
        sorted(json.dumps([one[fact] for fact in facts]) for one in constraints),
    ]
