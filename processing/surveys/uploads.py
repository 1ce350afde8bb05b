"""A survey's files and its station table."""

import hashlib
import tempfile
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from django.core.files import File
from django.core.files.storage import storages
from django.db import IntegrityError, transaction
from django.db.models import Count, Sum

from processing.surveys.models import Survey, SurveyFile
from processing.surveys.packing import pack, unpack
from processing.surveys.sources.file_index import holds_miniseed, index_of
from processing.surveys.sources.files import FileSource
from processing.surveys.sources.places import Place
from processing.surveys.sources.placings import read_placings
from processing.surveys.sources.stations import ALL_TIME
from processing.surveys.tasks import INDEX
from rsn.clock import from_ns
from rsn.errors import InputError
from rsn.ledger.claims import Claim
from rsn.tables import TableOptions
from stations.models.geography import grid_of

# A day of three channels at 1,000 Hz is about 400 MB.
MAX_FILE_BYTES = 500_000_000
MAX_SURVEY_BYTES = 20_000_000_000
MOST_FILES = 5000
_CHUNK_BYTES = 1 << 20


@dataclass(frozen=True)
class SurveyStation:
    station: str
    place: Place | None
    start: datetime
    end: datetime
    rate_hz: float
    channels: list[str]


def add_file(survey: Survey, name: str, size_bytes: int, read: Callable[[int], bytes]) -> bool:
    """False if the survey has these very bytes already."""
    _check_room(survey, name, size_bytes)
    digest = hashlib.sha256()
    with tempfile.TemporaryFile() as copy:
        while chunk := read(min(_CHUNK_BYTES, size_bytes - copy.tell())):
            digest.update(chunk)
            copy.write(chunk)
        if copy.tell() < size_bytes:
            raise InputError(f"{name} came only in part. Send it again.")
        copy.seek(0)
        if not holds_miniseed(copy):
            raise InputError(f"{name} holds no miniSEED.")
        path = storages["archive"].save(
            f"surveys/{survey.public_id}/{uuid.uuid4().hex}", File(copy)
        )
    try:
        with transaction.atomic():
            row = survey.files.create(
                name=name[-200:], path=path, size_bytes=size_bytes, sha256=digest.hexdigest()
            )
            INDEX.owe(row.pk, survey.network.slug)
    except IntegrityError:
        storages["archive"].delete(path)
        return False
    return True


def index_file(claim: Claim) -> None:
    row = SurveyFile.objects.filter(pk=claim.key)
    if path := row.values_list("path", flat=True).first():
        with storages["archive"].open(path) as file:
            index = index_of(file)
        with claim.finishing():
            row.update(index=pack(index), damaged_bytes=index.damaged_bytes)


def set_stations(survey: Survey, data: bytes, name: str, options: TableOptions) -> None:
    """In place of any earlier table. Runs that are done keep the places that they had."""
    placings = read_placings(data, name, options, grid_of(survey.network))
    survey.placings, survey.table_name = pack(placings), name[-200:]
    survey.save(update_fields=["placings", "table_name"])


@transaction.atomic
def remove_survey(survey: Survey) -> None:
    if names := list(survey.studies.values_list("name", flat=True)):
        raise InputError(f"Remove its studies first: {', '.join(names)}.")
    for path in survey.files.values_list("path", flat=True):
        transaction.on_commit(partial(storages["archive"].delete, path))
    survey.delete()


def unread_count(survey: Survey) -> int:
    return survey.files.filter(index=None).count()


def source_of(survey: Survey) -> FileSource:
    rows = survey.files.exclude(index=None).values_list("path", "index")
    indexes = {path: unpack(index) for path, index in rows if index}
    placings = unpack(survey.placings) if survey.placings else ()
    return FileSource(indexes, storages["archive"].open, placings)


def stations_of(survey: Survey) -> list[SurveyStation]:
    source, found = source_of(survey), []
    for name, place in source.places.items():
        sensors, spans = list(source.sensors(name, ALL_TIME)), source.spans_of(name)
        codes = sorted({channel.name[-3:] for one in sensors for channel in one.channels})
        times = from_ns(spans[0].start_ns), from_ns(spans[-1].end_ns)
        found.append(SurveyStation(name, place, *times, max(s.rate_hz for s in sensors), codes))
    return found


def _check_room(survey: Survey, name: str, size_bytes: int) -> None:
    held = survey.files.aggregate(count=Count("pk"), size=Sum("size_bytes", default=0))
    if size_bytes > MAX_FILE_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_FILE_BYTES // 10**6} MB for a file.")
    if held["count"] >= MOST_FILES or held["size"] + size_bytes > MAX_SURVEY_BYTES:
        raise InputError(
            f"{name} would take the survey over its limit of {MOST_FILES:,} files and "
            f"{MAX_SURVEY_BYTES // 10**9} GB."
        )
