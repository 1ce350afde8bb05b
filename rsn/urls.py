from django.urls import include, path, re_path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from rsn.api import no_such_route
from rsn.api_description import index
from rsn.server.health import healthz

fdsnws = [
    path("", include("stations.fdsn.urls")),
    path("event/1/", include("processing.events.fdsn.urls")),
]
_api_docs = SpectacularSwaggerSplitView.as_view(template_name="rsn/api_docs.html")

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("", include("stations.urls")),
    path("fdsnws/", include(fdsnws)),
    path("private/fdsnws/", include((fdsnws, "private"))),
    path("api/v1/", index, name="api"),
    path("api/v1/", include("stations.geography.urls")),
    path("api/v1/", include("processing.events.exchange.urls")),
    path("api/v1/", include("stations.api.urls")),
    path("api/v1/", include("processing.events.api.urls")),
    path("api/v1/", include("processing.vibration.api.urls")),
    path("api/v1/", include("processing.sources.api.urls")),
    path("api/v1/", include("processing.slopes.api.urls")),
    path("api/v1/", include("processing.surveys.api.urls")),
    path("api/v1/", include("stations.people.urls")),
    path("api/v1/schema/", SpectacularAPIView.as_view(), name="schema"),
    path("api/v1/docs/", _api_docs, name="api-docs"),
    re_path(r"^api/.*/$", no_such_route),
    re_path(r"^api/.*\.csv$", no_such_route),
    path("", include("frontend.urls")),
]

handler400 = "frontend.views.errors.bad_request"
handler403 = "frontend.views.errors.forbidden"
handler404 = "frontend.views.errors.not_found"
handler500 = "frontend.views.errors.failed"
