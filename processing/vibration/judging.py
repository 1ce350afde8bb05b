"""Whether a record complies. Only a whole, full-rate measurement can show that it does."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from dateutil.relativedelta import relativedelta

from processing.vibration.models import Kind, Limit, Record, Standing, Verdict

COMPLIED, EXCEEDED, NOT_DETERMINED = Verdict.COMPLIED, Verdict.EXCEEDED, Verdict.NOT_DETERMINED
_DAY = timedelta(days=1)
_DOUBTS = {
    Standing.MISSING: "Nothing could be measured.",
    Standing.PROVISIONAL: "Only its 50 Hz data has come.",
    Standing.LOWER_BOUND: "Only a lower bound could be measured.",
}


@dataclass(frozen=True)
class Reading:
    """A record against a limit's level or curve, with no regard to a share."""

    time: datetime
    verdict: Verdict
    reason: str
    measured_mm_s: float | None
    allowed_mm_s: float | None
    is_over: bool  # Whatever its cause
    is_covered: bool  # Its cause is known to be one that the limit covers


def worst(verdicts: Sequence[str]) -> str | None:
    return max(verdicts, key=Verdict.values.index, default=None)


def judge(record: Record, limits: Sequence[Limit]) -> None:
    found = [(limit, one) for limit in limits if (one := reading(record, limit))]
    record.verdicts = []
    for limit, one in found:
        verdict, reason = _with_share(record, limit, one)
        record.verdicts.append(
            {
                "limit": limit.pk,
                "name": limit.name,
                "terms": limit.terms,
                "verdict": verdict.value,
                "reason": reason,
                "measured_mm_s": one.measured_mm_s,
                "allowed_mm_s": one.allowed_mm_s,
                "is_over": one.is_over,
            }
        )
    record.verdict = worst([one["verdict"] for one in record.verdicts])
    record.is_over = any(one.is_over for _, one in found)


def reading(record: Record, limit: Limit) -> Reading | None:
    """None if the limit does not cover the record."""
    is_open = bool(limit.kinds) and record.kind == Kind.UNKNOWN
    if record.is_withdrawn or not limit.is_in_force(record.time):
        return None
    if limit.kinds and record.kind not in limit.kinds and not is_open:
        return None
    measured, allowed = max(_pairs(record, limit), key=lambda p: p[0] / p[1], default=(None, None))
    is_over = bool(measured and allowed and measured > allowed)
    verdict, reason = _outcome(record, limit, measured is not None, is_over, is_open)
    # The extremes know no frequency or direction, so they count only against a curve's top.
    if not is_over and (record.rough_ppv_mm_s or 0) > limit.allowed_mm_s(math.inf):
        is_over, reason = True, f"Its full-rate extremes suggest {record.rough_ppv_mm_s:g} mm/s."
    allowed = allowed and round(allowed, 4)
    return Reading(record.time, verdict, reason, measured, allowed, is_over, not is_open)


def _outcome(
    record: Record, limit: Limit, is_measured: bool, is_over: bool, is_open: bool
) -> tuple[Verdict, str]:
    if is_over and is_open:
        return NOT_DETERMINED, "It is over the level, but its cause is not known."
    if is_over and record.is_shared and limit.kinds:
        return NOT_DETERMINED, "It is over the level, but the peak may be another cause's."
    if is_over:
        return EXCEEDED, "Provisional, from 50 Hz data." * (record.standing == Standing.PROVISIONAL)
    if record.standing != Standing.FINAL or not is_measured:
        return NOT_DETERMINED, _DOUBTS.get(Standing(record.standing), _DOUBTS[Standing.MISSING])
    if (record.high_hz or 0) < limit.least_high_hz:
        return NOT_DETERMINED, f"The site cannot measure above {record.high_hz:g} Hz."
    return COMPLIED, ""


def _pairs(record: Record, limit: Limit) -> Iterator[tuple[float, float]]:
    """Each velocity that the limit bears on, with what it allows there."""
    if limit.quantity == Limit.Quantity.VECTOR:
        if record.ppv_vector_mm_s is not None:
            yield record.ppv_vector_mm_s, limit.allowed_mm_s(0)
        return
    for one in record.components:
        barred = Limit.Quantity.HORIZONTAL if one["direction"] == "Z" else Limit.Quantity.VERTICAL
        if one["ppv_mm_s"] is None or limit.quantity == barred:
            continue
        # A peak at the window's very edge is in no whole half-cycle, so the curve's top must do.
        yield one["ppv_mm_s"], limit.allowed_mm_s(math.inf)
        if limit.curve:
            yield from ((mm_s, max(limit.allowed_mm_s(hz), 1e-9)) for hz, mm_s in one["swings"])


def _with_share(record: Record, limit: Limit, own: Reading) -> tuple[Verdict, str]:
    if not limit.share_percent or own.verdict != EXCEEDED:
        return own.verdict, own.reason
    if limit.ceiling_mm_s and (own.measured_mm_s or 0) > limit.ceiling_mm_s:
        return (
            EXCEEDED,
            f"It is over the ceiling of {limit.ceiling_mm_s:g} mm/s. {own.reason}".strip(),
        )
    verdict, reason = share_verdict(limit, [*readings_before(limit, record), own])
    if verdict == COMPLIED and limit.ceiling_mm_s and record.standing != Standing.FINAL:
        return NOT_DETERMINED, f"{reason} {_DOUBTS[Standing(record.standing)]}"
    return verdict, f"It is over the level. {reason} {own.reason}".strip()


def readings_before(limit: Limit, record: Record) -> list[Reading]:
    """As many as the share can reach back to, oldest first."""
    rows = limit.network.records.filter(site=limit.site_id, time__lte=record.time).standing()
    rows = rows.exclude(pk=record.pk).filter(time__gte=start_of(limit))
    if limit.share_months:
        rows = rows.filter(time__gt=record.time - relativedelta(months=limit.share_months))
    found: list[Reading] = []
    for other in rows.iterator():
        if (one := reading(other, limit)) and counts(one):
            found.append(one)
        if len(found) == limit.share_count:
            break
    return found[::-1]


def counts(one: Reading) -> bool:
    """Quiet shaking of no known cause must not pad a share out."""
    return one.is_covered or one.verdict != COMPLIED


def share_verdict(limit: Limit, readings: Sequence[Reading]) -> tuple[Verdict, str]:
    """Of the run that ends with the last of these."""
    assert limit.share_percent is not None
    end, is_whole = readings[-1].time, True
    if limit.share_count:
        run, size = readings[-limit.share_count :], limit.share_count
    else:
        start = end - relativedelta(months=limit.share_months or 0)
        run, is_whole = [one for one in readings if one.time > start], start >= start_of(limit)
        size = len(run)
    # A share is typed to two decimals at most, as 66.67% for two of three.
    allowance = math.floor(size * (100.005 - limit.share_percent) / 100)
    over, doubtful = (sum(one.verdict == v for one in run) for v in (EXCEEDED, NOT_DETERMINED))
    tally = (
        f"Of {len(run)} records, {over} over the level, {doubtful} in doubt, {allowance} allowed."
    )
    if over > allowance and not is_whole:
        return NOT_DETERMINED, f"{tally} The first {limit.share_months} months are not yet over."
    if over > allowance:
        return EXCEEDED, tally
    return (NOT_DETERMINED if over + doubtful > allowance else COMPLIED), tally


def start_of(limit: Limit) -> datetime:
    return datetime.combine(limit.first_day, datetime.min.time(), ZoneInfo(limit.network.time_zone))


def end_of(limit: Limit) -> datetime | None:
    return start_of(limit) + (limit.last_day - limit.first_day + _DAY) if limit.last_day else None
