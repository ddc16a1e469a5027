"""What headers and status words mean, in English, German, French, Spanish, Portuguese and Italian.

The patterns are matched against text in the form that `plain` gives it, so "Nf (×10³)" is "nf x 10 ^ 3".
"""

import re

from pdldr_core.io.reader.plain_text import Words
from pdldr_core.io.reader.plain_text import plain as plain
from pdldr_core.io.reader.plain_text import words as words
from pdldr_core.study.description import Load, Measure

# Loads. The NOT_THE patterns name look-alikes, such as a mean stress or a predicted life.
STRESS = words(
    r"stress(?:es)?|sigma|tau|\w*spannung\w*|contraintes?|tension(?:es|e)?|tensao|tensoes|esfuerzos?|esforco|sforzo|"
    r"sollecitazione"
)
STRAIN = words(r"strain|epsilon|eps|\w*dehnung\w*|deformation|deformacion|deformacao")
FORCE = words(r"force|\w*kraft\w*|fuerza|forca|forza|effort")
ANY_LOAD = words(
    r"loads?|loading|levels?|amplitude|amplitud|(?:ober|pruf)?last|last(?:amplitude|niveau|horizont|stufe)|belastung|"
    r"beanspruchung|horizont|charge|niveau|carga|nivel|torque|moment|pressure|displacement|carico|ampiezza|"
    r"doppelamplitude"
)
LOAD_SYMBOL = re.compile(
    r"(?:delta |d ?|2 )?s ?(?:a|amp|max|o|r)?(?: [12])?$|(?:delta |2 )?[fp] ?(?:a|max)?(?: [12])?$|"
    r"(?:range|schwingbreite|amp|ampl)$"
)
# Phrases whose single words mislead: the first are ranges, and the second amplitudes.
WHOLE_RANGE = words(
    r"(?:double|doble|dupla|doppia|doppelte|twice the) (?:\w+ )?(?:\w*amplitude?|ampiezza)|"
    r"doppel\w*amplitude|amplitude? (?:double|doble|dupla)|(?:peak|pk|p) (?:to |2 )?(?:peak|pk|p|valley|trough)|pp|ptp|"
    r"spitze spitze|crete a crete|pico a pico|picco picco|2 (?:x )?(?:[sf]a|(?:[sf]|sigma|tau|epsilon) a|amplitude)"
)
HALF_RANGE = words(
    r"(?:half|semi|demi) ?(?:\w+ )?(?:range|etendue|rango)|halbe \w*schwingbreite|(?:range|delta \w+|ds) / 2"
)
NOT_THE_LOAD = words(
    r"low|bottom|lower|untere|valley|trough|inferieure?|inferior|s?mean|[sfp]min|min|minimum|minimal\w*|"
    r"minima|ratio|r|rate|residual|yield|ultimate|uts|static|plastic|elastic|"
    r"concentration|intensity|type|mode|cell|mittel\w*|unter\w*|\w*verhaltnis|moyenne|rapport|media|medio|razao|"
    r"relacion|(?:sigma|s) m"
)

# What describes the load's cycle. LOAD_WORDS may stand beside MEAN, MINIMUM or MAXIMUM without changing the meaning.
RATIO = words(
    r"(?:(?:stress|load|strain|force|asymmetry) ?ratio|"
    r"\w*(?:spannungs|last|kraft|dehnungs)verh(?:a|ae)ltnis|"
    r"(?:rapport|relacion|razon|razao|rapporto) d[ei] \w+|ratio)(?: r)?(?: s? ?min / s? ?max)?|"
    r"r(?: ?(?:ratio|value|wert|verhaltnis|sigma|epsilon))?(?: s? ?min / s? ?max)?|"
    r"(?:s |sigma |s)?min / (?:s |sigma |s)?max"
)
# As in "R = -1". This one is matched against the text as written.
STATED_RATIO = re.compile(r"(?<![^\W_])R\s*[=:]\s*([-−–+]?\s?(?:\d*[.,]?\d+|∞|inf\w*))(?!\d|[.,]\d|\s*(?:mm|%))")
MEAN = words(r"s?mean|mittel(?:spannung|last|kraft|dehnung)|moyenne?|medi[ao]|[sf]m|(?:s|f|sigma|tau|epsilon) m")
MINIMUM = words(
    r"[sfp]?min|minim(?:um|al|ale|a|o)|low|bottom|lower|valley|trough|(?:unter|minimal)(?:spannung|last|kraft|dehnung)|"
    r"untere|inferieure?|inferior|fu|(?:f|sigma) u"
)
MAXIMUM = words(
    r"[sfp]?max|maxim(?:um|al|ale|a|o)|high|top|upper|peak|(?:ober|maximal)(?:spannung|last|kraft|"
    r"dehnung)|obere|superieure?|"
    r"superior|fo|(?:f|sigma) o"
)
LOAD_WORDS = words(
    "|".join(pattern.pattern for pattern in (STRESS, STRAIN, FORCE, ANY_LOAD)) + r"|[sfpn]|nominal|applied|value|in|de"
)

LABEL = words(r"group|gruppe|groupe|grupo|class|index|code|no|nr|number|id")
INDEX = words(rf"levels?|niveau|nivel|livello|\w*stufe|\w*horizont|step|{LABEL.pattern}")

# Counts of cycles, their factors, and the block to which they belong.
CYCLES = words(
    r"[km]?cycles?|(?:kilo|mega)cycles?|cyc|life|lives|lifetime|endurance|reversals?|"
    r"\w*schwingspiel\w*|\w*lastspiel\w*|"
    r"\w*lastwechsel\w*|\w*zyklen\w*|lw|ssp|\w*lebensdauer|\w*umkehr\w*|duree|vie|alternances|"
    r"inversions|(?:k|kilo|quilo)?ciclos?|"
    r"cicli|vida|reversiones|inversiones|reversoes|inversoes"
)
CYCLES_SYMBOL = re.compile(
    r"(?:(?:log|log 10|lg|ln) )?(?:2 )?n ?(?:[fbr]|(?:to )?(?:fail|failure|fracture|bruch|rupture))?(?: [12])?"
    r"(?: (?:/|x|in|en|em) .*)?$"
)
NOT_THE_LIFE = words(
    r"ratio|fraction|predicted|calculated|estimated|planned|target|limit|grenz\w*|mean|average|frequency|hz|per|"
    r"half|initiation|anriss\w*|amorcage|n [12] / n [12]|%"
)
TO_FAILURE = words(r"failure|fracture|rupture|bruch\w*|falla|fallo|rotura|falha|ruptura|nf|n f")
REVERSALS = words(
    r"reversals?|2 n ?f?|\w*umkehr\w*|halbzyklen|alternances|inversions|reversiones|inversiones|reversoes|inversoes"
)
THOUSANDS = words(
    r"thousands?|k|kc|k ?cycles?|kilo\w*|quilo\w*|k ?ciclos|k ?zyklen|tausend\w*|tsd|milliers?|mille|miles|mil|"
    r"milhares|"
    r"x? ?1 ?000 ?s?(?! 000)"
)
MILLIONS = words(r"millions?|mega\w*|m ?cycles?|mio|mill|millionen|millones|milhoes|x? ?1 ?000 ?000")
POWER_OF_TEN = words(r"(?:10 \^|1 e|10 e|e) 0?([1-9])")
TIME = words(r"h|hours?|hrs?|min|minutes?|seconds?|sec|stunden|heures|horas|s|d|days?|tage|jours|dias|blocks|flights")
FIRST = words(r"1|i|first|1 st|initial|applied|prior|pre|erste[rsn]?|vor\w*|premiere?|primer[oa]?|primeir[oa]")
SECOND = words(
    r"2|ii|second|2 nd|remaining|residual|zweite[rsn]?|rest\w*|seconde|deuxieme|residuelle|segund[oa]|remanente|"
    r"remanescente"
)
TOTAL = words(r"total\w*|gesamt\w*|totaux|totais")

# Other columns. A CONDITION is one in which the specimens of a series should agree; a SUMMARY labels a row of totals.
NAME = words(
    r"specimens?|samples?|name|id|no|nr|num|number|#|test|coupon|label|probe\w*|versuch\w*|"
    r"eprouvette|echantillon|essai|"
    r"nom|probeta|muestra|ensayo|nombre|corpo|cp|amostra|provete|ensaio|nome|numero"
)
NOTE = words(
    r"notes?|comments?|remarks?|observations?|bemerkung\w*|kommentar\w*|anmerkung\w*|notiz\w*|commentaires?|remarques?|"
    r"notas?|comentarios?|observacion(?:es)?|observacao|observacoes|obs"
)
STATUS = words(
    r"status|state|censor\w*|cens|censur\w*|zensi\w*|zensur|result|outcome|event|indicator|flag|"
    r"ergebnis|befund|zustand|"
    r"statut|etat|resultat|estado|resultado|situacao|esito|stato|risultato"
)
# These may head the state of the material as well as that of the test.
STATE = words(r"state|zustand|etat|estado")
COUNT = words(
    r"counts?|quantity|qty|multiplicity|replicates|replications|anzahl|stuck(?:zahl)?|haufigkeit|effectifs?|quantite|"
    r"cantidad|quantidade|quantita|(?:specimen|sample|test|unit) count|(?:proben|versuchs)(?:an)?zahl|number in state|"
    r"(?:n|no|nr|nb|num|number|#|count|anzahl|nombre|numero|cantidad|quantidade)(?: of| der| de| d| di)? "
    r"(?:specimens|samples|tests|units|items|pieces|parts|observations|obs|proben|versuche|eprouvettes|essais|"
    r"probetas|ensayos|amostras|ensaios|provini)"
)
PERHAPS_COUNT = words(
    r"freq|frequency|frequence|frecuencia|frequencia|weights?|wt|n|number|num|nb|nombre|numero|specimens|samples|"
    r"tests|units|proben|reps|repeats|repetitions"
)
VALID = words(r"valid|validity|gultig|valide|valid[oa]|use|used?|included?")
EXCLUDED = words(
    r"not valid|nicht gultig|non valide|no valid[oa]|nao valid[oa]|excluded?|ignored?|invalid|void|ausgeschlossen|"
    r"ungultig|exclue?|invalide|excluid[oa]|invalid[oa]"
)
CONDITION = words(
    r"material\w*|materiau|werkstoff|alloy|r|ratio|\w*verhaltnis|rapport|temp\w*|series?|batch|lot|lote|kt|surface|"
    r"environment|orientation|mean|mittel\w*|moyenne|media"
)
TEMPERATURE = words(r"temp|temperatur\w*|\w*temperatur")
SERIES = words(
    r"materials?|materiale?|materiaux?|matiere|werkstoff|alloy|legierung|alliage|aleacion|liga|grade|steel|stahl|"
    r"laminate?|layup|series?|\w*reihe|batch|lot|lote|heat|melt|schmelze|coulee|colada|\w*treatment|\w*behandlung|"
    r"traitement|tratamiento|tratamento|trattamento|condition|condicion|condicao|surface|finish|oberflache\w*|coating|"
    r"beschichtung|environment|umgebung|orientation|orientierung|direction|geometry|geometrie|kt|variante?|"
    rf"group|gruppe|groupe|grupo|gruppo|data ?set|campaign|supplier|{TEMPERATURE.pattern}"
)
DATE = words(r"dates?|\w*datum|fecha|day|tag|jour|month|week|started|finished|timestamp")
# Entries of a form that say nothing of the specimens.
PAPERWORK = words(rf"{DATE.pattern}|operator|tested by|prufer|bearbeiter|operateur|operador|signed|signature")
# The title of a table that is worked out from tests.
DERIVED = words(
    r"regression|fit|fitted|predicted|predictions?|calculated|statistics|statistik|design curve|berechnet|ausgleich\w*"
)
# What is known only after a test, and so is no series, however well it sorts the lives.
AFTERMATH = words(
    r"origin|initiation|site|location|bruch\w*|\w*riss\w*|duration|\w*dauer|\w*zeit|hours|runtime|elapsed|"
    r"regime|log|residuals?|rank|probability|damage"
)
SUMMARY = words(
    r"means?|averages?|avg|median|totals?|sum|std|stdev|sd|deviation|cov|count|min|max|mittel\w*|summe|gesamt|"
    r"standardabw\w*|moyenne|somme|ecart|media|promedio|suma|soma|desvio|desviacion"
)

# Outcomes. A test that was STOPPED may or may not have been a run-out.
_BROKEN = (
    r"fail(?:ed|ures?|s)?|broken?|break|fractured?|ruptured?|crack(?:ed|s)?|riss|fissure|bruch|(?:ge)?brochen|ausfall|"
    r"ausgefallen|versag\w*|rompue?|cassee?|defaillance|rot[oa]|rotura|rompio|fall[oa]|fallad[oa]|"
    r"fractur(?:a|ad[oa])|falh(?:a|ou)|ruptura|"
    r"rott[oa]|rottura|rompeu|rompid[oa]|fratur(?:a|ou|ad[oa])|quebrou"
)
_NEGATION = (
    r"no|not|non|never|without|didn t|kein\w*|nicht|ohne|o|pas|aucune?|sans|sin|senza|"
    r"nessuna|ningun[oa]?|nao|sem|nenhuma?"
)
_NOT = rf"(?:{_NEGATION})(?: (?:de|yet|se|hubo|houve|fatigue|visible))*"
NEGATION = words(_NEGATION)
_RUNOUT = r"run ?outs?|ran ?out|durchl(?:a|ae)ufer|durchgelaufen|(?:right )?censored|zensiert|censuree?|censurad[oa]"
BROKEN = words(rf"{_BROKEN}|{_NOT} (?:{_RUNOUT})|uncensored")
UNBROKEN = words(
    rf"{_NOT} (?:{_BROKEN})|{_RUNOUT}|un(?:broken|failed)|ungebrochen|dnf|nr|still running|ro|r / o|dl|surviv\w*|"
    r"intact[oae]?|"
    r"suspen(?:ded|sion|dido|dida|so|sa|du|due)|superviv\w*|sobreviv\w*|sopravvissut[oa]|vida infinita"
)
STOPPED = words(
    r"stopped|interrupted|discontinued|aborted|terminated|abgebrochen|gestoppt|arretee?|interrompue?|detenid[oa]|"
    r"interrumpid[oa]|interrompid[oa]|parad[oa]"
)
YES = {
    "1",
    "yes",
    "y",
    "true",
    "t",
    "x",
    "ja",
    "j",
    "wahr",
    "oui",
    "o",
    "vrai",
    "si",
    "s",
    "sim",
    "verdadero",
    "verdadeiro",
}
NO = {"0", "no", "n", "false", "f", "nein", "falsch", "non", "faux", "nao", "falso"}

_UNITS = {
    "mpa": "MPa", "gpa": "GPa", "kpa": "kPa", "pa": "Pa", "ksi": "ksi", "psi": "psi", "kn": "kN", "lbf": "lbf",
    "kip": "kip", "kips": "kip", "nm": "N·m", "bar": "bar", "%": "%", "n / mm 2": "MPa", "n / mm ^ 2": "MPa",
    "mm / mm": "", "m / m": "", "μm / m": "µm/m", "microstrain": "µm/m", "kgf / mm 2": "kgf/mm²",
}  # fmt: skip
UNIT = words("|".join(re.escape(unit) for unit in sorted(_UNITS, key=len, reverse=True)))
BRACKETED = re.compile(r"[\[(]([^\])]*)[\])]")
_MEASURES: tuple[tuple[Measure, Words], ...] = (
    (
        "amplitude",
        words(r"\w*amplitude?|ampiezza|amp|ampl|alternating|alternee|alternante|sa|(?:s|sigma|epsilon|f) a"),
    ),
    ("range", words(r"range|delta|ds|\w*schwingbreite|etendue|rango|intervalo|faixa")),
    ("maximum", words(r"[sfp]?max\w*|peak|high|top|upper|superieure?|superior|ober\w*")),
)


def without_units(header: str) -> str:
    """The header in plain form, less its brackets and units."""
    return UNIT.sub("", plain(BRACKETED.sub(" ", header))).strip(" /").removesuffix(" in")


def unit_of(text: str) -> str:
    """The unit in the text: a known one in its usual spelling, else a short word in brackets, else ""."""
    if found := UNIT.search(plain(text)):
        return _UNITS[found[0]]
    stated = BRACKETED.search(text)
    unit = stated[1].strip() if stated else ""
    return unit if re.fullmatch(r"[^\W\d]\S{0,7}", unit) and not measure_of(unit) else ""


def measure_of(header: str) -> Measure:
    """Whether the header speaks of an amplitude, a range or a maximum; "" if of none."""
    text = plain(header)
    if HALF_RANGE.search(text):
        return "amplitude"
    if WHOLE_RANGE.search(text):
        return "range"
    return next((measure for measure, pattern in _MEASURES if pattern.search(text)), "")


def quantity_of(text: str) -> str:
    """ "Strain", "Force" or "Stress" if the text names one, and otherwise ""."""
    named = (("Strain", STRAIN), ("Force", FORCE), ("Stress", STRESS))
    return next((name for name, pattern in named if pattern.search(plain(text))), "")


def load_of(header: str) -> Load:
    """What a header says of its load. Where it names no quantity, a unit of pressure or a bare symbol means stress."""
    unit = unit_of(header)
    name = quantity_of(header)
    if not name:
        is_stress = unit.endswith(("Pa", "si")) or not (ANY_LOAD.search(plain(header)) or unit)
        name = "Stress" if is_stress else "Load"
    return Load(name=name, unit=unit, measure=measure_of(header))


def outcome_of(text: str) -> bool | None:
    """True for words that say run-out, False for words that say failure, None for neither or both."""
    words_in = plain(text)
    unbroken, broken = UNBROKEN.search(words_in), BROKEN.search(words_in)
    if unbroken and broken:
        # "no failure" holds "failure", and "no run-out" holds "run-out".
        if not BROKEN.search(UNBROKEN.sub("", words_in)) and unbroken.start() < broken.start():
            return True
        if not UNBROKEN.search(BROKEN.sub("", words_in)) and broken.start() < unbroken.start():
            return False
        return None
    if unbroken or STOPPED.fullmatch(words_in):
        return True
    # A negation that was not understood may turn the meaning round.
    return False if broken and not NEGATION.search(BROKEN.sub("", words_in)) else None
