"""Each module adds its operations to the API when it is imported."""

from django.contrib.auth.decorators import login_not_required
from django.urls import URLPattern

from castaff.web.api.base import api, refusing_in_json
from castaff.web.api.routes import calculating, changes, contracts, notices, uploads  # noqa: F401

urls = api.urls
_DOCUMENTATION = ("openapi-json", "openapi-view", "api-root")
for _pattern in urls[0]:
    # The operations ask for a token instead. Their documentation still needs sign-in.
    if isinstance(_pattern, URLPattern) and _pattern.name not in _DOCUMENTATION:
        _pattern.callback = login_not_required(refusing_in_json(_pattern.callback))
