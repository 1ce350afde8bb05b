import numpy as np
import obspy
import pytest
from django.core.management import call_command
from obspy.clients.filesystem.sds import Client as SdsClient

from rsn.errors import InputError
from stations.archive import miniseed_files
from stations.archive.reading import read
from stations.models import ArchiveFile, DataRequest, Stream
from tests.support.buckets import on_disk_and_in_s3, sds_copied_to
from tests.support.pipeline import NOON_S, TREMOR, do_owed_work
from tests.support.uploads import START_NS, at, noise, records, segment, stream_of


def bring(*arguments):
    return call_command("import", "waveforms", *arguments, "--network", "district")


def continuous_data():
    streams = Stream.objects.exclude(kind="recorded").order_by("site__code", "kind", "channel_code")
    return [
        (str(stream), one.start_ns, one.samples.tolist())
        for stream in streams
        for one in read(stream, 0, 2 * 10**18)
    ]


def test_an_import_gives_what_agents_would_have_sent_and_its_events(field, network):
    field.record(TREMOR)
    assert "0 pieces set aside" in bring(field.folder / "recordings")
    imported, files = continuous_data(), list(ArchiveFile.objects.values_list("sha256"))
    assert len(imported) == 8 * 3 * 2
    assert "; 0 of" in bring(field.folder / "recordings")
    assert list(ArchiveFile.objects.values_list("sha256")) == files
    do_owed_work()
    event = network.events.get()
    assert abs(event.time.timestamp() - NOON_S) < 1
    assert event.preferred_magnitude.is_final
    assert not DataRequest.objects.filter(state="open").exists()
    field.sync()
    do_owed_work("batch")
    assert continuous_data() == imported
    assert not network.own_sites.exclude(set_aside=None).exists()


@on_disk_and_in_s3
def test_a_large_damaged_file_across_midnight_ends_in_sealed_days(site, tmp_path, monkeypatch):
    monkeypatch.setattr(miniseed_files, "_CHUNK_BYTES", 10_000)
    samples, start_s = noise(40_000), 3 * 3600 + 27 * 60
    data = records(segment(start_s, samples), version=2, record_bytes=512)
    damaged = bytearray(records(segment(0, noise(200))))
    damaged[-9] ^= 0xFF
    (tmp_path / "day").write_bytes(data[:5120] + damaged + data[5120:])
    assert "40,000 of 40,000 samples new; 1 pieces" in bring(tmp_path / "day", "--no-detection")
    start = obspy.UTCDateTime(ns=START_NS)
    sealed = SdsClient(sds_copied_to(tmp_path))
    [trace] = sealed.get_waveforms("XX", "SCH", "", "SHZ", start, start + 86_400)
    assert (trace.stats.starttime.ns, len(stream_of(site).files.all())) == (at(start_s), 2)
    assert np.array_equal(trace.data, samples)
    assert not site.unsearched.exists()


def test_what_is_not_the_networks_is_refused_before_anything_is_stored(site, tmp_path):
    (tmp_path / "in").mkdir()
    ours, theirs, text = (tmp_path / "in" / name for name in ("a", "b", "notes.txt"))
    ours.write_bytes(records(segment(0, noise(500))))
    theirs.write_bytes(records(segment(0, noise(500)), name="ZZ.FAR..SHZ"))
    text.write_text("Field notes")
    for path, cause in ((theirs, "ZZ.FAR"), (text, "no miniSEED"), (tmp_path / "no", "be read")):
        with pytest.raises(InputError, match=cause):
            bring(ours, path)
    assert not Stream.objects.exists()
    assert "500 of 500" in bring(tmp_path / "in", "--skip-unknown")
