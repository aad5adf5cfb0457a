"""Tell a file's format from its content, and name those that cannot be read."""

import bz2
import contextlib
import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import dataclass

from robeda_nb.base.errors import InputError
from robeda_nb.reading.cells import compound
from robeda_nb.reading.cells.stored import damaged

WORKBOOKS = ("xlsx", "xlsb", "xls", "ods")
STATISTICS_FILES = ("SPSS", "Stata")
HEAD_BYTES = 1024
MOST_XZ_MEMORY = 2**27
CONTROLS = rb"[\x00-\x08]"


@dataclass(frozen=True)
class Foreign:
    """A format that is not read: what it is, and how to get the table out of it."""

    name: str
    advice: str = "Open it in the program that made it, and export the table as .csv or .xlsx."

    def refusal(self) -> InputError:
        return InputError(f"This is {self.name}. {self.advice}")


def _made_by(program: str, name: str) -> Foreign:
    return Foreign(name, f"Open it in {program}, and export the table as .csv.")


_COPY = "Copy the table into a spreadsheet, and save that as .xlsx or .csv."
_SAVE = "Open it in a spreadsheet program, and save the table as .xlsx or .csv."
_UNPACK = "Unpack it, and use the data file inside."
_UNLOCK = "Open it, and save a copy without the password."
_IMAGE = Foreign("an image", "Type the table into a spreadsheet, and save that as .xlsx or .csv.")
_LOCKED = Foreign("a workbook or document that is locked with a password", _UNLOCK)
_WORD = Foreign("a Word document", _COPY)
_POWERPOINT = Foreign("a PowerPoint presentation", _COPY)
_R = Foreign("an R data file", "Load it in R, and save the table as .csv with write.csv.")
_JASP = _made_by("JASP", "a JASP file")
_ZIP = Foreign("a zip archive", _UNPACK)
_COMPRESSED = Foreign("a compressed file", _UNPACK)
NOT_TEXT = Foreign(
    "not a table that can be read: it is not text, a workbook, or SPSS or Stata data"
)

Signatures = dict[bytes, str | Foreign]

# How a file starts. These count only if it holds control bytes: a header may well be "PAR1,PAR2".
BINARY_STARTS: Signatures = {
    rb"\$FL[23]": "SPSS",
    rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01": "Stata",
    rb".{8}ENCRYPTEDSAV": Foreign("an SPSS file that is locked with a password", _UNLOCK),
    rb"\xff\xff\x00\x00": _made_by("JMP", "a JMP data table, which is not text"),
    rb"\x00{12}\xc2\xea\x81\x60\xb3\x14\x11\xcf": _made_by("SAS", "a SAS data set"),
    rb"RD[XB][23]\n|X\n\x00\x00\x00[\x02\x03]": _R,
    rb"PAR1": Foreign("a Parquet file"),
    rb"ARROW1|FEA1": Foreign("a Feather or Arrow file"),
    rb"MATLAB \d\.\d MAT-file": _made_by("MATLAB", "a MATLAB data file"),
    rb"\x89HDF\r\n": Foreign("an HDF5 file"),
    rb"\x93NUMPY": Foreign("a NumPy array"),
    rb"SQLite format 3\x00": Foreign("an SQLite database"),
    rb".{4}Standard (Jet|ACE) DB": _made_by("Access", "an Access database"),
    rb"\x09[\x00\x02\x04][\x04\x06]\x00..\x10\x00": Foreign("an Excel 2, 3 or 4 sheet", _SAVE),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|BM.{4}\x00{4}": _IMAGE,
    rb"RIFF.{4}WEBP|.{4}ftyp(heic|avif)": _IMAGE,
    rb"\x1f\x8b": Foreign("a gzip archive", _UNPACK),
    rb"BZh[1-9]1AY&SY|\xfd7zXZ\x00|\x28\xb5\x2f\xfd": _COMPRESSED,
    rb"7z\xbc\xaf\x27\x1c": Foreign("a 7z archive", _UNPACK),
    rb"Rar!\x1a\x07": Foreign("a RAR archive", _UNPACK),
    rb".{257}ustar": Foreign("a tar archive", _UNPACK),
    rb"PK\x05\x06": Foreign("an empty zip archive", "Get a new copy."),
}
# Starts that no table has, whether or not the rest is text.
TEXT_STARTS: Signatures = {
    rb"%PDF-": Foreign("a PDF document", _COPY),
    rb"\{\\rtf": Foreign("an RTF document", _COPY),
    rb"HEADER RECORD\*{7}LIB": _made_by("SAS", "a SAS transport file"),
    rb".{40}ASCII SPSS PORT FILE|.{456,480}SPSSPORT": Foreign(
        "an SPSS portable file", "Open it in SPSS, and save it as .sav."
    ),
    rb"RDA[23]\nA\n": _R,
    rb"(?i)\s*(<!--.*?-->\s*)?<(!doctype html|html|head|meta|body|style|table)[\s>]": (
        Foreign("a web page (HTML), whatever its name ends in", _SAVE)
    ),
    rb"MIME-Version:": Foreign("a saved web page or e-mail, whatever its name ends in", _SAVE),
    rb"\s*<\?xml\s": Foreign("an XML file, whatever its name ends in", _SAVE),
}
# The name of a part inside a zip archive, or of a stream inside a compound file.
ZIP_PARTS: Signatures = {
    rb"xl/workbook\.bin": "xlsb",
    rb"(?i)xl/workbook\w*\.xml": "xlsx",
    rb"word/document\w*\.xml": _WORD,
    rb"ppt/presentation\.xml": _POWERPOINT,
    rb"/?(sheet|project)_metadata\w*\.json": _made_by("Minitab", "a Minitab worksheet or project"),
    rb"internal\.sqlite": _JASP,
    rb"xdata\.json": _made_by("jamovi", "a jamovi file"),
    rb"(.*/)?Index/Document\.iwa": _made_by("Numbers", "an Apple Numbers, Pages or Keynote file"),
    rb"\[Content_Types\]\.xml": "xlsx",
}
COMPOUND_STREAMS: Signatures = {
    rb"(?i)workbook|book": "xls",
    rb"EncryptedPackage": _LOCKED,
    rb"WordDocument": _WORD,
    rb"PowerPoint Document": _POWERPOINT,
}
_OTHER_COMPOUND = Foreign("a program's own file, such as an older Minitab one: it is not text")
_OPEN_DOCUMENT = b"application/vnd.oasis.opendocument."
_XLS_PASSWORD = re.compile(
    rb"\x09\x08(\x10\x00.{16}|\x08\x00.{8})(\x86\x00\x00\x00)?\x2f\x00", re.S
)


def format_of(content: bytes) -> str:
    """One of `WORKBOOKS` or `STATISTICS_FILES`, or "text" for want of a signature."""
    found: str | Foreign | None
    if content.startswith(b"PK\x03\x04"):
        found = _zip_format(content)
    elif content.startswith(compound.MARK):
        found = _compound_format(content)
    else:
        found = _by_start(content, TEXT_STARTS)
        if not found and re.search(CONTROLS, content):
            found = _R if _is_packed_r(content) else _by_start(content, BINARY_STARTS)
    if isinstance(found, Foreign):
        raise found.refusal()
    return found or "text"


def refuse_markup(text: str) -> None:
    """Markup shows itself only once it is decoded, if it has a byte-order mark."""
    found = _by_start(text[:HEAD_BYTES].encode(errors="replace"), TEXT_STARTS)
    if isinstance(found, Foreign):
        raise found.refusal()


def _by_start(content: bytes, signatures: Signatures) -> str | Foreign | None:
    head = content[:HEAD_BYTES]
    return next((kind for start, kind in signatures.items() if re.match(start, head, re.S)), None)


def _by_name(names: Iterable[str], signatures: Signatures) -> str | Foreign | None:
    spelled = [name.encode(errors="replace") for name in names]
    for pattern, kind in signatures.items():
        if any(re.fullmatch(pattern, name) for name in spelled):
            return kind
    return None


def _zip_format(content: bytes) -> str | Foreign:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if b"JASP-Archive-Version" in _head_of(archive, "META-INF/MANIFEST.MF"):
            return _JASP
        media_type = _head_of(archive, "mimetype")
        if not media_type.startswith(_OPEN_DOCUMENT):
            return _by_name(archive.namelist(), ZIP_PARTS) or _ZIP
        if b"encryption-data" in _head_of(archive, "META-INF/manifest.xml"):
            return _LOCKED
    except Exception as error:  # zipfile and its decompressors each have errors of their own
        raise damaged("xlsx workbook, ods workbook or zip archive") from error
    if media_type.startswith(_OPEN_DOCUMENT + b"spreadsheet"):
        return "ods"
    return Foreign("an OpenDocument text, drawing or presentation", _COPY)


def _head_of(archive: zipfile.ZipFile, name: str) -> bytes:
    if name not in archive.namelist():
        return b""
    with archive.open(name) as part:
        return part.read(16 * HEAD_BYTES)


def _compound_format(content: bytes) -> str | Foreign:
    try:
        container = compound.Compound(content)
        found = _by_name(container.names, COMPOUND_STREAMS) or _OTHER_COMPOUND
        if found == "xls" and _XLS_PASSWORD.match(container.stream("Workbook", "Book")):
            return _LOCKED
    except (ValueError, LookupError, struct.error) as error:
        raise damaged("xls workbook or Office document") from error
    return found


def _is_packed_r(content: bytes) -> bool:
    """R compresses its files with gzip, bzip2 or xz."""
    for unpack in (_from_gzip, _from_bzip2, _from_xz):
        with contextlib.suppress(zlib.error, OSError):
            return _by_start(unpack(content), BINARY_STARTS) is _R
    return False


def _from_gzip(content: bytes) -> bytes:
    return zlib.decompressobj(wbits=16 + zlib.MAX_WBITS).decompress(content, HEAD_BYTES)


def _from_bzip2(content: bytes) -> bytes:
    return bz2.BZ2Decompressor().decompress(content, HEAD_BYTES)


def _from_xz(content: bytes) -> bytes:
    """Pyodide has no lzma, and nor have some builds of Python."""
    with contextlib.suppress(ImportError):
        import lzma

        with contextlib.suppress(lzma.LZMAError):
            unpacker = lzma.LZMADecompressor(lzma.FORMAT_XZ, MOST_XZ_MEMORY)
            return unpacker.decompress(content, HEAD_BYTES)
    return b""
