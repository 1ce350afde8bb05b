"""Storing an upload: its records, its answers and the work that they cause, in one transaction."""

import time

from django.db.models import QuerySet

from rsn.clock import SECOND_NS
from rsn.errors import InputError
from rsn.ledger.transactions import owing
from rsn.prepared import prepared
from rsn_agent import miniseed, protocol
from rsn_agent.segments import Segment, join
from stations import requests, streams
from stations.archive import files
from stations.archive.filing import FILE_AFTER_S
from stations.archive.writing import set_aside, set_samples_aside, store_all
from stations.ingest import clock_faults
from stations.ingest.contact import note_contact, note_ground_motion
from stations.ingest.parsing import Source, parse
from stations.models import SetAside, Site, Stream
from stations.models.sites import is_ground_motion
from stations.signals import data_arrived
from stations.spans import Span, merged
from stations.tasks import FILE

_MOST_PROBLEMS, _STREAMS_AT_A_TIME = 20, 12
Reason = SetAside.Reason


def receive(site: Site, upload: protocol.Upload, size_bytes: int) -> protocol.Reply:
    if upload.is_probe and not (upload.parts or upload.peaks or upload.answers):
        return protocol.Reply(site.code)
    contents = parse(site, upload)
    with owing():
        # This also locks the site's row, so that its uploads make new streams one at a time.
        note_contact(site, upload, size_bytes)
        intake = _Intake(site)
        for reason, data in contents.damaged:
            intake.refuse(Reason.DAMAGED, reason, data)
        for source, segments in contents.samples.items():
            intake.add_from(source, segments)
        intake.announce()
        if intake.newest_ns:
            note_ground_motion(site, intake.newest_ns)
        for answer in upload.answers:
            requests.close(site, answer)
    problems = tuple(intake.problems[:_MOST_PROBLEMS])
    wants_log = site.log_wanted_at is not None and upload.log is None
    return protocol.Reply(site.code, requests.open_requests(site), problems, wants_log)


def readmit_early_data(site: Site) -> None:
    """After a change of metadata: take in what no longer precedes its channel's first epoch."""
    intake = _Intake(site)
    for row_id in list(site.set_aside.filter(reason=Reason.EARLY).values_list("pk", flat=True)):
        row = SetAside.objects.get(pk=row_id)
        assert row.stream is not None
        segments = files.unpack(bytes(row.data), row.detail)
        if segments[-1].end_ns > clock_faults.installed_ns(row.stream.channel):
            row.delete()
            intake.add(row.stream, segments, row.stream.is_continuous)
    intake.announce()


@owing()
def readmit_future_data(site: Site) -> int:
    """On a person's word that it was the server's clock that was wrong. Returns the pieces."""
    intake, count = _Intake(site), 0
    for row_id in list(site.set_aside.filter(reason=Reason.FUTURE).values_list("pk", flat=True)):
        row = SetAside.objects.get(pk=row_id)
        segments = files.unpack(bytes(row.data), row.detail)
        if row.stream and segments[-1].end_ns < time.time_ns():
            row.delete()
            intake.add(row.stream, segments, row.stream.is_continuous)
            count += 1
    intake.announce()
    return count


class _Intake:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.problems: list[str] = []
        self._continuous: list[Span] = []
        self._requested: list[Span] = []
        self._has_stored = False
        self._unstored: list[tuple[Stream, list[Segment]]] = []
        self._installed_ns = clock_faults.installations_ns(site.pk)
        self._known = {_source_of(stream): stream for stream in _streams_of(site.pk)}
        self.newest_ns = 0  # Of the continuous ground motion that is taken in

    def refuse(self, reason: Reason, detail: str, data: bytes) -> None:
        set_aside(self.site, reason, detail, data)
        self.problems.append(f"{reason.label}: {detail}")

    def add_from(self, source: Source, segments: list[Segment]) -> None:
        try:
            stream = self._known.get(source) or _stream(self.site, source)
        except InputError as error:
            # The codes may be past encoding. The detail keeps them.
            codes = miniseed.Codes(self.site.network_code, self.site.station_code, "", "XXX")
            data = b"".join(miniseed.encode(codes, segment) for segment in segments)
            self.refuse(Reason.CODES, str(error), data)
        else:
            stream.site = self.site
            self.add(stream, segments, source.is_continuous)

    def add(self, stream: Stream, segments: list[Segment], is_continuous: bool) -> None:
        sound, faults = clock_faults.sift(segments, self._installed_ns[stream.channel_id])
        for reason, faulty in faults.items():
            for segment in join(faulty):
                detail = set_samples_aside(stream, reason, segment)
                self.problems.append(f"{reason.label}: {detail}")
        self._unstored.append((stream, sound))
        if len(self._unstored) >= _STREAMS_AT_A_TIME:
            self._store()
        self._has_stored |= bool(sound)
        if stream.kind != Stream.Kind.PEAKS:
            spans = self._continuous if is_continuous else self._requested
            spans += [Span(segment.start_ns, segment.end_ns) for segment in sound]
            if is_continuous and is_ground_motion(stream.channel_code):
                self.newest_ns = max([self.newest_ns, *(segment.end_ns for segment in sound)])

    def _store(self) -> None:
        store_all(self._unstored)
        self._unstored = []

    def announce(self) -> None:
        self._store()
        if not self._has_stored:
            return
        continuous = merged(self._continuous, SECOND_NS)
        for span in continuous:
            requests.ask_again(self.site, span)
        requested = merged(self._requested, SECOND_NS)
        data_arrived.send(Site, site=self.site, continuous=continuous, requested=requested)
        FILE.owe(self.site.pk, self.site.network.slug, FILE_AFTER_S)


@prepared
def _streams_of(site_id: int, /) -> QuerySet[Stream]:
    return Stream.objects.filter(site=site_id).select_related("channel__sensor")


def _source_of(stream: Stream) -> Source:
    """What an upload calls it, when there is nothing about it to change."""
    channel, kind = stream.channel, Stream.Kind(stream.kind)
    how = kind, stream.rate_hz, stream.filter_version, stream.is_continuous
    return Source(channel.sensor.location_code, channel.code, *how)


def _stream(site: Site, source: Source) -> Stream:
    channel = streams.channel_of(site, source.location, source.channel)
    if source.kind == Stream.Kind.PEAKS:
        return streams.peaks_stream(channel)
    if source.kind == Stream.Kind.RECORDED:
        stream = streams.recorded_stream(channel)
    else:
        stream = streams.decimated_stream(channel, source.rate_hz, source.filter_version)
    if source.is_continuous:
        streams.mark_continuous(stream)
    return stream
