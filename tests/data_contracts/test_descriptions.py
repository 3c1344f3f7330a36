"""Tests that each table and column comment makes sense alone, and lists any coded values."""

import re

import duckdb
import pytest

from am_engine.physics.skywave import CURVE_NAMES
from am_engine.physics.stations import Basis
from am_engine.rules.register import Rule
from am_engine.studies.common.screen import LEFT_OUT_NAMES
from data_contracts.answers import ANSWER_VIEWS
from data_contracts.catalog import TABLES
from data_contracts.dictionary import data_dictionary
from data_contracts.fields import FIELDS
from data_contracts.retired import RETIRED_TABLES
from data_contracts.views import VIEWS
from ingest.readers.formats import FORMATS
from warehouse.layout import create_schema

CODED_COLUMNS = [
    (table.name, column)
    for table in (*TABLES, *VIEWS, *ANSWER_VIEWS)
    for column in table.columns
    if column.meanings or column.field.allowed
]


def test_no_description_depends_on_the_one_before_it():
    refers_back = re.compile(r"(The same|Same|As above|Likewise|Its?|Those|These|Of them)\b")
    for table in (*TABLES, *VIEWS, *ANSWER_VIEWS, *RETIRED_TABLES):
        for description in (table.description, *(column.description for column in table.columns)):
            assert not refers_back.match(description), (table.name, description)
            # The pages that show a description add its period, and a bar would split a Markdown cell.
            assert not description.endswith(".")
            assert "|" not in description


def test_the_comment_and_the_dictionary_explain_every_coded_value():
    with duckdb.connect() as connection:
        create_schema(connection)
        stored = connection.sql(
            "SELECT schema_name, table_name, column_name, comment FROM duckdb_columns()"
        ).fetchall()
    comments = {
        (f"{schema}.{table}".removeprefix("main."), column): comment
        for schema, table, column, comment in stored
    }
    sections = dict(re.findall(r"### `([\w.]+)`([^#]*)", data_dictionary()))
    for table, column in CODED_COLUMNS:
        assert column.meanings, (table, column.name)
        (entry,) = (line for line in sections[table].splitlines() if line.startswith(f"| `{column.name}` |"))
        for value, meaning in column.meanings.items():
            assert meaning
            assert f"`{value}` = {meaning}" in comments[table, column.name]
            assert f"`{value}` = {meaning}" in entry


def test_the_dictionary_leads_with_the_seven_views_and_has_each_table_once_with_its_key():
    sections = re.findall(r"### `([\w.]+)`([^#]*)", data_dictionary())
    names = [name for name, _ in sections]
    assert sorted(names) == sorted(table.name for table in (*TABLES, *VIEWS, *ANSWER_VIEWS))
    assert [name.startswith("answers.") for name in names[:8]] == [True] * 7 + [False]
    assert all(re.search(r"^(Key|No key): ", text, re.MULTILINE) for _, text in sections)
    assert "Key: `facility_id`, `scenario`, `period`." in dict(sections)["answers.station_changes"]


def test_a_count_does_not_take_the_unit_of_its_threshold():
    names = ("monitors_at_20_db", "daytimers_to_50_w", "alt_1_w", "grade_db")
    assert [FIELDS[name].unit for name in names] == ["", "", "W", "dB"]


def test_the_values_explained_are_the_values_allowed():
    for field in FIELDS.values():
        if field.allowed:
            explained = {
                value for _, column in CODED_COLUMNS if column.field is field for value in column.meanings
            }
            assert explained == set(field.allowed), field.name


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("basis", Basis.__members__),
        ("skywave_curve", CURVE_NAMES),
        ("left_out_reason", LEFT_OUT_NAMES[1:]),
        ("topic", [rule.entry.topic for rule in Rule]),
        ("kind", FORMATS),
    ],
)
def test_the_values_explained_match_the_code_that_produces_them(name, values):
    assert set(FIELDS[name].meanings) == set(values)


def test_every_rule_explained_is_in_the_register():
    explained = {
        value
        for _, column in CODED_COLUMNS
        if column.name in ("rule", "binding_rule")
        for value in column.meanings
    }
    assert explained
    assert explained <= set(Rule.__members__)


@pytest.mark.parametrize("warehouse", ["sample_db", "national_db"])
def test_every_stored_value_is_explained(request, warehouse):
    connection = request.getfixturevalue(warehouse)
    for table, column in CODED_COLUMNS:
        stored = connection.sql(f'SELECT DISTINCT "{column.name}"::VARCHAR FROM {table}').fetchall()
        # The comment on `sources.kind` explains the FCC's database tables by their prefixes.
        values = {value for (value,) in stored if value and not value.startswith(("lms_", "cdbs_"))}
        assert values <= column.meanings.keys(), (table, column.name)
