import copy
import re

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from am_engine import study_night
from am_study.inputs.loading import operations_of, read_inputs, validate_and_reconcile
from ingest.files import InputError
from ingest.read import read_all
from ingest.readers.common.fcc_layouts import CDBS
from ingest.recognize import find_sources
from tests.constructed import WFLF, am_query_text, cdbs_tables, lms_tables, saved, zipped
from tests.invented import row_of

PLAIN = WFLF | {
    "facility_id": 7,
    "call_sign": "TESTÑ",
    "directional": False,
    "towers": [],
    "rms": None,
    "rms_standard": None,
}
ONE_TOWER = [WFLF["towers"][1] | {"field_ratio": ""}]
BUILDERS = {"cdbs": cdbs_tables, "lms": lms_tables}


def read(tmp_path, *tables):
    return read_inputs([saved(tmp_path / str(k), each) for k, each in enumerate(tables)])


def antenna_of(inputs, facility_id=51970):
    return row_of(inputs["antennas"], facility_id=facility_id)


@pytest.fixture(scope="module")
def national_answers(national_inputs, ground, scenarios):
    # Neither constructed layout can hold WNZK's two frequencies.
    operations = [o for o in operations_of(national_inputs) if o.call_sign != "WNZK"]
    return study_night(operations, ground, scenarios)["night_power"]


@pytest.mark.parametrize("database", BUILDERS)
def test_the_whole_country_gives_the_am_query_answers(
    tmp_path, national_inputs, national_answers, ground, scenarios, database
):
    tables = BUILDERS[database](
        national_inputs["operations"].filter(pl.col("call_sign") != "WNZK").to_dicts()
    )
    inputs = read(tmp_path, {"all-in-one.zip": zipped(tables | {"other_table.dat": ""})})
    answers = study_night(operations_of(inputs), ground, scenarios)["night_power"]
    assert answers.height > 13_000
    assert_frame_equal(answers, national_answers, rel_tol=1e-3, abs_tol=1e-3)


def test_the_real_am_eng_data_is_read_whole(shared):
    path = shared / "formats" / "am_eng_data.dat"
    parsed = read_all(find_sources([path]))
    assert parsed.ledger.rows_read["am_eng_data.dat"] == path.read_bytes().count(b"|^|")
    assert not parsed.ledger.rejects
    with pytest.raises(InputError, match="without these tables: am_ant_sys, facility"):
        validate_and_reconcile(parsed)


SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "bare row ends": lambda text: text.replace("|^|", "|"),
    "extra column": lambda text: text.replace("|^|", "|extra|^|"),
    "title row": lambda text: "Constructed for a test\n\n" + text,
    "header case": lambda text: re.sub(r"\A[a-z].*", lambda header: header[0].upper(), text),
    "semicolons and decimal commas": lambda text: text.replace("|", ";").replace(".", ","),
    "escaped pipe": lambda text: text.replace("CONSTRUCTED", r"CON\|STRUCTED", 1),
    "stray pipe": lambda text: text.replace("CONSTRUCTED", "CON|STRUCTED", 1),
    "line break in a text": lambda text: text.replace("CONSTRUCTED|", "CON\nSTRUCTED|", 1),
}


@pytest.mark.parametrize("database", BUILDERS)
@pytest.mark.parametrize("form", SAVED_AS)
def test_reads_like_clean_files(tmp_path, database, form):
    def read_and_check(name, tables):
        parsed = read_all(find_sources([saved(tmp_path / name, tables)]))
        assert not parsed.ledger.rejects
        licenses = [r | dict.fromkeys(("line", "raw_text", "city")) for r in parsed.licenses]
        return licenses, [
            [t | dict.fromkeys(("line", "raw_text")) for t in a.towers] for a in parsed.antennas
        ]

    tables = BUILDERS[database]([WFLF, PLAIN, PLAIN | {"facility_id": 8}])
    licenses, towers = read_and_check("saved", {name: SAVED_AS[form](text) for name, text in tables.items()})
    assert (licenses, towers) == read_and_check("clean", tables)
    assert (licenses[1]["call_sign"], licenses[0]["power_w"], towers[0][0]["top_load_deg"]) == (
        "TESTÑ",
        46_000,
        24.2,
    )


@pytest.mark.parametrize("database", BUILDERS)
def test_tables_are_identified_by_content_and_an_array_that_passes_is_licensed(tmp_path, database):
    inputs = read(tmp_path, {f"{k}.txt": text for k, text in enumerate(BUILDERS[database]([WFLF]).values())})
    assert antenna_of(inputs)["computed_standard_mv_m"] == pytest.approx(2012, abs=0.5)
    assert operations_of(inputs)[0].basis.name == "licensed"
    sources = inputs["sources"]
    assert (
        sources["rows_read"] == sources["rows_used"] + sources["rows_rejected"] + sources["rows_out_of_scope"]
    ).all()


def test_gis_tables_are_read_by_header(tmp_path):
    tables = {}
    for layout, text in ((layout, cdbs_tables([WFLF])[f"{layout.table}.dat"]) for layout in CDBS):
        names = sorted(layout.columns)
        rows = ([line.split("|")[layout.columns[name].index] for name in names] for line in text.splitlines())
        tables[f"gis_{layout.table}.dat"] = "".join("|".join(row) + "|^|\n" for row in (names, *rows))
    assert antenna_of(read(tmp_path, tables))["antenna_status"] == "passed"


@pytest.mark.parametrize(
    ("change", "status", "detail"),
    [
        ({"rms_standard": 2100}, "flagged", "standard RMS is calculated as 2012"),
        ({"cells": {4: "B"}}, "flagged", "bad or assumed"),
        ({"cells": {6: "1"}}, "flagged", "bad or assumed"),
        ({"cells": {6: "V"}}, "estimate", "vertical-plane"),
        ({"cells": {26: 7}}, "flagged", "6 towers found of 7"),
        ({"cells": {3: 2}}, "flagged", "0 augmentations found of 2"),
        ({"augmentations": [(90, 120, 4000)], "cells": {23: 2012}}, "flagged", "augmented RMS"),
        ({"towers": [WFLF["towers"][0] | {"switch": 7}, *WFLF["towers"][1:]]}, "estimate", "special type 7"),
        (
            {"towers": [t | {"elec_hgt_deg": 999} for t in WFLF["towers"][:2]]},
            "flagged",
            "height_deg must be",
        ),
    ],
)
def test_doubtful_antennas(tmp_path, change, status, detail):
    inputs = read(tmp_path, cdbs_tables([WFLF | change]))
    assert antenna_of(inputs)["antenna_status"] == status
    assert detail in antenna_of(inputs)["detail"]
    assert (
        operations_of(inputs)[0].basis.name
        == {"flagged": "assumed_pattern", "estimate": "assumed_height"}[status]
    )


@pytest.mark.parametrize("stored_mv_m", [308, 1377.45])
def test_a_towers_rms_is_per_kilowatt_or_at_power(tmp_path, stored_mv_m):
    inputs = read(
        tmp_path, cdbs_tables([PLAIN | {"power_w": 20_000, "rms": stored_mv_m, "towers": ONE_TOWER}])
    )
    assert antenna_of(inputs, 7)["rms_theoretical_mv_m"] == pytest.approx(1377.4, abs=0.1)


def test_only_current_licenses_are_kept(tmp_path):
    others = [PLAIN | {"cells": {27: "A"}}, PLAIN | {"cells": {31: "C"}}]
    inputs = read(tmp_path, cdbs_tables([WFLF, *others]))
    assert inputs["stations"]["call_sign"].to_list() == ["WFLF"]
    assert inputs["permits"]["facility_id"].to_list() == [PLAIN["facility_id"]]


def test_many_mismatches_stop_the_run(tmp_path):
    with pytest.raises(InputError, match="8 of 8 arrays fail the self-check, so the layout may have changed"):
        read(tmp_path, cdbs_tables([WFLF | {"facility_id": k, "rms_standard": 1800} for k in range(1, 9)]))


def test_arrays_that_the_fcc_marks_as_bad_do_not_stop_the_run(tmp_path):
    marked = [WFLF | {"facility_id": k, "cells": {4: "B"}} for k in range(1, 9)]
    antennas = read(tmp_path, cdbs_tables(marked))["antennas"].select("antenna_status", "detail")
    assert antennas.rows() == [("flagged", "the FCC marks the antenna data as bad or assumed")] * 8


def test_a_shifted_column_is_refused(tmp_path):
    tables = cdbs_tables([WFLF])
    tables["am_ant_sys.dat"] = "x|" + tables["am_ant_sys.dat"]
    with pytest.raises(InputError, match=r"am_ant_sys.dat, line 1: field 2 should be ant_sys_id"):
        read(tmp_path, tables)


@pytest.mark.parametrize("database", BUILDERS)
@pytest.mark.parametrize(
    ("corrupt", "message"),
    [(lambda t: "", "empty"), (lambda t: "<html>403</html>", "web page"), (lambda t: t[:-12], "cut off")],
)
def test_broken_tables_are_refused_by_name(tmp_path, database, corrupt, message):
    tables = BUILDERS[database]([WFLF, PLAIN, PLAIN | {"facility_id": 8}])
    with pytest.raises(InputError, match=f"facility.dat.*{message}"):
        read(tmp_path, tables | {"facility.dat": corrupt(tables["facility.dat"])})


def test_an_unknown_tower_header_is_named_and_can_be_mapped(tmp_path):
    tables = lms_tables([WFLF])
    folder = saved(
        tmp_path, tables | {"app_am_tower.dat": tables["app_am_tower.dat"].replace("field_ratio", "twr_fld")}
    )
    assert (
        "no column for field_ratio among am_antenna_record_id, tower_num"
        in find_sources([folder]).warnings[0]
    )
    assert read_inputs([folder])["antennas"].is_empty()
    assert antenna_of(read_inputs([folder], {"app_am_tower": {"field_ratio": "twr_fld"}}))["tower_count"] == 6


@pytest.mark.parametrize(
    ("newer", "change", "attaches"),
    [
        (lms_tables, {}, True),
        (lms_tables, {"rms": None, "ant_sys_id": 1}, True),
        (lms_tables, {"rms": 1990}, False),
        (lms_tables, {"power_w": 50_000}, False),
        (lms_tables, {"latitude": 28.49}, False),
        (lambda o: {"amq.txt": am_query_text(o)}, {"application_id": 5_000_001}, True),
        (lambda o: {"amq.txt": am_query_text(o)}, {"application_id": 261_955}, False),
    ],
)
def test_cdbs_towers_attach_only_to_the_same_system(tmp_path, newer, change, attaches):
    inputs = read(tmp_path, newer([WFLF | {"towers": []} | change]), cdbs_tables([WFLF]))
    assert inputs["operations"]["source"][0] != "am_ant_sys.dat"
    assert inputs["towers"].height == 6 * attaches
    assert inputs["rejected_records"].filter(reason="antenna not used").height == 6 * (not attaches)


def test_a_station_that_only_cdbs_still_has_is_dropped(tmp_path):
    stations = [PLAIN | {"facility_id": k} for k in range(1, 11)]
    inputs = read(tmp_path, cdbs_tables(stations), lms_tables(stations[:9]))
    assert inputs["rejected_records"].filter(reason="lapsed")["facility_id"].to_list() == [10]


def test_reconciling_does_not_modify_the_parsed_input(tmp_path):
    """Here a row is quarantined, an antenna is flagged, and a user's towers make an operation directional."""
    stations = [WFLF | {"rms_standard": 2100}, PLAIN, PLAIN | {"facility_id": 8, "frequency_khz": 545}]
    own = (
        "facility_id,hours,elec_hgt_deg,field_ratio,phasing_deg,spacing_deg,orientation_deg\n"
        "7,N,90,1,0,0,0\n7,N,90,1,90,90,110\n"
    )
    parsed = read_all(find_sources([saved(tmp_path, cdbs_tables(stations) | {"own.csv": own})]))
    before = copy.deepcopy(parsed)
    inputs, warnings = validate_and_reconcile(parsed)
    assert parsed == before
    assert inputs["rejected_records"].select("facility_id", "reason").rows() == [(8, "invalid")]
    assert antenna_of(inputs)["antenna_status"] == "flagged"
    assert row_of(inputs["operations"], facility_id=7)["directional"]
    assert len(warnings) == 2
