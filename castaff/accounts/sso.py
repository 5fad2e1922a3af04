"""Single sign-on through OpenID Connect, for people who have an account already."""

import logging
from typing import Any

from django.conf import settings
from django.core.exceptions import SuspiciousOperation
from jwt import PyJWTError
from mozilla_django_oidc.auth import OIDCAuthenticationBackend
from requests import RequestException

logger = logging.getLogger(__name__)


class SingleSignOn(OIDCAuthenticationBackend):  # type: ignore[misc]
    """Adds the checks that the library leaves to its users."""

    def authenticate(self, request: Any, **kwargs: Any) -> Any:
        if "nonce" not in kwargs:
            return None
        try:
            return super().authenticate(request, **kwargs)
        except (PyJWTError, RequestException, SuspiciousOperation) as error:
            logger.warning("Single sign-on failed: %s", error)
            return None

    def verify_token(self, token: str, **kwargs: Any) -> Any:
        claims = super().verify_token(token, **kwargs)
        audience = claims.get("aud")
        for_us = self.OIDC_RP_CLIENT_ID in (audience if isinstance(audience, list) else [audience])
        if not for_us or claims.get("iss") != settings.OIDC_ISSUER:
            raise SuspiciousOperation("the token has another issuer or audience")
        return claims

    def verify_claims(self, claims: dict[str, Any]) -> bool:
        # An address that nobody verified could be anybody's.
        return "email" in claims and claims.get("email_verified") is True

    def get_user(self, user_id: int) -> Any:
        user = super().get_user(user_id)
        return user if user and user.is_active else None
