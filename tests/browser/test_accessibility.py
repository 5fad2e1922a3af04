"""Every product page of the demo: axe, the console, and no sideways scrolling."""

import pytest

from tests.servers import Site, started_demo

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("accessibility")]

PAGES = {
    "preparer": [
        *("/", "/calendar/", "/what-if/", "/audit/", "/account/", "/account/password/"),
        *("/notices/new/", "/notices/new/form/?event=share_offer", "/dividends/new/"),
        *(f"/notices/{number}/" for number in range(1, 14)),
        *("/notices/11/terms/", "/notices/12/prices/", "/notices/9/impact/", "/notices/2/impact/"),
        *("/notices/10/valuation/", "/sources/2/compare/"),
        *(
            "/contracts/",
            "/contracts/MM8/",
            "/contracts/MM/",
            "/contracts/RV8/edsp/2021-12/",
            "/contracts/RV6/edsp/2021-09/",
        ),
        *("/shares/1/", "/mend/contract/1/", "/mend/series/1/", "/contracts/RV6/1/retire/"),
        *("/imports/", "/imports/1/", "/settlements/", "/settlements/2022-12-16/"),
        *("/contracts/VV8/edsp/2022-12/", "/dividends/1/", "/shares/1/dividends/new/"),
    ],
    "approver": ["/", "/notices/3/review/", "/notices/7/review/"],
    "administrator": ["/status/"],
}
UNCLEAR = "contract,expiry,right,strike,date,settle\nMM,Dec22,K,40,2022-06-10,1.5\n"
LINKS_ON_THE_DESK = {"preparer": ["#group-expiries + ul a", "#group-questions + ul a"]}


@pytest.fixture(scope="module")
def demo(browser, tmp_path_factory):
    with Site(tmp_path_factory.mktemp("demo")).copy_of(started_demo() / "data") as site:
        site.serve("demo", "--data", "data")
        yield site
        assert "Traceback" not in site.logs, site.logs


@pytest.fixture
def as_role(person, demo):
    def sign_in(role):
        someone = person(demo, role)
        someone.page.click(f"button[value={role}]")
        return someone

    return sign_in


def faults_of(someone, paths):
    found = {}
    for path in paths:
        assert someone.page.goto(path).ok, path
        someone.unfold_all()
        found[path] = someone.faults()
    return {path: faults for path, faults in found.items() if faults}


@pytest.mark.parametrize("role", PAGES)
def test_every_page(as_role, role):
    someone = as_role(role)
    links = [someone.page.locator(each).first for each in LINKS_ON_THE_DESK.get(role, ())]
    assert faults_of(someone, PAGES[role] + [each.get_attribute("href") for each in links]) == {}


def test_an_expiry_day_in_review(as_role):
    preparer = as_role("preparer")
    preparer.page.goto("/settlements/2022-12-16/")
    preparer.submit()
    approver = as_role("approver")
    link = approver.page.locator("#group-approval + ul a:text('Expiry')").first
    assert faults_of(approver, [link.get_attribute("href")]) == {}


def test_a_file_with_a_question(as_role, tmp_path):
    (tmp_path / "unclear.csv").write_text(UNCLEAR)
    preparer = as_role("preparer")
    preparer.follow("Imports")
    preparer.field("File").set_input_files(tmp_path / "unclear.csv")
    preparer.press("Check the file")
    preparer.sees("Say below what its words mean")
    assert faults_of(preparer, [preparer.page.url]) == {}


def test_signed_out(as_role):
    someone = as_role("administrator")
    someone.press("Sign out")
    assert faults_of(someone, ["/sign-in/", "/password/reset/"]) == {}
