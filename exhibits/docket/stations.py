"""The docket's lists of stations."""

from collections.abc import Sequence

from exhibits.docket.view import Docket
from exhibits.text.sheet import Pick, Sheet, sheet
from exhibits.text.wording import basis_label, is_treaty, place, scenario_label
from warehouse.caveats import ROUGH_CAVEAT
from warehouse.store import Row


def treaty_words(docket: Docket) -> str:
    return "treaty limit" if docket.cases.are_worked else "treaty estimate"


def station_ranges(gains: Sequence[Row]) -> Sheet:
    columns: dict[str, Pick] = {
        "station": "call_sign",
        "scenario": "scenario",
        "base case W": "proposed_w",
        "lowest W": "lowest_w",
        "lowest case": "lowest_case",
        "highest W": "highest_w",
        "highest case": "highest_case",
        "gains in every case": "gains_in_every_case",
        "gains in some case": "gains_in_some_case",
        "as one tower": "as_one_tower",
    }
    return sheet("Night range of each station", [g for g in gains if g["lowest_w"] is not None], columns)


def station_list(docket: Docket, gainers_only: bool) -> Sheet:
    stations: dict[int, Row] = {}
    for gain in docket.night_gains:
        station = stations.setdefault(
            gain["facility_id"], gain | {"power": {}, "bases": set(), "sure": set(), "gains": False}
        )
        station["sure"] |= {gain["scenario"]} if gain["gains_in_every_case"] else set()
        station["power"][gain["scenario"]], station["gains"] = (
            gain["proposed_w"],
            station["gains"] or gain["gains"],
        )
        station["bases"] |= {
            "a single tower for its array" if gain["as_one_tower"] else basis_label(gain["basis"]),
            *([treaty_words(docket)] if is_treaty(gain["binding_rule"]) else []),
        }
    columns: dict[str, Pick] = {
        "station": "call_sign",
        "kHz": lambda s: str(s["frequency_khz"]),
        "community": place,
    }
    columns |= {"Licensed": "licensed_night_w", scenario_label("current"): "today_w"}
    columns |= {
        scenario_label(name): (lambda s, name=name: s["power"][name]) for name in docket.scenarios[1:]
    }
    columns["rests on"] = lambda s: "; ".join(
        sorted(s["bases"]) + ["rough"] * (ROUGH_CAVEAT in (s["caveat"] or ""))
    )
    if docket.cases.are_worked and not gainers_only:
        columns["gains in every case under"] = lambda s: ", ".join(
            scenario_label(name) for name in docket.scenarios if name in s["sure"]
        )
    listed = [station for station in stations.values() if station["gains"] or not gainers_only]
    return sheet(
        f"Night power in watts of {'the stations that gain' if gainers_only else 'every studied station'}"
        + ", in the base case" * docket.cases.are_worked,
        listed,
        columns,
    )
