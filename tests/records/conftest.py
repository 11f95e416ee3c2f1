import pytest

from floorapp.records import pdf, signing
from tests.records import specimens
from tests.records.specimens import AWKWARD, EVIDENCE, NOW


@pytest.fixture(scope="session")
def authority():
    return specimens.authority()


@pytest.fixture(scope="session")
def first(authority):
    return specimens.official(authority, "Official A")


@pytest.fixture(scope="session")
def second(authority):
    return specimens.official(authority, AWKWARD)


@pytest.fixture(scope="session")
def prepared():
    return signing.prepare(pdf.render(specimens.document()), EVIDENCE)


@pytest.fixture(scope="session")
def half_signed(prepared, first):
    return signing.sign(prepared, first, NOW)


@pytest.fixture(scope="session")
def signed(half_signed, second):
    return signing.sign(half_signed, second, NOW)


@pytest.fixture(scope="session")
def one_box():
    return signing.prepare(pdf.render(specimens.document(signers=("Official",), summary=(), body=())), {})
