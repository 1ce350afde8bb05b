from rest_framework.routers import SimpleRouter

from processing.events.api.calibrations import CalibrationViewSet, MagnitudesViewSet
from processing.events.api.references import ReferenceViewSet
from processing.events.api.views import EventViewSet
from stations.api.nested import UNDER_NETWORK

router = SimpleRouter()
router.register("events", EventViewSet, basename="events")
router.register(f"{UNDER_NETWORK}/calibrations", CalibrationViewSet, basename="calibrations")
router.register(f"{UNDER_NETWORK}/references", ReferenceViewSet, basename="references")
router.register(UNDER_NETWORK, MagnitudesViewSet, basename="networks")
urlpatterns = router.urls
