from rest_framework.routers import SimpleRouter

from stations.api import alerts, health, installing, operations, retention, shares, site_care
from stations.api.nested import SITE_CODE, UNDER_NETWORK
from stations.api.views import NetworkViewSet, SiteViewSet

UNDER_SITE = f"{UNDER_NETWORK}/sites/(?P<code>{SITE_CODE})"

router = SimpleRouter()
router.register("networks", NetworkViewSet, basename="networks")
router.register("sites", SiteViewSet, basename="sites")
router.register("operations", operations.ServerViewSet, basename="server")
router.register("operations/owed", operations.OwedViewSet, basename="owed-work")
router.register("operations/failing", operations.FailingViewSet, basename="failing-work")
router.register(f"{UNDER_NETWORK}/sites", installing.NetworkSiteViewSet, basename="network-sites")
router.register(f"{UNDER_SITE}/sensors", installing.SensorViewSet, basename="sensors")
router.register(
    f"{UNDER_SITE}/calibrations", site_care.SensorCalibrationViewSet, basename="sensor-calibrations"
)
router.register(f"{UNDER_SITE}/requests", site_care.RequestViewSet, basename="site-requests")
router.register(f"{UNDER_SITE}/set-aside", site_care.SetAsideViewSet, basename="set-aside")
router.register(UNDER_SITE, site_care.AgentViewSet, basename="agent")
router.register(f"{UNDER_NETWORK}/shares", shares.ShareViewSet, basename="shares")
router.register(f"{UNDER_NETWORK}/health", health.HealthViewSet, basename="health")
router.register(f"{UNDER_NETWORK}/alerts", alerts.AlertViewSet, basename="alerts")
router.register(f"{UNDER_NETWORK}/recipients", alerts.RecipientViewSet, basename="recipients")
router.register(f"{UNDER_NETWORK}/holds", retention.HoldViewSet, basename="holds")
router.register(UNDER_NETWORK, retention.RetentionViewSet, basename="archive")
urlpatterns = router.urls
