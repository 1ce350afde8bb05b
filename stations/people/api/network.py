"""A network's settings, members, invitations and audit log."""

from django.conf import settings
from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from rsn.api import RangeForm
from rsn.api_forms import filled, serializer_of
from stations.access import Right
from stations.api.nested import OfNetwork
from stations.api.serializers import NetworkSerializer
from stations.members import change_role, members_of, remove_member
from stations.models import AuditEntry, Invitation, Membership
from stations.people.api import serializers
from stations.people.audit import matching
from stations.people.checklist import checklist
from stations.people.forms import InvitationForm, NetworkSettingsForm, RoleForm
from stations.people.invitations import invite, path_to_copy
from stations.people.subscriptions import SubscriptionForm, choices_of, subscriber


class SetupViewSet(OfNetwork):
    queryset = Membership.objects.none()
    to_read = Right.MANAGE
    rights = dict.fromkeys(["my_alerts", "choose_alerts"], Right.WATCH)
    pagination_class = None
    filter_backends = []

    @extend_schema(request=serializer_of(NetworkSettingsForm), responses=NetworkSerializer)
    @action(detail=False, methods=["patch"], url_path="settings", url_name="settings")
    def edit(self, request: Request, slug: str) -> Response:
        """Rename the network, describe it, set its zone, or make it public. For managers."""
        filled(NetworkSettingsForm, request, network=self.network).save()
        return Response(NetworkSerializer(self.network).data)

    @extend_schema(responses=serializers.ChecklistStepSerializer(many=True))
    @action(detail=False)
    def checklist(self, request: Request, slug: str) -> Response:
        """The steps of setting the network up, and which are done. For managers."""
        steps = checklist(self.network)
        return Response(serializers.ChecklistStepSerializer(steps, many=True).data)

    @extend_schema(responses=serializers.SubscriptionSerializer)
    @action(detail=False, url_path="my-alerts")
    def my_alerts(self, request: Request, slug: str) -> Response:
        """What you are told of by e-mail. For viewers, analysts and managers."""
        return Response(serializers.SubscriptionSerializer(choices_of(self._member())).data)

    @extend_schema(
        request=serializer_of(SubscriptionForm), responses=serializers.SubscriptionSerializer
    )
    @my_alerts.mapping.patch
    def choose_alerts(self, request: Request, slug: str) -> Response:
        """Choose what you are told of. `digest_every` is never, week or month."""
        filled(SubscriptionForm, request, member=self._member()).save()
        return self.my_alerts(request, slug)

    def _member(self) -> Membership:
        if (member := subscriber(self.person, self.network.slug)) is None:
            self.permission_denied(self.request, "Alerts are for the network's members.")
        return member


class MemberViewSet(
    mixins.ListModelMixin, mixins.RetrieveModelMixin, mixins.DestroyModelMixin, OfNetwork
):
    """For managers. The last manager can be neither removed nor given another role."""

    queryset = Membership.objects.none()
    serializer_class = serializers.MemberSerializer
    to_read = Right.MANAGE

    def get_queryset(self) -> QuerySet[Membership]:
        return members_of(self.network)

    @extend_schema(request=serializer_of(RoleForm))
    def partial_update(self, request: Request, **names: str) -> Response:
        member = self.get_object()
        form = filled(RoleForm, request, network=self.network, member=member)
        change_role(member, **form.cleaned_data)
        return Response(self.get_serializer(self.get_object()).data)

    def perform_destroy(self, instance: Membership) -> None:
        remove_member(instance)


class InvitationViewSet(mixins.ListModelMixin, mixins.DestroyModelMixin, OfNetwork):
    """Invitations that have not been accepted. For managers."""

    queryset = Invitation.objects.select_related("author").prefetch_related("sites")
    serializer_class = serializers.InvitationSerializer
    to_read = Right.MANAGE

    @extend_schema(
        request=serializer_of(InvitationForm), responses={201: serializers.NewInvitationSerializer}
    )
    def create(self, request: Request, slug: str) -> Response:
        """Invite someone, in place of any earlier invitation to that address."""
        form = filled(InvitationForm, request, network=self.network)
        invitation = invite(self.network, self.person, **form.cleaned_data)
        path = path_to_copy(invitation)
        link = path and request.build_absolute_uri(settings.RSN_URL + path)
        made = serializers.NewInvitationSerializer(invitation, context={"link": link})
        return Response(made.data, status=201, headers={"Cache-Control": "no-store"})


class AuditFilter(filters.FilterSet):
    start = filters.IsoDateTimeFilter("time", "gte")
    end = filters.IsoDateTimeFilter("time", "lt")
    who = filters.CharFilter("who", "iexact", help_text="An e-mail address.")
    search = filters.CharFilter(
        method=lambda rows, name, words: matching(rows, words),
        max_length=200,
        help_text="Words that must all be in the entry.",
    )

    class Meta:
        form = RangeForm


class AuditViewSet(mixins.ListModelMixin, OfNetwork):
    """Every change made through pages or the API, newest first. For managers."""

    queryset = AuditEntry.objects.defer("text")
    serializer_class = serializers.AuditEntrySerializer
    filterset_class = AuditFilter
    to_read = Right.MANAGE
