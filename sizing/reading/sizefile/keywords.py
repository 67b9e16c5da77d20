"""The keywords by which labs head their columns, in several languages.

The patterns match text that has been through `normalise`.
"""

import re
import unicodedata
from functools import lru_cache

from sizing.reading.units import Unit, find_unit


@lru_cache(maxsize=1 << 10)
def normalise(text: str) -> str:
    """The text in lower case with no accents, ready to be matched.

    Where case matters it is first spelled out: "Q3" (cumulative) stays distinct from "q3" (a
    density), and a sample "G" from grams.
    """
    text = re.sub(r"\bQ([3₃]?\b(?=.*[%(])|[3₃]$|[3₃](?=\s))", " cum ", text[:300])
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|_", " ", text)
    if not WEIGHT.search(text.lower()):
        text = re.sub(r"(?<![(\[/])\b(G|MG|KG|GR|LB|OZ)\b", r"\1x", text)
    text = unicodedata.normalize("NFKD", text.replace("º", "°")).lower().replace("μ", "u")
    return "".join(c for c in text if not unicodedata.combining(c)).replace("−", "-").strip()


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
RADIUS = _any(r"radius \bradii\b \brayon\b \bradio\b \braio\b ^r\b")
AERODYNAMIC = _any(r"aerodyn aerodin \bd\s?(a|ae|pa)\b \baed\b \becd\b")
IMPACTOR = _any(r"impa[ck]t[oe]u?r impinger andersen moudi \belpi\b \bngi\b cascade")
STAGE = _any(r"\bstage \bstufe \betage \betapa \bplate\b")
CUT = _any(r"\bcut \bdp?\W?50\b \becd\b trenn coupure corte")
STOKES = _any(r"stokes physical geometric")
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
SAMPLE = _any(r"sample specimen \bsite record \brun\b \bprobe muestra echantillon")
NAMES = _any(r"name ^sample$")
LOWER = _any(r"\blow \bfrom\b \bmin inferi unter(e|gr) ^von\b \bxu\b")
UPPER = _any(r"upper \bhigh \bto\b \bmax superi ober ^bis\b \bxo\b")
MID = _any(r"\bmid cent(er|re) \bmean average \bavg mitt[el] moyen medi[oa]\b represent \b[xd]m\b")
EDGE = _any(f"{LOWER.pattern} {MID.pattern} {UPPER.pattern}")

# In place of a size
PAN = _any(
    r"\bpan\b recepta receiver bottom \bbase\b \bfond[o]?\b fundo boden schale bandeja charola"
    r" cazoleta \bfines\b filter\b back.?up remainder \brest\b \bmoc\b"
)
TOTAL = _any(r"total \bsum somme gesamt \bsoma")
DATE = re.compile(r"\d[-. ]+[A-Za-z]{3}\b|^[A-Za-z]{3}[-. ]\d|\d[-/.]\d+[-/.]\d")

# Over amounts
AMOUNT = _any(
    r"% percent mass weight(?!ed) \bwt\b \bvol frac freq share proportion \b[pq]3\b ^[pq]\b"
    r" peso poids anteil diff"
)
WEIGHT = _any(r"mass weigh(?!ted) \bwt\b peso poids gewicht masa")
WEIGHED = _any(r"(?<![a-z/\d])([kmu]?g(/n?m3)?|gr|gms?|grams?|grammes?|lbs?|oz)(?![a-z/\d]|\W?\d)")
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
MAYBE_DENSITY = _any(r"densit dichte \bq3\b histogram")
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
NOT_DUST = _any(r"(efficiency|penetration|moisture|recovery)\W*$")
MAYBE_DERIVED = _any(
    r"error \bindex\b \bchannel\b assay factor moment weighted [\w)]\s?[*×·]\s?[\w(] \w\sx\s\w"
)
NUMBER_BASIS = _any(
    r"(\bbas(e|is)|\btype|distribution|\bmode|units|weighting)\W+(by\s)?"
    r"(number|nombre|anzahl|count)\b(?!\W*\d)"
    r" \b(number|count)\W(size\s)?(distribution|basis|based|weighted) \bby\s(number|count)\b"
)

_LENGTH = re.compile(
    r"(?<![a-z])(?<![%1g]/)"
    r"(um|microns?|micromet(?:er|re)s?|mm|millimet(?:er|re)s?|nm|cm|inch(?:es)?)"
    r"(?![a-z0-9]|\^?-\d)|(?:[(\[,]\s*)(in|m)\.?\s*(?:[)\]]|$)"
)


def length_units(text: str) -> set[Unit]:
    """The units of length that normalised text names."""
    found = (find_unit("particle size", match[1] or match[2]) for match in _LENGTH.finditer(text))
    return {unit for unit in found if unit}


def heading_units(text: str) -> set[Unit]:
    """The units of length in a heading, leaving out a size in a name such as "Ash <63 µm"."""
    return length_units(re.sub(r"(?<![\w(.])[\d.,]+\s?[a-z]+", "", text))
