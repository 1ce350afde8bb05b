"""Asking sites for the rate that a run needs, and saying what it still waits for."""

from datetime import timedelta

from django.utils import timezone

from processing.events.recordings import ground_motion_sensors
from processing.events.setup import with_sensors
from processing.surveys.method_settings import RatioSettings, Settings
from processing.surveys.models import Run, Study
from processing.surveys.uploads import unread_count
from rsn.clock import SECOND_NS, to_ns
from rsn_agent.protocol import CONTINUOUS_RATE_HZ
from stations import requests
from stations.models import Channel, Site
from stations.spans import Span, merged

PATIENCE = timedelta(hours=6)
# A site that has been silent for longer is not worth waiting for.
_SILENT = timedelta(days=1)
_NAMED = 8


def needs_higher_rate(settings: Settings) -> bool:
    return requests.rate_for(settings.top_hz) != CONTINUOUS_RATE_HZ


def windows_wanted(settings: Settings, window: Span) -> list[Span]:
    """Events have asked for their own. A mark needs the noise before it too."""
    if not isinstance(settings, RatioSettings) or settings.signal == "noise":
        return [window]
    marks = [Span(to_ns(one.start), to_ns(one.end)) for one in settings.marks]
    return merged([Span(s.start_ns - 4 * s.length_ns, s.end_ns + SECOND_NS) for s in marks])


def ask_and_wait(run: Run) -> str:
    """What the run is waiting for, if anything. Asking again costs nothing."""
    study, settings = run.study, run.study.settings
    if study.survey:
        unread = unread_count(study.survey)
        return f"{unread} of the survey’s files to be read" if unread else ""
    if timezone.now() < run.end:
        return "the stretch to end"
    if not (windows := windows_wanted(settings, run.window)):
        return ""
    sites = _heard_from(study)
    wanted = []
    if study.asks_sites:
        rate_hz, channels = requests.rate_for(settings.top_hz), _channels(run, sites)
        awaited: set[str] = set()
        for window in windows:
            requests.request_rate(channels, window, rate_hz)
            awaited |= requests.awaited(channels, window, rate_hz).keys()
        if awaited:
            wanted.append(
                f"{f'{rate_hz:g} Hz' if rate_hz else 'full-rate'} data from {_few(awaited)}"
            )
    if late := {s.code for s in sites if s.newest_data_at and s.newest_data_at < run.end}:
        wanted.append(f"the continuous data of {_few(late)}")
    return ", and ".join(wanted)


def stop_asking(run: Run) -> None:
    study, settings = run.study, run.study.settings
    if study.asks_sites and not study.survey:
        channels = _channels(
            run, list(with_sensors(study.network.sites.filter(code__in=study.stations)))
        )
        for window in windows_wanted(settings, run.window):
            requests.withdraw(channels, window, requests.rate_for(settings.top_hz))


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
