"""Answers in words, short tables, and maps that can be read."""

from dataclasses import replace
from itertools import combinations, pairwise

import pytest
import shapely
from matplotlib.text import Text

from am_study import Selection
from exhibits.class_a.maps import ClassAMaps
from exhibits.docket.exhibit import add_questions
from exhibits.docket.view import Docket
from exhibits.figures.drawing import figure_style
from exhibits.render.document import Heading, Paragraph, Picture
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
    starts = [index for index, block in enumerate(document.blocks) if isinstance(block, Heading)]
    sections = [document.blocks[start:end] for start, end in pairwise([*starts, None])]
    questions = [section for section in sections if section[0].level == 2]
    assert len(questions) >= 8
    for _, answer, *rest in questions:
        shown = [block for block in rest if not isinstance(block, Paragraph)]
        assert isinstance(answer, Paragraph)
        assert len(shown) <= 1
        assert all(
            each.height_in <= 3 if isinstance(each, Picture) else len(each.texts) <= 12 for each in shown
        )


def test_the_answers_on_daytime_power_match_the_warehouse(sample_run):
    document = new_document(sample_run)
    add_questions(document, Docket(sample_run, Selection()))
    said = " ".join(block.text for block in document.blocks if isinstance(block, Paragraph))
    reduced = sample_run.rows("FROM stations WHERE country = 'US' AND critical_w < day_w")
    gaining = sample_run.rows("""FROM gain_by_change ANTI JOIN unknown_arrays USING (facility_id, period)
        WHERE (scenario, period) = ('alt_2', 'day') AND day_rules_gain_w >= 1""")
    assert f"the new overlap table would give more daytime power to {len(gaining)} stations" in said
    assert f"full daytime power, out of {len(reduced)} that now reduce" in said


def test_twilight_is_twelve_rows_that_hold_every_power(sample_run):
    table, note = twilight_year(StationTables(sample_run, 33672))
    assert len(table.cells) == 12
    for row in sample_run.rows(
        "FROM twilight_power WHERE call_sign = 'WUMY' AND scenario IN ('alt_1', 'alt_2')"
    ):
        wanted = f"{row['period'].capitalize()} power under", f"Alternative {row['scenario'][-1]}"
        (column,) = (
            index for index, heading in enumerate(table.header) if all(words in heading for words in wanted)
        )
        assert table.cells[row["month"] - 1][column] == row["usable_w"]
        assert (row["usable_w"] or 0) >= (row["permitted_w"] or 0)
    assert "limit on presunrise power (§73.99(b)(2)) comes from WCCO (Minneapolis, Minnesota; 50 kW" in note
    assert "comes from its nighttime power" in note


def test_a_limitation_is_stated_once_and_only_if_a_table_depends_on_it(sample_run):
    # Remove the limitations of the run itself.
    sample_run.info = replace(sample_run.info, caveat=None)
    words = RunWords(sample_run)
    caveats = Caveats(words)

    def add_table(*bases):
        rows = [{"basis": basis, "power_w": 1} for basis in bases]
        as_table(sheet("Power", rows, {"Power (W)": "power_w"}), words, caveats)

    add_table("licensed")
    assert caveats.in_full() == []
    add_table("assumed_pattern", "assumed_pattern")
    add_table("fitted_curves", "licensed", "assumed_pattern")
    patterns, curves = caveats.in_full()
    assert "modeled as a single tower" in patterns
    assert "fitted to licensed powers" in curves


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


def test_map_labels_do_not_overlap_and_the_credits_are_not_clipped(sample_run):
    station = sample_run.station("WFAN")
    maps = ClassAMaps(StationTables(sample_run, station.facility_id), station, "alt_2")
    with figure_style():
        for drawing in (maps.protection("night"), maps.groundwave_loss()):
            drawing.draw_without_rendering()
            boxes = [text.get_window_extent() for text in drawing.axes[0].texts]
            assert len(boxes) > 4
            assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
            (credits,) = (text for text in drawing.findobj(Text) if "GeoNames" in text.get_text())
            assert all(drawing.bbox.contains(*corner) for corner in credits.get_window_extent().corners())
