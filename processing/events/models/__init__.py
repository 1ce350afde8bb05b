from processing.events.models.alerting import AlertRule, Told
from processing.events.models.amplitudes import Amplitude, Magnitude, SiteMagnitude
from processing.events.models.blasts import Blast, BlastCalibration
from processing.events.models.calibrations import Calibration
from processing.events.models.detection import Trigger, Unassociated, Unsearched
from processing.events.models.events import Event, Review
from processing.events.models.origins import Arrival, Origin, Pick
from processing.events.models.references import ReferenceCatalogue, ReferenceEvent
from processing.events.models.relocations import RelocatedEvent, Relocation
from processing.events.models.setup import NetworkSettings, VelocityModel
from processing.events.models.tuning import DetectionTrial
from processing.events.models.zones import Zone

__all__ = [
    "AlertRule",
    "Amplitude",
    "Arrival",
    "Blast",
    "BlastCalibration",
    "Calibration",
    "DetectionTrial",
    "Event",
    "Magnitude",
    "NetworkSettings",
    "Origin",
    "Pick",
    "ReferenceCatalogue",
    "ReferenceEvent",
    "RelocatedEvent",
    "Relocation",
    "Review",
    "SiteMagnitude",
    "Told",
    "Trigger",
    "Unassociated",
    "Unsearched",
    "VelocityModel",
    "Zone",
]
