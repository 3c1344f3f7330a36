"""What the search looks through. The places are in a file of their own, which loads when someone searches."""

from collections.abc import Sequence

from exhibits.site.addresses import state_page
from exhibits.site.gazetteer import Gazetteer
from exhibits.site.pages import Pages
from exhibits.text.places import town_name
from warehouse.store import Row


def _size(population: int) -> int:
    """Enough to put the larger of two places first, in two digits."""
    return population.bit_length()


def write_search_data(pages: Pages, stations: Sequence[Row], places: Gazetteer) -> None:
    states = {s["state"] for s in stations if state_page(s["state"])}
    named = states | {county.state for county in places.counties}
    listed = [
        [
            *(s[name] or "" for name in ("facility_id", "call_sign", "frequency_khz", "station_class")),
            town_name(s["city"]),
            *(s[name] or "" for name in ("state", "licensee")),
            int(bool(s["is_daytimer"])),
        ]
        for s in stations
    ]
    names = {code: pages.words.place.state(code) for code in sorted(named)}
    pages.write_data("stations", {"rows": listed, "states": sorted(states), "stateNames": names})
    pages.write_data(
        "places",
        [
            [
                *(county.fips, county.name, county.state, _size(county.population)),
                *(
                    fact
                    for town in county.towns
                    for fact in (town.town_id, town.name, _size(town.population))
                ),
            ]
            for county in places.counties
        ],
    )
