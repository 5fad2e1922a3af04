from django.contrib import admin

from castaff.market.models import ClosingPrice, Dividend, InterestRate
from castaff.web.admin.audited import AuditedAdmin


@admin.register(Dividend)
class DividendAdmin(AuditedAdmin[Dividend]):
    list_display = ("share", "ex_date", "amount", "currency", "special", "forecast")
    list_filter = ("special", "forecast")
    sortable_by = ("share", "ex_date")
    search_fields = ("share__name", "share__isin")
    autocomplete_fields = ("share",)


@admin.register(ClosingPrice)
class ClosingPriceAdmin(AuditedAdmin[ClosingPrice]):
    list_display = ("listing", "date", "price")
    sortable_by = ("date",)
    search_fields = ("listing__share__name", "listing__share__isin")
    autocomplete_fields = ("listing",)


@admin.register(InterestRate)
class InterestRateAdmin(AuditedAdmin[InterestRate]):
    list_display = ("currency", "date", "days", "percent")
    list_filter = ("currency",)
    sortable_by = ("currency", "date", "days")
