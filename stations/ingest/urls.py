from django.urls import path, re_path

from stations.ingest import views

urlpatterns = [
    path("v1/upload", views.upload, name="upload"),
    path("v1/enrol", views.enrol, name="enrol"),
    path("install.py", views.installer, name="installer"),
    path("wheel", views.wheel_name, name="wheel-name"),
    re_path(r"^(?P<name>[\w.-]+\.whl)$", views.wheel, name="wheel"),
]
