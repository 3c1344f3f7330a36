"""A screened RSS counts a foreign notification only if it is accepted, or its status is unknown."""

import pytest

from am_engine import load_scenario
from tests.am_engine.test_cases import abroad, class_b_limit_and_rss
from tests.invented import changed
from tests.reference.plain_physics import skywave_mv_m


@pytest.mark.parametrize("status", ["conditional", "pending", "unstudied", "proposed", "test"])
def test_a_notification_that_is_not_accepted_counts_only_when_all_listed_do(status):
    interferer = abroad(status=status)
    screened, listed = class_b_limit_and_rss([interferer], load_scenario("current"))
    everyone, _ = class_b_limit_and_rss([interferer], changed("current", "interferers", counted="all_listed"))
    assert (screened["rss_mv_m"], listed["left_out_reason"].item()) == (0, status)
    assert everyone["rss_mv_m"] == pytest.approx(20 * skywave_mv_m(interferer, 35, -100), rel=1e-3)


def test_a_misspelled_status_is_refused():
    with pytest.raises(ValueError, match=r"notification_status must be .* not 'Objected'"):
        abroad(status="Objected")
