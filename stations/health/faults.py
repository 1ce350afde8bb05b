"""What is wrong at a site now."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import timedelta

from django.utils import timezone

from stations.models import Examination, SetAside, Site

# A modem's dropouts are shorter, and the agent's own pauses between tries reach five minutes.
QUIET_FOR = timedelta(minutes=15)
_STALE = timedelta(days=2)
_RECENT = timedelta(hours=2)
# Each as the level that starts the fault and the one that ends it, so that it does not flicker.
_TIMING_PERCENT = (50, 70)
_DISK_SHARE = (0.05, 0.07)
_PLENTY_BYTES = 20e9
_CHANNEL_ADVICE = {
    "dead": "It records nothing, or next to nothing. Check its cable and connectors.",
    "clipped": "It keeps reaching the digitiser's limit, so peaks are cut off. Lower the gain.",
    "noisy": "It is far noisier than it should be. Look for machinery, or a bad earth or cable.",
}


@dataclass(frozen=True)
class Fault:
    key: str
    label: str  # Completes "XX.ONE: …"
    text: str
    is_owners: bool = False  # It does not bear on the data that other networks get.


def faults_of(site: Site, lasting: Collection[str] = ()) -> list[Fault]:
    """`lasting` holds the keys of the faults that it was known to have."""
    if site.is_retired:
        return []
    return [
        *_of_contact(site, lasting),
        *_of_clock(site, lasting),
        *_of_computer(site, lasting),
        *_of_channels(site, lasting),
        *_of_calibration(site),
    ]


def _of_contact(site: Site, lasting: Collection[str]) -> Iterator[Fault]:
    if site.last_contact_at is None:
        return
    limit = max(QUIET_FOR, 3 * timedelta(seconds=min(site.status.get("interval_s", 0), 86_400)))
    since = timezone.now() - limit
    is_silent = site.last_contact_at < since
    if is_silent:
        text = f"Its agent last called at {site.last_contact_at:%Y-%m-%d %H:%M} UTC."
        yield Fault("silent", "silent", f"{text} Check its power, computer and link.")
    has_stopped = site.last_data_at is not None and site.last_data_at < since - site.usual_pause
    has_stopped &= "is spent" not in site.status.get("held_back", "")
    if has_stopped and (not is_silent or "no-data" in lasting):
        text = f"Its agent calls, but has sent no samples since {site.last_data_at:%Y-%m-%d %H:%M}"
        yield Fault("no-data", "no data", f"{text} UTC. Check the digitiser.")


def _of_clock(site: Site, lasting: Collection[str]) -> Iterator[Fault]:
    reasons = [SetAside.Reason.FUTURE, SetAside.Reason.EARLY]
    since = (site.last_contact_at or timezone.now()) - _RECENT
    percent = site.status.get("timing_percent", 100)
    if row := site.set_aside.filter(reason__in=reasons, created_at__gt=since).defer("data").last():
        how = row.get_reason_display().removeprefix("Clock fault: ")
        yield Fault("clock", "clock fault", f"Data came {how} ({row.detail}). It is held apart.")
    elif (
        site.last_data_at
        and (newest := site.newest_data_at)
        and site.last_data_at - newest > _STALE
    ):
        text = f"The newest data that it sends is stamped {newest:%Y-%m-%d}, so its clock is wrong"
        yield Fault("clock", "clock fault", f"{text}, or it has only old recordings.")
    elif site.has_gps and percent < _TIMING_PERCENT["clock" in lasting]:
        text = f"The digitiser grades its own clock {percent}%. Check its GPS antenna."
        yield Fault("clock", "clock fault", text)


def _of_computer(site: Site, lasting: Collection[str]) -> Iterator[Fault]:
    status = site.status
    free, total = status.get("disk_free_bytes"), status.get("disk_total_bytes", 0)
    if free is not None and free < min(total * _DISK_SHARE["disk" in lasting], _PLENTY_BYTES):
        yield Fault("disk", "disk nearly full", f"It has {free / 1e6:,.0f} MB free.", True)
    if status.get("held_back"):
        yield Fault("budget", "data held back", status["held_back"], True)
    if status.get("fault"):
        yield Fault("agent", "agent reports a fault", status["fault"], True)


def _of_channels(site: Site, lasting: Collection[str]) -> Iterator[Fault]:
    """A fault starts and ends when two examinations in a row agree."""
    rows = Examination.objects.filter(channel__sensor__site=site).defer("spectrum").order_by("-end")
    if (newest := rows.first()) is None:
        return
    by_channel: dict[str, list[str]] = {}
    for row in rows.filter(end__gt=newest.end - _RECENT).select_related("channel__sensor"):
        channel = row.channel
        by_channel.setdefault(f"{channel.sensor}{channel.orientation}", []).append(row.fault)
    for name, found in by_channel.items():
        for kind in sorted(set(found[:2]) - {""}):
            key = f"{kind} {name}"
            if found[:2] == [kind, kind] or key in lasting:
                yield Fault(key, f"{name} {kind}", _CHANNEL_ADVICE[kind])


def _of_calibration(site: Site) -> Iterator[Fault]:
    for sensor in site.sensors.exclude(calibrations=None):
        last = sensor.last_calibration
        if last and last.due_on and last.due_on < timezone.now().date():
            text = f"It was calibrated on {last.calibrated_on}, and was due on {last.due_on}."
            yield Fault(f"calibration {sensor}", f"{sensor} calibration overdue", text, True)
