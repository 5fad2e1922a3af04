"""The product behind the plain interface that the machine plays on.

Tables go through the importer, and notices through the same functions as the pages use.
"""

from collections import defaultdict
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property
from itertools import count

from django.db import transaction

from castaff.accounts.models import User
from castaff.demo.fictional_events import share as invented
from castaff.demo.script import Script
from castaff.errors import RefusedError
from castaff.imports import bad_rows, uploads
from castaff.market.book import codes
from castaff.market.book.adding import ShareSpec
from castaff.market.book.holdings import holdings
from castaff.market.book.reading import Book
from castaff.market.models import ContractEntry, Position, Series, Share
from castaff.notices.approval import retracting, review
from castaff.notices.checks import late_facts
from castaff.notices.checks.warnings import key_of, warnings_for
from castaff.notices.inputs.current import Inputs
from castaff.notices.models import Document, ExtraPrice, LateFact, Notice
from castaff.notices.preparing import decisions, mending, pricing
from castaff.notices.preparing.confirming import confirm_terms, terms_of
from castaff.notices.preparing.extra_prices import enter_extra_price
from castaff.notices.preparing.share_data import ValuationEntries, enter_valuation
from castaff.notices.reports.impact import impact_of
from castaff.notices.reports.standing_calculation import standing_calculation
from castaff.notices.reports.verification import faults_of
from castaff.readers.tables import Options
from castaff.rules.contracts import SmallLot
from castaff.rules.events import EVENT_TYPES
from castaff.rules.events.base import Method
from tests.years.model import Refused

SERIES = ("contract", "expiry", "right", "strike", "version")


def name_of(contract, series):
    return contract.code, series.expiry, series.right or None, series.strike, series.version


class Reading:
    """The book between two writes. The machine asks far more than it does, and often the same."""

    def __init__(self):
        self.book = Book()
        self.holders = codes.all_holders(self.book)
        self.series = cache(self.book.series)

    def contract(self, code, day):
        return codes.nearest(self.book, self.holders.get(code, ()), day)

    def listed_terms(self, code, day):
        contract = self.contract(code, day)
        terms = contract and self.book.terms(contract, day)
        return terms if terms and terms.listed else None

    @cached_property
    def contract_of(self):
        """By series id."""
        contracts = {each.pk: each for group in self.holders.values() for each in group}
        return {pk: contracts[of] for pk, of in Series.objects.values_list("pk", "contract")}

    @cached_property
    def contracts_held(self):
        """Their ids, by the day of the positions."""
        found = defaultdict(set)
        for day, pk in Position.objects.values_list("date", "series__contract"):
            found[day].add(pk)
        return found


class Driver:
    """One game, in a transaction that is rolled back."""

    def __init__(self):
        self._stack = ExitStack()
        self._stack.enter_context(transaction.atomic())
        self.preparer = User.objects.create_user("preparer", is_preparer=True)
        self.approver = User.objects.create_user("approver", is_approver=True)
        self._new_names, self._reading = count(5000), None

    def close(self):
        try:
            faults = [each for document in Document.objects.all() for each in faults_of(document)]
        finally:
            transaction.set_rollback(True)
            self._stack.close()
        assert faults == []

    @contextmanager
    def _writing(self):
        self._reading = None
        try:
            yield
        except RefusedError as refusal:
            raise Refused(refusal.message) from None

    @property
    def _read(self):
        self._reading = self._reading or Reading()
        return self._reading

    @staticmethod
    def _share(number):
        return Share.objects.get(listed_isin=invented(number, "").isin)

    # Tables

    def _load(self, kind, heading, rows, **options):
        lines = (",".join("" if each is None else str(each) for each in row) for row in rows)
        content = "\n".join([",".join(heading), *lines]).encode()
        with self._writing():
            upload = uploads.import_now(
                user=None, kind=kind, name="a.csv", content=content, options=Options(**options)
            )
        if upload.state != "imported":
            raise Refused(f"{upload.report.get('cause')} {list(bad_rows.unpack(upload.bad_rows))}")

    def list_contract(self, code, kind, share, *, share_market, market, lot, tick, day):
        spec = {
            "contract": code,
            "kind": kind,
            "isin": invented(share, "").isin,
            "company": f"Company {share}",
            "share_market": share_market,
            "market": market,
            "currency": "EUR",
            "standard_lot": lot,
            "tick": tick,
            "exercise": "american" if kind == "option" else None,
            "listed_on": day if codes.holders(code) else None,
        }
        self._load("contracts", spec, [spec.values()])

    def import_prices(self, day, prices, strikes=None):
        rows = [(*name, price) for name, price in prices.items()]
        heading = (*SERIES, "settlement_price")
        self._load("prices", heading, rows, day=day, strikes=strikes, expiries="days")

    def import_positions(self, day, positions, strikes=None):
        rows = [(account, *name, n) for (account, name), n in positions.items()]
        heading = ("account", *SERIES, "quantity")
        self._load("positions", heading, rows, day=day, strikes=strikes, expiries="days")

    # Notices

    def _script(self, notice_id):
        return Script(Notice.objects.get(pk=notice_id), self.preparer)

    def issue(self, share, event, effective, *, policy, other=None, **choices):
        with self._writing():
            own, more = self._share(share), {}
            contracts = Book().ever_on(own)
            if other:
                more["other"] = replace(invented(other, f"Company {other}"), market=own.home.market)
            if event["type"] == "share_offer":
                more["new_isin"] = more["other"].isin
            elif event["type"] == "name_change":
                new = invented(number := next(self._new_names), f"Newco {number}")
                event, more["new_isin"] = event | {"new_name": new.name}, new.isin
            more |= {"policy": policy, "market": contracts[0].market}
            spec = ShareSpec(own.newest.isin)
            script = Script.announce(self.preparer, spec, event, effective, **more)
            try:
                self._finish(script, **choices)
            except RefusedError:
                retracting.cancel(**script.signed(), reason="Refused")
                raise
        return script.notice.pk

    def _finish(self, script, treatment=None, small_lots=None):
        inputs = Inputs(script.ratio().signed()["notice"])
        if inputs.method is Method.RATIO:
            if not inputs.policy.has_deliverables:
                script.lots(treatment or inputs.base_policy.lot_treatment)
            if inputs.small_lots:
                # No choice also takes back the one from before a correction.
                chosen = inputs.small_lots if small_lots else ()
                choices = {each: SmallLot(small_lots) for each in chosen}
                decisions.choose_small_lots(**script.signed(), choices=choices)
        elif inputs.method is Method.PACKAGE:
            ids = [pk for each in inputs.contracts for pk in each.series_ids]
            figures = [pricing.TypedFigure(pk, "open_interest", 1) for pk in ids]
            pricing.enter_prices(**script.signed(), figures=figures)
        elif inputs.method is Method.EARLY_EXPIRY:
            close = {"which": ExtraPrice.EXPIRY, "price": Decimal(50), "source": "The close"}
            enter_extra_price(**script.signed(), **close)
        elif inputs.valuing:
            ids = [pk for each in inputs.valuing.options for pk in each.series_ids]
            volatilities = dict.fromkeys(ids, Decimal(25))
            entries = ValuationEntries(
                bid_date=None, rates={90: Decimal(2)}, volatilities=volatilities
            )
            enter_valuation(**script.signed(), entries=entries)
        # Readiness may refuse here. Once it is clear, nothing may go wrong.
        script.calculate()
        try:
            script.submit().approve(self.approver)
        except (RefusedError, IndexError) as error:
            raise AssertionError(f"Readiness was clear, but then: {error}") from error
        assert script.notice.state == "final"

    def start_correction(self, notice, event, effective):
        with self._writing(), transaction.atomic():
            script = self._script(notice)
            retracting.start_correction(**script.signed(), reason="It was wrong")
            signed = script.signed()
            terms = EVENT_TYPES[event["type"]].parse(script.notice.terms | event)
            changes = {"event": terms, "effective_date": effective, "contracts": ()}
            confirm_terms(**signed, terms=replace(terms_of(script.notice), **changes))

    def finish_correction(self, notice, **choices):
        with self._writing():
            self._finish(Correcting(Notice.objects.get(pk=notice), self.preparer), **choices)

    def abandon(self, notice):
        with self._writing():
            retracting.abandon_correction(**self._script(notice).signed())

    def correct(self, notice, event, effective, **choices):
        self.start_correction(notice, event, effective)
        try:
            self.finish_correction(notice, **choices)
        except Refused:
            self.abandon(notice)
            raise

    def reverse(self, notice):
        with self._writing():
            script = self._script(notice)
            retracting.request_reversal(**script.signed(), reason="It did not happen")
        assert script.approve(self.approver).notice.state == "reversed"

    def dismiss(self, notice):
        ids = list(LateFact.objects.values_list("pk", flat=True))
        late_facts.dismiss(Notice.objects.get(pk=notice), user=self.preparer, ids=ids, reason="No")

    def repair_lot(self, code, lot):
        with self._writing():
            values = {"standard_lot": lot, "lot": lot}
            made = mending.mend(codes.named(code), user=self.preparer, values=values, reason="Typo")
        if made:
            assert self._script(made.pk).approve(self.approver).notice.state == "final"

    def retire(self, code, day):
        with self._writing():
            mending.retire(codes.named(code, day), user=self.preparer, day=day)

    # Questions

    def flagged(self):
        return set(LateFact.objects.open().values_list("notice", flat=True))

    def series(self, code, day):
        if (contract := self._read.contract(code, day)) is None:
            return set()
        last_day = self._read.book.schedule(contract, day).last_trading_day
        return {
            (each.expiry, last_day(each.expiry), *name_of(contract, each)[2:], each.lot)
            for each in self._read.series(contract, day)
        }

    def underlying(self, code, day):
        if (terms := self._read.listed_terms(code, day)) is None:
            return None
        numbers = {pk: int(self._read.book.share(pk).listed_isin[7:11]) for pk in terms.weights}
        return {numbers[pk]: Fraction(weight) for pk, weight in terms.weights.items()}

    def cash(self, code, day):
        terms = self._read.listed_terms(code, day)
        return terms and (terms.cash or 0)

    def positions(self, since, day):
        read = self._read
        held = holdings(read.book, dict.fromkeys(read.contracts_held[since], since), day)
        return {
            (account, name_of(contract, each)): n
            for contract in {read.contract_of[pk] for pk in held}
            for each in read.series(contract, day)
            for account, n in held.get(each.id, {}).items()
            if n
        }

    def impact(self, notice):
        standing = standing_calculation(Notice.objects.get(pk=notice))
        found = {}
        for line in impact_of(notice, standing.calculation.outcome, standing.number).lines:
            before = line.series.before
            name = (
                line.contract.code,
                before.expiry,
                before.right,
                before.strike,
                line.series.version,
            )
            found[line.account, name] = line.position, line.equalisation
        return found

    def record(self, notice):
        return {
            each.number: (each.hashes, each.file("csv"), self._entries(each.number))
            for each in Document.objects.filter(notice=notice)
        }

    @staticmethod
    def _entries(number):
        return list(ContractEntry.objects.filter(posting__document_number=number).values())


class Correcting(Script):
    """A correction may change nothing that its document shows, so it always says something."""

    def submit(self, note=""):
        signed, calculation = self.signed(), self.notice.calculations.first()
        ticks = [key_of(each) for each in warnings_for(Inputs(self.notice), calculation)]
        review.submit(
            **signed, calculation_id=calculation.pk, acknowledged=ticks, paragraph="Again"
        )
        return self
