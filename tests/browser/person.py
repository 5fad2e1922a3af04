from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.examples import pdf_text

AXE = Axe().axe_script
FAULTS = """async () => {
  const found = await axe.run({resultTypes: ["violations"], selectors: false, preload: false});
  return found.violations
    .filter((each) => ["serious", "critical"].includes(each.impact))
    .map((each) => `${each.id}: ${each.nodes[0].html.slice(0, 150)}`)
    .concat(document.documentElement.scrollWidth > innerWidth ? ["scrolls sideways"] : []);
}"""


class Person:
    """Someone at the desk, who finds things by their visible names."""

    def __init__(self, page):
        self.page = page
        self.errors = []
        self.clicks = 0
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", self._hear)

    def _hear(self, line):
        """htmx also logs a live preview that newer typing has overtaken, which is no fault."""
        overtaken = line.text.startswith(("htmx:afterRequest", "htmx:sendAbort"))
        if line.type == "error" and not overtaken:
            self.errors.append(line.text)

    def press(self, name):
        self.clicks += 1
        self.page.get_by_role("button", name=name, exact=True).first.click()
        self.page.wait_for_load_state()

    def follow(self, name):
        self.clicks += 1
        self.page.get_by_role("link", name=name, exact=True).first.click()
        self.page.wait_for_load_state()

    def unfold(self, name):
        self.clicks += 1
        self.page.locator("summary", has_text=name).click()

    def tick(self, name):
        self.clicks += 1
        self.page.get_by_label(name).first.check()

    def field(self, label):
        return self.page.get_by_label(label, exact=True).filter(visible=True)

    def fill(self, values):
        for label, value in values.items():
            field = self.field(label)
            if field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(value)
            else:
                field.fill(value)

    def sees(self, text):
        expect(self.page.locator("main")).to_contain_text(text, use_inner_text=True)

    def faults(self):
        """What axe finds serious, and sideways scrolling: on a dark phone and on a wide screen."""
        self.page.evaluate(AXE)
        found = []
        for width, scheme in [(390, "dark"), (1920, "light")]:
            self.page.set_viewport_size({"width": width, "height": 900})
            self.page.emulate_media(color_scheme=scheme)
            found += (f"{width} px: {each}" for each in self.page.evaluate(FAULTS))
        return found

    def unfold_all(self):
        self.page.evaluate("document.querySelectorAll('details').forEach(e => e.open = true)")

    def paste(self, text):
        self.page.goto("/notices/new/")
        self.fill({"Paste the notice": text})
        self.press("Read the notice")

    def enter_prices(self, rows):
        """By contract, a list of expiry, price and perhaps open interest."""
        self.follow("Market data")
        for code, series in rows.items():
            for number, values in enumerate(series, start=1):
                columns = zip(("expiry", "price", "open interest"), values, strict=False)
                self.fill({f"{code} new row {number} {name}": each for name, each in columns})
        self.press("Save the market data")
        self.sees("Market data saved")

    def calculate(self):
        self.press("Calculate")
        self.sees("Preview the draft PDF")

    def submit(self, button="Submit for approval"):
        # Results show a moment before the job ends and the form appears, and all() does not wait.
        self.page.get_by_role("button", name=button, exact=True).first.wait_for()
        for box in self.page.locator("[name=acknowledged]").all():
            self.clicks += 1
            box.check()
        self.press(button)
        self.sees("Waiting for a second person")

    def approve(self, company, title="Final Notice"):
        """From the desk to the text of the issued PDF."""
        self.page.goto("/")
        self.follow(company)
        self.press("Approve and issue")
        with self.page.expect_download(timeout=60_000) as download:
            self.page.get_by_role("link", name=f"Download the {title}").click(timeout=60_000)
        return pdf_text(download.value.path().read_bytes())
