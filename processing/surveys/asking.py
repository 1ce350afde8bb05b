"""Asking sites for the rate that a run needs, and saying what it still waits for."""

from datetime import timedelta

from django.utils import timezone

from processing.events.recordings import ground_motion_sensors
from processing.slopes.asking import to_ask
from processing.slopes.models import Monitor
from processing.surveys.event_cues import event_cues
from processing.surveys.measuring.steps import marked_cues
from processing.surveys.method_settings import RatioSettings, Settings
from processing.surveys.models import Run, Study
from processing.surveys.sources.archive import ArchiveSource
from processing.surveys.sources.stations import shared
from processing.surveys.uploads import unread_count
from rsn.clock import SECOND_NS
from rsn.errors import InputError
from rsn.ledger.transactions import owing
from rsn_agent.protocol import CONTINUOUS_RATE_HZ
from stations import requests
from stations.equipment import with_sensors
from stations.models import Channel, Site
from stations.spans import Span, merged

PATIENCE = timedelta(hours=6)
# A site that has been silent for longer is not worth waiting for.
_SILENT = timedelta(days=1)
# A day of three channels at 80 Hz costs a site about 40 MB.
_MOST_ASKED_H = 24
_NAMED = 8


def windows_wanted(settings: Settings, window: Span) -> list[Span]:
    """Those that the settings alone tell: the noise, or the marks with the noise before them."""
    if not isinstance(settings, RatioSettings) or settings.signal == "noise":
        return [window]
    return merged([cue.span_at("") for cue in marked_cues(settings)])


def check_cost(study: Study, windows: list[Span], times: int = 1) -> None:
    asked_h = times * sum(one.length_ns for one in windows) / SECOND_NS / 3600
    is_costly = requests.rate_for(study.settings.top_hz) != CONTINUOUS_RATE_HZ
    if study.asks_sites and is_costly and asked_h > _MOST_ASKED_H:
        raise InputError(
            f"This asks each site for {asked_h:.0f} hours at a higher rate, and the limit is "
            f"{_MOST_ASKED_H}. Shorten it, keep to 20 Hz, or do not ask the sites."
        )


def ask_and_wait(run: Run) -> str:
    """What the run is waiting for, if anything. It asks again for what another job withdrew."""
    study = run.study
    if study.survey:
        unread = unread_count(study.survey)
        return f"{unread} of the survey’s files to be read" if unread else ""
    if timezone.now() < run.end:
        return "the stretch to end"
    if not (windows := _windows(run)):
        return ""
    check_cost(study, windows)
    sites = _heard_from(study)
    wanted = []
    if study.asks_sites:
        rate_hz = requests.rate_for(study.settings.top_hz)
        if awaited := _ask(run, _channels(run, sites), windows, rate_hz):
            wanted.append(
                f"{f'{rate_hz:g} Hz' if rate_hz else 'full-rate'} data from {_few(awaited)}"
            )
    if late := {s.code for s in sites if s.newest_data_at and s.newest_data_at < run.end}:
        wanted.append(f"the continuous data of {_few(late)}")
    return ", and ".join(wanted)


def stop_asking(run: Run) -> None:
    study = run.study
    if not study.asks_sites or study.survey:
        return
    sites = list(with_sensors(study.network.sites.filter(code__in=study.stations)))
    channels, rate_hz = _channels(run, sites), requests.rate_for(study.settings.top_hz)
    monitored = _monitored(channels, run.window)
    for window in _windows(run):
        requests.withdraw((c for c in channels if c.sensor.site not in monitored), window, rate_hz)


def _windows(run: Run) -> list[Span]:
    """The network's own events have asked for their data. Imported ones have not."""
    study, settings = run.study, run.study.settings
    if not (isinstance(settings, RatioSettings) and settings.signal == "events"):
        return windows_wanted(settings, run.window)
    source = ArchiveSource(study.network.sites.filter(code__in=study.stations), run.start)
    if not source.places or (settings.reference and settings.reference not in source.places):
        return []
    cues = event_cues(run, settings, source, only_imported=True)
    return merged([cue.span_at(station) for cue in cues for station in source.places])


def _ask(run: Run, channels: list[Channel], windows: list[Span], rate_hz: float | None) -> set[str]:
    """The sites that have yet to answer."""

    def awaited() -> set[str]:
        found = requests.awaited(channels, Span(windows[0].start_ns, windows[-1].end_ns), rate_hz)
        return {code for code, spans in found.items() if shared(spans, windows)}

    # Before as well as after, or a shared request that is withdrawn meanwhile would seem answered.
    before = awaited()
    for window in windows:
        with owing():
            # The row is locked first, so that a run that has been cancelled asks for nothing.
            if Run.objects.filter(pk=run.pk, state__in=Run.UNFINISHED).update(progress=0):
                requests.request_rate(channels, window, rate_hz)
    return before | awaited()


def _monitored(channels: list[Channel], window: Span) -> set[Site]:
    """A slope monitor asks only once, and so may be relying on a request that a run made."""
    sensors = {channel.sensor for channel in channels}
    return {
        channel.sensor.site
        for monitor in Monitor.objects.filter(is_active=True, sensors__in=sensors).distinct()
        if shared([monitor.span], [window])
        for channel in to_ask(monitor, channels)
        if channel.sensor in monitor.sensors.all()
    }


def _heard_from(study: Study) -> list[Site]:
    sites = study.network.sites.filter(code__in=study.stations, is_retired=False)
    return list(with_sensors(sites.filter(last_contact_at__gt=timezone.now() - _SILENT)))


def _channels(run: Run, sites: list[Site]) -> list[Channel]:
    """Of each site's one best sensor, and for an array its vertical alone."""
    channels: list[Channel] = []
    for site in sites:
        each = [(s.channels_at(run.start), s.code[1] != "N") for s in ground_motion_sensors(site)]
        best, _ = max(each, key=lambda pair: (len(pair[0]), pair[1]), default=([], False))
        upright = [one for one in best if one.orientation == "Z"]
        channels += upright if upright and run.study.method == Study.Method.ARRAY else best
    return channels


def _few(codes: set[str]) -> str:
    more = f" and {len(codes) - _NAMED} more" * (len(codes) > _NAMED)
    return ", ".join(sorted(codes)[:_NAMED]) + more
