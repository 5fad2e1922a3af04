"""Page times through Django's own client, on whatever data the environment points at."""

import json
import statistics
from functools import partial

from django.test import Client

from benchmarks.measuring import seconds
from castaff.accounts.models import User
from castaff.market.calendars import warm_up
from castaff.market.models import Contract
from castaff.notices.models import Notice

REQUESTS = 100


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


def percentiles() -> None:
    """Of the pages that `page_sizes` does not time."""
    warm_up()  # as a server does when it starts
    client, by_page, found = signed_in("preparer"), addresses(), {}
    for page in ("Desk", "Contract"):
        paths = by_page[page]
        assert client.get(paths[0]).status_code == 200
        times = [seconds(partial(client.get, paths[n % len(paths)])) for n in range(REQUESTS)]
        found[page] = statistics.quantiles(times, n=20)[-1]
    print(json.dumps(found))
