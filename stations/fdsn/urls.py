from django.urls import path

from stations.fdsn import dataselect

urlpatterns = [
    *dataselect.SERVICE.routes(),
    path("query", dataselect.query, name="dataselect-query"),
    path("queryauth", dataselect.query, {"must_sign_in": True}, name="dataselect-queryauth"),
]
