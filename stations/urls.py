from django.urls import include, path

from stations.metrics import metrics

urlpatterns = [
    path("metrics", metrics, name="metrics"),
    path("agent/", include("stations.ingest.urls")),
]
