"""A site's compliance over some days, and how much of them was monitored."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from django.db.models import Q
from django.utils import timezone

from processing.vibration.coverage import unmonitored
from processing.vibration.judging import (
    counts,
    reading,
    readings_before,
    share_verdict,
    start_of,
    worst,
)
from processing.vibration.models import Limit, Record, Standing, Verdict
from processing.vibration.screening import threshold_mm_s
from processing.vibration.tasks import REJUDGE, RESCREEN
from rsn.clock import from_ns, to_ns
from rsn.errors import InputError
from rsn.ledger.models import Work
from stations.models import Network, Site
from stations.spans import Span, within

NOT_MEASURED = "Air overpressure is not measured."
LONGEST_DAYS = 366
# The newest data is still on its way.
_IN_TRANSIT = timedelta(minutes=2)


@dataclass(frozen=True)
class Period:
    """Whole days in the network's time zone, up to now."""

    network: Network
    first_day: date
    last_day: date

    def __post_init__(self) -> None:
        if not 1970 < self.first_day.year <= self.last_day.year < 2200:
            raise InputError("Check the period's years.")
        if not 0 <= (self.last_day - self.first_day).days < LONGEST_DAYS:
            raise InputError(f"A period must end after it starts, within {LONGEST_DAYS} days.")

    def midnight(self, day: date) -> datetime:
        return datetime.combine(day, time(), ZoneInfo(self.network.time_zone))

    @property
    def is_running(self) -> bool:
        return self.span.end_ns < to_ns(self.midnight(self.last_day + timedelta(days=1)))

    @property
    def span(self) -> Span:
        start_ns = to_ns(self.midnight(self.first_day))
        end = min(self.midnight(self.last_day + timedelta(days=1)), timezone.now() - _IN_TRANSIT)
        return Span(start_ns, max(to_ns(end), start_ns))


@dataclass(frozen=True)
class LimitOutcome:
    limit: Limit
    verdict: str
    reasons: list[str]
    counts: dict[str, int]
    monitored_percent: float


@dataclass(frozen=True)
class SiteOutcome:
    site: Site
    monitored_percent: float
    gaps: list[Span]
    records: list[Record]
    limits: list[LimitOutcome]
    threshold_mm_s: float
    is_pending: bool  # There may be shaking that has no record yet.

    @property
    def verdict(self) -> str | None:
        return worst([one.verdict for one in self.limits])

    @property
    def largest(self) -> Record | None:
        measured = [one for one in self.records if one.ppv_vector_mm_s is not None]
        return max(measured, key=lambda one: one.ppv_vector_mm_s or 0, default=None)

    @property
    def is_whole(self) -> bool:
        """Whether nothing can have been larger than its largest record."""
        is_final = all(one.standing == Standing.FINAL for one in self.records)
        return is_final and not self.gaps and not self.is_pending

    @property
    def gap_times(self) -> list[tuple[datetime, datetime]]:
        return [(from_ns(gap.start_ns), from_ns(gap.end_ns)) for gap in self.gaps]


def outcome_at(site: Site, period: Period) -> SiteOutcome:
    network, span = period.network, period.span
    gaps = unmonitored(site, span)
    end = period.midnight(period.last_day + timedelta(days=1))
    rows = network.records.filter(site=site, time__gte=from_ns(span.start_ns), time__lt=end)
    records = list(rows.standing().order_by("time", "pk"))
    limits = network.limits.filter(site=site, first_day__lte=period.last_day).exclude(
        last_day__lt=period.first_day
    )
    is_pending = _is_pending(network, site, span)
    outcomes = [
        _of_limit(one, period, records, gaps, is_pending)
        for one in limits.select_related("network")
    ]
    threshold = threshold_mm_s(network, site)
    return SiteOutcome(site, _percent(span, gaps), gaps, records, outcomes, threshold, is_pending)


def moment_at(network: Network, site: Site, start: datetime, end: datetime) -> SiteOutcome:
    """What a site has on record of a short stretch, as for a complaint."""
    span = Span(to_ns(start), to_ns(end))
    gaps = unmonitored(site, span)
    rows = network.records.filter(site=site).standing().touching(span)
    records = list(rows.filter(window_start__lt=end, window_end__gt=start).prefetch_related("site"))
    threshold, is_pending = threshold_mm_s(network, site), _is_pending(network, site, span)
    return SiteOutcome(site, _percent(span, gaps), gaps, records, [], threshold, is_pending)


def _is_pending(network: Network, site: Site, span: Span) -> bool:
    inside = {"start_ns__lt": span.end_ns, "end_ns__gt": span.start_ns}
    owed = Work.objects.filter(key__startswith=f"{network.pk}:{site.pk}:")
    keys = owed.filter(job=RESCREEN.name).values_list("key", flat=True)
    unscreened = [Span(*map(int, key.split(":")[2:])) for key in keys]
    stale = network.stale.filter(Q(site=site) | Q(site=None), ripe_at__lte=timezone.now())
    return (
        stale.filter(**inside).exists()
        or network.unsearched.filter(site=site, **inside).exists()
        or owed.filter(job=REJUDGE.name).exists()
        or bool(within(span, unscreened))
    )


def _of_limit(
    limit: Limit, period: Period, records: list[Record], gaps: list[Span], is_pending: bool
) -> LimitOutcome:
    end = period.midnight(
        min(limit.last_day or period.last_day, period.last_day) + timedelta(days=1)
    )
    span = Span(
        max(to_ns(start_of(limit)), period.span.start_ns), min(to_ns(end), period.span.end_ns)
    )
    percent = _percent(span, gaps)
    own = [
        one["verdict"] for record in records for one in record.verdicts if one["limit"] == limit.pk
    ]
    tally = Counter(own)
    found = [(Verdict.COMPLIED, "")]
    if count := tally[Verdict.EXCEEDED]:
        found.append((Verdict.EXCEEDED, f"Records that exceeded it: {count}."))
    if count := tally[Verdict.NOT_DETERMINED]:
        found.append((Verdict.NOT_DETERMINED, f"Records that could not be judged: {count}."))
    if percent < limit.least_monitored_percent:
        found.append((Verdict.NOT_DETERMINED, f"Only {percent:g}% of the time was monitored."))
    if is_pending:
        found.append((Verdict.NOT_DETERMINED, "Some of the period is still being worked out."))
    if limit.share_percent:
        found += _worst_run(limit, records)
    verdict = worst([verdict for verdict, _ in found]) or Verdict.COMPLIED
    reasons = [reason for _, reason in found if reason]
    return LimitOutcome(
        limit, str(verdict), reasons, {v: tally[v] for v in Verdict.values}, percent
    )


def _worst_run(limit: Limit, records: list[Record]) -> list[tuple[Verdict, str]]:
    """A share can also break with no new exceedance, as quiet records age out of its run."""
    own = [(record, one) for record in records if (one := reading(record, limit)) and counts(one)]
    if not own:
        return []
    readings = readings_before(limit, own[0][0])
    if not any(one.verdict != Verdict.COMPLIED for one in [*readings, *(one for _, one in own)]):
        return []
    runs = []
    for _, one in own:
        readings.append(one)
        runs.append(share_verdict(limit, readings))
    verdict, tally = max(reversed(runs), key=lambda run: Verdict.values.index(run[0]))
    return [(verdict, f"Its worst run: {tally[0].lower()}{tally[1:]}")]


def _percent(span: Span, gaps: list[Span]) -> float:
    """Rounded down, so that only a period with nothing missing reads 100."""
    if span.length_ns <= 0:
        return 0
    missing_ns = sum(gap.length_ns for gap in within(span, gaps))
    return (span.length_ns - missing_ns) * 10_000 // span.length_ns / 100
