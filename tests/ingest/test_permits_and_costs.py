"""Construction permits and unit costs, from invented rows."""

from pathlib import Path

import pytest

from am_study.inputs.loading import operations_of, read_inputs
from ingest.files import InputError
from ingest.readers.unit_costs import read_unit_costs
from tests.constructed import cdbs_tables, saved
from tests.ingest.test_am_query import line, read
from tests.invented import HEADER

COSTS = (Path(__file__).parents[2] / "examples" / "unit_costs_invented.csv").read_text(encoding="utf-8")


def test_a_lists_newest_night_permit_is_kept_beside_the_license(tmp_path):
    inputs = read(
        tmp_path,
        line("UNL", 1),
        line("NIG", 5, "BP-20240101AA", status="CP"),
        line("NIG", 7, "0000250000", status="CP MOD"),
        line("DAY", 9, "0000250000", status="CP"),
        line("UNL", 2, status="CP", call="-", facility=2),
    )
    assert inputs["permits"].select("facility_id", "call_sign", "power_w").rows() == [
        (1, "KTST", 7000),
        (2, "NEW", 2000),
    ]
    assert inputs["stations"]["night_w"].to_list() == [1000]
    assert inputs["rejected_records"].select("line", "reason").rows() == [
        (2, "superseded"),
        (4, "not licensed"),
    ]
    assert [each.period for each in operations_of(inputs)] == ["day", "night", "permit", "permit"]


def test_a_permit_of_cdbs_lapses_beside_a_newer_list(tmp_path):
    (tmp_path / "new").mkdir()
    licensed = read(tmp_path / "new", line("UNL", 1), line("UNL", 2, facility=2, call="KTSU"))
    tables = cdbs_tables(licensed["operations"].to_dicts())
    rows = tables["am_ant_sys.dat"].splitlines()
    tables["am_ant_sys.dat"] = "\n".join([*rows[:2], *(row.replace("|L|", "|C|") for row in rows[2:]), ""])
    old = saved(tmp_path / "old", tables)
    assert read_inputs([old])["permits"].select("facility_id", "power_w").rows() == [(2, 2000)]
    both = read_inputs([old, tmp_path / "new"])
    assert (both["permits"].height, "lapsed" in both["rejected_records"]["reason"]) == (0, True)


def test_a_users_table_marks_a_permit(tmp_path):
    rows = [
        f"{HEADER},Construction permit",
        "1,KTST,660,US,KS,,B,1,1,,no,38,-98,",
        "1,KTST,660,US,KS,,B,1,5,,no,38,-98,yes",
    ]
    inputs = read_inputs([saved(tmp_path, {"own.csv": "\n".join(rows)})])
    assert (inputs["permits"]["power_w"].item(), inputs["stations"]["night_w"].item()) == (5000, 1000)


def costs_in(tmp_path, text):
    (tmp_path / "costs.csv").write_text(text, encoding="utf-8")
    return {row["item"]: row["cost_each"] for row in read_unit_costs(tmp_path / "costs.csv")[0]}


def test_unit_costs_are_read_as_people_type_them(tmp_path):
    typed = COSTS.replace("tower,1000,meter", 'Towers,"$304.80",per ft').replace(
        "land,20000,hectare", 'Land,"$10,000",Acres'
    )
    found = costs_in(tmp_path, typed.replace("item,cost,per", "Item,Unit cost ($),Unit"))
    # An acre is 4,046.856 square meters, and half a year 4,380 hours.
    assert (found["tower"], found["land"], found["power"]) == pytest.approx((1000, 24_710.5, 876), rel=1e-5)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1000,meter", "1000,tower", "line 2: tower is priced per meter or foot"),
        ("1000", "-1", "line 2: cost must be from 0"),
        ("1000", "", "line 2: cost is missing"),
        ("phasor", "ground system", "line 4: ground system is already priced, at line 3"),
        ("phasor", "phaser", "line 4: item must be one of"),
        ('land,20000,hectare,"Invented, as an example"\n', "", "has no row for land"),
        ("cost,per", "cost,each", "line 1: .* needs the columns item, cost, per"),
    ],
)
def test_a_wrong_table_of_costs_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"costs.csv.*{message}"):
        costs_in(tmp_path, COSTS.replace(old, new))
