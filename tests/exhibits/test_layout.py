"""Answers in words, short tables, and maps that can be read."""

from dataclasses import replace
from itertools import combinations

import pytest
import shapely
from matplotlib.text import Text

from am_study import Selection
from exhibits.docket.exhibit import add_questions
from exhibits.docket.view import Docket
from exhibits.figures.drawing import figure_style
from exhibits.render.document import Heading, Paragraph, Picture
from exhibits.station.figures import protection_map, service_map
from exhibits.station.loss_areas import KEPT, LOST, PARTLY_LOST, loss_areas
from exhibits.station.tables import StationTables
from exhibits.station.twilight import twilight_year
from exhibits.text.caveats import Caveats
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import sheet
from exhibits.text.table import as_table
from tests.exhibits.reading import new_document


@pytest.mark.parametrize("scope", [Selection(), Selection("AK"), Selection(frequency_khz=830)])
def test_each_question_has_an_answer_in_words_and_one_small_table_or_chart(sample_run, scope):
    document = new_document(sample_run)
    add_questions(document, Docket(sample_run, scope))
    starts = [k for k, block in enumerate(document.blocks) if isinstance(block, Heading)]
    assert len(starts) >= 8
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        _, answer, *rest = document.blocks[start:end]
        shown = [block for block in rest if not isinstance(block, Paragraph)]
        assert isinstance(answer, Paragraph)
        assert len(shown) <= 1
        assert all(
            each.height_in <= 3 if isinstance(each, Picture) else len(each.texts) <= 12 for each in shown
        )


def test_the_answers_are_the_warehouses(sample_run):
    document = new_document(sample_run)
    add_questions(document, Docket(sample_run, Selection()))
    said = " ".join(block.text for block in document.blocks if isinstance(block, Paragraph))
    reduced, alone = sample_run.connection.execute(
        """SELECT (SELECT count(*) FROM stations WHERE country = 'US' AND critical_w < day_w),
            (SELECT count(*) FROM gain_by_change WHERE (scenario, period) = ('alt_2', 'night') AND class_a_gain_w >= 1)"""
    ).fetchone()
    assert f"The Class A change alone lets {alone} stations gain at night under " in said
    assert f"Of the {reduced} station" in said


def test_twilight_is_twelve_rows_that_hold_every_power(sample_run):
    table, note = twilight_year(StationTables(sample_run, 33672))
    assert len(table.cells) == 12
    for row in sample_run.rows(
        "FROM twilight_power WHERE call_sign = 'WUMY' AND scenario IN ('alt_1', 'alt_2')"
    ):
        wanted = f"{row['period']} W", f"Alternative {row['scenario'][-1]}"
        (k,) = (k for k, heading in enumerate(table.header) if all(words in heading for words in wanted))
        assert table.cells[row["month"] - 1][k] == row["usable_w"]
        assert (row["usable_w"] or 0) >= (row["permitted_w"] or 0)
    assert (
        "Presunrise power, §73.99(b)(2), is set by: WCCO (Minneapolis, Minnesota; 50 kW; 1,154 km away)"
        in note
    )
    assert "its night power (Alternative 1 and Alternative 2)" in note


def test_one_basis_is_one_mark_and_each_caveat_has_one_number(sample_run):
    # The run's own caveats would take the first numbers.
    sample_run.info = replace(sample_run.info, caveat=None)
    words = RunWords(sample_run)
    caveats = Caveats(words)

    def table(*bases):
        found = [{"basis": each, "w": 1} for each in bases]
        return as_table(sheet("Power", found, {"W": "w", "basis": "basis"}), words, caveats)

    same, mixed = (
        table("assumed_pattern", "assumed_pattern"),
        table("assumed_height", "licensed", "assumed_pattern"),
    )
    assert (same.sheet.header, same.title, mixed.title) == (("W",), "Power [1]", "Power [1, 2]")
    assert [row[1] for row in mixed.texts] == ["[2]", "", "[1]"]
    assert [mark for mark, _ in caveats.in_full()] == ["[1]", "[2]"]


def test_areas_hold_their_cells_and_close_an_empty_one():
    """An invented block of cells, with an empty one in the middle and its eastern columns lost."""
    after = {5: 80, 6: 0}
    cells = [
        {"service": "primary", "longitude": -100 + (x + 0.5) / 8, "latitude": 35 + (y + 0.5) / 8}
        | {"population_before": 100, "population_after": after.get(x, 100)}
        for x in range(7)
        for y in range(5)
        if (x, y) != (2, 2)
    ]
    areas = loss_areas(cells, shapely.box(-110, 30, -90, 40))
    assert {fate: area.area * 64 for fate, area in areas.items()} == pytest.approx(
        {KEPT: 25, PARTLY_LOST: 5, LOST: 5}, abs=0.1
    )
    assert areas[LOST].contains(shapely.Point(cells[-1]["longitude"], cells[-1]["latitude"]))


def test_no_label_covers_another_and_the_credits_are_whole(sample_run):
    wumy, wcco = (sample_run.station(call) for call in ("WUMY", "WCCO"))
    tables = StationTables(sample_run, wumy.facility_id)
    with figure_style():
        for drawing in (
            protection_map(tables, wumy, wcco),
            service_map(tables, wumy, "day"),
        ):
            drawing.draw_without_rendering()
            boxes = [text.get_window_extent() for text in drawing.axes[0].texts]
            assert len(boxes) > 8
            assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
            (credits,) = (text for text in drawing.findobj(Text) if "GeoNames" in text.get_text())
            assert all(drawing.bbox.contains(*corner) for corner in credits.get_window_extent().corners())


def test_a_local_map_has_counties_towns_and_people(sample_run):
    wumy = sample_run.station("WUMY")
    with figure_style():
        drawing = service_map(StationTables(sample_run, wumy.facility_id), wumy, "night")
    assert {"Memphis", "West Memphis", "Shelby", "Crittenden"} <= {
        text.get_text() for text in drawing.axes[0].texts
    }
    assert "towns, by population" in [text.get_text() for text in drawing.legends[0].texts]
