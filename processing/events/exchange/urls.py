from django.urls import path, re_path

from processing.events.exchange.api import ExportViewSet, ImportViewSet
from stations.api.nested import UNDER_NETWORK

export = ExportViewSet.as_view({"get": "export"}, detail=False)
imports = ImportViewSet.as_view(
    {"get": "list", "post": "create", "delete": "destroy"}, detail=False
)
urlpatterns = [
    path("events/export/", export, name="events-export"),
    re_path(f"^{UNDER_NETWORK}/imports/$", imports, name="imports-list"),
]
