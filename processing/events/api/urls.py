from rest_framework.routers import SimpleRouter

from processing.events.api.views import EventViewSet, GroundMotionViewSet

router = SimpleRouter()
router.register("events", EventViewSet, basename="events")
router.register("ground-motion", GroundMotionViewSet, basename="ground-motion")
urlpatterns = router.urls
