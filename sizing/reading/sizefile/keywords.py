"""The keywords by which labs head their columns, in several languages.

The patterns match text that has been through `normalise`.
"""

import re
import unicodedata
from functools import lru_cache

from sizing.reading.units import Unit, find_unit

# Russian and Ukrainian words, without accents, by the English keyword that each stands for.
_CYRILLIC = {
    "um": r"мкм|мк|микрон\w*|мікрон\w*",
    **{"mm": "мм", "nm": "нм", "cm": "см", "m": "м", "g": "гр?", "mg": "мг", "kg": "кг"},
    "size": r"размер\w*|розмір\w*|крупн[оі]ст\w*|фракци\w*(?=\W*(?:мкм|мм))",
    "diameter": r"д[иі]аметр\w*",
    "radius": r"рад[иі]ус\w*",
    "aerodynamic": r"а[эе]родинам\w*",
    "sieve": r"сит[оае]?|сетк\w+|ячеи\w+|ячеек|отверст\w+|отвор\w+",
    "mesh": "меш",
    "by number": r"по (?:числу|количеству частиц)|(?:число|количество) частиц|счетн\w+|шт",
    "particle": r"частиц\w*|частин\w+|зер[ен]\w+",
    "class": r"класс?\w?|фракц\w+",
    "passing": r"прох[оі]д\w*|просев|прошло",
    "retained": r"остат[ок]\w*|залиш\w+",
    "cumulative": r"полн\w+|повн\w+|сумм?арн\w+|накоп\w+|[иі]нтеграл\w*|кумулят\w+",
    "differential": r"частн\w+|диф+еренц\w+",
    "density": r"плотност\w+|густин\w+",
    "mass": r"масс?(?:[аы]|ов\w+)?|вес|вага",
    "volume": r"об[ъь']?[еє]м\w*",
    "share": r"дол[яи]|частка|содержани\w+|вміст|вы?и?х[оі]д",
    "tare": "тар[аы]",
    "gross": "брутто",
    "pan": r"поддон\w?|піддон|дно",
    "total": r"итого|всего|сумм?а|разом|всього",
    "under": r"менее|меньше|менше|мельче|^до(?= ?\d)",
    "over": r"более|больше|більше|крупнее|свыше|св\.?",
    "from": "от|від",
    "to": "до",
    "lower": r"нижн\w+",
    "upper": r"верхн\w+",
    "limit": r"границ\w+|меж[аі]",
    "mean": r"средн\w+|середн\w+",
    "median": r"мед[иі]ан\w*",
    "sample": r"проб[аы]|образ[ец]\w+|зразок",
    "depth": r"гл[уи]бин\w+",
}
_CYRILLIC_WORD = re.compile(
    r"(?<![^\W\d])(?:" + "|".join(f"({word})" for word in _CYRILLIC.values()) + r")(?![^\W\d])"
)


def _in_english(word: re.Match[str]) -> str:
    return list(_CYRILLIC)[(word.lastindex or 1) - 1]


@lru_cache(maxsize=1 << 10)
def normalise(text: str) -> str:
    """The text in lower case with no accents, ready to be matched.

    Where case matters it is first spelled out: "Q3" (cumulative) stays distinct from "q3" (a
    density), and a sample "G" from grams. Cyrillic keywords are put into English.
    """
    text = re.sub(r"\bQ([3₃]?\b(?=.*[%(])|[3₃]$|[3₃](?=\s))", " cum ", text[:300])
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|_", " ", text)
    if not WEIGHT.search(text.lower()):
        text = re.sub(r"(?<![(\[/])\b(G|MG|KG|GR|LB|OZ)\b", r"\1x", text)
    text = unicodedata.normalize("NFKD", text.replace("º", "°")).lower().replace("μ", "u")
    text = "".join(c for c in text if not unicodedata.combining(c)).replace("−", "-").strip()
    return text if text.isascii() else _CYRILLIC_WORD.sub(_in_english, text)


def _any(keywords: str) -> re.Pattern[str]:
    """A pattern that matches any of these patterns, which have spaces between them."""
    return re.compile("|".join(keywords.split()))


# Over sizes
SIEVE = _any(r"sieve tami[sz] sieb screen apert abert opening peneira setacc \bmesh malla maille")
SIZE = _any(
    r"(?<!under)(?<!over)size diam gro(ss|ß)e durchmesser taille tamanh?o korn(?!\w)"
    r" \bdp\b \bcut\W?(off|point) \becd\b radius"
)
LETTER = re.compile(r"(?<![\w/'])([xd])[oumip]?\d?(?![\w/'-])")
RADIUS = _any(r"radius \bradii\b \brayon\b \bradio\b \braio\b ^r\b \br\W+[unm]m\b")
AERODYNAMIC = _any(r"aerodyn aerodin \bd\s?(a|ae|pa)\b \baed\b \becd\b")
IMPACTOR = _any(r"impa[ck]t[oe]u?r impinger andersen moudi \belpi\b \bngi\b cascade")
# A title must be plainer than a heading, as "Cascade" and "Andersen" are also names.
AERODYNAMIC_TITLE = _any(
    r"(?<!not\s)aerod[yi]n\w*\W+(\w+\W+)?(size|diam|durchm|cut)"
    r" (size|diam).{,20}(?<!not\s)aerod[yi]n"
    r" impa[ck]t[oe]u?r(?!\W*(crush|mill)) impinger moudi \belpi\b \bngi\b"
    r" (andersen|cascade)\W+((\d+|six|eight)\W+stage|sampler)"
)
UNIT_TITLE = _any(r"(sizes|diameters|openings|\bunits?)\W+((are|given)\s)*(in\s)?[a-z]+\b")
RADIUS_TITLE = _any(r"\bradii\b (particle|grain|size).{,12}\bradius")
STAGE = _any(r"\bstage \bstufe \betage \betapa \bplate\b")
CUT = _any(r"\bcut \bdp?\W?50\b \becd\b trenn coupure corte")
STOKES = _any(r"stokes physical geometric")
THROUGH = _any(r"\bthr(u|ough)\b \bpassing\b")
ON = _any(r"^on\b \bon$ \bretained\b")
SIEVE_NUMBER = _any(
    r"(sieve|screen|tami[sz]|sieb)\W*(no\b|nr\b|n°|num|#) (\bno|n°)\W*(de\s)?(sieve|tami[sz])"
)
MESH = _any(r"\bmesh malla")
SERIES = {"tyler": _any(r"tyler"), "us": _any(r"\bu\.?\s?s\b \busa\b \buss\b astm")}
PHI = _any(r"\bphi\b φ krumbein")
OTHER_QUANTITY = _any(
    r"depth \btime\b \bdate\b \byear wavelength height distance elevation position thickness"
    r" \btemp(erature)?\b angle speed tiefe profond profund"
)
IDENTIFIER = _any(
    r"\bno\b \bnr\b number index sample record \bid\b \brun\b \blot\b stage class channel \bbin\b"
)
STATISTIC = _any(r"\b[dx][vx]?\W*(v\W*)?([159]0|16|84|0[.,][159]|[34],\s?[23])\b median \bmode\b")
SUMMARY = _any(
    STATISTIC.pattern
    + r" ^mean\b skew kurtosis ^span\b sorting deviation variance obscur ^total :$"
    r" ^(clay|silt|sand|gravel)\W*$"
)
SAMPLE = _any(r"sample specimen \bsite record \brun\b \bprobe muestra echantillon")
NAMES = _any(r"name ^sample$")
LOWER = _any(r"\blow \bfrom\b \bmin inferi unter(e|gr) ^von\b \bxu\b")
UPPER = _any(r"upper \bhigh \bto\b \bmax superi ober ^bis\b \bxo\b")
MID = _any(r"\bmid cent(er|re) \bmean average \bavg mitt[el] moyen medi[oa]\b represent \b[xd]m\b")
EDGE = _any(f"{LOWER.pattern} {MID.pattern} {UPPER.pattern}")
# What may stand over "size" in a heading of two rows
SIZE_QUALIFIER = _any(
    f"{EDGE.pattern} {AERODYNAMIC.pattern} {STOKES.pattern} {CUT.pattern} {STAGE.pattern} "
    + " ".join(series.pattern for series in SERIES.values())
    + r" parti[ck] grain class channel \bbin\b equivalent nominal standard distribution ^fraction$"
)

# In place of a size
PAN = _any(
    r"\bpan\b recepta receiver bottom \bbase\b \bfond[o]?\b fundo boden schale bandeja charola"
    r" cazoleta \bfines\b filter\b back.?up remainder \brest\b \bmoc\b"
)
TOTAL = _any(r"total \bsum somme gesamt \bsoma")
_MONTH = "(jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz]|ene|abr|ago|dic|avr|fév)"
DATE = re.compile(rf"(?i)\d[-. ]+{_MONTH}\b|^{_MONTH}[-. ]\d|\d[-/.]\d+[-/.]\d")

# Over amounts
AMOUNT = _any(
    r"% percent mass weight(?!ed) \bwt\b \bvol frac freq share proportion \b[pq]3\b ^[pq]\b"
    r" peso poids anteil diff"
)
WEIGHT = _any(r"mass weigh(?!ted) \bwt\b peso poids gewicht masa")
_MASS_UNIT = r"([kmu]?g(/n?m3)?|gr|gms?|grams?|grammes?|lbs?|oz)(?![a-z/\d]|\W?\d)"
_WHAT_IS_WEIGHED = (
    WEIGHT.pattern + r"|retain|retenid|retid|refus|ruckstand|residue|passing|\bcum|\bnet|gross"
    r"|\btar[ae]|empty|amount|sample|dust|soil|sieve|fraction|catch|collect|gain|rest\b|menge"
)
# A unit of mass counts where a unit would stand, and not as part of a name such as "kg_Folk".
MASS_UNIT_TITLE = re.compile(rf"\b(mass(es)?|weights?)\b[^%]{{0,20}}(\bin\s+|[(\[]){_MASS_UNIT}")
WEIGHED = _any(
    rf"(^|[(\[,/]|\b[ie]n\s)\s*{_MASS_UNIT}(?!\s*[a-z]) [(\[]\s*{_MASS_UNIT} \bgram(me)?s\b"
    r" \b[kmu]?g/n?m3"
    rf" ({_WHAT_IS_WEIGHED}).*(?<![a-z/\d]){_MASS_UNIT}"
    rf" ^{_MASS_UNIT}\W+(of\s|on\s)?({_WHAT_IS_WEIGHED})"
)
ENDS_IN_MASS_UNIT = _any(rf"(?<![a-z/\d]){_MASS_UNIT}\W*$")
CUMULATIVE = _any(r"\bcum(\b|m?ul) \bacc?umul kumul summe")
PASSING = _any(
    r"\bpass(ing|ed|ant\w*)?\b(?!\W?\d) \bpasa finer \bunder(\s?size)?\b below \bless\b"
    r" smaller durchgang tamisat \bthr(u|ough)\b [<≤](?!\s*\d)"
)
OVERSIZE = _any(r"\bover(\s?size)?\b above coarser greater larger [>≥](?!\s*\d)")
RETAINED = _any(r"retain retenid retid refus ruckstand residue " + OVERSIZE.pattern)
BY_MASS = _any(r"\bvol " + WEIGHT.pattern)
_NOT_A_NAME = r"\b(?!\W*(\d|[a-z]\b))"  # as "Area 2" and "N-1" are
BY_NUMBER = _any(
    rf"(?<!sample\s)(?<!run\s)\b(number|counts?|nombre|anzahl|numero){_NOT_A_NAME} \bdn\b"
    r" \bq0\b \bp0\W*% (\#|\b1|\bn|\bp|particles?|\bno\.?)\s*(/|per\s)\s*(c?m\W?3|cc|m?l\b|ft\W?3)"
    r" (?<!g\s)\bcm\W?-3"
)
MAYBE_NOT_BY_MASS = _any(
    rf"\b(n|num|surface|area|intensity|particles){_NOT_A_NAME} \bd[sa]\s?/ \bq[12]\W*%"
)
DENSITY = _any(r"/\s*d?\s*\(?(log|ln) /\s*d[dx] (%|\b1|q3)\s*/\s*[um]m [um]m\W?-1 q3\s*(\*|lg|ln)")
MAYBE_DENSITY = _any(r"densi[td] dichte \bq3\b histogram")
# Beside a cumulative column, any of these is enough. Alone, a "PDF" may hold the shares.
ANY_DENSITY = re.compile(rf"{DENSITY.pattern}|{MAYBE_DENSITY.pattern}|\bpdf\b")
TARE = _any(
    r"\btar[ae]\b \bempty \bleer \bvide\b vacio"
    r" ^initial\s(mass|weight|wt)"
    r" ^(sieve\s(mass|weight|wt)|(mass|weight|wt)\sof\ssieve)\W*(k?g)?\W*$"
)
GROSS = _any(
    r"gross \bbrut ^final\b"
    r" [a-z]\s*(\+|&|\band\b|\bwith\b)\s*(sample|soil|dust|sieve|retained)"
)
SPREAD_OR_LIMIT = _any(
    r"\bs\.\s?d\b \bsd\b \bstd deviation specification toleran %\s?tile percentile"
    r" \b(spec|limits?)\b(\W*(min|max|lo|up|high|\d|$))"
)
NOT_DUST = _any(r"(efficiency|penetration|moisture|recovery|obscuration)\W*$")
MAYBE_DERIVED = _any(
    r"error \bindex\b \bchannel\b assay factor moment weighted [\w)]\s?[*×·]\s?[\w(] \w\sx\s\w"
)
NUMBER_BASIS = _any(
    r"(\bbas(e|is)|\btype|distribution|\bmode|units|weighting)\W+(by\s|en\s)?"
    r"(number|nombre|anzahl|count)\b(?!\W*\d|\sof\b)"
    r" \b(number|count)\W(size\s)?(distribution|basis|based|weighted) \bby\s(number|count)\b"
    r" anzahlverteilung"
)
# Before a row of figures that describe the samples, under the headings
ROW_LABEL = re.compile(
    "|".join(
        words.pattern
        for words in (SUMMARY, TOTAL, SAMPLE, IDENTIFIER, OTHER_QUANTITY, WEIGHT, WEIGHED, NOT_DUST)
    )
    + "|densit|loss|test|unit"
)

_LENGTH = re.compile(
    r"(?<![a-z])(?<![%1g]/)"
    r"(um|microns?|micromet(?:er|re)s?|mm|millimet(?:er|re)s?|nm|cm|inch(?:es)?)"
    r"(?![a-z0-9]|\^?-\d)|(?:[(\[,]\s*)(in|m)\.?\s*(?:[)\]]|$)"
)

# Words that join keywords in a heading and mean nothing alone.
_FILLER = _any(
    r"^(of|in|on|by|per|and|or|than|at|de|des|du|der|en|la|[a-z])$ particle particul partikel grain"
    r" ^(class|band|bin|edge|limit|bound|range|interval|standard|nominal|equivalent|spherical)"
    r" ^(distribution|indicated|stated|individual|increment|net|soil|amount|value|unit|cum|diff)"
)
_HEADING_WORD = re.compile(
    "|".join(
        words.pattern
        for words in (
            *(SIZE, SIEVE, RADIUS, AERODYNAMIC, STOKES, STAGE, CUT, PHI, EDGE, *SERIES.values()),
            *(OTHER_QUANTITY, IDENTIFIER, SAMPLE, NAMES, TOTAL, AMOUNT, WEIGHT, WEIGHED),
            *(CUMULATIVE, PASSING, RETAINED, BY_NUMBER, MAYBE_NOT_BY_MASS, MAYBE_DENSITY, TARE),
            *(GROSS, SPREAD_OR_LIMIT, NOT_DUST, MAYBE_DERIVED, _LENGTH, _FILLER),
        )
    )
)


def other_words(text: str) -> int:
    """How many words of a normalised text are not words of a table's headings."""
    return sum(not _HEADING_WORD.search(word) for word in re.findall(r"[^\W\d]+", text))


def is_heading_like(text: str) -> bool:
    """Whether a normalised text is made of the words of headings, with at most one other."""
    return other_words(text) <= (len(re.findall(r"[^\W\d]+|%", text)) > 1)


def names_sizes(text: str) -> bool:
    """Whether a normalised text has a word for sizes or sieves, or a unit of length."""
    return bool(SIZE.search(text) or SIEVE.search(text) or heading_units(text))


def names_amounts(text: str) -> bool:
    """Whether a normalised text says that it heads amounts of dust, and is not just a name."""
    return any(word.search(text) for word in (AMOUNT, WEIGHED, RETAINED, PASSING, CUMULATIVE))


def says_by_number(line: str) -> bool:
    """Whether a normalised line of text says that a distribution is by number."""
    return bool(NUMBER_BASIS.search(line)) and not BY_MASS.search(line)


def length_units(text: str) -> set[Unit]:
    """The units of length that normalised text names."""
    found = (find_unit("particle size", match[1] or match[2]) for match in _LENGTH.finditer(text))
    return {unit for unit in found if unit}


def heading_units(text: str) -> set[Unit]:
    """The units of length in a heading, leaving out a size in a name such as "Ash <63 µm"."""
    return length_units(re.sub(r"(?<![\w(.])[\d.,]+\s?[a-z]+", "", text))
