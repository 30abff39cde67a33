"""A small file for each kind of data, to fill in and load. The numbers in them are made up."""

from collections.abc import Mapping
from functools import partial

from app.pages.page import Download
from app.state.view import View

LABELS: Mapping[str, str] = {"quotes": "Quotes", "history": "History", "book": "Book", "rates": "Rates"}
TEMPLATES: Mapping[str, str] = {
    "quotes": """\
date,entity,currency,tenor,bid_bp,ask_bp
2024-03-15,Made-up name,USD,1Y,48,54
2024-03-15,Made-up name,USD,5Y,118,122
2024-03-15,Made-up name,USD,10Y,150,156
2024-03-15,Made-up name,EUR,1Y,34,42
2024-03-15,Made-up name,EUR,5Y,86,92
2024-03-15,Made-up name,EUR,10Y,107,115
""",
    "history": """\
date,entity,currency,tenor,spread_bp,EURUSD
2024-03-13,Made-up name,USD,5Y,117,1.095
2024-03-13,Made-up name,EUR,5Y,87,1.095
2024-03-14,Made-up name,USD,5Y,122,1.088
2024-03-14,Made-up name,EUR,5Y,90,1.088
2024-03-15,Made-up name,USD,5Y,120,1.089
2024-03-15,Made-up name,EUR,5Y,89,1.089
""",
    "book": """\
trade_id,entity,currency,side,notional,coupon_bp,maturity
T1,Made-up name,USD,buy,11000000,100,2029-06-20
T2,Made-up name,EUR,sell,10000000,100,2029-06-20
""",
    "rates": """\
currency,tenor,zero_rate_pct
USD,1Y,4.5
USD,5Y,4.0
USD,10Y,3.9
EUR,1Y,3.2
EUR,5Y,2.6
EUR,10Y,2.5
""",
}


def _template(kind: str, view: View) -> tuple[str, bytes]:
    return f"{kind}-template.csv", TEMPLATES[kind].encode()


DOWNLOADS: Mapping[str, Download] = {f"template-{kind}": partial(_template, kind) for kind in TEMPLATES}
