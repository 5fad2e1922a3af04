"""Contract specs, series and prices. What a document rests on, only a repair can change."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet

from castaff.errors import RefusedError
from castaff.market.book import codes
from castaff.market.book.amending import require_own_name, revise_standard_lot
from castaff.market.book.posting import note_trading
from castaff.market.book.reading import Book
from castaff.market.models import Contract, PackageComponent, Series, SettlementPrice
from castaff.market.models.contracts import CONVENTIONS
from castaff.market.models.series import validate_expiry
from castaff.notices.checks import late_facts
from castaff.rules.conventions import which_day
from castaff.rules.expiries import nominal_day
from castaff.web.admin.audited import AuditedAdmin, is_bound
from castaff.web.admin.shares import share_search


class PackageRows(forms.BaseInlineFormSet[PackageComponent, Contract, Any]):
    def clean(self) -> None:
        super().clean()
        rows = [
            getattr(form, "cleaned_data", {})
            for form in self.forms
            if form.has_changed() or form.instance.pk
        ]
        shares = [row["share"].pk for row in rows if row.get("share") and not row.get("DELETE")]
        if (
            shares
            and self.instance.listing_id
            and not any(self.errors)
            and (self.instance.listing.share_id not in shares or not shares[1:])
        ):
            raise forms.ValidationError("A package holds the contract's own share and another.")


class Package(admin.TabularInline[PackageComponent, Contract]):
    model = PackageComponent
    formset = PackageRows
    autocomplete_fields = ("share",)
    extra = 0
    verbose_name = "component"
    verbose_name_plural = "Package (empty for a single share)"

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        return not is_bound(obj)

    has_add_permission = has_delete_permission = has_change_permission


class ContractForm(forms.ModelForm[Contract]):
    def _post_clean(self) -> None:
        """Here the instance has the form's values."""
        super()._post_clean()  # type: ignore[misc]
        contract = self.instance
        try:
            if not self.errors:
                codes.require_own_code(contract)
            if contract.pk and contract.retired_on and "retired_on" in self.changed_data:
                codes.require_idle(contract, contract.retired_on)
        except RefusedError as refusal:
            self.add_error(refusal.field if refusal.field in self.fields else None, refusal.message)


@admin.register(Contract)
class ContractAdmin(AuditedAdmin[Contract]):
    form = ContractForm
    list_display = ("code", "kind", "listing", "standard_lot", "lot", "tick", "currency", "market")
    list_filter = ("kind", "market", "listed")
    list_select_related = ("listing__share",)
    sortable_by = ("code", "kind", "currency", "market")
    search_fields = ("code", *share_search("listing__share__"))
    autocomplete_fields = ("listing", "parent")
    inlines = (Package,)
    audited_relations = ("package",)
    fieldsets = (
        (
            None,
            {
                "fields": (
                    "code",
                    "kind",
                    "market",
                    "currency",
                    "standard_lot",
                    "tick",
                    "exercise",
                    "parent",
                )
            },
        ),
        (
            "Conventions",
            {
                "fields": tuple(CONVENTIONS),
                "description": "Leave empty what is usual for its two markets. "
                "The contract's own page shows what applies.",
            },
        ),
        (
            "As listed",
            {
                "fields": ("listing", "lot", "listed", "listed_on", "retired_on"),
                "description": "Once a document rests on these, a preparer mends them on the "
                "contract's own page. That page also shows what notices have made of them.",
            },
        ),
    )

    def get_readonly_fields(self, request: Any, obj: Contract | None = None) -> tuple[str, ...]:
        if is_bound(obj):
            return ("code", "kind", "currency", "parent", "listing", "lot", "listed", "listed_on")
        return ("kind",) if obj and obj.series.exists() else ()

    def save_model(self, request: Any, obj: Contract, form: Any, change: bool) -> None:
        if change and "standard_lot" in form.changed_data:
            revise_standard_lot(obj, form.initial["standard_lot"])
        super().save_model(request, obj, form, change)

    def recheck(self, row: Contract) -> None:
        late_facts.on_settlements([row.listing.share_id])

    def has_delete_permission(self, request: Any, obj: Contract | None = None) -> bool:
        return not (obj and obj.notices.exists())


class Prices(admin.TabularInline[SettlementPrice, Series]):
    model = SettlementPrice
    extra = 1
    ordering = ("-date",)


class SeriesForm(forms.ModelForm[Series]):
    def clean_expiry(self) -> str:
        validate_expiry(expiry := str(self.cleaned_data["expiry"]))
        return expiry

    def clean(self) -> dict[str, Any]:
        super().clean()
        data = self.cleaned_data
        if not self.errors and "expiry" in data:
            schedule = Book().schedule(data["contract"], nominal_day(data["expiry"]))
            if schedule.lacks_day(data["expiry"]):
                question = which_day(data["contract"].code, data["expiry"])
                raise forms.ValidationError({"expiry": f"{question}."})
            data["expiry"] = schedule.expiry_meant(data["expiry"])
            try:
                require_own_name(Series(pk=self.instance.pk, **data))
            except RefusedError as refusal:
                self.add_error(None, refusal.message)
        return data


@admin.register(Series)
class SeriesAdmin(AuditedAdmin[Series]):
    form = SeriesForm
    list_display = ("contract", "expiry", "right", "strike", "version")
    list_filter = ("contract__kind",)
    sortable_by = ("contract", "expiry")
    ordering = ("-id",)
    search_fields = ("contract__code__iexact", "expiry")
    autocomplete_fields = ("contract",)
    show_full_result_count = False
    inlines = (Prices,)
    audited_relations = ("prices",)

    def save_related(self, request: Any, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        if first := form.instance.prices.order_by("date").first():
            note_trading({first.series_id: first.date})

    def recheck(self, row: Series) -> None:
        late_facts.on_contracts([row.contract_id])

    def get_queryset(self, request: Any) -> QuerySet[Series]:
        return super().get_queryset(request).select_related("contract")

    def get_readonly_fields(self, request: Any, obj: Series | None = None) -> tuple[str, ...]:
        return (*self.list_display, "lot", "listed_on") if is_bound(obj) else ()

    def has_delete_permission(self, request: Any, obj: Series | None = None) -> bool:
        return not is_bound(obj)
