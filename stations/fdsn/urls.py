from django.urls import include, path

from stations.fdsn import dataselect, station

urlpatterns = [
    path("dataselect/1/", include(dataselect.SERVICE.routes(dataselect.query))),
    path("station/1/", include(station.SERVICE.routes(station.query))),
]
