from typing import Any

from django.contrib import admin

from castaff.market.fields import ParsedField
from castaff.market.models import FormerIdentity, Listing, Share
from castaff.notices.models import Notice
from castaff.rules.isin import to_isin
from castaff.rules.money import to_currency
from castaff.web.admin.audited import AuditedAdmin


def _tidied(db_field: Any) -> ParsedField | None:
    """A field that takes an ISIN or a unit as people write it."""
    if parse := {"isin": to_isin, "currency": to_currency}.get(db_field.name):
        return ParsedField(parse, label=db_field.formfield().label, help_text=db_field.help_text)
    return None


class Listings(admin.TabularInline[Listing, Share]):
    model = Listing
    extra = 0
    min_num = 1

    def get_formset(self, request: Any, obj: Any = None, **kwargs: Any) -> Any:
        return super().get_formset(request, obj, validate_min=True, **kwargs)

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        return _tidied(db_field) or super().formfield_for_dbfield(db_field, request, **kwargs)


@admin.register(Listing)
class ListingAdmin(admin.ModelAdmin[Listing]):
    """Only so that other pages can search for a listing. It is kept on its share's page."""

    search_fields = ("share__name", "share__isin")

    def has_module_permission(self, request: Any, obj: Any = None) -> bool:
        return False

    has_add_permission = has_change_permission = has_delete_permission = has_module_permission


class FormerIdentities(admin.TabularInline[FormerIdentity, Share]):
    model = FormerIdentity
    fields = readonly_fields = ("isin", "name", "replaced_on")
    can_delete = False
    max_num = 0


@admin.register(Share)
class ShareAdmin(AuditedAdmin[Share]):
    list_display = ("name", "isin")
    list_filter = ("listings__market",)
    audited_relations = ("listings",)
    search_fields = ("name", "isin", "former_identities__isin")

    def get_inlines(self, request: Any, obj: Share | None) -> list[Any]:
        return (
            [Listings, FormerIdentities] if obj and obj.former_identities.exists() else [Listings]
        )

    def get_readonly_fields(self, request: Any, obj: Share | None = None) -> tuple[str, ...]:
        """Once a notice rests on a share, only a notice changes its ISIN."""
        used = obj and (obj.notices.exists() or Notice.objects.filter(other_share=obj).exists())
        return ("isin",) if used else ()

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        return _tidied(db_field) or super().formfield_for_dbfield(db_field, request, **kwargs)
