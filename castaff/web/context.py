from django.conf import settings
from django.http import HttpRequest


def site(request: HttpRequest) -> dict[str, object]:
    return {
        "demo": settings.DEMO,
        "has_sso": bool(settings.OIDC_ISSUER),
        "mail_is_on": settings.MAIL_IS_ON,
    }
