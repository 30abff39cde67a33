"""Files in a real browser. The run is Jäckel's for Italy, whose implied jump is −0.324."""

import datetime as dt
from pathlib import Path

from analytics.readers import MOST_BYTES
from tests.analytics.readers.files import workbook

FORMS = Path("tests/data/forms")
DAYS = [dt.date(2012, 5, 14) + dt.timedelta(days) for days in range(5)]


def type_in(dashboard, selector, text):
    dashboard.page.fill(selector, text)
    dashboard.page.press(selector, "Enter")
    return dashboard.settle()


def test_an_undated_run_is_todays_and_can_be_given_its_date_and_name(dashboard):
    dashboard.paste((FORMS / "chat-paste.txt").read_text(encoding="utf-8"))
    assert (dashboard.value("date"), "undated paste" in dashboard.text("#choice-line")) == (str(dt.date.today()), True)
    assert "14 CDS quotes" in dashboard.click("#name-it").text("#read-0-card")
    assert "if <b>x</b> defaults" in type_in(dashboard, "#name-0", "<b>x</b>").text("#content")
    assert "not a date" in type_in(dashboard.click("#correct-0-title"), "#correct-0-date", "soon").text("#drawer")
    assert "−0.324" in type_in(dashboard, "#correct-0-date", "2011-04-13").text("#headline")
    assert "undated" not in dashboard.text("#choice-line")


def test_a_bad_file_leaves_the_old_data_and_can_be_sent_twice(dashboard):
    for _ in range(2):
        notes = dashboard.load(FORMS / "crossed.csv").text("#source-0-notes")
        assert "row 3" in notes and "5Y USD quote is crossed" in notes
        assert "−0.324" in dashboard.text("#headline")
        assert dashboard.click("#remove-0").text("#waiting") == ""
    dashboard.load(FORMS / "crossed.csv").click("#skip-0").drawer().click("#review-0").click("#left-out-0-title")
    assert "crossed" in dashboard.text("#skipped-0-card")


def test_an_unlabelled_workbook_loads_once_currency_and_tenor_are_chosen(dashboard):
    sheet = workbook(Sheet1=[["Date", "Italy", "Spain"], *([day, 500, 540] for day in DAYS)])
    assert "no currency" in dashboard.load((sheet.name, sheet.data)).text("#source-0-notes")
    dashboard.click("#answer-0-currency-0").click("#answer-0-tenor-0").drawer().click("#review-0")
    assert "10 CDS quotes\tItaly, Spain\tUSD\t5Y\t14 May 2012 to 18 May 2012\tbp" in dashboard.text("#read-0-card")


def test_three_vendors_files_join_on_the_history_page(dashboard):
    title = "REPUBLIC OF ITALY SNR CR 5Y E - CDS PREM. MID"
    eur = workbook(Sheet1=[["Name", title], ["CURRENCY", "E"], *([day, 400 + day.day] for day in DAYS)])
    usd = "Date;Price\n" + "\n".join(f"{day:%m/%d/%Y};{500 + day.day}" for day in reversed(DAYS))
    fx = "Date,USD,JPY,\n" + "\n".join(f"{day},1.2{day.day},N/A," for day in DAYS)
    sent = ("eur.xlsx", eur.data), ("ITGV5YUSAC=R Overview.csv", usd.encode()), ("eurofxref-hist.csv", fx.encode())
    read = dashboard.go("history").load(*sent).drawer().click("#review-0").text("#read-0-card")
    assert "USD per EUR" in read and "month first" in read
    assert "USD 518.0 − EUR 418.0" in dashboard.text("#content")


def test_a_correction_and_a_merge_in_the_preview(dashboard):
    usd, eur = b"date,name,USD 5Y\n2011-04-13,Acme Inc,130", b"date,name,GBP 5Y\n2011-04-13,ACME,90"
    dashboard.load(("a.csv", usd), ("b.csv", eur)).drawer().click("#review-0").click("#correct-0-title")
    dashboard.page.select_option("#choose-table", "b.csv")
    type_in(dashboard.settle(), "#correct-0-currency", "EUR")
    dashboard.page.select_option("#merge-0", "Acme Inc")
    assert "Market basis, 5Y\n40.0 bp" in dashboard.settle().text("#headline")
    assert "EUR against USD if Acme Inc defaults" in dashboard.text("#content")


def test_the_drawer_offers_templates_that_load(dashboard):
    for index, kind in enumerate(("quotes", "history", "book")):
        template = dashboard.drawer().download(f"#template-{kind}")
        assert "Made-up name" in dashboard.upload("#upload", template).text(f"#source-{index}-notes")


def test_a_file_past_the_limit_is_refused_before_it_is_sent(dashboard, tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    sent = []
    dashboard.page.on("request", lambda request: sent.append(request.url))
    assert "huge.csv is 101 MB. The limit is 100 MB" in dashboard.load(path).text("#say-problem")
    assert not any(url.endswith("/files") for url in sent)
