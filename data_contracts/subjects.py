"""Groups every table and view by its purpose, in the order of the data dictionary."""

from typing import NamedTuple

from data_contracts.answers import ANSWER_VIEWS
from data_contracts.catalog import TABLES
from data_contracts.schema import Table
from data_contracts.views import VIEWS

_BY_NAME = {table.name: table for table in (*TABLES, *VIEWS)}


class Subject(NamedTuple):
    """One section of the data dictionary."""

    title: str
    description: str
    tables: tuple[Table, ...]


def _subject(title: str, description: str, names: str) -> Subject:
    return Subject(title, description, tuple(_BY_NAME[name] for name in names.split()))


SUBJECTS = (
    Subject(
        "The analyst's views",
        "Start here. These views have only US rows and no subtotals. The other sections have the details behind them",
        ANSWER_VIEWS,
    ),
    _subject(
        "Options",
        "The choices that make up each option, and its results for each station and state",
        "rule_options scenario_options option_stations option_totals",
    ),
    _subject(
        "Power gained",
        "Each proposal's power compared with today's, and the part of the proposal that makes the difference",
        """power_gains night_gains night_case_gains night_headline gain_by_change change_effects gains_by_owner_size
        sweep_results""",
    ),
    _subject(
        "Nighttime limits",
        "The power that each station may use at night, and the calculations behind it",
        """night_power night_cases night_upper_bounds night_limits night_radiation rss_contributions rss_interferers
        station_nif night_designs missing_designs""",
    ),
    _subject(
        "Daytime, critical-hours and twilight limits",
        "The power that each station may use in the other periods, and the calculations behind it",
        "day_power day_limits day_existing_overlaps critical_hours twilight_power",
    ),
    _subject(
        "Service by station",
        "The AM service that each station gains and loses, by the rules' definitions. A person counts once for each "
        "station",
        """service_gains service_losses service_blame audience_cases class_a_impact class_a_cells class_b_impact
        town_gains contours""",
    ),
    _subject(
        "Service by area",
        "The people who gain and lose AM service, each counted once. A table with a `level` holds the nation, the states "
        "and the counties together, so choose one level before summing",
        "service_totals net_service service_cases state_service_cases",
    ),
    _subject(
        "AM and FM together",
        "The people and communities that have few aural services",
        "aural_totals aural_block_groups aural_stations block_group_services daytimer_communities",
    ),
    _subject(
        "Listening",
        "How often a station can be heard, allowing for fading and noise",
        """station_listening listening_totals state_listening county_listening county_station_listening town_listening
        groundwave_listening_maps skywave_listening_maps listenable_levels listenable_shares""",
    ),
    _subject(
        "Emergency alerts",
        "The Primary Entry Points, and the stations that can monitor them at night",
        "entry_points eas_reliability eas_listening eas_impact eas_cases eas_stations",
    ),
    _subject(
        "Checks against licenses",
        "The calculated limits, compared with the powers that the FCC has licensed",
        "night_backtest night_backtest_summary treaty_backtest treaty_backtest_summary backtest_limits",
    ),
    _subject(
        "Stations and antennas",
        "The licenses that were studied. The AM tables include foreign stations, whose call signs and state codes can "
        "repeat those of US stations",
        "stations operations antennas towers augmentations unknown_arrays permits owner_sizes fm_stations "
        "former_call_signs fcc_call_signs",
    ),
    _subject(
        "Places",
        "Population and geography",
        "block_groups counties towns county_outlines outlines area_names m3_regions",
    ),
    _subject(
        "The user's own inputs",
        "These tables are empty unless the user supplies them",
        "measured_conductivity removed_stations critical_curves peps monitors",
    ),
    _subject(
        "The run and its history",
        "What was studied, from which sources, and what changed between runs",
        "runs scenarios cases rules caveats sources rejected_records changes change_history run_headlines "
        "failed_runs validation_results",
    ),
)
