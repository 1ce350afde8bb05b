from rest_framework.routers import SimpleRouter

from processing.vibration.api import compliance
from processing.vibration.api.records import RecordViewSet
from stations.api.nested import UNDER_NETWORK

router = SimpleRouter()
router.register("ground-motion", RecordViewSet, basename="ground-motion")
router.register(UNDER_NETWORK, compliance.ComplianceViewSet, basename="vibration")
for name, routes in (
    ("limits", compliance.LimitViewSet),
    ("thresholds", compliance.WatchViewSet),
    ("regulator-tokens", compliance.RegulatorTokenViewSet),
    ("monthly-reports", compliance.MonthlyReportViewSet),
):
    router.register(f"{UNDER_NETWORK}/{name}", routes, basename=name)
urlpatterns = router.urls
