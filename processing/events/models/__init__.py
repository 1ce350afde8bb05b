from processing.events.models.amplitudes import Amplitude, Magnitude, SiteMagnitude
from processing.events.models.blasts import Blast, BlastCalibration
from processing.events.models.detection import Trigger, Unassociated, Unsearched
from processing.events.models.events import Event, Review
from processing.events.models.origins import Arrival, Origin, Pick
from processing.events.models.relocations import RelocatedEvent, Relocation
from processing.events.models.setup import NetworkSettings, VelocityModel

__all__ = [
    "Amplitude",
    "Arrival",
    "Blast",
    "BlastCalibration",
    "Event",
    "Magnitude",
    "NetworkSettings",
    "Origin",
    "Pick",
    "RelocatedEvent",
    "Relocation",
    "Review",
    "SiteMagnitude",
    "Trigger",
    "Unassociated",
    "Unsearched",
    "VelocityModel",
]
