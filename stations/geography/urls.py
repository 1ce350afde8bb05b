from django.urls import re_path
from rest_framework.routers import SimpleRouter

from stations.api.nested import UNDER_NETWORK
from stations.geography.api import GridViewSet, PlanViewSet

router = SimpleRouter()
router.register(f"{UNDER_NETWORK}/plans", PlanViewSet, basename="plans")
grid = GridViewSet.as_view({"get": "retrieve", "put": "update", "delete": "destroy"})
position = GridViewSet.as_view({"get": "position"})
urlpatterns = [
    re_path(f"^{UNDER_NETWORK}/grid/$", grid, name="grid-detail"),
    re_path(f"^{UNDER_NETWORK}/grid/position/$", position, name="grid-position"),
    *router.urls,
]
