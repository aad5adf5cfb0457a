"""Workbooks and statistics files become cells, and other formats are refused by name.

In `formats/`, LibreOffice wrote trial.* and locked.xls and .ods; PSPP wrote feeding.* and
weighted.sav; xlwt wrote far_cell.xls; msoffcrypto wrote locked.xlsx; R and pyarrow wrote table.*.
"""

import bz2
import datetime
import gzip
import io
import sqlite3
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from openpyxl import Workbook
from openpyxl.styles import Font
from PIL import Image
from scipy.io import savemat

import robeda_nb as rb
from robeda_nb.reading.cells import isolation
from robeda_nb.reading.cells.source import sheet_of
from robeda_nb.reading.options import ReaderOptions
from robeda_nb.reading.questions import Guess, without_arguments
from robeda_nb.reading.sheet import Labelled, Typed

FILES = Path(__file__).with_name("formats")
BOOKS = ["trial.xlsx", "trial.xls", "trial.ods"]


def file(name):
    return (FILES / name).read_bytes()


def read(content, **options):
    return sheet_of(content, ReaderOptions(**options))


def cells(content, **options):
    return [row.cells for row in read(content, **options).rows]


def column(sheet, name):
    position = sheet.rows[0].cells.index(name)
    return [row.cells[position] for row in sheet.rows[1:]]


def written(write):
    write(stream := io.BytesIO())
    return stream.getvalue()


def zipped(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def xlsx(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def ods(rows):
    spaces = " ".join(
        f"xmlns:{part[0] if part != 'text' else 'x'}="
        f'"urn:oasis:names:tc:opendocument:xmlns:{part}:1.0"'
        for part in ("office", "table", "text")
    )
    content = f'<o:document-content {spaces}><t:table t:name="S">{rows}</t:table>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "content.xml": content + "</o:document-content>",
        }
    )


def ods_row(attributes, rows=1, columns=1, inside=""):
    return (
        f'<t:table-row t:number-rows-repeated="{rows}"><t:table-cell {attributes} '
        f't:number-columns-repeated="{columns}">{inside}</t:table-cell></t:table-row>'
    )


def dta(data, **arguments):
    return written(
        lambda stream: pd.DataFrame(data).to_stata(stream, write_index=False, **arguments)
    )


@pytest.fixture
def by_readstat(tmp_path):
    def make(kind, data, **arguments):
        getattr(pyreadstat, f"write_{kind}")(pd.DataFrame(data), tmp_path / "file", **arguments)
        return (tmp_path / "file").read_bytes()

    return make


@pytest.mark.parametrize("name", BOOKS)
def test_a_workbook_gives_its_first_visible_table(name):
    table = rb.read_table(file(name))
    assert table.data.iloc[:, 0].tolist() == ["Müller", "Müller", "rye", "rye", "oats", "oats"]
    assert table.data.iloc[:, -1].tolist() == [1.5, -2.25, 30, 30, 7, 1250.5]
    assert (table.places[0], table.places[5]) == ("cell C4", "cell D6")


@pytest.mark.parametrize("name", BOOKS)
def test_kinds_of_cell(name):
    found = {row[0]: row[-1] for row in cells(file(name), sheet="Kinds") if len(row) == 2}
    del found["truth"]  # LibreOffice stores a number in one format and a truth value in another
    assert found == {
        "date": "2024-03-01",
        "moment": "2024-03-01 14:30:00",
        "time": "9:05:07",
        "duration": "26:03:04",
        "lap": "0:01:23.250",
        "text": "1,250",
        "share": "0.125",
        "division": "#DIV/0!",
        "lookup": "#N/A",
        "spaces": "two words",
    }
    assert [key for key, cell in found.items() if isinstance(cell, Typed)] == ["share"]


@pytest.mark.parametrize("name", BOOKS)
def test_sheets_by_name_number_and_choice(name):
    (guess,) = read(file(name)).notes
    assert '"Yields" was read' in guess
    assert [each.arguments for each in guess.choices] == [{"sheet": "Kinds"}]
    assert (
        cells(file(name), sheet=2) == cells(file(name), sheet="Hidden") == [["x", "1"], ["y", "2"]]
    )
    with pytest.raises(rb.InputError, match='Did you mean "Yields"') as caught:
        read(file(name), sheet="Yeilds")
    assert caught.value.choices[0].arguments == {"sheet": "Yields"}
    assert "=" not in without_arguments(caught.value.question)


def test_other_tables_are_offered_and_each_reads():
    tables = {f"T{i}": [["f", "x", "y"], ["a", 1.5, 5], ["b", 3, 10.5 + i]] for i in range(9)}
    content = written(xlsx(Cover=[["Year", 2024]], **tables).save)
    (guess,) = read(content).notes
    lasts = [rb.read_table(content, **each.arguments).data.iloc[-1, -1] for each in guess.choices]
    assert lasts == [11.5, 12.5, 13.5, 14.5, 15.5, 16.5]


def test_empty_sheets_make_no_guess():
    sheet = read(written(xlsx(Blank=[], Data=[["a", "1"], ["b", "2"]], Spare=[]).save))
    assert sheet.rows[1].cells == ["b", "2"]
    assert not isinstance(sheet.notes[0], Guess)


def test_a_sheet_of_what_is_not_a_workbook():
    text = "f,x,y\na,1.5,2\nb,3,4.5\n"
    with pytest.raises(rb.InputError, match="Only a workbook") as caught:
        rb.read_table(text, sheet=2)
    assert len(rb.read_table(text, **caught.value.choices[0].arguments).data) == 4


def test_a_formatted_cell_far_below():
    table = rb.read_table(FILES / "formatted_far_cell.xlsx")
    assert table.data.iloc[:, -1].tolist() == [4.5, 6.1, 7.9, 5.2, 6.4, 8.8, 3.9, 5, 7.1]


def test_formatted_cells_far_to_the_right():
    book = xlsx(S=[["a", i] for i in range(100)])
    for row in [*range(1, 200), 1_048_576]:
        book["S"].cell(row, 16_384).font = Font(bold=True)
    assert cells(written(book.save)) == [["a", str(i)] for i in range(100)]


def test_xls_with_a_far_cell_a_typed_error_and_a_long_time():
    assert cells(file("far_cell.xls")) == [
        ["f", "x", "y"],
        ["a", "1.5", "2"],
        ["b", "3", "4", "#REF!"],
        ["c", "36:30:00"],
    ]


def test_xlsx_with_an_uncalculated_formula_and_odd_durations():
    book = xlsx(S=[["=B1+1", 1.5 + 1 / 48, datetime.timedelta(minutes=-90), 59.9996 / 86_400]])
    book["S"]["B1"].number_format = book["S"]["D1"].number_format = "h:mm"
    assert cells(written(book.save)) == [["=B1+1", "36:30:00", "-1:30:00", "0:01:00"]]


def test_ods_repeats_formulas_and_errors():
    rows = [
        ods_row('o:value-type="float" o:value="2.5"', rows=2, columns=3),
        ods_row("", rows=10**6, columns=16_384),
        ods_row('t:formula="of:=1+1"'),
        ods_row('o:value-type="float" o:value="0"', inside="<x:p>#VALUE!</x:p>"),
        ods_row('o:value-type="time" o:time-value="-P1DT2H0M3.5S"'),
    ]
    assert [(row.number, row.cells) for row in read(ods("".join(rows))).rows] == [
        (1, ["2.5"] * 3),
        (2, ["2.5"] * 3),
        (1_000_003, ["=1+1"]),
        (1_000_004, ["#VALUE!"]),
        (1_000_005, ["-26:00:03.500"]),
    ]


def test_a_small_ods_with_a_vast_table():
    content = ods(ods_row('o:value-type="float" o:value="1"', rows=10**9, columns=10**9))
    with pytest.raises(rb.InputError, match="cells, and the limit is 1,000,000"):
        read(content)


def test_xlsb_is_read_and_says_that_it_hides_errors():
    def record(kind, body=b""):  # see [MS-XLSB]
        return bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128]) + (
            bytes([len(body)]) + body
        )

    def words(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def row(number, *stored):
        return record(0, struct.pack("<I13x", number)) + b"".join(
            record(kind, struct.pack("<I4x", j) + body) for j, (kind, body) in enumerate(stored)
        )

    book = record(131) + record(143) + record(156, bytes(8) + words("r1") + words("S"))
    sheet = record(129) + record(148, struct.pack("<4I", 0, 1, 0, 1)) + record(145)
    sheet += row(0, (6, words("rye")), (5, struct.pack("<d", 2.5)))
    sheet += row(1, (6, words("oats")), (3, b"\x07"))
    links = '<Relationships><Relationship Id="r1" Target="%s" Type="%s"/></Relationships>'
    relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    parts = {
        "_rels/.rels": links % ("xl/workbook.bin", relation + "officeDocument"),
        "xl/workbook.bin": book + record(144) + record(157, bytes(26)) + record(132),
        "xl/_rels/workbook.bin.rels": links % ("worksheets/sheet1.bin", relation + "worksheet"),
        "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
    }
    found = read(zipped(parts))
    assert [each.cells for each in found.rows] == [["rye", "2.5"], ["oats"]]
    assert isinstance(found.notes[0], Guess) and "#DIV/0!" in found.notes[0]


@pytest.mark.parametrize("name", ["feeding.sav", "feeding.zsav"])
def test_spss(name):
    sheet = read(file(name))
    feed = column(sheet, "feed")
    assert sheet.is_tidy
    assert feed == ["1", "1", "2", "2", "3", "4"]
    assert [cell.label for cell in feed[1:5]] == ["maïs", "other (2)", "other (2)", "other (3)"]
    assert (type(feed[0]), type(feed[5])) == (Labelled, Typed)
    assert column(sheet, "site") == ["north", "south", "north", "south", "north", ""]
    assert column(sheet, "gain") == ["4.5", "5.25", "", "6", "", ""]
    assert column(sheet, "lap")[:4] == ["0:01:23.250", "26:03:04", "9:05:07", ""]
    assert sheet.rows[1].cells[4:7] == ["2024-03-01", "2024-03-01 14:30:00", "26:03:04"]
    assert 'The file marks -99 and 999 as missing in "gain": 2 cases.' in sheet.notes
    assert not any("weights" in note for note in sheet.notes)


def test_spss_weights_are_not_passed_over_in_silence():
    assert "weights its cases" in read(file("weighted.sav")).notes[-1]


@pytest.mark.parametrize("version", [114, 117, 118, 119])
def test_stata(version):
    data = {
        "feed": pd.Categorical(["maïs", "maïs", "rye", "rye", "oats", "oats"]),
        "pen": ["north", "south"] * 3,
        "gain": np.array([4.1, 5.3, 6.7, 7.9, 3.2, 9.6], dtype="float32"),
    }
    table = rb.read_table(dta(data, version=version))
    assert table.data["feed"].tolist() == list(data["feed"])
    assert table.data["gain"].tolist() == [4.1, 5.3, 6.7, 7.9, 3.2, 9.6]
    assert table.places[3] == "case 4"


def test_places_among_several_variables():
    sheet = read(dta({"may": [1.5, 2], "june": [3.5, 4]}))
    sheet.columns = [0, 1]
    assert sheet.places(sheet.rows[1:], [0, 1])[3] == 'case 2 of "june"'
    assert sheet.place(sheet.rows[1], 0) == "case 1"
    assert sheet.quote(sheet.rows[2], capital=True) == 'Case 2 ("2 4")'


def test_stata_missing_codes_and_times(by_readstat):
    data = {"y": [1.5, "a", "z"], "day": [0, 31, -1], "month": [0, 770, -1]}
    data |= {"lap": [83_250.0, 93_784_000, 0], "at": [3_600_000.0, 0, 0]}
    formats = {"day": "%td", "month": "%tm", "lap": "%tcHH:MM:SS", "at": "%tc"}
    sheet = read(
        by_readstat("dta", data, missing_user_values={"y": ["a", "z"]}, variable_format=formats)
    )
    assert [row.cells for row in sheet.rows[1:]] == [
        ["1.5", "1960-01-01", "1960m1", "0:01:23.250", "1960-01-01 01:00:00"],
        ["", "1960-02-01", "2024m3", "26:03:04", "1960-01-01"],
        ["", "1959-12-31", "1959m12", "0:00:00", "1960-01-01"],
    ]
    assert sheet.notes == ['The file marks .a and .z as missing in "y": 2 cases.']


def test_labels_that_would_merge_codes(by_readstat):
    labels = {"f": {1: "Low", 2: "low", 3: "4", 5: "high", 6: "high"}}
    found = column(
        read(by_readstat("sav", {"f": [1, 2, 3, 4, 5]}, variable_value_labels=labels)), "f"
    )
    assert [getattr(c, "label", c) for c in found] == ["Low (1)", "low (2)", "4 (3)", "4", "high"]


def test_an_old_stata_file_in_cyrillic_is_asked_about():
    words = [word.encode("cp1251").decode("latin-1") for word in ("пшеница", "ячмень")]
    content = dta({"crop": words, "y": [1.5, 2]}, version=114)
    with pytest.raises(rb.InputError, match="which alphabet") as caught:
        read(content)
    assert column(read(content, **caught.value.choices[0].arguments), "crop") == [
        "пшеница",
        "ячмень",
    ]


def test_spss_text_that_is_not_as_declared(by_readstat):
    content = by_readstat("sav", {"crop": ["maXs", "rye"], "y": [1.5, 2]})
    assert column(read(content.replace(b"maXs", b"ma\xefs")), "crop") == ["maïs", "rye"]


@pytest.mark.parametrize("declared", [400_000, -1])
def test_a_small_sav_with_too_many_cases(by_readstat, declared):
    content = bytearray(by_readstat("sav", dict.fromkeys("abc", np.ones(400_000)), compress=True))
    struct.pack_into("<i", content, 80, declared)
    assert len(content) < 20_000
    with pytest.raises(rb.InputError, match="cells, and the limit is 1,000,000"):
        read(bytes(content))


def test_a_sav_that_declares_too_much_text(by_readstat):
    content = bytearray(by_readstat("sav", {"remark": ["x" * 250]}, row_compress=True))
    struct.pack_into("<i", content, 80, 900_000)
    with pytest.raises(rb.InputError, match=r"unpacks to 2\d\d MB"):
        read(bytes(content))


@pytest.mark.parametrize("share", [0.3, 0.95])
@pytest.mark.parametrize("name", [*BOOKS, "feeding.sav", "feeding.zsav", 114, 118])
def test_a_file_that_is_cut_short(name, share):
    content = file(name) if isinstance(name, str) else dta({"y": np.arange(50.0)}, version=name)
    with pytest.raises(rb.InputError, match="damaged or cut short"):
        read(content[: int(share * len(content))])


def test_an_xls_whose_sectors_loop():
    content = bytearray(file("trial.xls"))
    (directory,), (table,) = (struct.unpack_from("<I", content, at) for at in (48, 76))
    struct.pack_into("<I", content, 512 * (table + 1) + 4 * directory, directory)
    with pytest.raises(rb.InputError, match="damaged"):
        read(bytes(content))


@pytest.mark.parametrize(
    ("library", "message"),
    [
        ("import os; os.abort()", "damaged"),
        ("import threading; threading.Event().wait()", "damaged"),
        ("import no_such_library", "cannot be loaded"),
    ],
)
def test_a_library_that_crashes_hangs_or_is_broken(library, message, tmp_path, monkeypatch):
    (tmp_path / "pyreadstat.py").write_text(library)
    monkeypatch.syspath_prepend(tmp_path)
    if "wait" in library:
        monkeypatch.setattr(isolation, "SECONDS_TO_START", 0.5)
    with pytest.raises(rb.InputError, match=message):
        read(file("feeding.sav"))


def test_text_loads_no_reader_of_binary_files():
    script = (
        "import sys, robeda_nb as rb\n"
        "rb.read_table(b'f,x,y\\na,1.5,2\\nb,3,4.5\\n')\n"
        "print(sorted({'pyreadstat', 'python_calamine', 'pandas'} & set(sys.modules)))"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "['pandas']"
    )


def database():
    connection = sqlite3.connect(":memory:")
    connection.execute("create table t (y)")
    return connection.serialize()


def picture(kind):
    return written(lambda stream: Image.new("RGB", (4, 4)).save(stream, kind))


def renamed_stream(name):
    old, new = (f"{each}\0".encode("utf-16-le") for each in ("Workbook", name))
    entry = old.ljust(64, b"\0") + bytes([len(old)])
    return file("trial.xls").replace(entry, new.ljust(64, b"\0") + bytes([len(new)]))


PAGE = "<html><table><tr><td>1</td><td>2</td></tr></table></html>\n"
FOREIGN = [
    (file("binary_ff.jmp"), "JMP"),
    (file("feeding.por"), "SPSS portable"),
    (file("table.rds"), "R data"),
    (file("table.RData"), "R data"),
    (gzip.decompress(file("table.rds")), "R data"),
    (bz2.compress(gzip.decompress(file("table.rds"))), "R data"),
    (file("table.parquet"), "Parquet"),
    (file("table.feather"), "Feather"),
    *((file(f"locked.{kind}"), "locked with a password") for kind in ("xlsx", "xls", "ods")),
    (written(lambda stream: savemat(stream, {"y": [1]})), "MATLAB"),
    (written(lambda stream: np.save(stream, [1])), "NumPy"),
    (database(), "SQLite"),
    *((picture(kind), "an image") for kind in ("PNG", "JPEG", "GIF", "TIFF", "BMP")),
    (picture("PDF"), "PDF"),
    (b"{\\rtf1 a,1\nb,2}", "RTF"),
    (gzip.compress(b"a,1\nb,2\n"), "gzip"),
    (zipped({"table.csv": "a,1"}), "zip archive. Unpack"),
    (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "Word"),
    (zipped({"[Content_Types].xml": "", "ppt/presentation.xml": ""}), "PowerPoint"),
    (zipped({"/sheet_metadata_20.json": ""}), "Minitab worksheet"),
    (zipped({"META-INF/MANIFEST.MF": "JASP-Archive-Version: 3.1", "xdata.json": ""}), "JASP"),
    (zipped({"meta": "jamovi-Archive-Version: 11.0", "xdata.json": ""}), "jamovi"),
    (zipped({"Index/Document.iwa": ""}), "Apple Numbers"),
    (zipped({"mimetype": "application/vnd.oasis.opendocument.text"}), "OpenDocument text"),
    (renamed_stream("WordDocument"), "Word"),
    (renamed_stream("Other"), "not text"),
    (PAGE.encode(), "web page"),
    (PAGE.encode("utf-16"), "web page"),
    (PAGE.replace("1", "пшеница").encode("cp1251"), "web page"),
    (b'<?xml version="1.0"?>\n<Workbook/>', "XML"),
    (bytes(range(256)) * 4, "not text"),
    (np.arange(500).tobytes(), "not text"),
    (b"\xff\xfe" + np.random.default_rng(0).bytes(999), "not text"),
]


@pytest.mark.parametrize(("content", "name"), FOREIGN, ids=[name for _, name in FOREIGN])
@pytest.mark.parametrize("encoding", [None, "cp1252"])
def test_other_formats_are_named(content, name, encoding):
    if encoding and name == "web page":
        name += "|UTF-16"
    with pytest.raises(rb.InputError, match=name) as caught:
        read(content, encoding=encoding)
    assert "encoding" not in str(caught.value) or "UTF-16" in str(caught.value)


def test_a_sas_transport_file_is_named(by_readstat):
    with pytest.raises(rb.InputError, match="SAS transport"):
        read(by_readstat("xport", {"y": [1.5]}))


@pytest.mark.parametrize("name", ["PAR1", "ARROW1", "BM", "GIF89a", "$FL2", "<5"])
def test_a_header_that_starts_like_a_signature(name):
    assert cells(f"{name},y\na,1\nb,2".encode())[0] == [name, "y"]
