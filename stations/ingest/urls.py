from django.urls import path

from stations.ingest.views import upload

urlpatterns = [path("upload", upload, name="upload")]
