"""The database and a folder as they once were, for tests that all start from a slow set-up."""

import shutil
from copy import copy

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction


class Rows:
    def __init__(self):
        models = apps.get_models(include_auto_created=True)
        own = [model for model in models if not model.__module__.startswith("django.contrib")]
        self.rows = {model: rows for model in own if (rows := list(model._base_manager.all()))}

    @transaction.atomic
    def restore(self):
        for model, rows in self.rows.items():
            model._base_manager.bulk_create(map(copy, rows))
        with connection.cursor() as cursor:
            for statement in connection.ops.sequence_reset_sql(no_style(), list(self.rows)):
                cursor.execute(statement)


class Snapshot:
    def __init__(self, folder, kept_in):
        self.rows, self.folder = Rows(), shutil.copytree(folder, kept_in, dirs_exist_ok=True)

    def restore(self, folder):
        self.rows.restore()
        shutil.copytree(self.folder, folder, dirs_exist_ok=True)
