from collections.abc import Iterable

from django import forms, template

register = template.Library()


@register.simple_tag
def problems(checked: Iterable[forms.BaseForm] | None) -> list[tuple[str, str]]:
    """Every error of some forms for the summary at the top: its field's id, and its text."""
    found = []
    for form in checked or ():
        for name, errors in form.errors.items():
            field = form[name] if name in form.fields else None
            for error in map(str, errors):
                if field is None:
                    found.append(("", error))
                else:
                    label = "" if error.startswith(str(field.label)) else f"{field.label}: "
                    found.append(("" if field.is_hidden else field.auto_id, label + error))
    return found
