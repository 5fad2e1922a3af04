"""Page times through Django's own client, on whatever data the environment points at."""

import sys
from functools import partial
from itertools import cycle

from django.test import Client

from benchmarks.measuring import seconds
from castaff.accounts.models import User
from castaff.market.calendars import warm_up
from castaff.market.models import Contract
from castaff.notices.models import Notice


def addresses() -> dict[str, list[str]]:
    """Notices with a calculation, which have the most to show."""
    calculated = Notice.objects.filter(state__in=Notice.OPEN).exclude(calculations=None)[:20]
    return {
        "Desk": ["/"],
        "Notice": [f"/notices/{each.pk}/" for each in calculated],
        "Review": [
            f"/notices/{each.pk}/review/" for each in calculated if each.state == "in_review"
        ],
        "Contract": [
            f"/contracts/{each}/" for each in Contract.objects.filter(notices__in=calculated)
        ],
    }


def signed_in(username: str) -> Client:
    client, user = Client(headers={"Host": "localhost"}), User.objects.get(username=username)
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client


def time_each() -> None:
    """For each page that is named on standard input, print the seconds of one request."""
    warm_up()  # as a server does when it starts
    client = signed_in("preparer")
    paths = {page: cycle(each) for page, each in addresses().items()}

    def look(path: str) -> None:
        assert client.get(path).status_code == 200

    for page in map(str.strip, sys.stdin):
        print(seconds(partial(look, next(paths[page]))), flush=True)
