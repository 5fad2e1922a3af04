from django.http import HttpRequest
from django_htmx.middleware import HtmxDetails

from castaff.accounts.models import User


class Request(HttpRequest):
    """A request as the views get it: signed in, and marked if htmx sent it."""

    user: User
    htmx: HtmxDetails
