"""Submitting a page's form as a browser would, with a few fields changed."""

from lxml import html


def form_data(response, containing):
    """The address and values of the form that has a field or a button with this name or text."""
    page = html.fromstring(response.content.decode())
    path = "//form[.//*[@name=$name] or .//button[normalize-space()=$name]]"
    (form, *_) = page.xpath(path, name=containing)
    data = {}
    for field in form.xpath(".//input[not(@value) and @type!='checkbox' and @type!='file']"):
        field.value = ""
    for name, value in form.form_values():
        data.setdefault(name, []).append(value.removeprefix("\n"))
    return form.action or response.request["PATH_INFO"], data


def submit(client, response, containing, changes=None):
    address, data = form_data(response, containing)
    return client.post(address.partition("#")[0], data | (changes or {}), follow=True)


def ticks(response):
    """A tick on every warning of the submission form."""
    boxes = html.fromstring(response.content.decode()).xpath("//input[@name='acknowledged']")
    return {"acknowledged": [box.get("value") for box in boxes]}
