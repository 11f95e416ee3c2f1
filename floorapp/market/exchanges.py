"""The product's codes for exchanges."""

from datetime import date

CONSOLIDATED = "NBBO"

OPTIONS_EXCHANGES = {
    "AMEX": "NYSE American",
    "ARCA": "NYSE Arca",
    "BOX": "BOX",
    "BX": "Nasdaq BX",
    "BZX": "Cboe BZX",
    "C2": "Cboe C2",
    "CBOE": "Cboe",
    "EDGX": "Cboe EDGX",
    "EMLD": "MIAX Emerald",
    "GEMX": "Nasdaq GEMX",
    "IEX": "IEX Options",
    "ISE": "Nasdaq ISE",
    "MEMX": "MEMX",
    "MIAX": "MIAX",
    "MRX": "Nasdaq MRX",
    "MX2": "MEMX MX2",
    "NOM": "Nasdaq Options",
    "PCX": "Pacific Exchange",
    "PEARL": "MIAX Pearl",
    "PHLX": "Nasdaq Phlx",
    "SPHR": "MIAX Sapphire",
}

OCC_NAMES = {"BATS": "BZX", "GEM": "GEMX", "MCRY": "MRX", "MPRL": "PEARL", "NOBO": "BX", "NSDQ": "NOM"}
_PCX_BECAME_ARCA = date(2006, 3, 8)


def code_on(code: str, day: date) -> str:
    """The one code that an exchange goes by on a date. An unknown code is kept."""
    code = code.strip().upper()
    if code in ("PCX", "ARCA"):
        return "PCX" if day < _PCX_BECAME_ARCA else "ARCA"
    return OCC_NAMES.get(code, code)
