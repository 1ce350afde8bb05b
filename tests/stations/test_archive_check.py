import io
from datetime import timedelta

import pytest
from django.core.management import call_command

from rsn.errors import InputError
from rsn_agent.protocol import Peaks
from stations.archive import checking, files
from stations.archive.reading import read
from stations.models import ArchiveFile
from tests.support.buckets import on_disk_and_in_s3, stored
from tests.support.pipeline import do_owed_work
from tests.support.uploads import START_NS, at, noise, records, segment, send, stream_of

pytestmark = [on_disk_and_in_s3, pytest.mark.django_db(transaction=True)]
TRUTH = noise(3000)
DAY = "sds/2025/XX/SCH/SHZ.D/XX.SCH..SHZ.D.2025.063"


@pytest.fixture(autouse=True)
def two_days(site, monkeypatch):
    monkeypatch.setattr(checking, "_SETTLED_AFTER", timedelta(seconds=-5))
    peaks = (Peaks("", "SHZ", START_NS // 10**9, [-3, -4], [5, 6]),)
    send(site, records(segment(0, TRUTH), segment(86_400, TRUTH)), peaks=peaks)
    do_owed_work("batch")


def archive_command(action):
    said = io.StringIO()
    try:
        call_command("archive", action, stdout=said, stderr=said)
    except SystemExit as end:
        return f"{said.getvalue()}{end}"
    return said.getvalue()


def first_day(site):
    return [one.samples.tolist() for one in read(stream_of(site), at(0), at(100))]


def test_a_lost_index_is_made_again_from_the_files(site):
    before = stored()
    assert archive_command("check") == "The archive and its index agree.\n"
    ArchiveFile.objects.all().delete()
    assert f"{DAY}: not in the index" in archive_command("check")
    assert first_day(site) == []
    archive_command("repair")
    assert "agree" in archive_command("check")
    assert (first_day(site), stored()) == ([TRUTH.tolist()], before)


def test_a_damaged_file_gives_up_its_sound_records_and_is_kept(site):
    data = stored()[DAY]
    damaged = data[:600] + b"\xff" * 8 + data[608:]
    files.write(DAY, damaged)
    assert f"{DAY}: changed" in archive_command("check")
    assert stored()[DAY] == damaged
    archive_command("repair")
    early, late = first_day(site)
    assert (early, late) == (TRUTH[: len(early)].tolist(), TRUTH[-len(late) :].tolist())
    assert 0 < len(TRUTH) - len(early) - len(late) < 400
    assert list(stored("damaged").values()) == [damaged]
    assert "agree" in archive_command("check")


def test_a_missing_file_becomes_a_gap_until_it_is_put_back(site):
    data = stored()[DAY]
    files.delete(DAY)
    assert f"{DAY}: missing; its times are now a gap" in archive_command("repair")
    assert first_day(site) == []
    files.write(DAY, data)
    archive_command("repair")
    assert first_day(site) == [TRUTH.tolist()]


def lose_the_day_and_send_more(site):
    files.delete(DAY)
    archive_command("repair")
    send(site, records(segment(70, TRUTH[:500])))


def test_a_backups_copy_joins_what_has_come_since(site, monkeypatch):
    monkeypatch.setattr(checking, "_SETTLED_AFTER", timedelta(minutes=10))
    data = stored()[DAY]
    lose_the_day_and_send_more(site)
    do_owed_work("batch")
    files.write(f"{DAY}.restored", data)
    assert "3,000 samples taken in" in archive_command("repair")
    assert first_day(site) == [TRUTH.tolist(), TRUTH[:500].tolist()]
    assert archive_command("check") == "The archive and its index agree.\n"


def test_sealing_does_not_write_over_a_file_that_was_put_back(site):
    data = stored()[DAY]
    lose_the_day_and_send_more(site)
    files.write(DAY, data)
    do_owed_work("batch")
    assert first_day(site) == [TRUTH.tolist(), TRUTH[:500].tolist()]


def test_an_older_copy_over_a_newer_file_is_said_to_have_lost_data(site):
    data = stored()[DAY]
    send(site, records(segment(70, TRUTH[:500])))
    do_owed_work("batch")
    files.write(DAY, data)
    assert "10 s that it had are now a gap" in archive_command("repair")


def test_an_empty_volume_is_not_taken_for_a_lost_archive():
    for path in stored():
        files.delete(path)
    with pytest.raises(InputError, match="no files at all"):
        archive_command("repair")
    assert ArchiveFile.objects.count() == 3


def test_a_file_that_has_just_been_put_back_is_named_and_left(monkeypatch):
    monkeypatch.setattr(checking, "_SETTLED_AFTER", timedelta(minutes=10))
    ArchiveFile.objects.filter(path=DAY).delete()
    assert f"{DAY}: not in the index, and too new to judge" in archive_command("repair")
    assert DAY in stored()
