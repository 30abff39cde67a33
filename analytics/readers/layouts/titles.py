"""What a title says: that of a column, a table, a sheet or a file."""

import functools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from analytics.entities import sovereign, sovereign_by_code
from analytics.readers import words
from analytics.readers.formats.cells import date_parts
from analytics.readers.layouts.currency_names import named_currency
from analytics.readers.layouts.vendors import VENDORS


class Facts(NamedTuple):
    """Each is "" where the title does not say."""

    entity: str = ""  # for certain
    name: str = ""  # the words left over, which may be an entity's name
    currency: str = ""
    tenor: str = ""  # in years
    date: str = ""  # as written
    seniority: str = ""
    clause: str = ""
    quote_type: str = ""
    field: str = ""  # bid, ask, mid, last or spread; or "other" for a change, a high, a volume and the like
    unit: str = ""
    pair: str = ""
    base: str = ""  # the currency that a table of exchange rates prices
    sign: str = ""  # "USDEUR" for a basis written USD - EUR
    against: str = ""  # the currency beside "quanto", as in "JPY quanto"
    topic: str = ""  # cds, fx, zero, discount, swap or volatility

    def otherwise(self, other: "Facts") -> "Facts":
        return Facts(*(ours or theirs for ours, theirs in zip(self, other, strict=True)))

    @property
    def names_a_series(self) -> bool:
        return bool(self.entity or self.currency or self.tenor or self.field or self.pair or self.quote_type)


_PHRASES = (
    (r"credit[ _]default[ _]swaps?", "CDS"),
    (r"basis[ _]?points?", "bp"),
    (r"(?<=upfront)[ ,+]{1,3}\d+ ?(?:bps?)? running", ""),
    (rf"{words.UPFRONT}(?:[ _]{words.UPFRONT}| ?(?=\+))|up[- ]front|\b(?:upf|puf|in points|in pts)\b", "upfront"),
    (r"u\.?s\.?[ _]?(?:dollars?|\$)", "USD"),
    (r"per[ _]?cent\b", "pct"),
    (r"bid[ _/-]{0,3}(?:ask|offer)[ _-]?(?:spread|width)", "width"),
    (r"bid[ _/-]{0,3}(?:ask|offer)", "quote"),
    (r"discount[ _]?factors?", "df"),
    (r"exchange[ _]?rates?|(?<![a-z])fx[ _](?:spot[ _])?rates", "fx"),
    (r"(?:interest|spot)[ _]?rates|interest[ _]?rate|risk[ _-]?free", "zero"),
    (r"(?<![a-z])T ?[-−] ?[1-5](?![\w.])|yesterday|(?<![a-z])y'?day", "prev"),
    (r"(?<=\d[dwmy])[ _](?:ago|avg|average|mean|max|min|range)\b", "prev"),
    (r"\b\d+ ?d(?:ay)?[ _]?(?:[se]?ma|moving[ _]av\w+)\b|moving[ _]av\w+", "prev"),
    (r"^B(?= (?:sprd|spread|px)\b)", "bid"),
    (r"^[AO](?= (?:sprd|spread|px)\b)", "ask"),
    (r"senior[ _-]non[ _-]?preferred", "snp"),
    (r"non[ _-]?deliverable|as[ _]of", ""),
    (r"\bBGNL?(?= Curncy)", ""),  # a source of Bloomberg's, not the lev
)
_TOPICS = words.synonyms(
    cds="cds",
    fx="fx forex wechselkurs cambio",
    zero="zero zeros zerorate zc rates ois sofr estr eonia sonia tona tonar saron zinssatz zinsen zinskurve",
    discount="df discount",
    swap="swapsatz swap swaps libor euribor yield yields",
)
_OTHER_FIELDS = words.word_set(
    "chg change changes chng diff delta prev previous prior open high low hi lo adj volume vol size depth count width "
    "dv01 pv01 rpv01 cs01 duration annuity bond asw zscore ratio relative rel return returns std stdev error flags "
    "flag rating score survival probability prob pd model slope rank index unnamed row no nr # var variation wow dod "
    "abertura maxima minima acilis yuksek dusuk fark eroffn haut bas "
    "net hoch tief apertura massimo minimo maximo ouv mtm pv npv pnl cash accrued risk notional sz"
)
_RELATIVE = re.compile(r"(?<![a-z])(inverse[ _]ratio|ratio|discount|relative|rel)(?![a-z])", re.IGNORECASE)
_SHARE_OF = re.compile(r"\b([A-Z]{3}) (?:as |in )?(?:an? )?(?:%|pct|percent(?:age)?) of ([A-Z]{3})\b")
_FILLERS = words.word_set("in curncy cbin cmai cman cbgn composite obs")
_CONTEXT_FILLERS = words.word_set(
    "and vs curve curves run runs indicative indic levels data export history historical overview daily weekly series "
    "sheet tabelle planilha feuil foglio hoja book pasted paste text chat dealer file copy final new my all are for on "
    "at prices sov sovs marks cob sovereigns table csv markit bloomberg datastream refinitiv reuters morning today "
    "test sample example input upload tmp untitled download clean raw liquid contract hi hello please pls here "
    "quoted values dados datos dati daten donnees historicos storici historische historiques"
)
_OF_ANY_QUOTE = words.word_set(
    "market mkt settlement eod now current latest live rate best official of the per annum pa cma ice ihs sp "
    "bbg bgn cbin jpm gs ms citi baml bofa barc barclays bnp bnpp db hsbc sg ubs nomura"
)
_AROUND_A_MEASURE = re.compile(
    r"(?i)\b(?:by|per|of|the|over|since|tenors?|names?|buckets?|ladder|report|risk|day|week|month|monthly|default|\d+[dw])\b"
)
_TERM = r"(?i:years?|yrs?|y|months?|mths?|mos?|m|jahre?|j|ans|anni)"
_TENOR = re.compile(
    rf"(?<![\d])(?<!\d[.,])(\d+(?:[.,]\d+)?[ _-]?{_TERM})(?=$|[\W_]|[A-Z][a-z]|(?i:usd|eur|cds|bid|ask))"
)
_DATE = re.compile(
    r"(?<![\d])(?:\d{4}[-/._]\d\d?[-/._]\d\d?|\d\d?[-/._]\d\d?[-/._](?:\d{4}|\d\d)|(?:19|20)\d\d[01]\d[0-3]\d"
    r"|[0-3]?\d(?:st|nd|rd|th)?[-/. _]{0,2}[^\W\d_]{3,9}[-/., _]{0,2}(?:\d{4}|\d\d(?!, \d{4}))"
    r"|[^\W\d_]{3,9}\.? \d\d?(?:st|nd|rd|th)?,? \d{4})(?![\d])"
)
_PAIR = re.compile(r"(?<![A-Za-z])(?=([A-Za-z]{3})( ?[/-] ?|[_. ]| minus |)([A-Za-z]{3})(?![A-Za-z]))")
_PIECES = re.compile(r"[^\W_]+|[$€£¥%#]")
_FIELD_ORDER = ("other", "bid", "ask", "mid", "spread", "last")


@functools.lru_cache(maxsize=4096)
def describe(title: str, is_context: bool = False) -> Facts:
    """The facts in a column's title, or with `is_context` in a heading or a name. Two currencies give none."""
    title = title[:300]
    if known := from_vendor(title):
        day = _DATE.search(title.replace(f"1 {known.base}", "")) if is_context and known.base else None
        return known._replace(date=day[0]) if day else known
    if state := sovereign(title):
        return Facts(entity=state)
    if currency := words.currency(title) if len(title) <= 3 and not title.isalpha() else "":
        return Facts(currency=currency)
    if not is_context and date_parts(title):
        return Facts(date=title)
    if not is_context and re.fullmatch(r"\d{1,3}(?:[.,]\d+)?", title):
        return Facts(tenor=repr(float(title.replace(",", "."))))
    if not is_context and (relative := _relative_quanto(title)):
        return relative
    found: dict[str, list[str]] = {}
    rest = _take_pair(_take_dates_and_tenors(title, found), found)
    left = [kept for chunk in re.split(r"[\s_,;:()\[\]|]+", rest) for kept in _take_words(chunk, found, is_context)]
    name = " ".join(left).strip(" -/.*")
    fields = found.pop("field", [])
    if len(set(found.get("tenor", ()))) > 1:
        fields.append("other")
    if "spread" in fields:
        found.setdefault("topic", ["cds"])
    if words.QUANTO in found.get("currency", ()):
        others = [code for code in found["currency"] if code != words.QUANTO]
        found |= {"currency": others} if is_context else {"currency": [words.QUANTO], "against": others}
    facts = Facts(**{fact: values[0] for fact, values in found.items() if len(set(values)) == 1})
    if topic := next((each for each in ("cds", "volatility") if each in found.get("topic", ())), ""):
        facts = facts._replace(topic=topic)
    field = min(fields, key=_FIELD_ORDER.index, default="")
    if is_context and (field not in ("bid", "ask") or {"bid", "ask"} <= set(fields)):
        field = ""
    name = "" if facts.pair and name.lower() == "spot" else name
    state = sovereign(name)
    return facts._replace(field=field, entity=state, name="" if state else name)


def _relative_quanto(title: str) -> Facts | None:
    """For "Quanto ratio", "Quanto discount" and "EUR/USD ratio". The form goes in `quote_type`."""
    title = _SHARE_OF.sub(r"\1/\2 % ratio", title)
    if not (match := _RELATIVE.search(title)):
        return None
    facts, word = describe(f"{title[: match.start()]} {title[match.end() :]}".strip()), match[1].lower()
    if facts.field == "other" or not (facts.currency == words.QUANTO or (facts.pair and word == "ratio")):
        return None
    form = "inverse" if word.startswith("inverse") else "ratio" if word == "ratio" else "discount"
    return facts._replace(currency=words.QUANTO, quote_type=form, sign=facts.pair, pair="")


def named_pair(facts: Facts, liquid: str) -> str:
    """The currency that a quanto is taken from and then the other, as in USDJPY; or "" where it names none."""
    pair = facts.sign or facts.pair or liquid + facts.against
    first, second = pair[:3], pair[3:]
    if facts.currency != words.QUANTO or second not in words.CURRENCIES or first == second:
        return ""
    is_turned = second == liquid or (first != liquid and facts.quote_type == "ratio")
    return second + first if is_turned else pair


def combined(stack: Sequence[Facts]) -> Facts:
    """The facts in a column's stack of titles. The upper ones win, but for the field, where the most exact does."""
    facts = functools.reduce(Facts.otherwise, stack, Facts())
    names = [each.name for each in stack if each.name and (each.names_a_series or not each.unit)]
    field = min((each.field for each in stack if each.field), key=_FIELD_ORDER.index, default="")
    date = next((each.date for each in stack[-2:] if each.date), "")
    if coded := next((each for each in stack if each.pair and each.topic == "fx"), None):
        facts = facts._replace(tenor=coded.tenor)  # a bare 1 above an exchange rate's code is a multiplier
    return facts._replace(field=field, date=date, name="" if facts.entity or not names else names[0])


def unknown_words(name: str) -> str:
    """Of what is left of a column's title, the words that do not merely say that it holds quotes, or whose."""
    left = describe(name, True).name.split()
    return " ".join(word for word in left if words.squeeze(word) not in _OF_ANY_QUOTE and not words.role(word))


def is_heading_of(measure: str, line: str) -> bool:
    """Whether a heading, such as "Weekly change in CDS (bp)", names this `measure` and no more than its terms."""
    rest, count = re.subn(measure, " ", line, flags=re.IGNORECASE)
    is_one_of_two = re.search(r"(?i)\b(?:levels?|quotes?|runs?|and|vs)\b|&(?!l)", rest)
    return bool(count) and not is_one_of_two and not describe(_AROUND_A_MEASURE.sub(" ", rest), True).name


def without_dates(title: str) -> str:
    return _DATE.sub(lambda match: "<date>" if match[0].isdigit() or date_parts(match[0]) else match[0], title)


def from_vendor(text: str) -> Facts | None:
    """The facts in a vendor's code or title, if it is one."""
    for vendor in VENDORS:
        if (found := vendor.match(text[:300])) and (facts := _translate(found)):
            return facts
    return None


def _translate(found: dict[str, str]) -> Facts | None:
    field = words.plain(found.get("field", ""))
    field = field and words.FIELDS.get(field, "other")
    if "base" in found:
        base, quote = named_currency(found["base"]), named_currency(found.get("quote", ""))
        if base not in words.CURRENCIES or ("quote" in found and quote not in words.CURRENCIES - {base}):
            return None
        return Facts(pair=base + quote, topic="fx", field=field) if quote else Facts(base=base, topic="fx")
    if found["topic"] == "fx":
        return Facts(topic="fx", field=field)
    currency = words.currency(found.get("currency", ""))
    if "currency" in found and not currency:
        return None
    country, entity = found.get("country", ""), found.get("entity", "")
    return Facts(
        entity=sovereign_by_code(country) or sovereign(entity) or entity or (country and f"{country}GV"),
        currency=currency,
        tenor=repr(float(found["years"]) if "years" in found else words.tenor(found["tenor"])),
        seniority=words.seniority(found.get("seniority", "")),
        clause=words.clause(found.get("clause", "")),
        field=field,
        unit=found.get("unit", ""),
        topic=found["topic"],
    )


def _take_dates_and_tenors(title: str, found: dict[str, list[str]]) -> str:
    def take_date(match: re.Match[str]) -> str:
        text = match[0].replace("_", "-")
        if not (text.isdigit() or {"a", "d"} & set(date_parts(text) or ())):
            return match[0]
        found.setdefault("date", []).append(text)
        return " "

    def take_tenor(match: re.Match[str]) -> str:
        if not math.isnan(years := words.tenor(match[1].replace("_", ""))):
            found.setdefault("tenor", []).append(repr(years))
        return " "

    if not math.isnan(whole := words.tenor(title)):
        found["tenor"] = [repr(whole)]
        return ""
    title = _DATE.sub(take_date, title)
    for phrase, word in _PHRASES:
        title = re.sub(phrase, f" {word} ", title, flags=re.IGNORECASE)
    return _TENOR.sub(take_tenor, title)


def _take_pair(title: str, found: dict[str, list[str]]) -> str:
    for match in _PAIR.finditer(title):
        first, mark, second = match[1].upper(), match[2].strip(), match[3].upper()
        if first != second and {first, second} <= words.CURRENCIES:
            found["pair"] = [first + second]
            if mark in ("-", "minus"):
                found["sign"] = [first + second]
            return re.sub(r"=X\b", "", f"{title[: match.start(1)]} {title[match.end(3) :]}")
    return title


def _take_words(chunk: str, found: dict[str, list[str]], is_context: bool) -> list[str]:
    """Note what a run of characters means, and return what is left of it. A name such as AT&T stays whole."""
    pieces = [part for piece in _PIECES.findall(chunk) for part in _unglue(piece)]
    meanings = [_meaning(piece, is_context) for piece in pieces]
    if not any(meanings) or re.fullmatch(r"\w{1,2}&\w{1,2}", chunk):
        return [chunk] if pieces or chunk == "&" else []
    for meaning in filter(None, meanings):
        if meaning[0]:
            found.setdefault(meaning[0], []).append(meaning[1])
    if any(words.plain(piece) == "cds" for piece in pieces):
        found.setdefault("topic", []).append("cds")
    return [piece for piece, meaning in zip(pieces, meanings, strict=True) if not meaning]


def _unglue(piece: str) -> list[str]:
    """Split BidSpread, ItalyUSD and usdbid."""
    if _meaning(piece, False):
        return [piece]
    parts = re.split(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{3})(?=[A-Z][a-z])", piece)
    if len(parts) > 1 and any(_meaning(part, False) for part in parts):
        return parts
    for cut in range(2, min(len(piece) - 1, 16)):
        if _meaning(piece[cut:], False) and (_meaning(piece[:cut], False) or (cut > 4 and sovereign(piece[:cut]))):
            return [piece[:cut], piece[cut:]]
    return [piece]


def _meaning(piece: str, is_context: bool) -> tuple[str, str] | None:
    """The fact that one word gives and its value; two blanks for a word that says nothing; None for an unknown one."""
    word = words.plain(piece)
    if word in _FILLERS or (is_context and (word.rstrip("0123456789") in _CONTEXT_FILLERS or word.isdigit())):
        return "", ""
    if word in words.VOLATILITY:
        return ("topic", "volatility") if is_context else ("field", "other")
    is_code = piece.isupper() or word.upper() not in words.WORDLIKE_CURRENCIES
    meanings = (
        ("currency", words.currency(word) if is_code else ""),
        ("field", words.FIELDS.get(word, "other" if word in _OTHER_FIELDS else "")),
        ("unit", words.UNITS.get(word, "")),
        (
            "quote_type",
            words.QUOTE_TYPES.get(word, "") if not is_context or word in ("upfront", "conventional") else "",
        ),
        ("seniority", words.seniority(word)),
        ("clause", words.clause(word) if re.fullmatch(r"(?:cr|mr|mm|xr|d)(?:14)?", word) else ""),
        ("topic", _TOPICS.get(word, "")),
    )
    return next((meaning for meaning in meanings if meaning[1]), None)
