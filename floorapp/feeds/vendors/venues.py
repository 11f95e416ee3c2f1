"""Vendors' codes for exchanges. A code that is not here is kept as it is."""

from floorapp.market.exchanges import CONSOLIDATED, OPTIONS_EXCHANGES


def _codes(text: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in text.split())


OPRA = _codes(
    "A=AMEX B=BOX C=CBOE D=EMLD E=EDGX H=GEMX I=ISE J=MRX M=MIAX N=ARCA P=PEARL Q=NOM S=SPHR T=BX U=MEMX "
    "W=C2 X=PHLX Z=BZX"
)
TAQ = _codes(
    "A=AMEX B=BX C=NSX D=FINRA H=PEARL I=ISE J=EDGA K=EDGX L=LTSE M=CHX N=NYSE P=ARCA Q=NASDAQ T=NASDAQ "
    "U=MEMX V=IEX W=CBSX X=PSX Y=BYX Z=BZX"
)
CBOE = _codes(
    "1=NOM 4=AMEX 5=CBOE 6=ISE 7=ARCA 9=PHLX 11=BOX 22=MRX 31=GEMX 42=C2 43=MIAX 47=BX 60=BZX 65=EDGX "
    "69=PEARL 71=EMLD"
)
POLYGON = {str(300 + ord(letter) - ord("A")): name for letter, name in OPRA.items()} | _codes(
    "1=AMEX 2=BX 3=NSX 4=FINRA 6=ISE 7=EDGA 8=EDGX 9=CHX 10=NYSE 11=ARCA 12=NASDAQ 14=LTSE 15=IEX 16=CBSX "
    "17=PSX 18=BYX 19=BZX 20=PEARL 21=MEMX"
)
DATABENTO = _codes(
    "20=AMEX 21=BOX 22=CBOE 23=EMLD 24=EDGX 25=GEMX 26=ISE 27=MRX 28=MIAX 29=ARCA 30=NBBO 31=PEARL 32=NOM "
    "33=BX 34=C2 35=PHLX 36=BZX 37=MEMX 61=SPHR "
    "2=NASDAQ 3=BX 4=PSX 5=BZX 6=BYX 7=EDGA 8=EDGX 9=NYSE 10=NSX 11=AMEX 12=CHX 13=NSX 14=NSX 15=MEMX "
    "16=PEARL 17=FINRA 18=FINRA 19=FINRA 38=IEX 39=CHX 40=NSX 41=IEX 42=PEARL 43=ARCA 44=NYSE 45=NYSE "
    "46=NASDAQ 47=NASDAQ 59=NBBO 60=NBBO 81=NASDAQ 82=FINRA 83=FINRA 88=BX 89=PSX 91=NSX 92=NYSE 93=NBBO "
    "94=NBBO 95=NBBO"
)
# OCC's names, and ISO 10383 market identifiers.
_OPTION_NAMES = _codes(
    "BATS=BZX GEM=GEMX MCRY=MRX MPRL=PEARL NOBO=BX NSDQ=NOM AMXO=AMEX XBOX=BOX XCBO=CBOE EDGO=EDGX GMNI=GEMX "
    "XISX=ISE XMIO=MIAX ARCO=ARCA XNDQ=NOM XBXO=BX C2OX=C2 XPHL=PHLX XPHO=PHLX BATO=BZX MXOP=MEMX OPRA=NBBO"
)
_STOCK_NAMES = _codes("XNYS=NYSE XNAS=NASDAQ XASE=AMEX ARCX=ARCA BATS=BZX IEXG=IEX")

KNOWN = frozenset({CONSOLIDATED, *OPTIONS_EXCHANGES, *TAQ.values()})


def exchange_named(code: str, vendor: dict[str, str], *, option: bool) -> str:
    """A single letter is OPRA's for an option and the consolidated tape's for a stock."""
    code = " ".join(code.upper().replace(";", " ").split()).removesuffix(".0")
    letters, names = (OPRA, _OPTION_NAMES) if option else (TAQ, _STOCK_NAMES)
    return vendor.get(code) or letters.get(code) or names.get(code) or code
