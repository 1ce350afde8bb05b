from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils import timezone

from rsn.accounts.http_digest import first_hash
from rsn.accounts.tokens import HashedToken


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        """Signing in starts here, so no program can."""
        return self.get(email=(username or "").strip().lower(), is_program=False)


class User(AbstractBaseUser):
    email = models.EmailField(unique=True, help_text="In lower case.")
    is_admin = models.BooleanField(default=False, help_text="Runs the server, and sees all on it.")
    is_program = models.BooleanField(
        default=False, help_text="No person: it only holds a token that a manager has issued."
    )
    is_active = models.BooleanField(default=True)
    time_zone = models.CharField(max_length=64, default="UTC", help_text='A zone, or "network".')
    created_at = models.DateTimeField(default=timezone.now)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"

    @property
    def short_name(self) -> str:
        """For pages, since a public network must not publish its members' addresses."""
        return self.email.partition("@")[0]


class ApiToken(HashedToken):
    """Lets a program do what its owner may."""

    prefix = "rsn_user_"

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=80)
    http_digest = models.CharField(max_length=32, help_text="See rsn.accounts.http_digest.")

    @classmethod
    def issue(cls, **fields: Any) -> str:
        secret = cls.new_secret()
        return cls.store(secret, http_digest=first_hash(fields["user"].email, secret), **fields)


class Tally(models.Model):
    """How often someone has done a thing lately. See rsn.accounts.limits."""

    key = models.CharField(max_length=64, primary_key=True)
    used = models.IntegerField(default=0)
    ends_at = models.DateTimeField(db_index=True)
