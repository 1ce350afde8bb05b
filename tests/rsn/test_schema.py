import json
from pathlib import Path

from tests.support import schema


def test_a_new_database_has_what_the_migrations_make_step_by_step(db, installation):
    installation.refusal("token", "site", "XX.A")
    script = f"{Path(schema.__file__).read_text()}\nprint(describe())"
    at_once = json.loads(installation.run("shell", "-v0", "-c", script))
    assert at_once == json.loads(schema.describe())
    assert len(at_once["tables"]) > 80
