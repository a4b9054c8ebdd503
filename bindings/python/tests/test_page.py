"""The page of `pathdb serve`, driven by headless Chromium.

Needs chromium and chromedriver on PATH, and the binary: PATHDB_BIN, else target/release/pathdb.
"""

import csv
import json
import os
import shutil
import subprocess
from pathlib import Path
from urllib.parse import urlencode

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

ROOT = Path(__file__).resolve().parents[3]
BINARY = Path(os.environ.get("PATHDB_BIN") or ROOT / "target/release/pathdb").resolve()
SCRIPT = "<script>window.ran=1</script><img src=x onerror=window.ran=1>"
UPLOAD = (
    "pathway\tsubstrate\tenzyme\tproduct\n"
    "mine\tL-homoserine\t2.7.1.39\tO-phospho-L-homoserine\n"
    "mine\tO-phospho-L-homoserine\t4.2.3.1\tL-threonine\n"
)
SETS = (
    "damage\t\tTP53\tMDM2\tCDKN1A\tATM\n"
    "=cycle\t\tCDKN1A\tCDK4\tCCND1\tRB1\tE2F1\n"
    "growth\t\tEGFR\tKRAS\tBRAF\n"
)
# The oxidation has its last step first.
ROUTES = (
    "pathway\tsubstrate\tenzyme\tproduct\n"
    "oxidation\tCCCC=O\t1.2.1.3\tCCCC(=O)O\n"
    "oxidation\tCCCCO\t1.1.1.1\tCCCC=O\n"
    "glyoxylate\tisocitrate\t4.1.3.1\tglyoxylate\n"
    "glyoxylate\tglyoxylate\t2.3.3.9\tL-malate\n"
)

# The texts of the drawing that overlap another or leave the sheet, as the browser has set them.
MISPLACED = """
const svg = document.querySelector("svg"), sheet = svg.getBoundingClientRect();
const texts = [...svg.querySelectorAll("text")]
    .map((text) => [text.textContent, text.getBoundingClientRect()]);
const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
const outside = (a) => a.left < sheet.left || a.right > sheet.right || a.bottom > sheet.bottom;
const covered = (a) => texts.some(([, b]) => a !== b && overlap(a, b));
const misplaced = texts.filter(([, a]) => outside(a) || covered(a));
return [texts.length, misplaced.map(([text]) => text)];
"""


@pytest.fixture(scope="module")
def pathdb(tmp_path_factory):
    """Starts a command on a store of the example, gene sets, routes, and a scripted name."""
    folder = tmp_path_factory.mktemp("page")
    (folder / "odd.tsv").write_text(
        f"pathway\tname\tsubstrate\tenzyme\tproduct\nodd\t{SCRIPT}\t{SCRIPT}\t1.1.1.1\tethanol\n"
    )
    command = [BINARY, "--db", folder / "pathways.db"]
    example = sorted((ROOT / "src/example").glob("textbook.*"))
    subprocess.run([*command, "load", *example, "--source", "textbook"], check=True)
    subprocess.run([*command, "load", folder / "odd.tsv", "--source", "lab"], check=True)
    (folder / "sets.gmt").write_text(SETS)
    (folder / "routes.tsv").write_text(ROUTES)
    sets = [folder / "sets.gmt", folder / "routes.tsv"]
    subprocess.run([*command, "load", *sets, "--source", "sets"], check=True)
    return command


@pytest.fixture(scope="module")
def url(pathdb):
    command = [*pathdb, "serve", "--port", "0", "--max-upload", "1", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
        try:
            yield json.loads(server.stdout.readline())["url"]
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def browser():
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    assert chromium and driver, "install chromium and chromedriver"
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    flags = ["--headless", "--no-first-run", "--window-size=1400,1000"]
    unwanted = ["gpu", "quic", "background-networking", "component-update", "sync"]
    flags += [f"--disable-{feature}" for feature in unwanted]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")
    for flag in flags:
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


class Page:
    def __init__(self, browser, url):
        self.browser, self.url = browser, url

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return [found.text for found in self.browser.find_elements(By.CSS_SELECTOR, selector)]

    def until(self, condition):
        WebDriverWait(self.browser, 60, poll_frequency=0.05).until(lambda _: condition())

    def settle(self):
        self.until(lambda: self.find("main").get_attribute("aria-busy") == "false")

    def open(self, **parameters):
        self.browser.get(f"{self.url}?{urlencode(parameters)}")
        self.settle()

    def search(self, text):
        self.find("#q").clear()
        self.find("#q").send_keys(text, Keys.ENTER)
        self.settle()

    def click(self, selector):
        self.find(selector).click()
        self.settle()

    def upload(self, path):
        self.find("#file").send_keys(str(path))
        self.until(lambda: path.name in self.browser.current_url)
        self.settle()


@pytest.fixture
def page(browser, url):
    page = Page(browser, url)
    page.open()
    return page


def test_a_name_gives_ranked_hits_and_a_hit_its_alignment(page):
    page.search("lysine-ecoli")
    scores = [float(score) for score in page.texts("#hits .score")]
    assert len(scores) > 2 and scores == sorted(scores, reverse=True)
    assert "L-lysine" in page.texts("#picture text") and not page.texts("#picture .mapping")

    page.click("#hits a")
    assert "lysine-arabidopsis" in page.find("#hits [aria-current]").text
    assert any(band.startswith("3 : 1") for band in page.texts("#picture .mapping text"))

    Select(page.find("#method")).select_by_visible_text("MIMO")
    page.settle()
    assert "MIMO score" in page.find("#picture").text


def test_an_address_can_be_shared_and_back_goes_back(page):
    page.search("L-aspartate > 2.7.2.4 > L-4-aspartyl phosphate")
    page.click("#hits a")
    address, picture = page.browser.current_url, page.find("#picture").text
    page.browser.back()
    page.until(
        lambda: (
            "hit=" not in page.browser.current_url and "CAMPways" not in page.find("#picture").text
        )
    )

    page.open()
    page.browser.get(address)
    page.settle()
    assert "CAMPways" in picture and page.find("#picture").text == picture


def test_part_of_a_name_offers_the_pathways_that_have_it(page):
    page.search("glycolys")
    assert len(page.texts("#name-list a")) == 3 and not page.find("#error").is_displayed()
    page.click("#name-list a")
    assert page.find("#query-name").text == "Glycolysis"


def test_an_uploaded_file_is_searched_and_aligned(page, tmp_path):
    (tmp_path / "mine.tsv").write_text(UPLOAD)
    page.upload(tmp_path / "mine.tsv")
    assert "threonine-ecoli" in page.find("#hits a").text
    page.click("#hits a")
    assert len(page.texts("#picture .mapping")) == 2

    page.browser.refresh()
    page.settle()
    assert "Drop it here again" in page.find("#error").text


def test_a_file_can_be_dropped(page):
    page.browser.execute_script(
        """const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([arguments[0]], "dropped.tsv"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));""",
        UPLOAD,
    )
    page.settle()
    assert "threonine-ecoli" in page.find("#hits a").text


def test_errors_are_shown_and_then_cleared(page, tmp_path):
    page.search("lysine-ecoly")
    assert "did you mean" in page.find("#error").text

    (tmp_path / "cut.sbml").write_text("<sbml level='3'><model><listOfSpecies>")
    page.upload(tmp_path / "cut.sbml")
    assert "cut.sbml" in page.find("#error").text

    (tmp_path / "large.tsv").write_text(UPLOAD * 20_000)
    page.upload(tmp_path / "large.tsv")
    assert "larger than the limit of 1 MiB" in page.find("#error").text

    page.search("lysine-ecoli")
    assert not page.find("#error").is_displayed()


def test_a_script_in_a_name_shows_as_text(page):
    def is_inert():
        return not page.texts("main script, main img") and not page.browser.execute_script(
            "return window.ran"
        )

    assert page.find("#name-list a").text.startswith(SCRIPT) and is_inert()
    page.search("lab:odd")
    assert page.find("#query-name").text == SCRIPT and is_inert()
    page.open(q="1.1.1.1", hit="lab:odd")
    assert SCRIPT in page.texts("#hits .name") and "<script>" in page.find("#picture").text
    assert is_inert()
    page.search("<img src=y>")
    assert "<img src=y>" in page.find("#error").text and is_inert()


def test_the_page_asks_only_its_own_server(page):
    page.open(q="lysine-ecoli", hit="textbook:lysine-arabidopsis")
    asked = page.browser.execute_script(
        "return performance.getEntriesByType('resource').map((r) => r.name)"
    )
    assert len(asked) >= 4 and all(address.startswith(page.url) for address in asked)


@pytest.mark.parametrize(
    "command",
    [
        "show glycolysis-ecoli",
        "show tca-cycle-human",
        "show pentose-phosphate-human",
        "show textbook:*",
        "search lysine-ecoli",
        "matrix",
        "tree",
    ],
)
def test_no_labels_overlap_as_the_browser_sets_them(browser, pathdb, tmp_path, command):
    report = tmp_path / "picture.svg"
    subprocess.run([*pathdb, *command.split(), "--svg", report], check=True)
    browser.get(report.as_uri())
    texts, misplaced = browser.execute_script(MISPLACED)
    assert texts > 10 and misplaced == []


def column(page, table, title):
    place = page.texts(f".{table} th").index(title)
    return page.texts(f".{table} td:nth-child({place + 1})")


def saved_rows(page, selector, path):
    where = {"behavior": "allow", "downloadPath": str(path.parent)}
    page.browser.execute_cdp_cmd("Browser.setDownloadBehavior", where)
    page.find(selector).click()
    page.until(lambda: path.exists() and path.read_text().endswith("\n"))
    with path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def paste(page, text):
    page.browser.execute_script("document.getElementById('q').value = arguments[0]", text)
    page.click("#go")


def test_pasted_genes_are_searched_and_tested_and_the_tables_saved(page, tmp_path):
    paste(page, "TP53\nMDM2\nCDKN1A\nNOSUCH1")
    assert page.texts("#hits .name")[0] == "damage"
    assert saved_rows(page, "#save-hits", tmp_path / "hits.tsv")[0]["id"] == "sets:damage"

    page.click("[data-view=enrich]")
    assert column(page, "enrichment", "pathway") == ["damage", "=cycle"]
    assert "NOSUCH1" in page.find("#report-warnings").text
    best, other = saved_rows(page, ".enrichment button", tmp_path / "enrichment.tsv")
    assert sorted(best["genes"].split("; ")) == ["CDKN1A", "MDM2", "TP53"]
    assert float(best["p"]) < float(other["p"]) and other["pathway"] == "'=cycle"


def test_a_list_too_long_for_an_address_is_sent_as_a_file(page):
    page.open(q="TP53, MDM2", view="enrich")
    paste(page, "CDK4\nCCND1\n" * 3000)
    assert "pasted.txt" in page.browser.current_url
    assert column(page, "enrichment", "pathway") == ["=cycle"]


def test_a_chain_of_structures_finds_enzymes(page):
    page.search("CCCCCCO > CCCCCC=O")
    assert "by chemistry" in page.find("#plan").text
    assert column(page, "matched-steps", "EC") == ["1.1.1.1"]
    assert float(column(page, "matched-steps", "likeness")[0]) > 0.8


def test_a_dropped_model_shows_its_pathways_and_holes(page, tmp_path):
    others = "".join(f"mine\tfrom {n}\t3.1.1.{n}\tto {n}\n" for n in range(1, 100))
    start = "mine\tL-aspartate\t2.7.2.4\tL-4-aspartyl phosphate\n"
    (tmp_path / "model.tsv").write_text(UPLOAD + start + others)
    page.upload(tmp_path / "model.tsv")
    assert page.find("#tabs [aria-current]").text == "Pathways and holes"
    assert column(page, "pathways", "id") == ["textbook:threonine-ecoli"]
    assert column(page, "pathways", "missing steps") == ["1.2.1.11, 1.1.1.3"]

    page.click(".pathways a")
    assert len(column(page, "steps", "equation")) == 5


def test_dropped_annotations_are_profiled(page, tmp_path):
    enzymes = ["2.7.2.4", "1.2.1.11", "1.1.1.3", "2.7.1.39", "4.2.3.1"]
    rows = [f"whole\tw{n}\t{ec}\n" for n, ec in enumerate(enzymes)]
    rows += [f"holed\th{n}\t{ec}\n" for n, ec in enumerate(enzymes[:-1])]
    (tmp_path / "bins.tsv").write_text("genome\tgene\tEC\n" + "".join(rows))
    page.upload(tmp_path / "bins.tsv")
    titles = ["genome", "id", "complete", "missing steps"]
    shown = list(zip(*(column(page, "completeness", title) for title in titles), strict=True))
    assert ("whole", "textbook:threonine-ecoli", "100%", "") in shown
    assert ("holed", "textbook:threonine-ecoli", "80%", "4.2.3.1") in shown


def test_one_pathway_is_drawn_and_listed_in_the_order_of_flow(page):
    page.open(q="sets:oxidation", view="show")
    assert column(page, "steps", "EC") == ["1.1.1.1", "1.2.1.3"]
    assert "1.2.1.3" in page.texts("#picture text")
    page.open(q="sets:damage", view="show")
    assert "ATM" in column(page, "members", "in no step")
    page.open(q="lab:odd", view="show")
    assert page.find("#report-title").text == SCRIPT and not page.texts("main script, main img")


def test_two_sources_are_compared(page):
    page.until(page.find("#map").is_displayed)
    Select(page.find("#map-source")).select_by_visible_text("sets")
    Select(page.find("#map-target")).select_by_visible_text("textbook")
    page.click("#map-go")
    assert any("glyoxylate" in other for other in column(page, "pairs", "its id"))


def test_names_are_suggested_as_one_types(page):
    box = page.find("#q")

    def offered():
        return page.browser.execute_script(
            "return document.getElementById('suggestions').textContent"
        )

    box.send_keys("L-aspartate > pyruv")
    page.until(lambda: offered().startswith("pyruvate"))
    box.send_keys(Keys.DOWN, Keys.ENTER)
    assert box.get_attribute("value") == "L-aspartate > pyruvate" and offered() == ""

    box.clear()
    box.send_keys("tca")
    page.until(lambda: "textbook:tca-cycle" in offered())
    page.click("#suggestions li")
    assert "tca-cycle" in page.browser.current_url and page.texts("#hits a")
