from typing import Any

from rest_framework import serializers

from rsn.accounts.models import ApiToken, User
from rsn.api import StrictSerializer
from stations.models import AuditEntry, Interval, Invitation, Membership


def _password(**options: Any) -> serializers.CharField:
    return serializers.CharField(
        max_length=1000, trim_whitespace=False, style={"input_type": "password"}, **options
    )


def _codes() -> serializers.SlugRelatedField:
    return serializers.SlugRelatedField(slug_field="code", many=True, read_only=True)


class MemberSerializer(serializers.ModelSerializer[Membership]):
    email = serializers.EmailField(source="user.email")
    sites = _codes()

    class Meta:
        model = Membership
        fields = ["id", "email", "role", "sites"]


class OwnRoleSerializer(serializers.ModelSerializer[Membership]):
    network = serializers.SlugField(source="network.slug")
    sites = _codes()

    class Meta:
        model = Membership
        fields = ["network", "role", "sites"]


class AccountSerializer(serializers.ModelSerializer[User]):
    roles = OwnRoleSerializer(source="memberships", many=True)

    class Meta:
        model = User
        fields = ["email", "is_admin", "time_zone", "roles"]


class OwnTokenSerializer(serializers.ModelSerializer[ApiToken]):
    class Meta:
        model = ApiToken
        fields = ["id", "name", "ending", "created_at", "used_at"]


class NewOwnTokenSerializer(OwnTokenSerializer):
    secret = serializers.SerializerMethodField(help_text="It is not shown again.")

    class Meta(OwnTokenSerializer.Meta):
        fields = [*OwnTokenSerializer.Meta.fields, "secret"]

    def get_secret(self, token: ApiToken) -> str:
        return self.context["secret"]


class InvitationSerializer(serializers.ModelSerializer[Invitation]):
    sites = _codes()
    author = serializers.EmailField(source="author.email")
    expires_at = serializers.DateTimeField()

    class Meta:
        model = Invitation
        exclude = ["network", "nonce"]


class NewInvitationSerializer(InvitationSerializer):
    link = serializers.SerializerMethodField(
        help_text="To pass on, if the server sends no e-mail. It is not shown again."
    )

    def get_link(self, invitation: Invitation) -> str | None:
        return self.context["link"]


class AcceptanceSerializer(StrictSerializer):
    secret = serializers.CharField(max_length=200, help_text="The last part of the link.")
    password = _password(required=False, help_text="Of a new account. Or else send your token.")


class PasswordChangeSerializer(StrictSerializer):
    old_password = _password()
    new_password = _password()


class ResetRequestSerializer(StrictSerializer):
    email = serializers.EmailField(max_length=254)


class ResetSerializer(StrictSerializer):
    secret = serializers.CharField(max_length=200, help_text="The last part of the link.")
    password = _password()
    revokes_tokens = serializers.BooleanField(default=True)


class SubscriptionSerializer(serializers.Serializer):
    topics = serializers.ListField(child=serializers.CharField())
    min_magnitude = serializers.FloatField(allow_null=True)
    skips_blasts = serializers.BooleanField()
    digest_every = serializers.ChoiceField(Interval.choices)


class ChecklistStepSerializer(serializers.Serializer):
    name = serializers.CharField()
    title = serializers.CharField()
    why = serializers.CharField()
    path = serializers.CharField(help_text="Of the page on which it is done.")
    is_done = serializers.BooleanField()
    state = serializers.CharField()


class AuditFieldSerializer(serializers.Serializer):
    name = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()


class AuditChangeSerializer(serializers.Serializer):
    verb = serializers.CharField(help_text="added, changed, removed or imported")
    kind = serializers.CharField(help_text="For people to read: it may change between versions.")
    name = serializers.CharField(allow_null=True, help_text="Null for rows not listed singly.")
    details = AuditFieldSerializer(many=True)


class AuditEntrySerializer(serializers.ModelSerializer[AuditEntry]):
    changes = AuditChangeSerializer(many=True)

    class Meta:
        model = AuditEntry
        fields = ["time", "who", "through", "method", "path", "changes"]
