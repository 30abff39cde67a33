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


def test_a_pasted_run_is_asked_its_date_and_given_its_name(dashboard):
    run = (FORMS / "chat-paste.txt").read_text(encoding="utf-8")
    dashboard.click("#paste-quotes-toggle").page.fill("#paste-quotes", run)
    assert "what day" in dashboard.click("#paste-quotes-send").text("#data-quotes-notes")
    assert "not a date" in type_in(dashboard, "#answer-quotes-date", "soon").text("#data-quotes-answers")
    assert dashboard.page.input_value("#paste-quotes") == run
    assert "14 CDS quotes" in type_in(dashboard, "#answer-quotes-date", "2011-04-13").text("#read-quotes-card")
    assert "if <b>x</b> defaults" in type_in(dashboard, "#name-quotes", "<b>x</b>").text("#content")
    assert "−0.324" in dashboard.text("#headline")


def test_a_bad_file_leaves_the_old_data_and_can_be_sent_twice(dashboard):
    for _ in range(2):
        notes = dashboard.upload("#upload-quotes", FORMS / "crossed.csv").text("#data-quotes-notes")
        assert "row 3" in notes and "5Y USD quote is crossed" in notes
        assert "−0.324" in dashboard.text("#headline")
        assert dashboard.click("#discard-quotes").text("#data-quotes-notes") == ""
    dashboard.upload("#upload-quotes", FORMS / "crossed.csv").click("#skip-quotes").click("#left-out-quotes-title")
    assert "crossed" in dashboard.text("#skipped-quotes-card")


def test_an_unlabelled_workbook_loads_once_currency_and_tenor_are_chosen(dashboard):
    sheet = workbook(Sheet1=[["Date", "Italy", "Spain"], *([day, 500, 540] for day in DAYS)])
    assert "no currency" in dashboard.upload("#upload-quotes", (sheet.name, sheet.data)).text("#data-quotes-notes")
    dashboard.click("#answer-quotes-currency-0").click("#answer-quotes-tenor-0")
    assert "10 CDS quotes\tItaly, Spain\tUSD\t5Y\t14 May 2012 to 18 May 2012\tbp" in dashboard.text("#read-quotes-card")


def test_three_vendors_files_join_on_the_history_page(dashboard):
    title = "REPUBLIC OF ITALY SNR CR 5Y E - CDS PREM. MID"
    eur = workbook(Sheet1=[["Name", title], ["CURRENCY", "E"], *([day, 400 + day.day] for day in DAYS)])
    usd = "Date;Price\n" + "\n".join(f"{day:%m/%d/%Y};{500 + day.day}" for day in reversed(DAYS))
    fx = "Date,USD,JPY,\n" + "\n".join(f"{day},1.2{day.day},N/A," for day in DAYS)
    sent = ("eur.xlsx", eur.data), ("ITGV5YUSAC=R Overview.csv", usd.encode()), ("eurofxref-hist.csv", fx.encode())
    read = dashboard.go("history").upload("#upload-history", *sent).text("#read-history-card")
    assert "USD per EUR" in read and "month first" in read
    assert "USD 518.0 − EUR 418.0" in dashboard.text("#content")


def test_a_correction_and_a_merge_in_the_preview(dashboard):
    usd, eur = b"date,name,USD 5Y\n2011-04-13,Acme Inc,130", b"date,name,GBP 5Y\n2011-04-13,ACME,90"
    dashboard.upload("#upload-quotes", ("a.csv", usd), ("b.csv", eur)).click("#correct-quotes-title")
    type_in(dashboard.choose("data.quotes.table", "b.csv"), "#correct-quotes-currency", "EUR")
    dashboard.page.select_option("#merge-quotes", "Acme Inc")
    assert "Market basis, 5Y\n40.0 bp" in dashboard.settle().text("#headline")
    assert "EUR against USD if Acme Inc defaults" in dashboard.text("#content")


def test_each_page_offers_a_template_that_loads(dashboard):
    for page, slot in (("basis", "quotes"), ("history", "history"), ("risk", "book")):
        name, data = dashboard.go(page).download(f"#template-{slot}")
        assert "Made-up name" in dashboard.upload(f"#upload-{slot}", (name, data)).text(f"#read-{slot}-card")


def test_a_file_past_the_limit_is_refused_before_it_is_sent(dashboard, tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    sent = []
    dashboard.page.on("request", lambda request: sent.append(request.url))
    assert "huge.csv is 101 MB. The limit is 100 MB" in dashboard.upload("#upload-quotes", path).text("#say-problem")
    assert not any(url.endswith("/files") for url in sent)
