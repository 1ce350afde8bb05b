"""The two likelihoods, for many trial points at once, each with a bound for the cell around it.

Kernels take predicted times as (pick, member, family). A family is the children of one cell,
followed by that cell's own centre. The step from the parent's centre to a child's is as long as
that from the child's centre to its corners, so it shows how much the times vary inside a child.
"""

import math

import numpy as np

from processing.seismology.locator.compiled import Floats, Singles, half_to_the, kernel

# Times are not linear across a large cell, so their measured variation is widened by this.
SAFETY = 1.5
# NonLinLoc's floor on the weight for the scatter of origin times.
SCATTER_FLOOR = math.log(1e-5)
# Under EDT, an S−P time more than three standard deviations out counts as simply wrong.
WRONG_PAIR = math.exp(-4.5)
# Points are taken this many at a time, so that all pairs of picks are worked in the fastest cache.
BLOCK = 256


@kernel
def variation(times_s: Singles, variances_s2: Floats, timed: int) -> tuple[Floats, Singles]:
    """How much the predicted times vary inside each family's children, a shift of clock apart.

    Returns the root of the summed squares over all picks, in standard deviations, and the most
    for each pick, in seconds.
    """
    picks, members, families = times_s.shape
    total, each_s = np.zeros(families), np.zeros((picks, families), np.float32)
    shift, squares = np.empty(families, np.float32), np.empty(families, np.float32)
    for child in range(members - 1):
        for f in range(families):
            squares[f] = 0
        start = 0
        while start < picks:
            stop = timed if start < timed else start + 2
            weights = 0.0
            for pick in range(start, stop):
                weights += 1 / variances_s2[pick]
            for f in range(families):
                shift[f] = 0
            for pick in range(start, stop):
                share = np.float32(1 / variances_s2[pick] / weights)
                here, centre = times_s[pick, child], times_s[pick, members - 1]
                for f in range(families):
                    shift[f] += share * (here[f] - centre[f])
            for pick in range(start, stop):
                weight = np.float32(1 / variances_s2[pick])
                here, centre, most = times_s[pick, child], times_s[pick, members - 1], each_s[pick]
                for f in range(families):
                    change = here[f] - centre[f] - shift[f]
                    squares[f] += weight * change * change
                    most[f] = max(most[f], abs(change))
            start = stop
        for f in range(families):
            total[f] = max(total[f], math.sqrt(squares[f]))
    return total, each_s


@kernel
def least_squares(
    times_s: Singles, observed_s: Floats, variances_s2: Floats, timed: int, total: Floats
) -> tuple[Floats, Floats]:
    """-χ²/2 at the best origin time for each clock (Tarantola and Valette 1982), and its bound."""
    picks, members, families = times_s.shape
    count = (members - 1) * families
    flat_s = times_s.reshape(picks, members * families)
    misfit, origin_s = np.zeros(count), np.empty(count)
    start = 0
    while start < picks:
        stop = timed if start < timed else start + 2
        weights = 0.0
        for pick in range(start, stop):
            weights += 1 / variances_s2[pick]
        for i in range(count):
            origin_s[i] = 0
        for pick in range(start, stop):
            share, observed, row = 1 / variances_s2[pick] / weights, observed_s[pick], flat_s[pick]
            for i in range(count):
                origin_s[i] += share * (observed - row[i])
        for pick in range(start, stop):
            weight, observed, row = 1 / variances_s2[pick], observed_s[pick], flat_s[pick]
            for i in range(count):
                misfit[i] += weight * (observed - row[i] - origin_s[i]) ** 2
        start = stop
    value, bound = np.empty((members - 1, families)), np.empty((members - 1, families))
    for child in range(members - 1):
        for f in range(families):
            square = misfit[child * families + f]
            value[child, f] = -0.5 * square
            bound[child, f] = -0.5 * max(math.sqrt(square) - SAFETY * total[f], 0.0) ** 2
    return value, bound


@kernel
def _add_pairs(
    origins_s: Singles,
    slack_s: Singles,
    variances_s2: Floats,
    timed: int,
    count: int,
    value: Floats,
    bound: Floats,
) -> None:
    """NonLinLoc's EDT_OT_WT over the timed picks, for a block of points."""
    agreement, hope = np.zeros(BLOCK, np.float32), np.zeros(BLOCK, np.float32)
    total, most = np.zeros(BLOCK), np.zeros(BLOCK)
    first, second = np.zeros(BLOCK), np.zeros(BLOCK)
    weights, mean_variance = 0.0, 0.0
    for a in range(timed):
        mean_variance += variances_s2[a] / timed
        for b in range(a + 1, timed):
            variance = variances_s2[a] + variances_s2[b]
            weight = np.float32(1 / math.sqrt(variance))
            scale = np.float32(0.5 / math.log(2) / variance)
            weights += 1 / math.sqrt(variance)
            for i in range(count):
                gap = abs(origins_s[a, i] - origins_s[b, i])
                least = max(gap - slack_s[a, i] - slack_s[b, i], np.float32(0))
                agreement[i] += weight * half_to_the(scale * gap * gap)
                hope[i] += weight * half_to_the(scale * least * least)
        for i in range(count):
            share, origin = np.float64(agreement[i]), np.float64(origins_s[a, i])
            total[i] += share
            first[i] += share * origin
            second[i] += share * origin * origin
            most[i] += hope[i]
            agreement[i] = hope[i] = 0
    for i in range(count):
        scatter = second[i] / total[i] - (first[i] / total[i]) ** 2
        value[i] += timed * math.log(total[i] / weights)
        value[i] += max(-scatter / mean_variance, SCATTER_FLOOR)
        bound[i] += timed * math.log(most[i] / weights)


@kernel
def _add_lone_pair(
    origins_s: Singles,
    slack_s: Singles,
    variances_s2: Floats,
    a: int,
    count: int,
    value: Floats,
    bound: Floats,
) -> None:
    """Picks `a` and `a + 1`, which share a clock with no others: a Gaussian on a floor."""
    scale = np.float32(0.5 / math.log(2) / (variances_s2[a] + variances_s2[a + 1]))
    for i in range(count):
        gap = abs(origins_s[a, i] - origins_s[a + 1, i])
        least = max(gap - slack_s[a, i] - slack_s[a + 1, i], np.float32(0))
        value[i] += math.log(half_to_the(scale * gap * gap) + WRONG_PAIR)
        bound[i] += math.log(half_to_the(scale * least * least) + WRONG_PAIR)


@kernel
def equal_differential_time(
    times_s: Singles, observed_s: Floats, variances_s2: Floats, timed: int, each_s: Singles
) -> tuple[Floats, Floats]:
    """The log-likelihood of equal differential times (Lomax 2005), and its bound."""
    picks, members, families = times_s.shape
    points = (members - 1) * families
    flat_s = times_s.reshape(picks, members * families)
    value, bound = np.zeros(points), np.zeros(points)
    origins_s, slack_s = np.empty((picks, BLOCK), np.float32), np.empty((picks, BLOCK), np.float32)
    family = np.empty(BLOCK, np.uint32)
    for start in range(0, points, BLOCK):
        count = min(BLOCK, points - start)
        for i in range(count):
            family[i] = (start + i) % families
        for pick in range(picks):
            row = flat_s[pick, start:]
            for i in range(count):
                origins_s[pick, i] = observed_s[pick] - row[i]
            for i in range(count):
                slack_s[pick, i] = np.float32(SAFETY) * each_s[pick, family[i]]
        values, bounds = value[start:], bound[start:]
        if timed > 2:
            _add_pairs(origins_s, slack_s, variances_s2, timed, count, values, bounds)
        for a in range(0 if timed == 2 else timed, picks, 2):
            _add_lone_pair(origins_s, slack_s, variances_s2, a, count, values, bounds)
    return value.reshape(members - 1, families), bound.reshape(members - 1, families)
