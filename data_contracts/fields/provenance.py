"""Fields that record where a run's data came from and how the run was made."""

from data_contracts.fields.builders import choice, flag, integer, number, text
from data_contracts.schema import Field

SOURCE_FIELDS = [
    text("source", "Name of the input file. A file inside a zip archive is written `archive.zip/member`"),
    integer("line", "Line number in the input file, starting at 1"),
    text(
        "kind",
        "The format that the file was recognized as. A table of an FCC database is `lms_` or `cdbs_` followed "
        "by the table's name",
        {
            "station_table": "a table of stations",
            "fm_table": "a table of FM stations",
            "antenna_table": "a table of towers",
            "augmentation_table": "a table of pattern augmentations",
            "curve_table": "a table of critical-hours curves",
            "conductivity_table": "a table of measured conductivities",
            "pep_table": "a table of Primary Entry Points",
            "monitor_table": "a table of monitoring points",
            "removal_table": "a table of stations to remove",
            "census_counties": "the Census Bureau's counties",
            "census_block_groups": "the Census Bureau's centers of population by block group",
            "am_query": "the FCC's AM Query list, which may have FM Query rows too",
            "am_query_2020": "the AM Query list in its 2020 layout",
            "fm_query": "the FCC's FM Query list",
            "station_page": "one FCC station page",
            "station_pages": "a collection of FCC station pages",
            "m3": "Figure M3 ground conductivities",
            "pep_json": "a list of Primary Entry Points in JSON",
        },
    ),
    text("sha256", "SHA-256 hash of the input file, or of the zip archive that contains it"),
    integer("size_bytes", "Size in bytes of the input file, or of the zip archive that contains it"),
    Field(
        "file_date",
        "DATE",
        "Date on which the file was last saved or copied. `data_date` is the date of its data",
    ),
    text(
        "data_date",
        "Date of the data in the file, as precisely as it is known, such as 2020, 2026-01 or 2026-01-15; NULL "
        "if it is unknown",
    ),
    text(
        "data_date_basis",
        "The evidence for `data_date` in words, such as the file's name or the day it was downloaded",
    ),
    integer("rows_read", "Number of data rows in the file"),
    integer("rows_used", "Number of the file's rows that the study used"),
    integer("rows_rejected", "Number of the file's rows that are listed in `rejected_records`"),
    integer(
        "rows_out_of_scope",
        "Number of CDBS or LMS rows that concern services other than AM, or past filings. They are not listed in "
        "`rejected_records`",
    ),
    text(
        "reason",
        "Why the input row was not used",
        {
            "unreadable": "it could not be parsed",
            "invalid": "it failed a validity check",
            "not licensed": "it is not a license in force",
            "cancelled": "the record is no longer in force",
            "deleted": "the call sign is deleted",
            "auxiliary": "it describes an auxiliary antenna",
            "foreign": "it is an FM station outside the US",
            "duplicate": "another row has the same facts",
            "superseded": "a newer record is used",
            "overridden": "a source with higher precedence is used",
            "lapsed": "it appears only in an older FCC list",
            "no facility": "its application or facility is missing from the other FCC tables",
            "no licence filing": "the facility has no granted filing with an antenna",
            "antenna not used": "the antenna data match no operation that uses them",
            "measurement not used": "the measurement is for a facility that no source lists",
            "removed": "the user removed the station",
            "nothing to remove": "it removes a facility that no source lists",
        },
    ),
    text("detail", "Details of why the input row was not used"),
    text("raw_text", "Text of the input row, truncated to 1,000 characters"),
]

RUN_FIELDS = [
    integer("run_id", "Number of the run in this warehouse, starting at 1; see `runs`", 1),
    Field("run_at", "TIMESTAMP", "Time at which the run was published, in UTC"),
    text("version", "Version of daytimer that calculated the run"),
    integer("format_version", "Version of the warehouse format that the run was written in", 1),
    text("snapshot_id", "ID of the downloaded snapshot that the run read; NULL if it read none"),
    text(
        "fingerprint",
        "Hash of the run's inputs, settings and code. A new run is skipped if its hash matches the latest run's",
    ),
    flag(
        "has_own_inputs",
        "True if the run used the user's own tables, scenarios or cases; NULL if the release that made it did "
        "not record this",
    ),
    flag(
        "is_sample",
        "True if the run used the built-in sample, which omits many stations that affect the results",
    ),
    flag(
        "is_whole_band",
        "True if the run studied every US station, so that its totals are national; NULL if the release that made "
        "it did not record this",
    ),
    integer(
        "restored_run_id",
        "Number of the earlier run whose results `daytimer restore` published again; NULL for a calculated run",
        1,
    ),
    text("command", "A command that repeats the run, given the same input files"),
    Field(
        "options",
        "JSON",
        "The options in `command`, as JSON: the run's sources, scenarios, cases, frequencies and listenable level",
    ),
    text("frequencies", "The frequencies studied, in kHz and separated by commas; NULL if all were studied"),
    text(
        "population_source",
        "The population data used to count people: Census block groups or town populations",
    ),
    number("listenable_mv_m", "Weakest Class A groundwave that the run counts as primary service"),
    Field(
        "service_settings",
        "JSON",
        "The `[service]` settings that the run used to measure service and listening, as JSON",
    ),
    text(
        "leading_case",
        "Name of the run's primary case. Every result without a `case_name` is calculated in this case",
    ),
    text("caveat_code", "A code for the caveat that stays the same when its text is reworded"),
    text("description", "Description of the scenario"),
    text("citation", "The rules, notice or filing that the scenario comes from"),
    text("title", "The scenario's title in exhibits and on the site"),
    integer(
        "position",
        "The scenario's place in display order, starting at 1; NULL for a scenario from a sweep",
        1,
    ),
    Field("settings", "JSON", "All of the scenario's settings, as JSON"),
    Field(
        "settings_in_case",
        "JSON",
        "The scenario's settings after its case is applied, as JSON. For a sweep in the user's own case, the "
        "key `case` holds that case's definition",
    ),
    text("sweep", "Name of the sweep that added the scenario; NULL for one of the run's own scenarios"),
    flag(
        "is_swept",
        "True if the scenario comes from a sweep, which calculates only nighttime power and nighttime service "
        "totals",
    ),
    flag("leads", "True for the primary case. Every result without a `case_name` is calculated in that case"),
    text("choice", "The open question that this case answers differently from the base case"),
    flag(
        "proposals_only",
        "True if the case does not apply to a scenario that keeps the nighttime rules in force",
    ),
    flag(
        "only_where_changed",
        "True if the case changes a setting only in scenarios that themselves change that setting",
    ),
    text("label", "Short name of the rule, as exhibits display it"),
    text(
        "topic",
        "The paragraph of an exhibit's description of its method in which the rule appears",
        {
            "propagation": "antenna patterns and propagation",
            "night": "nighttime protection",
            "class_a": "protection of Class A stations",
            "treaty": "protection of foreign stations",
            "interferers": "which stations count as interferers",
            "cases": "the cases and their range",
            "day": "daytime protection",
            "critical_hours": "critical-hours power",
            "twilight": "presunrise and postsunset power",
            "service": "service gained and lost",
            "listening": "the listening study",
        },
    ),
    text(
        "method",
        "Description of how the rule is calculated. Each line is a Jinja template that can use `citation` and "
        "the run's settings",
    ),
    text(
        "clause",
        "The phrase that exhibits use to say that this rule limits nighttime power; NULL if they use a "
        "standard phrase with `label`",
    ),
    choice(
        "subject",
        "The type of value that changed between runs",
        {"licence": "a fact in the station's license", "answer": "a calculated nighttime result"},
    ),
    text(
        "item",
        "The value that changed between runs",
        {
            "call_sign": "the call sign",
            "licensee": "the licensee's name",
            "station_class": "the station's class",
            "frequency_khz": "the frequency",
            "power_w": "the licensed power",
            "directional": "whether the antenna is directional",
            "site": "the transmitter's latitude and longitude",
            "permitted_w": "the permitted nighttime power",
            "binding_call_sign": "the limiting station",
            "basis": "the largest assumption behind the result",
        },
    ),
    text("old_value", "The item's value in the previous run; NULL if it had none"),
    text("new_value", "The item's value in this run; NULL if it now has none"),
]

HISTORY_FIELDS = [
    text("former_call_sign", "A call sign that the station used to have"),
    choice(
        "known_from",
        "The evidence for the former call sign",
        {
            "history": "it changed between two runs in this warehouse",
            "cdbs": "the FCC's table `call_sign_history`",
            "notice": "FCC 18-139 calls the station by it",
        },
    ),
    Field("started_at", "TIMESTAMP", "Time at which the command started, in UTC"),
    text(
        "action", "The command that was attempted", {"refresh": "`daytimer refresh`", "run": "`daytimer run`"}
    ),
    choice(
        "outcome",
        "How the command ended",
        {
            "failed": "it stopped with an error",
            "killed": "its process was ended from outside, as by a reboot",
            "interrupted": "someone pressed Ctrl-C",
        },
    ),
    text("error_message", "The error that stopped the command. It is NULL in the export and on the site"),
]

VALIDATION_FIELDS = [
    choice(
        "stage",
        "When the check was made",
        {
            "as_read": "on the rows as they were read. A row that fails is left out, and is in `rejected_records`",
            "final": "on a finished table. If a row fails, nothing is published",
        },
    ),
    text("table_name", "The table that was checked"),
    text(
        "column_name",
        "The column that was checked. `rule_N` is the result of a rule on several columns, and `key_count` is the "
        "number of rows that share a key",
    ),
    text("expectation", "The type of the Great Expectations check"),
    Field("parameters", "JSON", "The expectation's allowed values or range, as JSON"),
    text("requirement", "What the check requires, in words"),
    integer("rows_checked", "Number of rows that were checked"),
    integer("rows_failed", "Number of rows that failed the check"),
]
