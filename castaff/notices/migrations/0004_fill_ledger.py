"""Format 1 kept the newest terms in each row, with records of how to undo each change.

Here every issued Final Notice, correction and reversal becomes a posting with its entries, and
the rows are put back to the terms with which they were listed.
"""

import json
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db import migrations
from django.db.models import Min, OuterRef, Subquery

Strikes = dict[int, tuple[str | None, int]]
"""By series id: a strike and a version."""


def text(number: object) -> str | None:
    return None if number is None else format(Decimal(str(number)).normalize(), "f")


class Filler:
    def __init__(self, apps: Any) -> None:
        self.apps = apps
        self.postings: dict[str, Any] = {}
        self.calculations: dict[str, Any] = {}
        self.stand_ins: dict[int, int] = {}

    def rows(self, name: str) -> Any:
        return self.apps.get_model("market", name).objects

    def date_series(self) -> None:
        for name in ("SettlementPrice", "Position"):
            own = self.rows(name).filter(series=OuterRef("pk")).values("series")
            first = Subquery(own.annotate(first=Min("date")).values("first"))
            series = self.rows("Series")
            series.filter(listed_on__gt=first).update(listed_on=first)
            series.filter(listed_on=None).update(listed_on=first)

    def post_documents(self) -> None:
        documents = self.apps.get_model("notices", "Document").objects.defer("pdf", "xlsx", "csv")
        binding = documents.filter(submission__kind__in=["final", "correction", "reversal"])
        last: dict[int, Any] = {}
        for document in binding.order_by("pk").iterator(20):
            notice, submission = document.notice, document.submission
            posting = self.rows("Posting").model(
                notice_id=notice.pk,
                document_number=document.number,
                recorded_at=document.issued_at,
                share_id=notice.share_id,
                supersedes=last.get(notice.pk),
            )
            if submission.kind != "reversal":
                self.calculations[document.number] = submission.calculation_id
                self.describe(posting, submission)
            posting.save()
            last[notice.pk] = self.postings[document.number] = posting

    def calculation(self, posting: Any, column: str) -> Any:
        stored = self.apps.get_model("notices", "Calculation").objects
        pk = self.calculations[posting.document_number]
        return json.loads(stored.values_list(column, flat=True).get(pk=pk))

    def describe(self, posting: Any, submission: Any) -> None:
        excerpt = self.calculation(posting, "excerpt")
        posting.effective_date = date.fromisoformat(excerpt["snapshot"]["case"]["effective_date"])
        posting.method = excerpt["result"]["method"]
        if other := self.other_isin(excerpt["snapshot"]):
            posting.other_share_id = self.share_with(other)
        for warning in submission.acknowledged:
            if warning["code"] == "contract_left_out":
                codes = warning["message"].rpartition(": ")[2].rstrip(".").split(", ")
                left_out = self.rows("Contract").filter(code__in=codes)
                posting.left_out = sorted(left_out.values_list("pk", flat=True))

    @staticmethod
    def other_isin(snapshot: Any) -> Any:
        case = snapshot["case"]
        offer = case["event"]["type"] == "share_offer"
        return case.get("new_isin") if offer else case["event"].get("demerged_isin")

    def share_with(self, isin: str) -> Any:
        now = self.rows("Share").filter(listed_isin=isin).values_list("pk", flat=True).first()
        once = self.rows("FormerIdentity").filter(isin=isin).values_list("share", flat=True)
        return now or once.first()

    def share(self, share_id: int, posting: Any) -> Any:
        """A share that only an undone change named could be deleted. Its document still names it."""
        if share_id not in self.stand_ins:
            found = self.rows("Share").filter(pk=share_id).first()
            self.stand_ins[share_id] = found.pk if found else self.restore_share(posting)
        return self.stand_ins[share_id]

    def restore_share(self, posting: Any) -> Any:
        snapshot = self.calculation(posting, "excerpt")["snapshot"]
        names = snapshot["facts"]["names"]
        own = snapshot["case"]["isin"], snapshot["case"].get("new_isin")
        isin = self.other_isin(snapshot) or next(each for each in names if each not in own)
        if again := self.share_with(isin):
            return again
        share = self.rows("Share").create(listed_isin=isin, listed_name=names.get(isin, isin))
        like = self.listing(posting.share_id)
        self.rows("Listing").create(share=share, market=like.market, currency=like.currency)
        return share.pk

    def listing(self, share_id: int) -> Any:
        return self.rows("Listing").get(share=share_id)

    def enter_changes(self) -> None:
        """In the order in which they were made, which puts an O-class before its parent."""
        changes = self.rows("ContractChange").order_by("pk")
        entries: dict[int, Any] = {}
        for contract in self.rows("Contract").filter(pk__in=changes.values("contract")):
            entries |= self.rewind(contract, list(changes.filter(contract=contract)))
        for _, (entry, package) in sorted(entries.items()):
            entry.save()
            for share_id, weight in package:
                self.rows("EntryComponent").create(entry=entry, share_id=share_id, weight=weight)

    def rewind(self, contract: Any, changes: list[Any]) -> dict[int, Any]:
        series = self.rows("Series").filter(contract=contract).in_bulk()
        now: Strikes = {pk: (text(each.strike), each.version) for pk, each in series.items()}
        entries, undated = {}, {pk for pk, each in series.items() if each.listed_on is None}
        for change in reversed(changes):
            moved = {int(pk): each for pk, each in change.series.items()}
            after = now | self.undone_strikes(change, moved) if change.undone_by else now
            entries[change.pk] = self.entry(contract, change, after)
            for pk, each in moved.items():
                series[pk].origin_id = each.get("copy_of", series[pk].origin_id)
            if not change.undone_by:
                now = now | {
                    pk: (e["strike"], e["version"]) for pk, e in moved.items() if "strike" in e
                }
                self.date_around(change, series, set(moved), undated)
        for pk, each in series.items():
            each.strike, each.version = now[pk]
            each.listed_on = None if each.origin_id else each.listed_on
        self.rows("Series").bulk_create(
            series.values(),
            batch_size=2000,
            update_conflicts=True,
            unique_fields=["id"],
            update_fields=["strike", "version", "listed_on", "origin"],
        )
        if first := next((each for each in changes if not each.undone_by), None):
            self.put_back(contract, first.before)
        return entries

    @staticmethod
    def date_around(
        change: Any, series: dict[int, Any], moved: set[int], undated: set[int]
    ) -> None:
        """What a change adjusted was there before it. What is newer and has no price was not."""
        eve, newest = change.effective_date - timedelta(1), max(moved, default=None)
        for pk in moved:
            series[pk].listed_on = series[pk].listed_on and min(series[pk].listed_on, eve)
        for pk in (each for each in undated if newest and each > newest):
            series[pk].listed_on = series[pk].listed_on or change.effective_date

    def undone_strikes(self, change: Any, moved: dict[int, Any]) -> Strikes:
        """The rows have lost them, but the calculation has them. Their versions were not kept."""
        if not any("strike" in each or "copy_of" in each for each in moved.values()):
            return {}
        posting = self.postings[change.document_number]
        facts = self.calculation(posting, "snapshot")["facts"]["contracts"]
        results = self.calculation(posting, "result")["contracts"]
        strikes = {
            pk: text(each.get("adjusted_strike"))
            for contract, result in zip(facts, results, strict=True)
            for pk, each in zip(contract["series_ids"], result["series"], strict=True)
        }
        version = 1 + max(each.get("version", 0) for each in moved.values())
        found = {pk: strikes.get(each.get("copy_of", pk)) for pk, each in moved.items()}
        return {pk: (strike, version if strike else 0) for pk, strike in found.items()}

    def entry(self, contract: Any, change: Any, strikes: Strikes) -> Any:
        before, after, posting = change.before, change.after, self.postings[change.document_number]
        entry = self.rows("ContractEntry").model(
            posting=posting, contract=contract, ratio=change.ratio
        )
        if after["listed"] != before["listed"]:
            entry.listed = after["listed"]
        if after["share_id"] != before["share_id"]:
            entry.listing = self.listing(self.share(after["share_id"], posting))
        if change.ratio:
            moved = {int(pk): each for pk, each in change.series.items()}
            batch = {
                "ids": list(moved),
                "strikes": [strikes[pk][0] for pk in moved],
                "versions": [strikes[pk][1] for pk in moved],
                "prices": [each.get("price") for each in moved.values()],
                "origins": [each["copy_of"] for each in moved.values() if "copy_of" in each],
            }
            entry.lot = after["lot"]
            entry.lots = [[text(self.old_lot(change)), text(after["lot"]), change.multiple]]
            entry.series = json.dumps([batch], separators=(",", ":"))
            entry.moves_strikes = contract.kind == "option" and change.multiple > 0
        package = after["package"] if after["package"] != before["package"] else []
        return entry, [(self.share(p["share_id"], posting), Fraction(p["weight"])) for p in package]

    def old_lot(self, change: Any) -> Any:
        """For a new O-class, that of the parent from which it was split."""
        if change.before["listed"]:
            return change.before["lot"]
        same = self.rows("ContractChange").filter(document_number=change.document_number)
        return same.get(contract=change.contract.parent_id).before["lot"]

    def put_back(self, contract: Any, terms: Any) -> None:
        contract.listing = self.listing(terms["share_id"])
        contract.lot, contract.listed = terms["lot"], terms["listed"]
        contract.save()
        self.rows("PackageComponent").filter(contract=contract).delete()
        for part in terms["package"]:
            self.rows("PackageComponent").create(contract=contract, **part)

    def enter_names(self) -> None:
        newest = {posting.notice_id: posting for posting in self.postings.values()}
        in_force = {}
        for former in self.rows("FormerIdentity").order_by("-pk"):
            share = self.rows("Share").get(pk=former.share_id)
            pairs = (share.listed_isin, former.isin), (share.listed_name, former.name)
            in_force[newest[former.notice_id].pk] = tuple(new * (new != old) for new, old in pairs)
            share.listed_isin, share.listed_name = former.isin, former.name
            share.save()
        for posting in (each for each in self.postings.values() if each.effective_date):
            superseded = newest[posting.notice_id] != posting
            if identity := self.undone_name(posting) if superseded else in_force.get(posting.pk):
                isin, name = identity
                self.rows("ShareEntry").create(
                    posting=posting, share_id=posting.share_id, isin=isin, name=name
                )

    def undone_name(self, posting: Any) -> tuple[str, str] | None:
        snapshot = self.calculation(posting, "excerpt")["snapshot"]
        case, facts = snapshot["case"], snapshot["facts"]
        if case["event"]["type"] == "share_offer" or not (
            "new_isin" in case or "new_company" in facts
        ):
            return None
        return case.get("new_isin", ""), facts.get("new_company", "")


def fill(apps: Any, editor: Any) -> None:
    filler = Filler(apps)
    filler.date_series()
    filler.post_documents()
    filler.enter_changes()
    filler.enter_names()
    editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [("market", "0004_ledger"), ("notices", "0003_listing")]
    operations = [migrations.RunPython(fill)]
