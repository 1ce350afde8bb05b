"""Telling a new event from the S waves, surface waves and coda of those just before it."""

from collections.abc import Sequence

import numpy as np

from processing.seismology.filters import Samples
from processing.seismology.source_fit import SourceFit, SourceSearch
from processing.seismology.trigger_table import TriggerTable

# Five times the amplitude of what went before is more than a coda's ups and downs.
_FRESH_RATIO = 25.0
# An S wave that follows P this closely sets off no trigger of its own.
_MERGED_S = 0.7
# A later phase crosses the network as an event would, so its triggers are no independent evidence.
_IN_TRAIN_SHARE = 0.3
_CODA_SHARE = 0.6
# S follows P by this long from 500 km away, and takes this many times as long across the sites.
LATEST_S_S = 60.0
_PACE = 1.35, 2.6


def stands_alone(fit: SourceFit, others: Sequence[SourceFit], search: SourceSearch) -> bool:
    """Whether enough evidence is left once later waves of other events are discounted."""
    if any(_is_slower_copy(event, fit, search.table) for event in others):
        return False
    shares = np.ones(len(fit.members))
    for event in others:
        shares = np.minimum(shares, _shares_after(event, fit, search.table))
    if shares.min() == 1:
        return True
    # Among the many triggers of a wave train, a few can always be found that fit some source.
    sites = set(search.table.sites[fit.members][shares > 0].tolist())
    is_wide = len(sites) >= min(4, len(search.grid.sites)) or shares.mean() > 0.9
    return is_wide and float(fit.evidence @ (1 - shares)) <= fit.spare


def _is_slower_copy(event: SourceFit, fit: SourceFit, table: TriggerTable) -> bool:
    """Whether the fit crosses the sites as the event did, but at the pace of its S wave.

    The S wave of an earthquake beyond the grid comes later than any node predicts.
    """
    if not 0 < table.times_s[min(fit.members)] - table.times_s[min(event.members)] < LATEST_S_S:
        return False
    firsts_s = [
        {table.sites[k]: table.times_s[k] for k in sorted(each.members, reverse=True)}
        for each in (event, fit)
    ]
    shared = sorted(firsts_s[0].keys() & firsts_s[1].keys())
    has_own_s = 2 * len(fit.members) > 3 * len(firsts_s[1])
    if has_own_s or len(shared) < max(4, len(firsts_s[1]) / 2):
        return False
    (early, both), (_, late) = np.cov([[each[site] for site in shared] for each in firsts_s])
    return bool(_PACE[0] * early < both < _PACE[1] * early and both**2 > 0.7 * early * late)


def _shares_after(event: SourceFit, fit: SourceFit, table: TriggerTable) -> Samples:
    """How much each of the fit's triggers counts towards a new event, from 0 to 1."""
    indices = fit.members
    lapse_s, sites = table.times_s[indices] - event.origin_s, table.sites[indices]
    p_s, s_s = event.p_s[sites], event.s_s[sites]
    slack_s = 1.5 * event.tolerance_s[sites] + table.errors_s[indices]
    # From twice the S travel time on, a coda decays smoothly and seldom sets off a trigger.
    in_train = (lapse_s >= p_s - slack_s) & (lapse_s <= 2 * s_s + 1 + slack_s)
    # Slow ground under a site delays S and its surface waves well past what the model predicts.
    with_s = (lapse_s >= s_s - slack_s) & (lapse_s <= 1.5 * s_s + 1)
    bar = np.where(with_s, _bars_after_s(event, table)[sites], _FRESH_RATIO)
    fresh = in_train & (table.ratios[indices] >= bar)
    # A new event is fresh at many of its sites, a strong later phase at a few.
    fresh &= 3 * fresh.sum() >= in_train.sum()
    # A later phase comes alone, and a new event brings a pair.
    with_p = (lapse_s >= p_s - slack_s) & (lapse_s <= p_s + np.maximum(slack_s, _MERGED_S))
    paired = np.bincount(sites, ~with_p)[sites] == 2
    doubtful = np.where(paired & (2 * paired.sum() >= len(sites)), _CODA_SHARE, _IN_TRAIN_SHARE)
    # The more sites an event reached, the more of their coda triggers can line up by chance.
    doubtful *= min(1.0, 16 / len(event.members))
    shares = np.where(in_train & ~fresh, doubtful, 1.0)
    return np.where(with_p, 0.0, shares)


def _bars_after_s(event: SourceFit, table: TriggerTable) -> Samples:
    """For each site, the ratio that shows a trigger soon after S to be another event's.

    None does where S has yet to trigger. Where it has, a trigger that is stronger than the event's
    own P and S is not their coda.
    """
    strongest = np.zeros(len(event.p_s))
    np.maximum.at(strongest, table.sites[event.members], table.ratios[event.members])
    s_is_past = (event.s_s - event.p_s < _MERGED_S) & (strongest > 0)
    s_is_past[table.sites[list(event.s)]] = True
    return np.where(s_is_past, np.minimum(1.2 * strongest, 4 * _FRESH_RATIO), np.inf)
