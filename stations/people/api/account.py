"""A person's own routes, and those that a link in an e-mail leads to."""

from typing import Any, cast

from django.contrib.auth import update_session_auth_hash
from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView
from rest_framework.viewsets import GenericViewSet

from rsn.accounts import passwords
from rsn.accounts.forms import AccountForm, TokenForm
from rsn.accounts.limits import caller_of
from rsn.accounts.models import ApiToken, User
from rsn.api import valid
from rsn.api_forms import ReportSerializer, filled, serializer_of
from rsn.errors import InputError
from stations.api.serializers import NetworkSerializer
from stations.networks import found_network, may_found
from stations.people import invitations
from stations.people.api import serializers
from stations.people.forms import NewNetworkForm


class IsPerson(BasePermission):
    message = "A regulator's token has no account of its own."

    def has_permission(self, request: Request, view: APIView) -> bool:
        return isinstance(request.user, User) and not request.user.is_program


class Personal(APIView):
    permission_classes = [IsPerson]

    @property
    def person(self) -> User:
        return cast(User, self.request.user)


class AccountView(Personal):
    @extend_schema(responses=serializers.AccountSerializer)
    def get(self, request: Request) -> Response:
        """Who you are, and your roles."""
        return Response(serializers.AccountSerializer(self.person).data)

    @extend_schema(request=serializer_of(AccountForm), responses=serializers.AccountSerializer)
    def patch(self, request: Request) -> Response:
        """Choose the zone that pages show times in: a name, or "network" for each one's own."""
        filled(AccountForm, request, user=self.person).save()
        return self.get(request)


class PasswordView(Personal):
    @extend_schema(request=serializers.PasswordChangeSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        """Change your password. That ends your other sessions, and leaves your tokens."""
        given = valid(serializers.PasswordChangeSerializer, request).validated_data
        with passwords.guessing(self.person.email, caller_of(request)):
            if not self.person.check_password(given["old_password"]):
                raise InputError("old_password is not your password.")
        passwords.reset_password(self.person, given["new_password"], revokes_tokens=False)
        if request.auth is None:
            update_session_auth_hash(request, self.person)
        return Response(status=204)


class NewNetworkView(Personal):
    @extend_schema(request=serializer_of(NewNetworkForm), responses={201: NetworkSerializer})
    def post(self, request: Request) -> Response:
        """Make a private network, which you then manage. For managers and administrators."""
        if not may_found(self.person):
            self.permission_denied(request, "Only managers and administrators can make a network.")
        network = found_network(self.person, **filled(NewNetworkForm, request).cleaned_data)
        return Response(NetworkSerializer(network).data, status=201)


class TokenViewSet(mixins.ListModelMixin, Personal, GenericViewSet):
    """Your tokens. Each can do whatever you can."""

    queryset = ApiToken.objects.filter(revoked_at=None).order_by("-pk")
    serializer_class = serializers.OwnTokenSerializer
    lookup_value_regex = "[0-9]{1,18}"

    def get_queryset(self) -> QuerySet[ApiToken]:
        return super().get_queryset().filter(user=self.person)

    @extend_schema(
        request=serializer_of(TokenForm), responses={201: serializers.NewOwnTokenSerializer}
    )
    def create(self, request: Request) -> Response:
        secret = filled(TokenForm, request, user=self.person).save()
        token = ApiToken.named(secret).get()
        made = serializers.NewOwnTokenSerializer(token, context={"secret": secret})
        return Response(made.data, status=201, headers={"Cache-Control": "no-store"})

    def destroy(self, request: Request, **names: Any) -> Response:
        """Revoke it."""
        self.get_queryset().filter(pk=self.get_object().pk).update(revoked_at=timezone.now())
        return Response(status=204)


class ResetRequestView(APIView):
    @extend_schema(request=serializers.ResetRequestSerializer, responses={202: ReportSerializer})
    def post(self, request: Request) -> Response:
        """Have a link sent that sets a new password. The answer is the same for any address."""
        email = valid(serializers.ResetRequestSerializer, request).validated_data["email"]
        passwords.ask_for_reset(email, caller_of(request))
        return Response({"detail": passwords.RESET_ASKED}, status=202)


class ResetView(APIView):
    @extend_schema(request=serializers.ResetSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        """Set a new password, with the secret from that link."""
        given = valid(serializers.ResetSerializer, request).validated_data
        user = passwords.holder_of(given["secret"])
        passwords.reset_password(user, given["password"], revokes_tokens=given["revokes_tokens"])
        return Response(status=204)


class AcceptanceView(APIView):
    @extend_schema(
        request=serializers.AcceptanceSerializer, responses=serializers.AccountSerializer
    )
    def post(self, request: Request) -> Response:
        """Accept an invitation."""
        given = valid(serializers.AcceptanceSerializer, request).validated_data
        invitation = invitations.invitation_named(given["secret"])
        if isinstance(request.user, User):
            invitations.accept(invitation, request.user)
        elif "password" in given:
            # So that the audit log names the new member
            request.user = invitations.accept_as_new(invitation, given["password"])
        else:
            raise InputError("Send your token, or a password for a new account.")
        return Response(serializers.AccountSerializer(request.user).data)
