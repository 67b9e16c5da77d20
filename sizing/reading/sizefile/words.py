"""The words by which labs head their columns, in several languages."""

import re
import unicodedata

from sizing.reading.units import Unit, find_unit


def folded(text: str) -> str:
    """Lower-case words with no accents. "Q3" keeps its meaning, which "q3" does not share."""
    text = re.sub(r"\bQ[3₃]?\b", " cum ", text[:300])
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|_", " ", text)
    text = unicodedata.normalize("NFKD", text.replace("º", "°")).lower().replace("μ", "u")
    return "".join(letter for letter in text if not unicodedata.combining(letter))


def _any(words: str) -> re.Pattern[str]:
    return re.compile("|".join(words.split()))


SIZE = _any(
    r"size diam sieve screen apert abert opening tami[sz] sieb gro(ss|ß)e taille tamano korn \bdp\b"
)
AERODYNAMIC = _any(r"aerodyn aerodin \bd\s?ae\b \baed\b")
NOT_A_LENGTH = _any(r"\bmesh malla \bphi\b φ sieve\W*(no\b|number|#)")
NOT_A_SIZE = _any(
    r"\bno\b \bnr\b number index sample record \bid\b \brun\b depth time stage "
    + NOT_A_LENGTH.pattern
)
STATISTIC = _any(r"\b[dx][vx]?\W*([159]0|0[.,][159]|[34],\s?[23])\b median \bmode\b")
NAMES = _any(r"name ^sample$")
LOWER = _any(r"\blow \bfrom\b \bmin inferi unter(e|gr)")
UPPER = _any(r"upper \bhigh \bto\b \bmax superi ober")
MID = _any(r"\bmid cent(er|re) \bmean average \bavg mitte moyen medio represent")
SIEVE = _any(r"sieve tami[sz] sieb screen apert abert opening peneira")

PAN = _any(
    r"\bpan\b recepta receiver bottom \bbase\b \bfond[o]?\b fundo boden schale bandeja charola"
    r" cazoleta \bfines\b \bfilter\b back.?up remainder \brest\b"
)
TOTAL = _any(r"total \bsum somme gesamt \bsoma")

AMOUNT = _any(
    r"% percent mass weight \bwt\b \bvol frac freq share \b[pq]3?\b peso poids anteil diff"
)
WEIGHT = _any(r"mass weigh \bwt\b peso poids gewicht masa")
WEIGHED = _any(r"(?<![a-z/])([kmu]?g(/n?m3)?|gr|gms?|grams?|grammes?|lbs?|oz)(?![a-z/])")
CUMULATIVE = _any(r"\bcum \bacc?um kumul summe")
PASSING = _any(r"\bpass \bpasa finer under below less smaller durchgang tamisat <")
OVERSIZE = _any(r"\bover above coarser greater larger >")
RETAINED = _any(r"retain retenid retid refus ruckstand residue " + OVERSIZE.pattern)
BY_MASS = _any(r"\bvol " + WEIGHT.pattern)
BY_NUMBER = _any(
    r"number \bcounts?\b \bnum\b nombre anzahl numero \b[pq]0\b \bd?n\b surface \barea\b"
)
DENSITY = _any(r"/\s*d?\s*(log|ln) %\s*/\s*[um]m 1/[um]m densit q3\s*(\*|lg)")
TARE = _any(
    r"\btar[ae]\b \bempty \bleer \bvide\b vacio"
    r" ^initial\s(mass|weight|wt)"
    r" ^(sieve\s(mass|weight|wt)|(mass|weight|wt)\sof\ssieve)\W*(k?g)?\W*$"
)
GROSS = _any(
    r"gross \bbrut ^final\b"
    r" [a-z]\s*(\+|&|\band\b|\bwith\b)\s*(sample|soil|dust|sieve|retained)"
)
BESIDE_THE_POINT = _any(
    r"\bs\.\s?d\b \bsd\b \bstd deviation error \bspec\b specification limit toleran \bindex\b"
    r" \bchannel\b \bmesh\b \bphi\b %\s?tile percentile assay"
)
NUMBER_BASIS = _any(
    r"(\bbas(e|is)|\btype|distribution|\bmode)\W+(by\s)?(number|nombre|anzahl|count)\b(?!\W*\d)"
    r" \bnumber\W(distribution|basis|based|weighted)"
)

_LENGTH = re.compile(
    r"(?<![a-z])(?<![%1g]/)"
    r"(um|microns?|micromet(?:er|re)s?|mm|millimet(?:er|re)s?|nm|cm|inch(?:es)?)(?![a-z0-9])"
    r"|(?:[(\[,]\s*)(in|m)\.?\s*(?:[)\]]|$)"
)


def length_units(text: str) -> set[Unit]:
    """The units of length that folded text names."""
    found = (find_unit("particle size", match[1] or match[2]) for match in _LENGTH.finditer(text))
    return {unit for unit in found if unit}
