"""Bringing the database's tables up to this release."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.apps.registry import Apps
from django.core.management import call_command
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection, transaction
from django.db.migrations import RunPython, RunSQL
from django.db.migrations.executor import MigrationExecutor

# Migrations, each by its app and name
Targets = list[tuple[str, str]]

_MIGRATION_LOCK = int.from_bytes(b"RSN")


def migrate() -> None:
    with _alone_on_database():
        executor = MigrationExecutor(connection)
        latest = executor.loader.graph.leaf_nodes()
        if not executor.loader.applied_migrations and _is_plain(executor, latest):
            # SQLite can change its schema only with these checks off, and not switch them within.
            with connection.constraint_checks_disabled(), transaction.atomic():
                emit_post_migrate_signal(0, False, connection.alias, apps=create_tables(latest))
        elif executor.migration_plan(latest):
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def create_tables(targets: Targets) -> Apps:
    """In an empty database, the tables that these migrations end with, and their models."""
    executor = MigrationExecutor(connection)
    if not _is_plain(executor, targets):
        return executor.migrate(targets).apps
    # Step by step, this takes ten times as long.
    final = executor.loader.project_state(targets).apps
    executor.recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in final.get_models():
            editor.create_model(model)
    for one, _ in executor.migration_plan(targets):
        for app, name in (*one.replaces, (one.app_label, one.name)):
            executor.recorder.record_applied(app, name)
    return final


def _is_plain(executor: MigrationExecutor, targets: Targets) -> bool:
    """Whether the models say all that the migrations do."""
    plan = (one for one, _ in executor.migration_plan(targets))
    steps = (s for one in plan if not one.__module__.startswith("django.") for s in one.operations)
    return not any(isinstance(step, RunPython | RunSQL) for step in steps)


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
