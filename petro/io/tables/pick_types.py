"""What a geologist's name for a pick means: a bed, an open or a healed fracture, or damage from drilling."""

import re
import unicodedata

BED, OPEN, HEALED = "bed", "conductive_fracture", "resistive_fracture"
INDUCED, BREAKOUT, SKIP = "induced_fracture", "breakout", "skip"
PLANES = (BED, OPEN, HEALED)

_NOT_NATURAL = (
    (r"reject|deleted|ignore|art[ei]fact|tool ?mark|key ?seat|wash ?out|casing|\bvugs?\b$", SKIP),
    (r"break ?out|^bo$", BREAKOUT),
    (r"indu[cz]|drilling(?! enhanced)|tensile|\b(dif|ditf|dtf)s?\b|petal|cent(er|re) ?line|hydraulic\b", INDUCED),
)
_FRACTURE = r"frac(?!tion)|joint|fault|fissur|vein|crack|brittle|fratura|falha|falla|diacla"
_BEDDING = (
    r"bed|lamin|stylol|seam|boundar|layer|foliat|conform|erosi|strat|band|contact|scour|fore?set|surface|schist|drape"
    r"|sediment|acamam"
)
_SEALED = (
    r"resist|\bres(\b|frac)|heal|closed|seal|cement|fill|minerali[sz]|tight|calci[tf]|anhydrite|quartz|high amp|bright"
    r"|impermeab|fechad|cerrad|sell?ad|ciment|preenchid|rellen"
)
_UNSEALED = r"conduct|\bcond\b|open|low amp|dark|condut|abi?ert"
# Phrases that do not mean what their last word does.
_REWORDED = (
    (r"\b(?:drilling )?(?:mud|fluid|water|oil|gas) ?filled|\blow resist\w*", "open"),
    (r"\blow conduct\w*", "healed"),
    (r"\b(natural|healed|cemented|filled) tensile", r"\1"),
    (r"(deformation|compaction|cataclastic) bands?", "sealed fracture"),
)
# A name of these words alone can only be a fracture's. Nodules and beds are conductive, dark or bright too.
_ONLY_A_STATE = (
    r"((un|non|not|part\w*|semi|fully|calcite|quartz|anhydrite|clay|natural) ?)*"
    r"(open|healed|closed|sealed|cemented|filled|minerali[sz]ed|abi?ert\w|fechad\w|cerrad\w|sell?ad\w)"
)
_NEGATION = r"(\b(?:un|non|not|no|never|without) ?)?"
_PARTLY = r"\b(?:part\w*|semi|incomplete\w*) ?(?:heal|seal|cement|fill|minerali|closed)"


def _states(name: str, pattern: str) -> list[bool]:
    """For each word of `pattern` in the name, whether it is affirmed."""
    return [not match[1] for match in re.finditer(f"{_NEGATION}(?:{pattern})", name)]


def meaning_of(name: str, *, of_a_fracture: bool = False) -> str | None:
    """None where the words do not tell, or contradict each other. A fracture outranks a bed, and negations count.

    The name must say that it is a fracture, unless it is known to be the state `of_a_fracture`.
    """
    name = unicodedata.normalize("NFKC", name)
    name = re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)).lower().strip()
    for pattern, word in _REWORDED:
        name = re.sub(pattern, word, name)
    for pattern, kind in _NOT_NATURAL:
        if any(_states(name, pattern)):
            return kind
    is_fracture = any(_states(name, _FRACTURE)) and not re.search(r"(fractured|faulted|jointed) \w", name)
    if not is_fracture and re.search(_BEDDING, name):
        return BED
    if "ductile" in name or not (is_fracture or of_a_fracture or re.fullmatch(_ONLY_A_STATE, name)):
        return None
    if re.search(_PARTLY, name):
        return OPEN
    is_open = {*_states(name, _UNSEALED), *(not state for state in _states(name, _SEALED))}
    if len(is_open) > 1:
        return None
    if is_open:
        return OPEN if is_open.pop() else HEALED
    return None if not is_fracture else HEALED if "vein" in name else OPEN
