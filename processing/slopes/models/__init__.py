from processing.slopes.models.changes import Change, PairChange, Stack, Step, Uncorrelated
from processing.slopes.models.monitors import Monitor, Pair
from processing.slopes.models.series import Reading, Series
from processing.slopes.models.shakings import Shaking

__all__ = [
    "Change",
    "Monitor",
    "Pair",
    "PairChange",
    "Reading",
    "Series",
    "Shaking",
    "Stack",
    "Step",
    "Uncorrelated",
]
