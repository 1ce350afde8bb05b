"""What a digest says: what happened, the largest, whether that is unusual, and the sites' health.

"Unusual" is a rank among earlier periods. Tremors cluster, so a Poisson test would cry wolf.
"""

from collections import Counter
from statistics import mean, median

from django.db.models import Max, Min, Q
from django.template.defaultfilters import pluralize
from django.utils import timezone

from processing.events.digest_periods import Period
from processing.events.models import Event
from processing.events.models.events import EventQuerySet
from processing.events.richter.completeness import BLASTS
from rsn.accounts.mail import link_to
from stations.health.completeness import completeness
from stations.models import Interval, Network, Site, Topic

COMPARED_WITH = {Interval.WEEK.value: 26, Interval.MONTH.value: 12}
FEWEST_EARLIER = 4
WELL_SHARE = 0.9
_LARGEST, _MOST_LISTED = 3, 10
_SIZE = "preferred_magnitude__value"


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


def _tremors(network: Network) -> EventQuerySet:
    return network.events.catalogue().exclude(BLASTS)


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
    tremors = _during(_tremors(network), period)
    sized = tremors.filter(**{f"{_SIZE}__isnull": False}).with_solutions().order_by(f"-{_SIZE}")
    lines = [_line(event, period) for event in sized[:_LARGEST]]
    # An event that clips every sensor has no magnitude either.
    if unsized := tremors.filter(**{f"{_SIZE}__isnull": True}).count():
        lines.append(f"{_events(unsized)} could not be sized, and may have been larger.")
    doubtful = _during(network.events.catalogue(), period).filter(BLASTS, type=Event.Type.UNKNOWN)
    top = sized.values_list(_SIZE, flat=True).first()
    doubtful = doubtful.filter(**{f"{_SIZE}__gt": -99 if top is None else top})
    if rival := doubtful.with_solutions().order_by(f"-{_SIZE}").first():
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


def _earlier(network: Network, period: Period) -> list[Period]:
    """Those that lie wholly inside the catalogue."""
    began = network.events.catalogue().aggregate(first=Min("time"))["first"]
    periods = [period]
    while began and periods[-1].previous.start >= began:
        periods.append(periods[-1].previous)
        if len(periods) > COMPARED_WITH[period.kind]:
            break
    return periods[1:]


def _compared(network: Network, period: Period, has_gaps: bool) -> list[str]:
    earlier, kind = _earlier(network, period), period.kind
    if len(earlier) < FEWEST_EARLIER:
        return [
            f"Too early to say: that takes {FEWEST_EARLIER} earlier {kind}s, "
            f"and the catalogue has {len(earlier)}."
        ]
    count, *counts = (_during(_tremors(network), one).count() for one in (period, *earlier))
    # Months differ in length.
    usual = [n * period.days / one.days for n, one in zip(counts, earlier, strict=True)]
    those = f"the {len(earlier)} {kind}s before"
    verdict = f"within the range of {those}"
    if not min(usual) <= count <= max(usual):
        verdict = f"a {'higher' if count > max(usual) else 'lower'} rate than in any of {those}"
    return [
        f"{_events(count)} apart from blasts: {verdict}, which had "
        f"{min(counts)} to {max(counts)}, with a median of {median(counts):g}.",
        _size_compared(network, period, earlier),
        "Some sites' data is missing, so events may have been missed." * has_gaps,
    ]


def _size_compared(network: Network, period: Period, earlier: list[Period]) -> str:
    top, *tops = (
        _during(_tremors(network), one)
        .filter(preferred_magnitude__type="ML")
        .aggregate(top=Max(_SIZE))["top"]
        for one in (period, *earlier)
    )
    if top is None:
        return ""
    rivals = sum(one is not None and round(one, 1) >= round(top, 1) for one in tops)
    return f"{rivals or 'None'} of those {period.kind}s had an event of ML {top:z.1f} or more."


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
