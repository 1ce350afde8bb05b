"""Setting studies up, and starting and stopping their runs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from django.utils import timezone

from processing.surveys import asking, history, uploads
from processing.surveys.measuring.array_sensors import MOST_SENSORS
from processing.surveys.method_settings import RatioSettings, Settings
from processing.surveys.models import Run, Study, Survey
from processing.surveys.packing import to_plain
from processing.surveys.sources.archive import ArchiveSource
from processing.surveys.sources.stations import Source
from processing.surveys.tasks import RUN, SCHEDULED
from rsn.accounts.models import User
from rsn.clock import to_ns
from rsn.errors import InputError
from rsn.ledger.claims import Claim
from rsn.ledger.transactions import owing
from stations.models import Network
from stations.spans import Span

MOST_STATIONS = 200
LONGEST_NOISE = timedelta(days=2)
LONGEST_CATALOGUE = timedelta(days=3660)
EVERY_LIMITS_H = (1, 24 * 31)
MOST_PAST_RUNS = 1000
_RUNS_AT_ONCE = 100


@dataclass(frozen=True)
class Proposal:
    """No stations means all of them. With `every_h` the stretch repeats from its start onward."""

    name: str
    settings: Settings
    start: datetime | None = None
    end: datetime | None = None
    stations: Sequence[str] = ()
    survey: Survey | None = None
    asks_sites: bool = True
    every_h: float | None = None


@owing()
def create_study(network: Network, proposal: Proposal, author: User | None) -> Study:
    survey, settings = proposal.survey, proposal.settings
    if survey and uploads.unread_count(survey):
        raise InputError("The survey's files are still being read. Try again in a moment.")
    source = source_of(network, survey, timezone.now())
    stations = [source.named(one) for one in proposal.stations] or list(source.places)
    if isinstance(settings, RatioSettings) and settings.reference:
        settings = replace(settings, reference=source.named(settings.reference))
        stations.append(settings.reference)
    start, end = _stretch(proposal)
    study = Study(
        network=network,
        survey=survey,
        author=author,
        name=proposal.name,
        method=settings.name,
        stored_settings=to_plain(settings),
        stations=sorted(set(stations)),
        asks_sites=proposal.asks_sites and not survey,
        length=end - start,
    )
    _check_stations(study)
    if proposal.every_h is None:
        study.save()
        start_run(study, start, end, author)
    else:
        _schedule(study, proposal.every_h, start)
    return study


@owing()
def start_run(study: Study, start: datetime, end: datetime, author: User | None) -> Run:
    _check_stretch(study, start, end, 1)
    run = study.runs.create(start=start, end=end, author=author)
    RUN.owe(run.pk, study.network.slug, urgency=None if author else SCHEDULED)
    return run


@owing()
def cancel(run: Run) -> None:
    """What it has found so far is kept."""
    unfinished = Run.objects.filter(pk=run.pk, state__in=Run.UNFINISHED)
    if unfinished.update(state=Run.State.CANCELLED, remark="", finished_at=timezone.now()):
        asking.stop_asking(run)


@owing()
def stop_waiting(run: Run) -> None:
    if Run.objects.filter(pk=run.pk, state=Run.State.WAITING).update(will_wait=False):
        RUN.owe(run.pk, run.study.network.slug)


@owing()
def pause(study: Study) -> None:
    study.next_start = None
    study.save(update_fields=["next_start"])
    for run in study.runs.filter(state__in=Run.UNFINISHED, author=None):
        cancel(run)


def resume(study: Study) -> None:
    """At its old time of day. What was missed meanwhile stays missed."""
    if study.every and not study.next_start:
        last = (
            study.runs.filter(author=None).values_list("start", flat=True).first() or timezone.now()
        )
        study.next_start = last + study.every * ((timezone.now() - last) // study.every + 1)
        study.save(update_fields=["next_start"])


@owing()
def remove_study(study: Study) -> None:
    for run in study.runs.filter(state__in=Run.UNFINISHED):
        cancel(run)
    history.end_alerts(study)
    study.delete()


def start_due_runs(claim: Claim) -> None:
    with claim.finishing():
        due = Study.objects.filter(next_start__lt=timezone.now()).select_related("network")
        for study in due.select_for_update(of=["self"]):
            _start_due(study, _RUNS_AT_ONCE)


def source_of(network: Network, survey: Survey | None, moment: datetime) -> Source:
    return uploads.source_of(survey) if survey else ArchiveSource(network.sites, moment)


def _schedule(study: Study, every_h: float, start: datetime) -> None:
    least_h, most_h = EVERY_LIMITS_H
    if study.survey or getattr(study.settings, "signal", None) == "marks":
        raise InputError("Uploaded surveys and marked windows cannot be put on a schedule.")
    if not max(least_h, study.length / timedelta(hours=1)) <= every_h <= most_h:
        raise InputError(
            f"Repeat it every {least_h} to {most_h} hours, and no sooner than the stretch is long."
        )
    study.every, study.next_start = timedelta(hours=every_h), start
    past = (timezone.now() - start) // study.every + 1
    if past > MOST_PAST_RUNS:
        raise InputError(f"That is {past:,} runs in the past. The limit is {MOST_PAST_RUNS:,}.")
    _check_stretch(study, start, start + study.length, max(past, 1))
    study.save()
    _start_due(study, MOST_PAST_RUNS)


def _start_due(study: Study, most: int) -> None:
    if not (study.every and study.next_start):
        return
    for _ in range(most):
        if (end := study.next_start + study.length) > timezone.now():
            break
        start_run(study, study.next_start, end, None)
        study.next_start += study.every
    study.save(update_fields=["next_start"])


def _stretch(proposal: Proposal) -> tuple[datetime, datetime]:
    if marks := getattr(proposal.settings, "marks", ()):
        return min(one.start for one in marks), max(one.end for one in marks)
    start, end = proposal.start, proposal.end
    if proposal.survey and (held := uploads.stations_of(proposal.survey)):
        start, end = start or min(one.start for one in held), end or max(one.end for one in held)
    if not (start and end):
        raise InputError("Say from when, and to when.")
    return start, end


def _check_stations(study: Study) -> None:
    least = (
        3
        if study.method == Study.Method.ARRAY
        else 1 + bool(getattr(study.settings, "reference", ""))
    )
    most = MOST_SENSORS if study.method == Study.Method.ARRAY else MOST_STATIONS
    if not least <= len(study.stations) <= most:
        raise InputError(
            f"This needs from {least} to {most} stations, and has {len(study.stations)}."
        )


def _check_stretch(study: Study, start: datetime, end: datetime, times: int) -> None:
    settings = study.settings
    is_noise = getattr(settings, "signal", "noise") == "noise"
    longest = LONGEST_NOISE if is_noise else LONGEST_CATALOGUE
    if not timedelta(0) < end - start <= longest:
        raise InputError(f"The stretch must end after it starts, and within {longest.days:,} days.")
    if start.year < 1970 or end > timezone.now() + timedelta(days=366):
        raise InputError("The stretch must be after 1970, and at most a year ahead.")
    asking.check_cost(study, asking.windows_wanted(settings, Span(to_ns(start), to_ns(end))), times)
