from rest_framework.routers import SimpleRouter

from processing.slopes.api.views import MonitorViewSet, SeriesViewSet, ShakingViewSet

router = SimpleRouter()
router.register("monitors", MonitorViewSet, basename="monitors")
router.register("shakings", ShakingViewSet, basename="shakings")
router.register("series", SeriesViewSet, basename="series")
urlpatterns = router.urls
