"""An array has at most 30 towers and 100 augmentations, from any source. The large arrays are invented."""

import pytest

from am_engine import Antenna, Augmentation, Tower
from am_study.inputs.loading import read_inputs
from ingest.files import InputError
from tests.constructed import WFLF, am_query_text, cdbs_tables, lms_tables, saved
from tests.constructed_pages import station_page
from tests.ingest.test_station_page import WFLF_PAGE

TOWERS = "facility_id,hours,elec_hgt_deg,field_ratio,phasing_deg,spacing_deg,orientation_deg\n"
AUGMENTATIONS = "facility_id,hours,azimuth_deg,span_deg,radiation_aug\n"
TOO_MANY_TOWERS = WFLF | {"towers": [WFLF["towers"][0] | {"tower_num": k} for k in range(1, 32)]}


def read_with_wflf(tmp_path, table):
    return read_inputs([saved(tmp_path, {"amq.txt": am_query_text([WFLF]), "own.csv": table})])


def test_the_limits_in_the_python_api():
    tower, augmentation = Tower(90), Augmentation(0, 10, 300)
    assert Antenna((tower,) * 30, 300, augmentations=(augmentation,) * 100).is_array
    with pytest.raises(ValueError, match="up to 30 towers, and this one has 31"):
        Antenna((tower,) * 31, 300)
    with pytest.raises(ValueError, match="up to 100 augmentations, and this one has 101"):
        Antenna((tower,) * 2, 300, augmentations=(augmentation,) * 101)


def test_a_users_array_of_thirty_towers_is_read(tmp_path):
    rows = "".join(f"51970,N,90,1,0,{100 * k},0\n" for k in range(30))
    assert read_with_wflf(tmp_path, TOWERS + rows)["towers"].height == 30


@pytest.mark.parametrize(
    ("header", "row", "error"),
    [
        (TOWERS, "51970,N,90,1,0,90,0\n", "own.csv, line 32: .* limit of 30 towers"),
        (AUGMENTATIONS, "51970,N,90,10,400\n", "own.csv, line 102: .* limit of 100 augmentations"),
    ],
)
def test_a_users_table_is_refused_at_the_first_row_over_the_limit(tmp_path, header, row, error):
    with pytest.raises(InputError, match=error):
        read_with_wflf(tmp_path, header + row * 50_000)


@pytest.mark.parametrize(
    ("files", "limit"),
    [
        (cdbs_tables([TOO_MANY_TOWERS]), "30 towers"),
        (lms_tables([TOO_MANY_TOWERS]), "30 towers"),
        (cdbs_tables([WFLF | {"augmentations": [(90, 10, 400)] * 101}]), "100 augmentations"),
        (
            {
                "amq.txt": am_query_text([WFLF]),
                "page.html": station_page([WFLF_PAGE | {"page_towers": [Tower(90)] * 31}]),
            },
            "30 towers",
        ),
    ],
    ids=["CDBS", "LMS", "augmentations", "page"],
)
def test_an_fcc_array_over_the_limit_is_flagged_and_its_station_is_kept(tmp_path, files, limit):
    inputs = read_inputs([saved(tmp_path, files)])
    assert inputs["antennas"].select("antenna_status", "detail").rows() == [
        ("flagged", f"the array has more than the limit of {limit}")
    ]
    assert (inputs["stations"].height, inputs["towers"].height, inputs["augmentations"].height) == (1, 0, 0)
