"""Contract specs. As in the admin console, what a notice has set takes a notice or a repair."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from castaff.accounts.models import Role, User
from castaff.audit import trail
from castaff.audit.trail import Change, as_text
from castaff.errors import RefusedError
from castaff.imports.loader import CHANGES_KEPT, Effect, Loader, RowError, Values
from castaff.market.book import codes
from castaff.market.book.adding import usual_tick_of
from castaff.market.book.amending import revise_standard_lot
from castaff.market.book.locks import lock_contracts
from castaff.market.book.reading import Book
from castaff.market.models import Contract, ContractEntry, Listing, Share
from castaff.market.models.contracts import CONVENTIONS
from castaff.notices.checks import late_facts
from castaff.notices.models import LateFact
from castaff.readers.tables import KINDS, BadRow, Table
from castaff.rules.currencies import same_currency

_SPEC = ("market", "standard_lot", "tick", "exercise", *CONVENTIONS, "retired_on")
_FIXED_BY_NOTICES = ("currency", "lot")


class Contracts(Loader):
    def __init__(self, table: Table, user: User | None, source: str) -> None:
        super().__init__(table, user, source)
        self._book = Book()
        self._shares = self._book.shares_by_isin()
        self._holders = codes.all_holders(self._book)
        self._added: dict[str, Contract] = {}
        self._adjusted = set(ContractEntry.objects.values_list("contract", flat=True))
        self._new_listings: list[Listing] = []
        self._parents: list[tuple[int, Contract, str]] = []
        self._changed: list[tuple[Contract, list[Change]]] = []
        self._same = 0
        self._remarks: list[str] = []

    def add(self, number: int, values: Values) -> None:
        row = dict(zip((each.name for each in KINDS["contracts"].columns), values, strict=True))
        contract = self._holder(row["contract"])
        if contract and not self._succeeds(contract, row):
            self._update(contract, row)
            self._remarks += self._left_as_it_is(contract, row)
        else:
            self._create(number, row)

    def _holder(self, code: str) -> Contract | None:
        stored = self._holders.get(code, ())
        return self._added.get(code) or codes.nearest(self._book, stored, date.max)

    def _succeeds(self, holder: Contract, row: dict[str, Any]) -> bool:
        """Whether the row is a new contract under a code that has come free."""
        if codes.free_from(self._book, [holder]) == date.max:
            return False
        same = (self._shares.get(row["isin"]), row["kind"]) == (self._share_of(holder), holder.kind)
        return not same or row["listed_on"] not in (None, holder.listed_on)

    def _first_day(self, row: dict[str, Any]) -> date | None:
        free = codes.free_from(self._book, self._holders.get(row["contract"], ()))
        day: date = row["listed_on"] or free
        if day < free:
            raise RowError("listed_on", f"is before {free}, when {row['contract']} came free")
        if row["retired_on"] and row["retired_on"] <= day:
            raise RowError("retired_on", f"must be after {day}, when the contract is listed")
        return None if day == date.min else day

    def _listing(self, row: dict[str, Any]) -> Listing:
        isin, market = row["isin"], row["share_market"]
        if (share := self._shares.get(isin)) is None:
            _require(row, f"the new share {isin}", "company", "share_market", "currency")
            share = self._shares[isin] = Share(listed_isin=isin, listed_name=row["company"])
            _validate(share)
        known: list[Listing] = [*(share.listings.all() if share.pk else ()), *self._new_listings]
        fitting = [each for each in known if each.share is share and market in (None, each.market)]
        if not fitting:
            _require(row, f"the new listing of {isin}", "currency")
            fitting = [Listing(share=share, market=market, currency=row["currency"])]
            self._new_listings += fitting
        alike = (each for each in fitting if same_currency(each.currency, row["currency"] or ""))
        return next(alike, fitting[0])

    def _create(self, number: int, row: dict[str, Any]) -> None:
        _require(row, f"the new contract {row['contract']}", "market", "standard_lot")
        listing = self._listing(row)
        currency = row["currency"] or listing.currency
        contract = Contract(
            code=row["contract"],
            kind=row["kind"],
            listing=listing,
            market=row["market"],
            currency=currency,
            listed_on=self._first_day(row),
            retired_on=row["retired_on"],
            standard_lot=row["standard_lot"],
            lot=row["lot"] or row["standard_lot"],
            tick=row["tick"] or usual_tick_of(row["kind"], currency),
            **{name: row[name] or "" for name in ("exercise", *CONVENTIONS)},
        )
        self._added[contract.code] = contract
        if row["o_class_of"]:
            self._parents.append((number, contract, row["o_class_of"]))

    def _share_of(self, contract: Contract) -> Share:
        return (self._book.terms(contract) if contract.pk else contract).listing.share

    def _lots_of(self, contract: Contract) -> set[Decimal]:
        """A row may give any lot that the contract has now, and changes nothing with it."""
        return {self._book.terms(contract).lot, self._book.lot_of_new_series(contract, date.max)}

    def _update(self, contract: Contract, row: dict[str, Any]) -> None:
        if self._shares.get(row["isin"]) != (share := self._share_of(contract)):
            raise RowError("isin", f"{contract} is a contract on {share}")
        if row["kind"] != contract.kind:
            raise RowError("kind", f"{contract} is a {contract.get_kind_display().lower()}")
        if row["o_class_of"] not in (None, contract.parent and contract.parent.code):
            raise RowError("o_class_of", f"cannot be changed for {contract} by an import")
        if contract.pk in self._adjusted and row["lot"] in self._lots_of(contract):
            row["lot"] = None
        differing = [
            n for n in _SPEC + _FIXED_BY_NOTICES if row[n] not in (None, getattr(contract, n))
        ]
        for name in differing:
            held = f"is {as_text(getattr(contract, name)) or 'empty'} for {contract}"
            if name in _FIXED_BY_NOTICES and contract.pk in self._adjusted:
                raise RowError(
                    name, f"{held}, and after an adjustment only a notice or a repair changes it"
                )
            if self.user and not self.user.has_role(Role.ADMINISTRATOR):
                raise RowError(name, f"{held}, and only an administrator can change it")
        if "retired_on" in differing:
            try:
                codes.require_idle(contract, row["retired_on"])
            except RefusedError as refusal:
                raise RowError("retired_on", refusal.message) from None
        changes = [
            Change(name, as_text(getattr(contract, name)), as_text(row[name])) for name in differing
        ]
        for name in differing:
            setattr(contract, name, row[name])
        if changes:
            self._changed.append((contract, changes))
        else:
            self._same += 1

    def _left_as_it_is(self, contract: Contract, row: dict[str, Any]) -> Iterator[str]:
        terms = self._book.terms(contract)
        if row["share_market"] not in (None, terms.listing.market):
            yield f"{contract} stays on the listing {terms.listing.place}. Mend it to change that."
        if not terms.listed and not contract.retired_on:
            why = codes.why_unlisted(self._book, contract, date.max)
            yield f"{why}, and stays so. Give listed_on to list a new contract under its code."

    def late_faults(self) -> Iterator[BadRow]:
        o_classes = {contract.code for _, contract, _ in self._parents}
        for number, contract, code in self._parents:
            parent = self._holder(code)
            if parent is None or parent.parent_id or code in o_classes:
                yield BadRow(number, "o_class_of", f"{code} is not a known standard contract")
            elif parent.kind != contract.kind or self._share_of(parent) != contract.listing.share:
                yield BadRow(number, "o_class_of", f"{code} is of another kind or on another share")

    def effect(self) -> Effect:
        changes = [
            change._replace(field=f"{contract} {change.field.replace('_', ' ')}")
            for contract, each in self._changed[:CHANGES_KEPT]
            for change in each
        ]
        warnings = self._remarks[:CHANGES_KEPT] + [
            f"{each.share} gets a further listing, {each.place}."
            for each in self._new_listings
            if each.share.pk
        ]
        return Effect(len(self._added), len(self._changed), self._same, 0, changes, warnings)

    def commit(self) -> None:
        lock_contracts(contract.pk for contract, _ in self._changed)
        for listing in self._new_listings:
            action = "changed" if listing.share.pk else "added"
            listing.share.save()
            listing.save()
            self._record(listing.share, action, [Change("Listing", "", listing.place)])
        for contract in self._added.values():
            codes.require_own_code(contract)
            contract.save()
            spec = [
                Change(name, "", as_text(getattr(contract, name)))
                for name in _SPEC + _FIXED_BY_NOTICES
            ]
            self._record(contract, "added", [change for change in spec if change.after])
        for _, contract, code in self._parents:
            contract.parent = self._holder(code)
            contract.save(update_fields=["parent"])
        for contract, changes in self._changed:
            codes.require_own_code(contract)
            for change in (each for each in changes if each.field == "standard_lot"):
                revise_standard_lot(contract, Decimal(change.before))
            contract.save(update_fields=[change.field for change in changes])
            self._record(contract, "changed", changes)

    def late_facts(self) -> list[LateFact]:
        """A changed convention can move a last trading day, or what a future settles on."""
        return late_facts.on_settlements() if self._changed else []

    def _record(self, row: Share | Contract, action: str, changes: list[Change]) -> None:
        summary = f"{action.capitalize()} by an import"
        trail.record(actor=self.user, action=action, subject=row, summary=summary, changes=changes)


def _require(row: dict[str, Any], what: str, *names: str) -> None:
    if missing := [name for name in names if row[name] is None]:
        others = f", and so is {' and '.join(missing[1:])}" if missing[1:] else ""
        raise RowError(missing[0], f"is needed for {what}{others}")


def _validate(share: Share) -> None:
    try:
        share.clean_fields()
    except ValidationError as error:
        raise RowError("company", " ".join(error.messages)) from None
