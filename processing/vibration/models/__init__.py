from processing.vibration.models.limits import Limit, Watch
from processing.vibration.models.outlets import MonthlyReport, RegulatorToken
from processing.vibration.models.records import Feed, Kind, Record, Revision, Standing, Verdict
from processing.vibration.models.work import Shaking, Stale

__all__ = [
    "Feed",
    "Kind",
    "Limit",
    "MonthlyReport",
    "Record",
    "RegulatorToken",
    "Revision",
    "Shaking",
    "Stale",
    "Standing",
    "Verdict",
    "Watch",
]
