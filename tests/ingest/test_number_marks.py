"""Commas and points in numbers are read as they were meant, or refused. All the figures are invented."""

from pathlib import Path

import pytest

from ingest.files import InputError
from ingest.read import read_all
from ingest.readers.common import values
from ingest.readers.unit_costs import read_unit_costs
from ingest.recognize import find_sources
from tests.constructed import saved
from tests.invented import HEADER

COSTS = Path(__file__).parents[1] / "data" / "costs"
PRICES = [1200, 45_000, 30_000, 8000, 25_000, 0.14]
ITEMS = ("tower;meter", "ground system;tower", "phasor;tower", "land;acre", "engineering;design", "power;kWh")


def prices_in(path):
    return [row["typed_cost"] for row in read_unit_costs(path)[0]]


def costs_file(tmp_path, ground_system, power, separator=";", last_heading="source"):
    typed = ("1200", ground_system, "30000", "8000", "25000", power)
    lines = [f"item;per;cost;{last_heading}", *map(";".join, zip(ITEMS, typed, strict=True))]
    return saved(tmp_path, {"costs.csv": "\n".join(lines).replace(";", separator) + "\n"}) / "costs.csv"


@pytest.mark.parametrize("name", ["costs_plain.csv", "costs_semicolons_dollars.csv"])
def test_dollars_with_thousands_commas(name):
    assert prices_in(COSTS / name) == PRICES


def test_an_accounting_dash_is_zero():
    assert prices_in(COSTS / "costs_accounting_zero.csv") == [1200, 45_000, 30_000, 0, 25_000, 0.14]


def test_unquoted_thousands_are_refused_at_the_first_such_line():
    with pytest.raises(InputError, match=r"line 2: cost '\$1' is followed by '200'.*quotation marks"):
        prices_in(COSTS / "costs_unquoted_thousands.csv")


@pytest.mark.parametrize("separator", [";", "\t", "|"])
@pytest.mark.parametrize(
    ("ground_system", "power"),
    [
        ("$45,000", "$0.14"),
        ("45,000", ".14"),
        ("45,000.00 USD", "0.14"),
        ("45.000", "0,14"),
        ("45.000,00 $", "0,140"),
        ("45 000", "0,14"),
    ],
)
def test_either_convention_gives_the_same_prices(tmp_path, separator, ground_system, power):
    assert prices_in(costs_file(tmp_path, ground_system, power, separator)) == PRICES


@pytest.mark.parametrize(
    ("ground_system", "power"),
    [("$45,000", "0,14"), ("$45.000", "0.14"), ("45,00", "0.14"), ("4,50,00.0", "0.14"), ("$45k", "0.14")],
)
def test_a_price_that_could_be_misread_is_refused(tmp_path, ground_system, power):
    with pytest.raises(InputError, match="line 3: cost"):
        prices_in(costs_file(tmp_path, ground_system, power))


@pytest.mark.parametrize("last_heading", ["source", "Notes", ""])
@pytest.mark.parametrize(
    ("ground_system", "power", "line"),
    [("45,000", "0.14", 3), ("45,500.00", "0.14", 3), ("45000", "0,14", 7)],
)
def test_a_price_split_into_the_next_column_is_refused(tmp_path, last_heading, ground_system, power, line):
    with pytest.raises(InputError, match=f"line {line}: cost .* split at its comma"):
        prices_in(costs_file(tmp_path, ground_system, power, ",", last_heading))


def read_table(tmp_path, text):
    parsed = read_all(find_sources([saved(tmp_path, {"table.csv": text + "\n"})]))
    return parsed, [entry.detail for entry in parsed.ledger.rejects.values()]


@pytest.mark.parametrize(
    ("day", "coordinates", "watts"),
    [
        ("1,000 W", "38.5;-98.5", 1000),
        ("1.000 W", "38,5;-98,5", 1000),
        ("2,500", "38,5;-98,5", 2500),
        ("2.500", "38.5;-98.5", 2500),
        ("2,500", "38.5;-98.5", None),
        ("1,000 W", "38,5;-98,5", None),
    ],
)
def test_a_power_in_a_table_with_semicolons(tmp_path, day, coordinates, watts):
    parsed, errors = read_table(
        tmp_path, f"{HEADER.replace(',', ';')}\n7;TEST;660;US;KS;;D;{day};;;no;{coordinates}"
    )
    assert [row["power_w"] for row in parsed.licenses] == ([watts] if watts else [])
    assert ["could be a decimal or thousands" in error for error in errors] == ([] if watts else [True])


@pytest.mark.parametrize(
    "table",
    [
        "facility_id;azimuth_deg;distance_km;conductivity_ms_m\n7;20;1,200;4",
        "facility_id;azimuth_deg;distance_km;conductivity_ms_m\n7;20;12.5;5,000",
        "facility_id\tazimuth_deg\tdistance_km\tconductivity_ms_m\n7\t20\t1.200\t1,5",
        "frequency_khz;distance_km;azimuth_deg;field_mv_m\n500;400.5;0;2,100",
    ],
)
def test_ambiguous_thousands_are_refused_in_other_tables(tmp_path, table):
    (error,) = read_table(tmp_path, table)[1]
    assert "could be a decimal or thousands" in error


@pytest.mark.parametrize(
    "table",
    [
        "facility_id,hours,elec_hgt_deg,rms_theoretical,note\n7,D,90,1,915",
        "facility_id,hours,elec_hgt_deg,rms_theoretical,surveyed\n7,D,90,1,915",
        "facility_id,hours,elec_hgt_deg,power_kw\n8,D,90,\n7,D,90,5,",
    ],
)
def test_a_number_split_by_its_comma_is_refused_in_other_tables(tmp_path, table):
    (error,) = read_table(tmp_path, table)[1]
    assert "in quotation marks" in error


@pytest.mark.parametrize(
    "table",
    [
        "facility_id,hours,elec_hgt_deg,rms_theoretical\n7,D,110,318,",
        "facility_id,hours,rms_theoretical,elec_hgt_deg,surveyed\n7,D,318,110,113",
        "facility_id,hours,elec_hgt_deg,rms_theoretical,note\n7,D,110,318,2024",
    ],
)
def test_neighboring_numbers_are_not_mistaken_for_a_split_one(tmp_path, table):
    (antenna,) = read_table(tmp_path, table)[0].antennas
    assert (antenna.towers[0]["height_deg"], antenna.rms_theoretical_mv_m) == (110, 318)


@pytest.mark.parametrize("typed", ["1,2.5", "1.2,5", "12,34.5"])
def test_two_marks_must_group_thousands(typed):
    with pytest.raises(ValueError, match="is not a number"):
        values.number(typed, "distance")
