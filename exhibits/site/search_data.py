"""What the search looks through. The places are in a file of their own, which loads when someone searches."""

import re
from collections.abc import Sequence

from am_study import Run, Station
from exhibits.site.addresses import state_page
from exhibits.site.gazetteer import Gazetteer
from exhibits.site.pages import Pages
from exhibits.text.places import town_name


def _size(population: int) -> int:
    """Enough to put the larger of two places first, in two digits."""
    return population.bit_length()


def _other_owner_words(run: Run) -> dict[int, str]:
    """For each station, the words that only other spellings of its owner's name have, so that any finds it."""
    found = run.rows(
        """SELECT facility_id, licensee,
            string_agg(owner_words(licensee), ' ') OVER (PARTITION BY owner_key(licensee)) AS words
        FROM stations WHERE owner_key(licensee) IS NOT NULL""",
    )
    others = {}
    for row in found:
        own_words = re.findall(r"\w+", row["licensee"].upper())
        others[row["facility_id"]] = " ".join(sorted(set(row["words"].split()) - set(own_words)))
    return others


def write_search_data(pages: Pages, run: Run, stations: Sequence[Station], places: Gazetteer) -> None:
    owner_words = _other_owner_words(run)
    states = {s.state for s in stations if s.state and state_page(s.state)}
    named = states | {county.state for county in places.counties}
    listed = [
        [
            s.facility_id,
            s.call_sign,
            s.frequency_khz,
            s.station_class or "",
            town_name(s.city),
            s.state or "",
            s.licensee or "",
            int(s.is_daytimer),
            owner_words.get(s.facility_id, ""),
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
