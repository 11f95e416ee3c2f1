"""Makes a laid-out document PDF/A-3b, with its evidence attached and a signature field in each box."""

import mimetypes
import re
from io import BytesIO
from pathlib import PurePosixPath
from typing import Any

from isal import isal_zlib

from floorapp.errors import BadInput, Refused
from floorapp.records import hanko
from floorapp.records.layout import boxes
from floorapp.shipped import resource

_Name, _Text = hanko.generic.NameObject, hanko.generic.TextStringObject
_Number: Any = hanko.generic.NumberObject  # pyHanko gives no types for these two
_Dictionary: Any = hanko.generic.DictionaryObject
_Writer = hanko.writer.PdfFileWriter

_PDFA = "http://www.aiim.org/pdfa/ns/id/"
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def prepare(pdf: bytes, attachments: dict[str, bytes]) -> bytes:
    """After the first signature nothing may be added but signatures, so everything goes in now."""
    try:
        reader = hanko.PdfFileReader(BytesIO(pdf))
        count = boxes.count_in(str(reader.trailer["/Info"].get("/Keywords")))
    except Exception as error:  # pyHanko has no one error for a file that it cannot read
        raise BadInput("This is not a PDF that Floorapp laid out, so it cannot be signed.") from error
    if "/AcroForm" in reader.root:
        raise Refused("This record has already been prepared for signing.")
    if not count:
        raise BadInput("This document has no signature boxes, so it cannot be signed.")
    del reader.trailer["/Info"]["/Keywords"]  # pyHanko would give it a name in XMP that PDF/A refuses
    writer = hanko.writer.copy_into_new_writer(reader)
    for name, content in sorted(attachments.items()):
        _attach(writer, name, content)
    for number, box in enumerate(boxes.boxes_for(count), 1):
        name = field_name(number)
        spec = hanko.fields.SigFieldSpec(name, box=box.corners, readable_field_name=name)
        hanko.fields.append_signature_field(writer, spec)
    _describe(writer, reader.document_meta_view)
    _name_colours(writer)
    writer.output_version = (1, 7)  # pyHanko takes an associated file for PDF 2.0, which PDF/A-3 is not
    out = BytesIO()
    writer.write(out)  # type: ignore[no-untyped-call]
    return out.getvalue()


def field_name(number: int) -> str:
    return f"Signature {number}"


def _attach(writer: _Writer, name: str, content: bytes) -> None:
    """Compressed with ISA-L, which takes a tenth of zlib's time over a large batch's market data."""
    kind = mimetypes.MimeTypes().types_map[True].get(PurePosixPath(name).suffix.lower())
    file = hanko.embed.EmbeddedFileObject(
        writer, encoded_data=isal_zlib.compress(content, 3), mime_type=kind or "application/octet-stream"
    )
    file[_Name("/Filter")] = _Name("/FlateDecode")
    size = _Number(len(content))
    file[_Name("/Params")] = _Dictionary({_Name("/Size"): size})
    plain = name.encode("ascii", "backslashreplace").decode()
    hanko.embed.embed_file(writer, hanko.embed.FileSpec(plain, name, file, af_relationship=_Name("/Data")))


def _describe(writer: _Writer, given: hanko.metadata.DocumentMetadata) -> None:
    """PDF/A wants the title and the rest again as XMP, with the level that the file claims."""
    meta, model = writer.document_meta, hanko.metadata
    meta.title, meta.author, meta.subject, meta.creator = (
        _NOT_IN_XML.sub(" ", str(text or "")) or None
        for text in (given.title, given.author, given.subject, given.creator)
    )
    meta.created = given.created
    claim = {"part": "3", "conformance": "B"}
    pairs = ((model.ExpandedName(_PDFA, key), model.XmpValue(value)) for key, value in claim.items())
    meta.xmp_extra = [model.XmpStructure.of(*pairs)]


def _name_colours(writer: _Writer) -> None:
    components = {_Name("/N"): _Number(3)}
    profile = hanko.generic.StreamObject(components, resource("colour", "sRGB.icc").read_bytes())
    intent = {
        _Name("/Type"): _Name("/OutputIntent"),
        _Name("/S"): _Name("/GTS_PDFA1"),
        _Name("/OutputConditionIdentifier"): _Text("sRGB"),
        _Name("/DestOutputProfile"): writer.add_object(profile),
    }
    writer.root[_Name("/OutputIntents")] = hanko.generic.ArrayObject([_Dictionary(intent)])
