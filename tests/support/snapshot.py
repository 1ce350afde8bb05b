"""The database and a folder as they once were, for tests that all start from a slow set-up."""

import shutil
from copy import copy

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction


class Snapshot:
    def __init__(self, folder, kept_in):
        models = apps.get_models(include_auto_created=True)
        own = [model for model in models if not model.__module__.startswith("django.contrib")]
        self.rows = {model: list(model._base_manager.all()) for model in own}
        self.folder = shutil.copytree(folder, kept_in, dirs_exist_ok=True)

    @transaction.atomic
    def restore(self, folder):
        for model, rows in self.rows.items():
            model._base_manager.bulk_create(map(copy, rows))
        with connection.cursor() as cursor:
            for statement in connection.ops.sequence_reset_sql(no_style(), list(self.rows)):
                cursor.execute(statement)
        shutil.copytree(self.folder, folder, dirs_exist_ok=True)
