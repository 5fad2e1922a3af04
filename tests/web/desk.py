"""A preparer and an approver who take a notice on two contracts through the pages alone."""

from castaff.jobs import runner
from castaff.jobs.models import Job
from castaff.notices.models import Document, Notice
from tests.examples import ACME, OTHER, pdf_text, text_of
from tests.web.posting import submit, ticks

SHARE = {"isin": ACME.isin, "company": "Acme", "share_market": "XAMS", "currency": "EUR"}
SECOND = {
    "other_company": "Other",
    "other_isin": OTHER.isin,
    "other_market": "XAMS",
    "other_currency": "EUR",
}
CONTRACTS = {
    f"contracts-{row}-{name}": value
    for row, values in enumerate([("AC6", "future", "100"), ("AC", "option", "100")])
    for name, value in zip(("code", "kind", "standard_lot"), values, strict=True)
}
PRICES = {"AC6-1-expiry": "Dec40", "AC6-1-price": "10", "AC-1-expiry": "Dec40"}
PRICES |= {"AC-1-right": "call", "AC-1-strike": "8", "AC-1-price": "3"}


class Desk:
    def __init__(self, preparer, approver):
        self.client, self.approver = preparer, approver

    def announce(self, event, terms, more):
        page = self.client.get(f"/notices/new/form/?event={event}")
        fields = SHARE | CONTRACTS | {"market": "XAMS", "effective_date": "2040-06-12"} | more
        submit(self.client, page, "isin", fields | {f"event-{k}": v for k, v in terms.items()})
        self.address = Notice.objects.first().get_absolute_url()

    def send(self, part, form, fields=None):
        page = submit(self.client, self.client.get(self.address + part), form, fields)
        assert "Nothing was saved" not in text_of(page), text_of(page)
        return page

    def issue(self):
        if not Job.objects.filter(state="queued"):  # as it is after an import of prices
            self.send("", "Calculate")
        runner.run(Job.objects.first().pk)
        self.send("", "Submit for approval", ticks(self.client.get(self.address)))
        review = self.approver.get(f"{self.address}review/")
        self.review = text_of(review)
        submit(self.approver, review, "Approve and issue")
        runner.run(Job.objects.first().pk)
        assert "is issued" in text_of(self.client.get(self.address))
        return pdf_text(Document.objects.first().pdf)
