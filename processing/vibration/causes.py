"""What a site should have a record of: events, logged blasts, and shaking that neither explains."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from django.utils import timezone

from processing.events.blast_log import ROUGH_WITHIN, logged_as
from processing.events.detecting import detection_settings, listen
from processing.events.locating import picks_of
from processing.events.measuring import arrival_times
from processing.events.models import Blast, Event
from processing.events.overlaps import Overlap, overlaps
from processing.events.setup import Setup
from processing.events.solutions import rivals_of
from processing.seismology.geometry import Position, hypocentral_km
from processing.seismology.ground_motion import motion_window
from processing.seismology.loudness import loudness_mm_s
from processing.vibration.models import Kind
from processing.vibration.screening import LONGEST_ROW_S
from rsn.clock import SECOND_NS, from_ns, seconds_ns, to_ns
from stations.models import Site
from stations.spans import Span, merged, uncovered

ROUGH_NS = seconds_ns(ROUGH_WITHIN.total_seconds())
_MINUTE_NS = 60 * SECOND_NS
# A firing's delays can run for this long after its first hole.
_FIRING_NS = 15 * SECOND_NS
_PAUSE_NS = 3 * SECOND_NS
# An event's largest waves have passed this long after S.
_AFTER_S_NS = 2 * SECOND_NS
_KINDS = {Event.Type.NOISE: Kind.OTHER}


@dataclass(frozen=True)
class Cause:
    """With a `search` span, the window is that of the strongest shaking in it."""

    time: datetime
    window: Span
    event: Event | None = None
    blast: Blast | None = None
    distance_km: float | None = None
    is_shared: bool = False
    search: Span | None = None

    @property
    def kind(self) -> Kind:
        typed = self.event and self.event.type
        if typed and typed != Event.Type.UNKNOWN:
            return _KINDS.get(Event.Type(typed)) or Kind(typed)
        return Kind.BLAST if self.blast else Kind.UNKNOWN

    @property
    def words(self) -> str:
        if self.blast:
            return f"Logged blast {self.blast.name}".strip()
        return "A located event" if self.event else "Shaking over the site's threshold"


def causes_in(setup: Setup, sites: Sequence[Site], span: Span) -> dict[Site, list[Cause]]:
    """Those that reach into the span, and some around it."""
    found: dict[Site, list[Cause]] = defaultdict(list)
    events = list(setup.network.events.touching(span).catalogue().with_solutions())
    for event in events:
        for site, cause in _of_event(setup, sites, event):
            found[site].append(cause)
    around = from_ns(span.start_ns - ROUGH_NS), from_ns(span.end_ns + ROUGH_NS)
    for blast in setup.network.blasts.filter(time__range=around):
        if _is_due(blast) and not _has_event(blast):
            for site in sites:
                found[site].append(_of_blast(setup, site, blast, found[site]))
    loud = _shaking(setup, sites, span)
    return {site: _with_shaking(found[site], loud[site.pk]) for site in sites}


def _of_event(setup: Setup, sites: Sequence[Site], event: Event) -> Iterator[tuple[Site, Cause]]:
    origin, blast = event.preferred_origin, _blast_of(event)
    assert origin is not None
    due = arrival_times(
        setup, origin, [one for one in picks_of(event) if one.pick.site.code in setup.sites]
    )
    overlapping = overlaps(setup, event, origin, due, rivals_of(event))
    for site in sites:
        times = due[site.code]
        window, is_shared = _event_window(times["P"], times["S"], overlapping[site.code])
        distance_km = _distance_km(setup, site, blast.position if blast else origin.position)
        yield (
            site,
            Cause(event.time, _on_clock(setup, site, window), event, blast, distance_km, is_shared),
        )


def _event_window(p_ns: int, s_ns: int, overlap: Overlap) -> tuple[Span, bool]:
    """It ends at the next event if its largest waves have passed by then, or else is shared."""
    whole, cut = motion_window(p_ns, s_ns, None), motion_window(p_ns, s_ns, overlap.next_p_ns)
    assert whole is not None
    if cut and cut[1] >= s_ns + _AFTER_S_NS:
        return Span(*cut), overlap.is_masked
    return Span(*whole), True


def _blast_of(event: Event) -> Blast | None:
    kind = event.suggested_type if event.type == Event.Type.UNKNOWN else event.type
    blast = logged_as(event) if event.type in (Event.Type.BLAST, Event.Type.UNKNOWN) else None
    return blast if blast and (blast.is_time_exact or kind == Event.Type.BLAST) else None


def _has_event(blast: Blast) -> bool:
    around = blast.time - ROUGH_WITHIN, blast.time + ROUGH_WITHIN
    events = blast.network.events.own().catalogue().with_solutions().filter(time__range=around)
    return any(_blast_of(event) == blast for event in events)


def _is_due(blast: Blast) -> bool:
    return blast.time + ROUGH_WITHIN * (not blast.is_time_exact) <= timezone.now()


def _of_blast(setup: Setup, site: Site, blast: Blast, others: Sequence[Cause]) -> Cause:
    fired_ns, search = to_ns(blast.time), None
    if blast.is_time_exact:
        p_ns, s_ns = (
            setup.arrival_ns(phase, fired_ns, blast.position, site.code) for phase in ("P", "S")
        )
        window = _on_clock(setup, site, Span(p_ns - SECOND_NS, s_ns + _FIRING_NS))
    else:
        search = Span(fired_ns - ROUGH_NS, fired_ns + ROUGH_NS)
        loudest_ns = _loudest_ns(site, search) or fired_ns
        window = Span(loudest_ns - _FIRING_NS // 2, loudest_ns + _FIRING_NS // 2)
    is_shared = any(overlap(window, other.window) for other in others)
    return Cause(
        blast.time,
        window,
        None,
        blast,
        _distance_km(setup, site, blast.position),
        is_shared,
        search,
    )


def _loudest_ns(site: Site, span: Span) -> int | None:
    if (heard := listen(site, span)) is None:
        return None
    first_s = span.start_ns // SECOND_NS
    return (
        first_s + int(loudness_mm_s(*heard, first_s, span.length_ns // SECOND_NS).argmax())
    ) * SECOND_NS


def _shaking(setup: Setup, sites: Sequence[Site], span: Span) -> dict[int, list[Span]]:
    ends = span.start_ns - _MINUTE_NS, span.end_ns + (LONGEST_ROW_S + 60) * SECOND_NS
    rows = setup.network.shakings.filter(site__in=sites, end_ns__range=ends)
    found: dict[int, list[Span]] = defaultdict(list)
    for site_id, *ends_ns in rows.values_list("site", "start_ns", "end_ns"):
        found[site_id].append(Span(*ends_ns))
    return found


def _with_shaking(causes: list[Cause], loud: list[Span]) -> list[Cause]:
    """Shaking that runs on past a cause's window is that cause's, for up to a minute."""
    causes = sorted(causes, key=lambda cause: cause.window.start_ns)
    own: list[Span] = []
    for run in merged(loud, _PAUSE_NS):
        for gap in uncovered(run, [cause.window for cause in causes]):
            before = [n for n, cause in enumerate(causes) if cause.window.end_ns == gap.start_ns]
            if before and gap.length_ns <= _MINUTE_NS:
                last = causes[before[-1]]
                causes[before[-1]] = replace(last, window=Span(last.window.start_ns, gap.end_ns))
            elif gap.end_ns == run.end_ns or gap.length_ns > SECOND_NS:
                # The second in which a cause's waves arrive starts before its window does.
                own += _in_pieces(gap, run)
    return causes + [Cause(from_ns(one.start_ns), one) for one in own]


def _in_pieces(gap: Span, run: Span) -> list[Span]:
    """With some quiet on either side. Long shaking is cut at the clock's minutes."""
    start_ns = gap.start_ns - SECOND_NS * (gap.start_ns == run.start_ns)
    end_ns = gap.end_ns + _PAUSE_NS // 2 * (gap.end_ns == run.end_ns)
    first_ns = (start_ns // _MINUTE_NS + 1) * _MINUTE_NS
    cuts = range(first_ns, end_ns, _MINUTE_NS) if end_ns - start_ns > _MINUTE_NS else ()
    return [Span(*ends) for ends in zip([start_ns, *cuts], [*cuts, end_ns], strict=True)]


def overlap(a: Span, b: Span) -> int:
    return max(min(a.end_ns, b.end_ns) - max(a.start_ns, b.start_ns), 0)


def _on_clock(setup: Setup, site: Site, window: Span) -> Span:
    settings = detection_settings(setup, setup.settings.detection)
    error_ns = 0 if site.has_gps else seconds_ns(settings.clock_error_s)
    return Span(window.start_ns - error_ns, window.end_ns + error_ns)


def _distance_km(setup: Setup, site: Site, source: Position) -> float:
    return round(hypocentral_km(source, setup.positions[site.code]), 3)
