"""Site magnitudes and catalogues whose truth is known."""

import numpy as np
from scipy.special import ndtr

from processing.seismology.site_corrections import Readings


def readings(rng, site_count, event_count, least_share=0.28, furthest_km=10):
    """With a scatter of 0.15. Also the true corrections and magnitudes."""
    corrections = rng.normal(0, 0.3, site_count)
    corrections -= corrections.mean()
    magnitudes = rng.exponential(0.5, event_count)
    is_seen = rng.random((event_count, site_count)) < np.linspace(least_share, 0.9, site_count)
    events, sites = is_seen.nonzero()
    values = magnitudes[events] - corrections[sites] + rng.normal(0, 0.15, len(sites))
    found = Readings(events, sites, values, furthest_km ** rng.random(len(sites)))
    return found.where(found.shared()), corrections, magnitudes


def catalogue(rng, b_value, count, roll_off):
    """Gutenberg and Richter's law, half of it caught at magnitude 0.5 (Ogata and Katsura 1993)."""
    magnitudes = 0.5 - 3 * roll_off + rng.exponential(1 / (b_value * np.log(10)), 40 * count)
    return magnitudes[rng.random(len(magnitudes)) < ndtr((magnitudes - 0.5) / roll_off)][:count]
