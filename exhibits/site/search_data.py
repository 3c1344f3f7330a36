"""The search index. Places are in a separate file, which loads when a visitor starts a search."""

import re
from collections.abc import Sequence

from am_study import Run, Station
from exhibits.site.addresses import state_page
from exhibits.site.gazetteer import Gazetteer
from exhibits.site.pages import Pages
from exhibits.text.places import town_name


def _size_rank(population: int) -> int:
    """Return a number of at most two digits that ranks places roughly by population."""
    return population.bit_length()


def _other_owner_words(run: Run) -> dict[int, str]:
    """Return, for each station, the words found only in other spellings of its owner's name.

    A search for any spelling then finds all of that owner's stations.
    """
    rows = run.rows(
        """SELECT facility_id, licensee,
            string_agg(owner_words(licensee), ' ') OVER (PARTITION BY owner_key(licensee)) AS words
        FROM stations WHERE owner_key(licensee) IS NOT NULL""",
    )
    extra_words = {}
    for row in rows:
        licensee_words = re.findall(r"\w+", row["licensee"].upper())
        extra_words[row["facility_id"]] = " ".join(sorted(set(row["words"].split()) - set(licensee_words)))
    return extra_words


def write_search_data(pages: Pages, run: Run, stations: Sequence[Station], places: Gazetteer) -> None:
    owner_words = _other_owner_words(run)
    states = {station.state for station in stations if station.state and state_page(station.state)}
    state_codes = states | {county.state for county in places.counties}
    rows = [
        [
            station.facility_id,
            station.call_sign,
            station.frequency_khz,
            station.station_class or "",
            town_name(station.city),
            station.state or "",
            station.licensee or "",
            int(station.is_daytimer),
            owner_words.get(station.facility_id, ""),
        ]
        for station in stations
    ]
    names = {code: pages.words.place.state(code) for code in sorted(state_codes)}
    pages.write_data("stations", {"rows": rows, "states": sorted(states), "stateNames": names})
    pages.write_data(
        "places",
        [
            [
                county.fips,
                county.name,
                county.state,
                _size_rank(county.population),
                *(
                    value
                    for town in county.towns
                    for value in (town.town_id, town.name, _size_rank(town.population))
                ),
            ]
            for county in places.counties
        ],
    )
