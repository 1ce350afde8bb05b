"""Routes under /api/v1/networks/SLUG/."""

from functools import cached_property
from typing import Any, cast

from django.db.models import Model, QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from rsn.accounts.models import User
from rsn.api_forms import filled, serializer_of, serializer_of_new
from stations.access import Right, networks_for
from stations.api.permissions import require
from stations.models import Network, Site

UNDER_NETWORK = "networks/(?P<slug>[a-z0-9_-]+)"
SITE_CODE = r"[A-Z0-9]+\.[A-Z0-9]+"


class OfNetwork(GenericViewSet):
    """Rows of one network. Reading and changing each need a right, or that in `rights`."""

    to_read, to_change = Right.VIEW, Right.MANAGE
    rights: dict[str, Right] = {}
    lookup_value_regex = "[0-9]{1,18}"

    @cached_property
    def network(self) -> Network:
        known = networks_for(self.request.user, Right.GROUND_MOTION)
        return get_object_or_404(known, slug=self.kwargs["slug"])

    @property
    def person(self) -> User:
        return cast(User, self.request.user)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        usual = self.to_read if request.method in SAFE_METHODS else self.to_change
        require(self, self.rights.get(self.action, usual), self.network)

    def get_queryset(self) -> QuerySet:
        return super().get_queryset().filter(network=self.network)

    def answer(self, row: Any, status: int = 200) -> Response:
        return Response(self.get_serializer(row).data, status=status)

    def paged(self, rows: QuerySet) -> Response:
        listed = self.get_serializer(self.paginate_queryset(rows), many=True)
        return self.get_paginated_response(listed.data)


class Readable(ListModelMixin, RetrieveModelMixin, OfNetwork):
    pass


class Editable(Readable):
    """Rows that are added and changed through the model form that their page has."""

    form_class: Any

    def __init_subclass__(cls) -> None:
        form, row = cls.form_class, cls.serializer_class
        extend_schema_view(
            create=extend_schema(request=serializer_of_new(form), responses={201: row}),
            partial_update=extend_schema(request=serializer_of(form), responses=row),
        )(cls)

    def create(self, request: Request, slug: str) -> Response:
        return self._saved(self.form_class._meta.model(network=self.network), 201)

    def partial_update(self, request: Request, **names: str) -> Response:
        return self._saved(self.get_object(), 200)

    def _saved(self, row: Model, status: int) -> Response:
        return self.answer(filled(self.form_class, self.request, instance=row).save(), status)


class OfSite(OfNetwork):
    """Rows of a site. A network that only shares it has none, unless `is_for_owners` is unset."""

    is_for_owners = True

    @cached_property
    def site(self) -> Site:
        is_owners = self.is_for_owners or self.request.method not in SAFE_METHODS
        sites = self.network.own_sites if is_owners else self.network.sites
        return get_object_or_404(sites, code=self.kwargs["code"])
