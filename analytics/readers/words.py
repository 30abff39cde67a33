"""The market's vocabulary: column names, currencies, seniorities, clauses and tenors, however they are spelt."""

import math
import re

from analytics.spelling import plain as plain
from analytics.spelling import seniority as seniority
from analytics.spelling import squeeze as squeeze
from analytics.spelling import synonyms as synonyms
from analytics.spelling import word_set as word_set

QUANTO = "QUANTO"


CURRENCIES = word_set(
    "USD EUR GBP JPY CHF AUD CAD NZD SEK NOK DKK ISK PLN CZK HUF RON BGN HRK RSD RUB UAH KZT TRY ILS ZAR EGP NGN KES "
    "MAD TND AED SAR QAR KWD BHD OMR CNY CNH HKD TWD KRW SGD MYR THB IDR PHP VND INR PKR LKR BRL MXN ARS CLP COP PEN "
    "UYU VES CYP EEK LTL LVL MTL ROL SIT SKK TRL"
)
# Codes that are also words or names, and so count in a title only in capitals.
WORDLIKE_CURRENCIES = word_set("TRY RON MAD COP PEN SIT ROL RUB SAR")
MAIN_CURRENCIES = ("USD", "EUR", "GBP", "JPY", QUANTO)
CURRENCY_NAMES = synonyms(
    USD="$ us$ u$ dollar dollars usdollar usdollars",
    EUR="€ euro euros",
    GBP="£ sterling poundsterling ukpoundsterling britishpound",
    JPY="¥ yen japaneseyen",
    CHF="swissfranc",
    BRL="r$",
    QUANTO="quanto quantos qto basis quantobasis quantospread",
)
_CLAUSES = synonyms(
    CR="cr fr full fullrestructuring oldr",
    MR="mr modr modified modifiedrestructuring",
    MM="mm mmr modmod modmodr modifiedmodified modifiedmodifiedrestructuring",
    XR="xr nr nor norestructuring",
)
SIDES = synonyms(
    buy="buy b bought buyer buys buyprotection boughtprotection protectionbuyer longprotection shortrisk pay payer "
    "protectionbought buyprot p byer "
    "purchased protectionpurchased purchasedprotection kauf achat",
    sell="sell s sold seller sells sellprotection soldprotection protectionseller shortprotection longrisk receive "
    "protectionsold sellprot sllr "
    "written protectionwritten writtenprotection receiver rec verkauf vente",
)
FIELDS = synonyms(
    bid="bid bids geld denaro",
    ask="ask asks offer offers offered ofr brief lettera",
    mid="mid mids middle midpoint",
    last="last close closing price px value level lvl lvls today quote quotes ultimo dernier zuletzt "
    "schluss schlusskurs simdi kapanis fechamento cierre chiusura",
    spread="spread spreads sprd spd premium prem cds",
)
QUOTE_TYPES = synonyms(
    par="par parspread running",
    conventional="conventional conv convspread convspreard conventionalspread quoted quotedspread flat",
    upfront="upfront upf puf uf points pts pointsupfront",
)
STANDARD_COUPONS = (25, 100, 300, 500, 750, 1000)  # in bp
# Patterns, to be matched in any letter case, for what a heading, a status, a comment or a line of a run may say.
COUPON = rf"(?:{'|'.join(map(str, STANDARD_COUPONS))})\b"
TERM_LABEL = r"\b(recovery|rr|coupon|cpn)(?: rate)?[ :=,]{0,3}"  # before its value
UPFRONT = r"(?<![a-z])(?:up[- ]?front|upf|p?uf|pts|points)(?![a-z])"
OVER = (
    r"\b(?:cancel|terminated|unw(?:ou|i)nd|matured|expired|novated|void|dead(?!l)|closed|deleted|inactive|cxl"
    r"|compressed|to?rn.?up|tear.?up|reject|exercised)\w*"
)
NOT_FIRM = r"\b(?:stale|suspended|defaulted|proposed|hypothetical|what[- ]?if|draft|ignore|do not use)\b"
RISK_OR_CHANGE = r"(?<![a-z])(?:(?:cs|dv|r?pv)01s?|changes?|chg|moves?|volumes?|durations?|p&l|pnl)(?![a-z])"
OTHER_MEASURE = (
    r"(?<![a-z])(?:asw|asset.?swaps?|[zgi].?spr(?:ea)?ds?|oas|bonds?|(?<!high.)yields?|ytm|hazard rates?|survival"
    r"|probabilit\w+|pds?|isda basis|recovery (?:locks?|swaps?)|rolls?$|fwds?|forwards?)(?![a-z])"
)
VOLATILITY = word_set("vol vols volatility volatilities vix")
UNITS = synonyms(bp="bp bps basispoints", percent="% pct percent percentage", decimal="decimal decimals fraction")

PARAMETERS = word_set(
    "gamma rho sigma_y sigma_z recovery_contract recovery_sd rate rate_contract quote_error spot a b y0 lambda0 kappa "
    "theta sigma loading hazard sigma_abs sigma_x inverse x0 u option_vol true_gamma true_rho "
    "recovery_conversion"
)
# Columns that say what a row's numbers are. Where a table has two for one role, the earlier spelling wins.
ROLES = synonyms(
    date="date dates quotedate asof asofdate valuationdate pricingdate pricedate businessdate cob cobdate closedate "
    "clearingdate observationdate obsdate curvedate snapdate tradedate valuedate datum data fecha datetime timestamp "
    "stichtag tarih executiontimestamp timeperiod day dt period time when 日付 日期 дата",
    entity="entity entityname referenceentity refentity referenceentityname referencename refname shortname name "
    "issuer issuername obligor longname legalname legalentity legalentityid "
    "company companyname firm firmname institution borrower corporate bankname "
    "credit sovereign reference underlying underlyingname underlyingassetname nome "
    "entitedereference nombre nom referenzschuldner schuldner emittent emittente emetteur "
    "ticker bbgticker security instrument symbol ric series country land "
    "pays paese pais redcode code",
    currency="contractcurrency contractccy tradecurrency tradeccy notionalcurrency notionalccy localcurrency localccy "
    "currency ccy curr cur crncy currencycode ccycode quotecurrency denomination wahrung waehrung "
    "devise valuta divisa moneda moeda",
    tenor="tenor tenors tenoryears tenormonths term tnr years yrs months days pillar bucket laufzeit durata plazo "
    "prazo",
    maturity="cdsmaturity maturity maturities maturitydate mat matdate mty enddate end expiry expirydate expiration "
    "maturite expirationdate terminationdate scheduledtermination scheduledterminationdate "
    "falligkeit scadenza echeance vencimiento",
    seniority="seniority tier rank debttype subordination",
    clause="clause docclause doc restructuring restructuringclause restructuringtype restructuringtypes",
    quote_type="quotetype quoteconvention quotestyle",
    field="field bidask pricetype",
    unit="unit units",
    coupon="cdscoupon coupon couponrate cpn financingrate "
    "runningcoupon fixedcoupon fixedrate standardcoupon contractspread dealspread strike kupon",
    recovery="recovery recoveryrate rec rr recov assumedrecovery cdsassumedrecovery realrecovery "
    "cdsrealrecovery compositerecovery",
    origin="origin",
    region="region",
    sector="sector",
    pair="pair currencypair ccypair fxpair cross",
    trade_id="tradeid trade tradeno tradenumber traderef tradereference dealid deal dealno dealnumber dealref id ref "
    "positionid ticket",
    side="isbuyprotection isbuy pors buysellindicator "
    "side buysell bs direction protection protectionside boughtsold buyorsell way longshort position sens",
    notional="currentnotional tradenotional localnotional notionallocal "
    "notional notionalamt notionalamount signednotional netnotional nominal principal amount face "
    "faceamount facevalue currentface "
    "netposition size quantity qty nozionale",
)
COUNTRY_TITLES = word_set("country land pays paese pais")  # which may hold the entities, or only where they are
_NO_ROLE = re.compile(
    r"(?:in)?(?:bps?|pct|percent|years?|yrs?|months?|days|mm?|mn|mio|millions?|k|000s?|mln|mil|amt|ccy)"
)
_TENOR = re.compile(
    r"(\d{1,5}(?:[.,]\d+)?|\.\d+)[ -]?"
    r"(y|yrs?|years?|a|ans?|anni|anno|anos?|j|jahre?|m|mos?|mths?|months?|mois|mesi|monate?|w|wks?|weeks?|d|dy|days?)\.?"
)
_INDEX = re.compile(
    r"\b(?:cdx(?:na|ig|hy|em|xo|(?![a-z]))|itraxx|itrx|sovx|cmbx|lcdx)"
    r"|^(?:main|xover|crossover|s(?:nr|en|ub) ?fins?|ig|hy)[ .]?s?\d\d?\b"
    r"|^(?:main|x-?over|xo|ig|hy|crossover|s(?:nr|en|ub) ?fins?)(?: (?:usd|eur|\d\d?y|bid|ask|mid))*$",
    re.IGNORECASE,
)
_YEARS_IN = {"m": 1 / 12, "w": 7 / 365, "d": 1 / 365}
_OVERNIGHT = {"on": 1, "o/n": 1, "overnight": 1, "tn": 2, "t/n": 2, "sn": 3, "s/n": 3, "sw": 7, "spot": 0}


def role(title: str) -> str:
    """The role of a column with this title, such as "coupon" for "Coupon (bp)"; or ""."""
    return ROLES.get(role_word(title), "")


def role_word(title: str) -> str:
    """The spelling in `ROLES` that a title has, once any unit is taken off its end."""
    bare = re.sub(r"[(\[].*", "", title[:80])
    head, _, tail = re.sub(r"[\W_]+", " ", plain(bare)).strip().rpartition(" ")
    if (word := squeeze(bare)) in ROLES:
        return word
    for unit in ("bp", "bps", "pct"):
        if word.endswith(unit) and ROLES.get(word.removesuffix(unit)) in ("coupon", "recovery"):
            return word.removesuffix(unit)
    if ROLES.get(tail) in ("coupon", "recovery") and len(tail) > 3 and currency(head):
        return tail
    word = squeeze(head.removesuffix(" in"))
    is_unit = _NO_ROLE.fullmatch(tail) or currency(tail.removeprefix("in") if len(tail) > 3 else tail)
    return word if is_unit and ROLES.get(word) in ("tenor", "maturity", "notional", "coupon", "recovery") else ""


def parameter(title: str) -> str:
    """The model parameter that a title names, or "". A single letter counts only in lower case."""
    bare = re.sub(r"[(\[%].*", "", title).strip()
    if len(squeeze(bare)) == 1 and squeeze(bare).isascii():
        return bare if bare in PARAMETERS else ""
    word = squeeze(bare).replace("σ", "sigma").replace("γ", "gamma").replace("ρ", "rho")
    return next((name for name in PARAMETERS if name.replace("_", "") == word), "")


def currency(text: str) -> str:
    """The ISO code, or QUANTO; or ""."""
    word = re.sub(r"[\s._]", "", plain(text))
    if word == "lvl" and text != "LVL":  # a level, not the lats
        return ""
    return word.upper() if word.upper() in CURRENCIES else CURRENCY_NAMES.get(word, "")


def side_in(heading: str) -> str:
    """Buy or sell, where a heading such as "Credit default swaps - sell protection" ends in one side; or ""."""
    parts = [squeeze(part) for part in re.split(r" [-–] |[:(,]|(?i:swaps?|cds) ", heading) if squeeze(part)]
    is_whole = len(parts) == 1 or (parts and "protection" in parts[-1])
    return SIDES.get(parts[-1], "") if is_whole else ""


def is_index(name: str) -> bool:
    return bool(_INDEX.search(name.replace("_", " ")))


def clause(text: str) -> str:
    """CR, MR, MM or XR, with 14 for the 2014 definitions. D14 and CR/CR14 leave one part or the other open."""
    word = squeeze(text)
    if word == "d14" or re.fullmatch(r"(CR|MR|MM|XR)/\1(?:14)", text):
        return text.upper() if "/" in text else "D14"
    if re.fullmatch("letter[a-z]", word):  # a vendor's letter whose meaning is not known
        return f"letter {word[-1].upper()}"
    stem = re.sub(r"(?:20)?(?:14|03)$", "", word)
    return _CLAUSES[stem] + ("14" if word.endswith("14") else "") if stem in _CLAUSES else ""


def tenor(text: str) -> float:
    """Years from text with a unit, such as 5Y, 18 months, 1Y6M or O/N; otherwise NaN."""
    word = plain(text[:20])
    if word in _OVERNIGHT:
        return _OVERNIGHT[word] / 365
    if both := re.fullmatch(r"(\d+)y ?(\d+)m", word):
        return int(both[1]) + int(both[2]) / 12
    if match := _TENOR.fullmatch(word):
        count, unit = float(match[1].replace(",", ".")), match[2][0]
        return count / 12 if unit == "m" else count * _YEARS_IN.get(unit, 1)
    return math.nan
