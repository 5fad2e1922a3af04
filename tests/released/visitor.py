"""Staff at a site, through its pages and API alone. This runs in a process of that site."""

import hashlib
import html
import re

from django.test import Client
from lxml.html import fromstring

from castaff.accounts.models import User
from castaff.accounts.tokens import create_token
from castaff.jobs.runner import run_waiting
from tests.web.posting import submit, ticks

HOST = {"Host": "localhost"}


def _signed_in(user):
    client = Client(headers=HOST, raise_request_exception=False)
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client


def _find(response, xpath, **variables):
    return fromstring(response.text).xpath(xpath, **variables)


def _text_of(response):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def _offers(response, name):
    path = "//form[.//*[@name=$name] or .//button[normalize-space()=$name]]"
    return bool(_find(response, path, name=name))


class StuckError(Exception):
    """A page does not offer the next step, or refuses it."""


class Visitor:
    def __init__(self):
        preparer, approver = (User.objects.get(username=name) for name in ("preparer", "approver"))
        self.preparer, self.approver = _signed_in(preparer), _signed_in(approver)
        bearer = {"Authorization": f"Bearer {create_token(preparer, 'Reading')[1]}"}
        self.api = Client(headers=HOST | bearer, raise_request_exception=False)

    def items(self, route):
        return self.api.get(f"/api/v1/{route}?limit=1000").json()["items"]

    def file_hashes(self):
        """The SHA-256 of each file as it is served, by document number and extension."""
        return {
            document["number"]: {
                extension: hashlib.sha256(self.api.get(url).getvalue()).hexdigest()
                for extension, url in document["urls"].items()
            }
            for document in self.items("documents")
        }

    def statuses(self):
        """The status of every page, by its address."""
        paths = ["/", "/audit/", "/calendar/", "/contracts/", "/imports/", "/imports/1/"]
        paths += [f"/contracts/{each['code']}/" for each in self.items("contracts")]
        for notice in self.items("notices"):
            parts = ["", "evidence.zip"]
            if notice["state"] == "in_review":
                parts.append("review/")
            if self.api.get(f"/api/v1/notices/{notice['id']}/result").status_code != 404:
                parts.append("impact/")
            paths += [f"/notices/{notice['id']}/{part}" for part in parts]
        return {path: self.preparer.get(path, follow=True).status_code for path in paths}

    def answers(self, paths):
        return {path: self.answer(path) for path in paths}

    def answer(self, path):
        """The API's JSON, a CSV file's text, or the figure on an EDSP page if it has one."""
        client = self.api if path.startswith("/api/") else self.preparer
        response = client.get(path, follow=True)
        if response.status_code != 200:
            return {"status_code": response.status_code}
        if client is self.api:
            return response.json()
        if path.endswith(".csv"):
            return response.getvalue().decode("utf-8-sig")
        figure = _find(response, "normalize-space(//*[@class='equation']/strong)")
        return figure if figure and not response.redirect_chain else None

    def finish(self, plans):
        """Take notices through their steps. Gives, by notice, its state or where it stuck."""
        run_waiting()
        ends = {}
        for notice, steps in plans.items():
            try:
                for step, *arguments in steps:
                    getattr(self, step)(f"/notices/{notice}/", *arguments)
                ends[notice] = self.answer(f"/api/v1/notices/{notice}")["state"]
            except StuckError as error:
                ends[notice] = str(error)
        return ends

    def send(self, address, part, form, fields=None, client=None):
        """Submit the form that has this field or button, and run the jobs that it asks for."""
        client = client or self.preparer
        page = client.get(address + part, follow=True)
        if not _offers(page, form):
            raise StuckError(f"{address}{part} does not offer {form!r}: {_text_of(page)[:800]}")
        page = submit(client, page, form, fields)
        if page.status_code != 200 or not page.redirect_chain:
            raise StuckError(f"{address}{part} refused {form!r}: {_text_of(page)[:800]}")
        run_waiting()

    def submit(self, address):
        """Calculate if the page asks for that, and accept the warnings."""
        if _offers(self.preparer.get(address), "Calculate"):
            self.send(address, "", "Calculate")
        self.send(address, "", "Submit for approval", ticks(self.preparer.get(address)))

    def issue(self, address):
        self.submit(address)
        self.approve(address)

    def reenter(self, address, figures):
        self.send(address, "review/", "Compare", figures, client=self.approver)

    def approve(self, address):
        self.send(address, "review/", "Approve and issue", client=self.approver)
