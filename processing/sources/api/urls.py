from django.urls import path
from rest_framework.routers import SimpleRouter

from processing.sources.api.views import AttenuationView, SourceViewSet, TrendsView

router = SimpleRouter()
router.register("sources", SourceViewSet, basename="sources")
urlpatterns = [
    *router.urls,
    path(
        "networks/<slug:slug>/attenuation/", AttenuationView.as_view(), name="networks-attenuation"
    ),
    path(
        "networks/<slug:slug>/source-trends/", TrendsView.as_view(), name="networks-source-trends"
    ),
]
