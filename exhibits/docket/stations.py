"""The docket's lists of stations."""

from exhibits.docket.view import Docket
from exhibits.text.cases import case_title
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet
from exhibits.text.wording import grouped

# These are ordered from the fewest assumptions to the most.
_BASES = ("licensed", "assumed_height", "assumed_pattern")


def station_ranges(docket: Docket) -> ResultSheet:
    columns: dict[str, ColumnSpec] = {
        "station": "call_sign",
        "scenario": "scenario",
        f"{docket.words.lead.removeprefix('the ')} W": "proposed_w",
        "lowest W": "lowest_w",
        "lowest case": lambda row: case_title(row["lowest_case"]),
        "highest W": "highest_w",
        "highest case": lambda row: case_title(row["highest_case"]),
        "gains in every case": "gains_in_every_case",
        "gains in some case": "gains_in_some_case",
        "as one tower": "as_one_tower",
    }
    return sheet("Night range of each station", docket.night_gains, columns)


def station_list(docket: Docket, gainers_only: bool) -> ResultSheet:
    by_station = grouped(docket.night_gains, lambda gain: gain["facility_id"])
    rows = [
        gains[0] | {"gains": {gain["scenario"]: gain for gain in gains}}
        for gains in by_station.values()
        if any(gain["gains"] for gain in gains) or not gainers_only
    ]

    columns: dict[str, ColumnSpec] = {
        "station": lambda station: (
            f"{station['call_sign']}, as one tower" if station["as_one_tower"] else station["call_sign"]
        ),
        "kHz": lambda station: str(station["frequency_khz"]),
        "community": docket.words.place,
    }
    columns |= {"Licensed": "licensed_night_w", docket.words.title("current"): "today_w"}
    columns |= {
        docket.words.title(name): (lambda station, name=name: station["gains"][name]["proposed_w"])
        for name in docket.proposals
    }
    columns["basis"] = lambda station: max(
        (gain["basis"] for gain in station["gains"].values()), key=_BASES.index
    )
    if not gainers_only:
        columns["gains in every case under"] = lambda station: docket.words.titles(
            name for name in docket.proposals if station["gains"][name]["gains_in_every_case"]
        )
    return sheet(
        f"Night power in watts of {'the stations that gain' if gainers_only else 'every studied station'}"
        f", in {docket.words.lead}",
        rows,
        columns,
    )
