import random
import zipfile

import pytest
from django.apps import apps
from django.core.management import call_command
from django.utils import timezone

from rsn import schema, stored_files
from rsn.backup import saving
from rsn.backup.restoring import opened, restore
from rsn.backup.tables import tables_of
from rsn.errors import InputError
from rsn.ledger.models import Work
from rsn.ledger.tasks import perform_now
from rsn.operations.models import Process
from stations.archive import files
from stations.archive.reading import read
from stations.networks import ensure_network
from tests.support.buckets import on_disk_and_in_s3, stored
from tests.support.pipeline import do_owed_work
from tests.support.schema import describe
from tests.support.uploads import at, noise, records, segment, send, stream_of

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def backup(tmp_path_factory):
    return tmp_path_factory.mktemp("backups") / "rsn.zip"


def everything():
    rows = {
        table: [
            [bytes(one) if isinstance(one, memoryview) else one for one in row]
            for row in model._base_manager.order_by("pk").values_list()
        ]
        for table, model in tables_of(apps).items()
    }
    return rows, stored()


def test_every_row_and_file_comes_back_and_what_was_there_goes(event, analyst, site, backup):
    do_owed_work("batch")
    send(site, records(segment(0, noise(500))))
    before = everything()
    assert before[1]
    call_command("backup", backup)
    assert backup.stat().st_mode & 0o077 == 0
    ensure_network("later")
    do_owed_work("batch")
    changed = everything()

    with pytest.raises(InputError, match="already holds data"):
        call_command("restore", backup)
    with pytest.raises(InputError, match="exists"):
        call_command("backup", backup)
    Process.objects.create(pid=1, started_at=timezone.now(), seen_at=timezone.now())
    with pytest.raises(InputError, match="server is running"):
        call_command("restore", backup, "--replace")
    Process.objects.all().delete()
    assert everything() == changed

    call_command("restore", backup, "--replace")
    assert everything() == before
    assert ensure_network("later").pk > event.network_id
    assert analyst.get(f"/networks/district/events/{event.public_id}/").status_code == 200


def test_migrations_that_run_code_are_taken_step_by_step_to_the_same_end(site, backup, monkeypatch):
    saving.save(backup)
    restore(backup, may_replace=True)
    at_once = describe(), everything()
    monkeypatch.setattr(schema, "_is_plain", lambda *_: False)
    restore(backup, may_replace=True)
    assert (describe(), everything()) == at_once


@on_disk_and_in_s3
def test_a_day_that_is_sealed_during_the_backup_is_in_it_whole(site, backup, monkeypatch):
    truth = noise(1500)
    send(site, records(segment(0, truth[:500])))
    do_owed_work("batch")
    send(site, records(segment(10, truth[500:1000])))
    perform_now(Work.objects.filter(job="stations.file"))
    indexed = stored_files.indexed

    def overtaken():
        found = indexed()
        monkeypatch.setattr(stored_files, "indexed", indexed)
        do_owed_work("batch")
        send(site, records(segment(20, truth[1000:])))
        return found

    monkeypatch.setattr(stored_files, "indexed", overtaken)
    assert saving.save(backup).faulty == []
    for path in stored():
        files.delete(path)
    restore(backup, may_replace=True)
    assert [one.samples.tolist() for one in read(stream_of(site), at(0), at(99))] == [[*truth]]


def test_a_backup_of_a_damaged_archive_is_written_and_says_so(site, backup):
    send(site, records(segment(0, noise(500))))
    do_owed_work("batch")
    [(path, data)] = stored().items()
    files.delete(path)
    with pytest.raises(SystemExit, match=f"is written, but 1 .* such as {path}"):
        call_command("backup", backup)
    with pytest.raises(InputError, match=f"can be restored, but 1 .* such as {path}"):
        call_command("restore", backup, "--check")
    files.write(path, data)
    with pytest.raises(SystemExit, match="is restored, but 1"):
        call_command("restore", backup, "--replace")
    assert stored() == {path: data}


@on_disk_and_in_s3
def test_a_restore_leaves_alone_what_is_not_its_own(site, backup):
    call_command("backup", backup)
    others = {"mine/rsn.zip": b"a backup", "damaged/sds/day.1": b"the only copy"}
    for path, data in (others | {"sds/stale": b"old"}).items():
        files.write(path, data)
    call_command("restore", backup, "--replace")
    assert stored() == others


def test_an_empty_installations_archive_does_not_pass_for_a_sound_one():
    with pytest.raises(InputError, match="no people or networks"):
        call_command("archive", "check")


def test_an_empty_installation_does_not_replace_a_backup(backup):
    backup.write_text("last night's")
    with pytest.raises(InputError, match="no people or networks"):
        call_command("backup", backup, "--replace")
    assert backup.read_text() == "last night's"


def test_no_damage_to_a_backup_gets_through(site, backup):
    send(site, records(segment(0, noise(5000))))
    do_owed_work("batch")
    saving.save(backup)
    sound, chance, refused = backup.read_bytes(), random.Random(0), 0

    def contents():
        with opened(backup) as (file, manifest):
            return manifest, [file.read(name) for name in manifest.sha256]

    expected = contents()
    for _ in range(150):
        damaged = bytearray(sound)
        damaged[chance.randrange(len(sound))] ^= 1 << chance.randrange(8)
        backup.write_bytes(damaged[: chance.choice([None] * 9 + [chance.randrange(len(sound))])])
        try:
            found = contents()
        except InputError:
            refused += 1
        else:
            assert found == expected  # It struck a time stamp, or a copy of a field.
    assert refused > 100

    backup.write_bytes(sound)
    with zipfile.ZipFile(backup, "a") as file, pytest.warns(UserWarning, match="Duplicate"):
        file.writestr("tables/stations_site.jsonl", '["id"]\n')
    before = everything()
    with pytest.raises(InputError, match=r"damaged.*stations_site.*checksum"):
        restore(backup, may_replace=True)
    assert everything() == before
