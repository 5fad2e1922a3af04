from enum import StrEnum
from typing import Any

from django.contrib.auth.models import AbstractUser
from django.core.exceptions import PermissionDenied
from django.db import models


class Role(StrEnum):
    VIEWER = "viewer"
    PREPARER = "preparer"
    APPROVER = "approver"
    ADMINISTRATOR = "administrator"


class User(AbstractUser):
    """Every active user is a viewer. The other roles can be combined, and a superuser has all."""

    is_preparer = models.BooleanField(
        "preparer", default=False, help_text="Enters, calculates and submits notices."
    )
    is_approver = models.BooleanField(
        "approver", default=False, help_text="Approves notices that others prepared."
    )
    is_staff = models.BooleanField(
        "administrator", default=False, help_text="Keeps reference data, settings and users."
    )

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def has_role(self, role: Role) -> bool:
        held = {
            Role.VIEWER: True,
            Role.PREPARER: self.is_preparer,
            Role.APPROVER: self.is_approver,
            Role.ADMINISTRATOR: self.is_staff,
        }
        return self.is_active and (self.is_superuser or held[role])

    def require(self, role: Role) -> None:
        if not self.has_role(role):
            raise PermissionDenied(f"This needs the {role} role, which your account does not have.")

    @property
    def can_prepare(self) -> bool:
        return self.has_role(Role.PREPARER)

    @property
    def can_approve(self) -> bool:
        return self.has_role(Role.APPROVER)

    # The admin console asks these. The role stands in for Django's per-model permissions.
    def has_perm(self, perm: str, obj: Any = None) -> bool:
        return self.has_role(Role.ADMINISTRATOR)

    def has_module_perms(self, app_label: str) -> bool:
        return self.has_role(Role.ADMINISTRATOR)
