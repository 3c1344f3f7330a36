import csv
import io

import openpyxl
import pytest
from polars.testing import assert_frame_equal

from am_study.inputs.loading import read_inputs
from ingest.files import InputError
from tests.constructed import zipped
from tests.invented import HEADER, row_of

ROWS = [
    "1,TESTA,660,US,NY,Peñasco,A,50,50,,,40.5,-73.5",
    "2,TESTB,660,US,MI,Invented,D,1.5,,0.5,D,43.25,-82.75",
    "3,TESTC,1000,MX,DF,México,B,10,1.3,,DN,19.3,-99.1",
]
CLEAN = "\n".join([HEADER, *ROWS]) + "\n"


def read(tmp_path, content, name="stations.csv"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_inputs([tmp_path / name])


def workbook():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Invented stations"])
    for row in csv.reader(CLEAN.splitlines()):
        book.active.append([float(cell) if cell[-1:].isdigit() else cell or None for cell in row])
    book.save(saved)
    return saved.getvalue()


SAVED_AS = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16, big-endian": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "utf-8 with a row added in windows-1252": CLEAN.encode().replace("é".encode(), "é".encode("cp1252")),
    "windows-1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "no last line end": CLEAN.rstrip(),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "title rows": "Invented stations\n\n" + CLEAN + ",,,\n",
    "header case": CLEAN.replace(HEADER, HEADER.upper().replace("_", " ")),
    "extra column": "".join(f"notes,{line}\n" for line in CLEAN.splitlines()),
    "xlsx": workbook(),
    "zip": zipped({"../../stations.csv": CLEAN}),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_reads_like_a_clean_file(tmp_path, form):
    stations = read(tmp_path, SAVED_AS[form], "saved")["stations"].drop("source")
    assert_frame_equal(stations, read(tmp_path, CLEAN)["stations"].drop("source"))
    assert stations.select("city", "day_w", "night_w", "is_daytimer").rows() == [
        ("Peñasco", 50_000, 50_000, False),
        ("Invented", 1500, None, True),
        ("México", 10_000, 1300, False),
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("9,TESTX,660,US,OH,X,D,1,,,,39.1,83.0", "west longitudes are negative"),
        ("9,TESTX,660,US,OH,X,D,1000,,,,39.1,-83.0", "watts in a kW column"),
        ("9,TESTX,660,US,OH,X,D,1,19,,,39.1,-83.0", "watts in a kW column"),
        ("9,TESTX,660,US,OH,X,D,lots,,,,39.1,-83.0", "day_kw 'lots' is not a number"),
        ('9,TESTX,660,US,OH,X,D,"1,000",,,,39.1,-83.0', "decimal or thousands"),
        ("9,TESTX,98,US,OH,X,D,1,,,,39.1,-83.0", "frequency_khz must be"),
        ("9,TESTX,660,US,OH,X,E,1,,,,39.1,-83.0", "station_class must be"),
        ("9,TESTX,660,US,OH,X,D,1,,,,,-83.0", "latitude is missing"),
        ("9,TESTX,660,US,OH,X, Y,D,1,,,,39.1,-83.0", "14 cells"),
    ],
)
def test_a_bad_row_is_quarantined_whole(tmp_path, row, message):
    inputs = read(tmp_path, CLEAN + row + "\n")
    assert inputs["stations"]["facility_id"].to_list() == [1, 2, 3]
    assert message in row_of(inputs["rejected_records"], line=5)["detail"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("<!DOCTYPE html><html>403 Forbidden</html>", "web page"),
        (CLEAN[:-30], "line 4: the file is cut off"),
        (HEADER + "\n", "no rows"),
        (CLEAN.replace("night_kw", "nite"), "header lacks night_kw"),
        (CLEAN.replace(",-", ","), "line 2: .*the longitude is east.*rejected"),
        (zipped({"a.csv": CLEAN})[:-30], "zip is corrupt"),
        (CLEAN + "x" * 200_000, "line 5: the line is longer than the limit"),
        (zipped({"a.csv": b"\n" * 2**25}), "over the limit"),
        ("a shopping list\n", "no data that daytimer can read"),
        (CLEAN.encode("utf-16-le"), "UTF-16 without a byte-order mark; if it is text, save it as UTF-8"),
        (CLEAN.encode("utf-16")[:-1], "text is cut off or damaged"),
    ],
    ids=range(12),
)
def test_a_broken_file_is_refused_by_name(tmp_path, content, message):
    with pytest.raises(InputError, match=f"stations.csv.*{message}"):
        read(tmp_path, content)
