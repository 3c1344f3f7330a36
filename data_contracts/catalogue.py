"""Everything in the warehouse, and the tables that describe its runs."""

from data_contracts.fields import table
from data_contracts.inputs import INPUT_TABLES
from data_contracts.listening import LISTENING_TABLES
from data_contracts.results import RESULT_TABLES
from data_contracts.service import MAP_TABLES, SERVICE_TABLES

RUNS = table(
    "runs",
    "One row a published run; the other tables show the one with the highest `run_id`",
    """run_id run_at version format_version is_sample command frequencies? population_source listenable_mv_m
    service_settings snapshot_id? fingerprint caveat? leading_case? has_own_inputs? options?""",
    key="run_id",
)

SCENARIOS = table(
    "scenarios",
    "One row a scenario of the latest run",
    "scenario description citation is_swept settings title? position? case_name? settings_in_case? sweep?",
    sweep="The name of the sweep that added it; NULL for one of the run's own scenarios",
    case_name="The case that its rows are worked in: the leading one, unless its sweep named another",
    key="scenario",
    position="Its place in the order that they are shown in, from 1; NULL if it is swept",
)

RULES = table(
    "rules",
    "One row a rule or method of the latest run: the register that exhibits take their words from",
    "rule citation label method topic position clause?",
    key="rule",
    rule="Its name, as in `binding_rule`",
    citation="Its paragraph of 47 CFR, unless another source is named",
)

CASES = table(
    "cases",
    "One row a case of the latest run: a fair reading that is laid over every scenario at night",
    "case_name description choice proposals_only settings only_where_changed? leads?",
    key="case_name",
    settings="The settings that it changes",
)

CAVEATS = table(
    "caveats",
    "One row for each caveat that the latest run can give. A `caveat` cell in any other table holds one or more of "
    "these texts, separated by a semicolon and a space",
    "caveat_code caveat",
    key="caveat",
    caveat="The caveat's text",
)

RUN_HEADLINES = table(
    "run_headlines", "`night_headline` of every run", "run_id scenario power_band basis stations caveat?"
)

CHANGE_HISTORY = table(
    "change_history",
    "One row a licence fact or a night answer that moved from one run to the next",
    "run_id facility_id call_sign subject period scenario? item old_value? new_value?",
)

ENTRY_POINTS = table(
    "entry_points",
    "One row a Primary Entry Point for emergency alerts: FEMA's whole list, or the user's in its place. Only those with a "
    "`facility_id` are studied",
    "call_sign frequency_khz? frequency_mhz? city? state? facility_id? station_class?",
    frequency_khz="An AM station's frequency; NULL for FM",
    city="Its city, as FEMA lists it",
    state="Its state or territory, as FEMA lists it",
    facility_id="The matching AM station, whose call sign may have changed; NULL if the sources have none",
)

STUDY_TABLES = (*RESULT_TABLES, *SERVICE_TABLES, *LISTENING_TABLES)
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
)
