"""The list of towns keeps real towns, and omits places that duplicate another place's population."""

import polars as pl
import pytest

from ingest.towns import communities_of_license, us_towns
from scripts.make_towns import false_towns

_DEG_A_KM = 1 / 111.2


def dropped(places, people):
    """Run the rule on invented places (name, population, other names, km north) and the people at each km north."""
    towns = pl.DataFrame(
        {"town_id": k, "town": name, "state": "KS", "population": population, "names": names}
        | {"latitude": 38 + km * _DEG_A_KM, "longitude": -98.0}
        for k, (name, population, names, km) in enumerate(places)
    )
    centers = pl.DataFrame(
        {"population": count, "latitude": 38 + km * _DEG_A_KM, "longitude": -98.0}
        for km, count in people.items()
    )
    return [places[k][0] for k in false_towns(towns, centers)]


CITY = ("Alder", 100_000, 30, 0)


@pytest.mark.parametrize(
    ("other", "people", "is_dropped"),
    [
        (("Birch", 104_000, 0, 5), {0: 100_000, 5: 10_000}, True),
        (("Birch", 104_000, 0, 5), {0: 100_000, 5: 104_000}, False),
        (("South Alder", 90_000, 0, 3), {0: 100_000, 8: 500_000}, True),
        (("Alder Hills", 90_000, 0, 8), {0: 100_000, 4: 200_000, 9: 90_000}, False),
        (("South Alder", 9_000, 0, 3), {0: 100_000}, False),
        (("Birch", 100_000, 0, 12), {0: 100_000, 12: 300_000}, True),
        (("Birch", 50_000, 0, 80), {0: 100_000, 80: 900}, True),
        (("Birch", 50_000, 20, 80), {0: 100_000, 80: 900}, False),
        (("Birch", 900, 0, 80), {0: 100_000}, False),
    ],
)
def test_a_place_with_a_false_population_is_dropped(other, people, is_dropped):
    assert dropped([CITY, other], people) == [other[0]] * is_dropped


def test_the_shipped_towns():
    towns = set(us_towns().select("town", "state").rows())
    false = {("New South Memphis", "TN"), ("South Boston", "MA"), ("West Raleigh", "NC"), ("Meads", "KY")}
    real = {
        ("Memphis", "TN"),
        ("West Memphis", "AR"),
        ("South Boston", "VA"),
        ("Chino Hills", "CA"),
        ("Marana", "AZ"),
    }
    assert towns & (false | real) == real


def test_every_community_that_the_whole_gazetteer_has_is_still_found(national_inputs):
    # Release 0.2.0 found as many, before any place was dropped.
    assert len(communities_of_license(national_inputs["stations"])) == 4209
