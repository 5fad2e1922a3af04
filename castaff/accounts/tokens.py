"""API tokens. Only a hash is stored, and a token has the roles that its user has at the time."""

import hashlib
import secrets

from django.utils import timezone

from castaff.accounts.models import Token, User


def _hashed(secret: str) -> str:
    # The secret is 256 random bits, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()


def create_token(user: User, name: str) -> tuple[Token, str]:
    """The token and its secret, which cannot be shown again."""
    secret = f"castaff_{secrets.token_urlsafe(32)}"
    return Token.objects.create(user=user, name=name, sha256=_hashed(secret)), secret


def user_for(secret: str) -> User | None:
    valid = Token.objects.filter(sha256=_hashed(secret), revoked_at=None, user__is_active=True)
    token = valid.select_related("user").first()
    if token and token.last_used_on != (today := timezone.localdate()):
        valid.update(last_used_on=today)
    return token.user if token else None
