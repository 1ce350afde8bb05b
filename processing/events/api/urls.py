from rest_framework.routers import SimpleRouter

from processing.events.api import activity, blasts, continuous, detection, location, velocity, zones
from processing.events.api.calibrations import CalibrationViewSet, MagnitudesViewSet
from processing.events.api.references import ReferenceViewSet
from processing.events.api.views import EventViewSet
from stations.api.nested import UNDER_NETWORK

router = SimpleRouter()
router.register("events", EventViewSet, basename="events")
router.register(f"{UNDER_NETWORK}/calibrations", CalibrationViewSet, basename="calibrations")
router.register(f"{UNDER_NETWORK}/references", ReferenceViewSet, basename="references")
router.register(UNDER_NETWORK, MagnitudesViewSet, basename="networks")
for name, viewset in {
    "velocity-models": velocity.VelocityModelViewSet,
    "relocations": location.RelocationViewSet,
    "blasts": blasts.BlastViewSet,
    "blast-calibrations": blasts.BlastCalibrationViewSet,
    "triggers": continuous.TriggerViewSet,
    "zones": zones.ZoneViewSet,
    "alert-rules": zones.AlertRuleViewSet,
    "detection-trials": detection.TrialViewSet,
}.items():
    router.register(f"{UNDER_NETWORK}/{name}", viewset, basename=name)
router.register(UNDER_NETWORK, activity.ActivityViewSet, basename="activity")
router.register(UNDER_NETWORK, continuous.EnvelopeViewSet, basename="continuous")
router.register(UNDER_NETWORK, location.LocationSettingsViewSet, basename="location")
router.register(UNDER_NETWORK, detection.DetectionSettingsViewSet, basename="detection")
router.register(UNDER_NETWORK, zones.BlastingHoursViewSet, basename="blasting")
urlpatterns = router.urls
