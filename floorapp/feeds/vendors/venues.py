"""The codes for exchanges that any vendor may use. A code that is not here is kept as it is."""

from floorapp.feeds.vendors import opra, taq
from floorapp.feeds.vendors.format import codes
from floorapp.market.exchanges import CONSOLIDATED, OCC_NAMES, OPTIONS_EXCHANGES

# ISO 10383 market identifiers.
_OPTION_NAMES = OCC_NAMES | codes(
    "AMXO=AMEX XBOX=BOX XCBO=CBOE EDGO=EDGX GMNI=GEMX XISX=ISE XMIO=MIAX ARCO=ARCA XNDQ=NOM XBXO=BX C2OX=C2 "
    "XPHL=PHLX XPHO=PHLX BATO=BZX MXOP=MEMX MXTO=MX2 IEXO=IEX OPRA=NBBO"
)
_STOCK_NAMES = codes("XNYS=NYSE XNAS=NASDAQ XASE=AMEX ARCX=ARCA BATS=BZX IEXG=IEX")

KNOWN = frozenset({CONSOLIDATED, *OPTIONS_EXCHANGES, *taq.EXCHANGES.values(), "TXSE", "24X"})


def exchange_named(code: str, vendor: dict[str, str], *, option: bool) -> str:
    """A single letter is OPRA's for an option and the consolidated tape's for a stock."""
    code = " ".join(code.upper().replace(";", " ").split()).removesuffix(".0")
    letters, names = (opra.EXCHANGES, _OPTION_NAMES) if option else (taq.EXCHANGES, _STOCK_NAMES)
    return vendor.get(code) or letters.get(code) or names.get(code) or code
