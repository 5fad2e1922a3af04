from typing import Any

from django.contrib import admin

from castaff.market.fields import ParsedField
from castaff.market.models import FormerIdentity, Share
from castaff.notices.models import Notice
from castaff.rules.isin import to_isin
from castaff.rules.money import to_currency
from castaff.web.admin.audited import AuditedAdmin


class FormerIdentities(admin.TabularInline[FormerIdentity, Share]):
    model = FormerIdentity
    fields = readonly_fields = ("isin", "name", "replaced_on")
    can_delete = False
    max_num = 0


@admin.register(Share)
class ShareAdmin(AuditedAdmin[Share]):
    list_display = ("name", "isin", "market", "currency")
    list_filter = ("market",)
    search_fields = ("name", "isin", "former_identities__isin")

    def get_inlines(self, request: Any, obj: Share | None) -> list[Any]:
        return [FormerIdentities] if obj and obj.former_identities.exists() else []

    def get_readonly_fields(self, request: Any, obj: Share | None = None) -> tuple[str, ...]:
        """Once a notice rests on a share, only a notice changes its ISIN."""
        used = obj and (obj.notices.exists() or Notice.objects.filter(other_share=obj).exists())
        return ("isin",) if used else ()

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        if parse := {"isin": to_isin, "currency": to_currency}.get(db_field.name):
            return ParsedField(
                parse, label=db_field.formfield().label, help_text=db_field.help_text
            )
        return super().formfield_for_dbfield(db_field, request, **kwargs)
