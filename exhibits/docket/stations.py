"""The docket's lists of stations."""

from exhibits.docket.view import Docket
from exhibits.text.cases import case_title
from exhibits.text.sheet import Pick, Sheet, sheet
from exhibits.text.wording import grouped

# The one that assumes least comes first.
_BASES = ("licensed", "assumed_height", "assumed_pattern")


def station_ranges(docket: Docket) -> Sheet:
    columns: dict[str, Pick] = {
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


def station_list(docket: Docket, gainers_only: bool) -> Sheet:
    by_station = grouped(docket.night_gains, lambda gain: gain["facility_id"])
    listed = [
        gains[0] | {"gains": {gain["scenario"]: gain for gain in gains}}
        for gains in by_station.values()
        if any(gain["gains"] for gain in gains) or not gainers_only
    ]

    columns: dict[str, Pick] = {
        "station": lambda s: f"{s['call_sign']}, as one tower" if s["as_one_tower"] else s["call_sign"],
        "kHz": lambda s: str(s["frequency_khz"]),
        "community": docket.words.place,
    }
    columns |= {"Licensed": "licensed_night_w", docket.words.title("current"): "today_w"}
    columns |= {
        docket.words.title(name): (lambda s, name=name: s["gains"][name]["proposed_w"])
        for name in docket.proposals
    }
    columns["basis"] = lambda s: max((gain["basis"] for gain in s["gains"].values()), key=_BASES.index)
    if not gainers_only:
        columns["gains in every case under"] = lambda s: docket.words.titles(
            n for n in docket.proposals if s["gains"][n]["gains_in_every_case"]
        )
    return sheet(
        f"Night power in watts of {'the stations that gain' if gainers_only else 'every studied station'}"
        f", in {docket.words.lead}",
        listed,
        columns,
    )
