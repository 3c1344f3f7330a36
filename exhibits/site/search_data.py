"""The search index. Only the stations load with the front page, and the rest loads when a search needs it."""

import json
import re
from collections.abc import Sequence

from am_study import Run, Station
from exhibits.site.addresses import state_page
from exhibits.site.gazetteer import Gazetteer
from exhibits.site.pages import Pages
from exhibits.text.places import town_name
from exhibits.text.wording import grouped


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


def _write_zip_codes(pages: Pages, places: Gazetteer) -> None:
    """Write a script for each pair of leading digits, including unused pairs, so that every lookup finds its file."""
    folder = pages.root / "assets" / "zip"
    folder.mkdir()
    counties = places.zip_codes()
    with_page = {county.fips for county in places.counties}
    by_prefix = grouped(counties, lambda zip_code: zip_code[:2])
    for prefix in (f"{number:02d}" for number in range(100)):
        rows = []
        for fips, codes in grouped(by_prefix.get(prefix, []), lambda code: counties[code].fips).items():
            county = counties[codes[0]]
            state = pages.words.place.state(county.state)
            name = state if county.name == state else f"{county.name}, {state}"
            rows.append([fips if fips in with_page else None, name, " ".join(code[2:] for code in codes)])
        script = f'ZIP_CODES["{prefix}"] = {json.dumps(rows, separators=(",", ":"))};\n'
        (folder / f"{prefix}.js").write_text(script, encoding="utf-8")


def _write_translators(pages: Pages, run: Run) -> None:
    rows = run.frame(
        """SELECT translator_call_sign, facility_id, translator_basis = 'listed' FROM answers.daytimers
        WHERE translator_call_sign IS NOT NULL ORDER BY ALL"""
    )
    pages.write_data("translators", rows.rows())


def _write_former_call_signs(pages: Pages, run: Run) -> None:
    rows = run.frame(
        """SELECT former_call_sign, facility_id FROM former_call_signs
        WHERE former_call_sign NOT IN (SELECT upper(call_sign) FROM stations WHERE country = 'US') ORDER BY ALL"""
    )
    pages.write_data("former", rows.rows())


def write_search_data(pages: Pages, run: Run, stations: Sequence[Station], places: Gazetteer) -> None:
    _write_zip_codes(pages, places)
    _write_translators(pages, run)
    _write_former_call_signs(pages, run)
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
