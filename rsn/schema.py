"""Bringing the database's tables up to this release."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import call_command
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection, transaction
from django.db.migrations import RunPython, RunSQL
from django.db.migrations.executor import MigrationExecutor

_MIGRATION_LOCK = int.from_bytes(b"RSN")


def migrate() -> None:
    with _alone_on_database():
        executor = MigrationExecutor(connection)
        plan = [one for one, _ in executor.migration_plan(executor.loader.graph.leaf_nodes())]
        steps = (
            s for one in plan if not one.__module__.startswith("django.") for s in one.operations
        )
        is_plain = not any(isinstance(step, RunPython | RunSQL) for step in steps)
        if is_plain and not executor.loader.applied_migrations:
            _create_at_once(executor)
        elif plan:
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def _create_at_once(executor: MigrationExecutor) -> None:
    """The tables that the migrations end with. Step by step, that takes ten times as long."""
    final = executor.loader.project_state().apps
    executor.recorder.ensure_schema()
    # SQLite can change its schema only with these checks off, and not switch them within.
    with connection.constraint_checks_disabled(), transaction.atomic():
        with connection.schema_editor() as editor:
            for model in final.get_models():
                editor.create_model(model)
        for app, name in executor.loader.graph.nodes:
            executor.recorder.record_applied(app, name)
        emit_post_migrate_signal(0, False, connection.alias, apps=final)


@contextmanager
def _alone_on_database() -> Iterator[None]:
    """Processes on other machines share PostgreSQL, but not this machine's file lock."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
