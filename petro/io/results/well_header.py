"""The entries of an input's header that name and place the well, and so go into every file written of it."""

from collections.abc import Mapping

from petro.core.logs import Parameter

WELL_ENTRIES = {
    "COMP": "Company", "FLD": "Field", "LOC": "Location", "LOC1": "Location", "LOC2": "Location", "SEC": "Section",
    "TOWN": "Township", "RANG": "Range", "PROV": "Province", "CNTY": "County", "STAT": "State", "CTRY": "Country",
    "SRVC": "Service company", "DATE": "Date", "UWI": "Unique well identifier", "API": "API number",
    "LIC": "Licence number", "LATI": "Latitude", "LONG": "Longitude", "GDAT": "Geodetic datum", "X": "Easting",
    "Y": "Northing", "HZCS": "Horizontal coordinate system", "UTM": "UTM zone",
}  # fmt: skip
DATUM_ENTRIES = {
    "PDAT": "Permanent datum", "EPD": "Elevation of the permanent datum", "LMF": "Log measured from",
    "DMF": "Drilling measured from", "DREF": "Depth reference", "EREF": "Elevation of the depth reference",
    "APD": "Depth reference above the permanent datum", "ELEV": "Elevation", "ELZ": "Elevation of log zero",
    "EKB": "Elevation of the kelly bushing", "EDF": "Elevation of the drill floor", "EGL": "Elevation of the ground",
    "WDEP": "Water depth", "EDITS": "Edits made in a review of the image",
}  # fmt: skip
# What DLIS files and other writers call them.
_OTHER_NAMES = {
    "COMP": "CN COMPANY", "FLD": "FN FIELD", "LOC": "FL LOCATION", "LOC1": "FL1", "LOC2": "FL2", "SEC": "SECT",
    "CNTY": "COUN COUNTY", "STAT": "STATE", "CTRY": "NATI COUNTRY", "UWI": "UWID", "API": "APIN", "LATI": "LAT",
    "LONG": "LON", "X": "XCOORD XWELL", "Y": "YCOORD YWELL", "EKB": "KB", "EDF": "DF", "EGL": "GL", "WDEP": "WD",
}  # fmt: skip


def well_header(header: Mapping[str, Parameter]) -> dict[str, Parameter]:
    """Those entries that have a value, under their usual LAS names."""
    kept = {}
    for name in WELL_ENTRIES | DATUM_ENTRIES:
        spellings = [name, *_OTHER_NAMES.get(name, "").split()]
        if name == "LOC" and "FN" not in header:  # beside LAS names, FL is the mud's fluid loss
            spellings.remove("FL")
        if found := [header[one] for one in spellings if one in header and header[one].value.strip()]:
            kept[name] = found[0]
    return kept
