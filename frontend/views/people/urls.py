from django.urls import URLPattern

# From the root
urlpatterns: list[URLPattern] = []
