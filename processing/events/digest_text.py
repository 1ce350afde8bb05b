"""What a digest says: what happened, the largest, if that is unusual, and the sites' health."""

from collections import Counter
from statistics import mean

from django.db.models import Q
from django.template.defaultfilters import pluralize
from django.utils import timezone

from processing.events.activity.lately import larger_blast, largest_of
from processing.events.activity.ranking import rank, tremors
from processing.events.digest_periods import Period
from processing.events.models import Event
from processing.events.models.events import EventQuerySet
from processing.events.richter.completeness import BLASTS
from rsn.accounts.mail import link_to
from stations.health.completeness import completeness
from stations.models import Interval, Network, Site, Topic

COMPARED_WITH = {Interval.WEEK.value: 26, Interval.MONTH.value: 12}
WELL_SHARE = 0.9
_LARGEST, _MOST_LISTED = 3, 10


def digest_of(network: Network, period: Period) -> str:
    shares = _shares(network, period)
    has_gaps = any(share < WELL_SHARE for share in shares.values())
    sections = {
        "What happened": _happened(network, period),
        "The largest, apart from blasts": _largest(network, period),
        "Is that unusual?": _compared(network, period, has_gaps),
        "The sites": _health(network, period, shares),
    }
    head = f"{network.name}: {period} ({period.zone})"
    head += "\nThis network is simulated. None of these events happened." * network.is_simulated
    parts = ["\n".join([title.upper(), *filter(None, lines)]) for title, lines in sections.items()]
    return "\n\n".join([head, *parts, f"More: {link_to('overview', network.slug)}"])


def _during(events: EventQuerySet, period: Period) -> EventQuerySet:
    return events.filter(time__gte=period.start, time__lt=period.end)


def _events(count: int) -> str:
    return f"{count} event{pluralize(count)}"


def _happened(network: Network, period: Period) -> list[str]:
    located = _during(network.events.catalogue(), period)
    count, blasts = located.count(), located.filter(BLASTS).count()
    guessed = located.filter(BLASTS, type=Event.Type.UNKNOWN).count()
    automatic = located.queue().count()
    possible = _during(network.events.possible(), period).count()
    return [
        f"{_events(count)} located: {blasts} from blasting, and {count - blasts} not."
        if count
        else "No event was located.",
        f"Taken for blasts, with no analyst's word on it: {guessed}." * bool(guessed),
        f"Not yet checked by an analyst: {automatic}." * bool(automatic),
        f"Possible events, which have no location and are not counted: {possible}."
        * bool(possible),
    ]


def _largest(network: Network, period: Period) -> list[str]:
    ours = _during(tremors(network), period)
    largest = list(largest_of(ours)[:_LARGEST])
    lines = [_line(event, period) for event in largest]
    # An event that clips every sensor has no magnitude either.
    if unsized := ours.filter(preferred_magnitude__value=None).count():
        lines.append(f"{_events(unsized)} could not be sized, and may have been larger.")
    located = _during(network.events.catalogue(), period)
    if rival := larger_blast(located, largest[0] if largest else None):
        lines.append(f"Larger, and only suggested to be a blast:\n{_line(rival, period)}")
    return lines or ["None."]


def _line(event: Event, period: Period) -> str:
    origin, magnitude = event.preferred_origin, event.preferred_magnitude
    assert origin is not None
    assert magnitude is not None
    zones = [one for one in event.network.zones.all() if not one.distance_km(origin.position)]
    standing = "reviewed" if event.is_reviewed else "automatic"
    return (
        f"- {magnitude.symbol} {magnitude.value:z.1f}{' or more' * magnitude.is_lower_bound} "
        f"at {event.time.astimezone(period.zone):%Y-%m-%d %H:%M}"
        f"{f', in {zones[0]}' if zones else ''} "
        f"({standing}{', provisional size' * (not magnitude.is_final)})\n"
        f"  {link_to('event', event.network.slug, event.public_id)}"
    )


def _compared(network: Network, period: Period, has_gaps: bool) -> list[str]:
    periods = [period]
    for _ in range(COMPARED_WITH[period.kind]):
        periods.append(periods[-1].previous)
    found = rank(network, [period.end, *(one.start for one in periods)])
    return [
        found.count_text(period.kind),
        found.size_text(period.kind),
        "Some sites' data is missing, so events may have been missed."
        * bool(has_gaps and found.rate),
    ]


def _shares(network: Network, period: Period) -> dict[Site, float]:
    """Over the UTC days of the period's dates, which is how completeness is kept."""
    sites, today = list(network.sites.filter(is_retired=False)), timezone.now().date()
    return {
        site: mean(day.share for day in days if day.date < period.after)
        for site, days in completeness(sites, (today - period.first).days + 1).items()
    }


def _health(network: Network, period: Period, shares: dict[Site, float]) -> list[str]:
    poor = sorted((share, site.code) for site, share in shares.items() if share < WELL_SHARE)
    faults = network.alerts.filter(topic=Topic.HEALTH)
    during = Q(started_at__gte=period.start, started_at__lt=period.end)
    begun = Counter(faults.filter(during).values_list("site", flat=True))
    lasting = [f"- {one.title}" for one in faults.filter(is_lasting=True)]
    return [
        f"{len(shares) - len(poor)} of {len(shares)} sent at least {WELL_SHARE:.0%} of their data.",
        *_some([f"- {code}: {int(100 * share)}%" for share, code in poor]),
        f"Faults that began: {begun.total()}, at {len(begun)} site{pluralize(len(begun))}."
        if begun
        else "",
        "Faults now:" if lasting else "No site has a fault now.",
        *_some(lasting),
    ]


def _some(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST_LISTED
    return [*lines[:_MOST_LISTED], f"- and {more} more" * (more > 0)]
