from rest_framework.routers import SimpleRouter

from stations.api.views import NetworkViewSet, SiteViewSet

router = SimpleRouter()
router.register("networks", NetworkViewSet, basename="networks")
router.register("sites", SiteViewSet, basename="sites")
urlpatterns = router.urls
