"""The list of all tables in the warehouse, and the declarations of those that describe its runs."""

from data_contracts.aural import AURAL_TABLES
from data_contracts.fields import table
from data_contracts.inputs import INPUT_TABLES
from data_contracts.listening import LISTENING_TABLES
from data_contracts.options import OPTION_TABLES
from data_contracts.results import RESULT_TABLES
from data_contracts.service import MAP_TABLES, SERVICE_TABLES

RUNS = table(
    "runs",
    "One row per published run. The other tables show the run with the highest `run_id`",
    """run_id run_at version format_version is_sample command frequencies? population_source listenable_mv_m
    service_settings snapshot_id? fingerprint caveat? leading_case? has_own_inputs? options? is_whole_band?
    restored_run_id?""",
    key="run_id",
    caveat="Limitations that apply to the whole run, separated by semicolons; NULL if there are none",
)

SCENARIOS = table(
    "scenarios",
    "One row per scenario in the latest run. A scenario is a set of rules: those in force, or a proposal",
    "scenario description citation is_swept settings title? position? case_name? settings_in_case? sweep?",
    key="scenario",
    scenario="Name of the scenario. `current` is the rules in force, and any other is a proposal",
    case_name="The case in which the scenario's results are calculated: the primary case, unless its sweep "
    "named another",
)

RULES = table(
    "rules",
    "One row per rule or method in the latest run, with the text that exhibits use to describe it",
    "rule citation label method topic position clause?",
    key="rule",
    values={"rule": {}},
    rule="Name of the rule or method, as it appears in the `rule` and `binding_rule` columns of other tables",
    citation="The rule's paragraph in 47 CFR, unless another source is named",
    position="The rule's place in an exhibit's description of its method, starting at 1",
)

CASES = table(
    "cases",
    "One row per case in the latest run. A case is a set of assumptions, applied to every scenario at night, "
    "where the rules are open to interpretation",
    "case_name description choice proposals_only settings only_where_changed? leads?",
    key="case_name",
    case_name="Name of the case",
    description="What the case assumes",
    settings="The scenario settings that the case changes, as JSON",
)

CAVEATS = table(
    "caveats",
    "One row per caveat that can apply to the latest run. A `caveat` cell in any other table holds one or "
    "more of these texts, separated by a semicolon and a space",
    "caveat_code caveat",
    key="caveat",
    caveat="Text of the caveat",
)

RUN_HEADLINES = table(
    "run_headlines",
    "The `night_headline` rows of every run: the number of daytimers that gain at least 1 W at night, by "
    "proposal, power range and basis",
    "run_id scenario power_band basis stations caveat?",
    key="run_id scenario power_band basis",
    stations="Number of daytimers that gain at least 1 W at night",
)

CHANGE_HISTORY = table(
    "change_history",
    "One row per license fact or nighttime result that changed from one run to the next",
    "run_id facility_id call_sign subject period scenario? item old_value? new_value?",
    key="run_id facility_id subject period scenario item",
    run_id="Number of the run in which the new value first appeared; see `runs`",
    scenario="The scenario whose result changed; NULL for a change to a license",
)

FAILED_RUNS = table(
    "failed_runs",
    "One row per run or refresh that failed before the latest run was published. `daytimer status` also shows "
    "those that have failed since",
    "started_at action outcome error_message?",
    key="started_at",
)

# The checks that passed are many, and much the same in every run.
RUNS_WITH_EVERY_CHECK = 30
VALIDATION_RESULTS = table(
    "validation_results",
    f"One row per run and Great Expectations check. It has every check of the last {RUNS_WITH_EVERY_CHECK} runs, and "
    "only the failed checks of earlier runs",
    "run_id stage table_name column_name expectation parameters requirement rows_checked rows_failed",
    key="run_id stage table_name column_name expectation",
)

ENTRY_POINTS = table(
    "entry_points",
    "One row per Primary Entry Point for emergency alerts, from FEMA's list or the user's replacement for it. "
    "Only those with a `facility_id` are studied",
    "call_sign frequency_khz? frequency_mhz? city? state? facility_id? station_class?",
    key="call_sign frequency_khz",
    call_sign="The Primary Entry Point's call sign, as listed",
    frequency_khz="An AM station's frequency; NULL for an FM station",
    city="The Primary Entry Point's city, as listed",
    state="The Primary Entry Point's state or territory, as listed",
    facility_id="Facility ID of the matching AM station, whose call sign may have changed; NULL if the "
    "sources have no match",
)

STUDY_TABLES = (*RESULT_TABLES, *SERVICE_TABLES, *AURAL_TABLES, *LISTENING_TABLES, *OPTION_TABLES)
TABLES = (
    *INPUT_TABLES,
    *STUDY_TABLES,
    *MAP_TABLES,
    ENTRY_POINTS,
    SCENARIOS,
    CASES,
    RULES,
    CAVEATS,
    RUNS,
    RUN_HEADLINES,
    CHANGE_HISTORY,
    FAILED_RUNS,
    VALIDATION_RESULTS,
)
