"""Every quantity, by name. A quantity has the same name, type and range in every table.

Analysts see each description alone, in a tooltip, so it must make sense without its neighbors. It has no final period,
because the pages that show it add one.
"""

from collections.abc import Mapping

from data_contracts.fields.answers import AREA_ANSWER_FIELDS, DAYTIMER_FIELDS, STATION_ANSWER_FIELDS
from data_contracts.fields.antennas import ANTENNA_FIELDS, DESIGN_FIELDS
from data_contracts.fields.aural import AURAL_FIELDS, COMMUNITY_FIELDS
from data_contracts.fields.day import DAY_FIELDS, TWILIGHT_FIELDS
from data_contracts.fields.fm import FM_FIELDS
from data_contracts.fields.listening import LISTENING_FIELDS
from data_contracts.fields.night import BACKTEST_FIELDS, NIGHT_FIELDS, RSS_FIELDS
from data_contracts.fields.options import OPTION_FIELDS, SCORECARD_FIELDS
from data_contracts.fields.power import GAIN_FIELDS, POWER_FIELDS
from data_contracts.fields.provenance import HISTORY_FIELDS, RUN_FIELDS, SOURCE_FIELDS, VALIDATION_FIELDS
from data_contracts.fields.service import ALERT_FIELDS, GEOGRAPHY_FIELDS, SERVICE_FIELDS
from data_contracts.fields.stations import STATION_FIELDS
from data_contracts.schema import Column, Meanings, Table

FIELDS = {
    field.name: field
    for field in [
        *STATION_FIELDS,
        *FM_FIELDS,
        *ANTENNA_FIELDS,
        *DESIGN_FIELDS,
        *POWER_FIELDS,
        *GAIN_FIELDS,
        *NIGHT_FIELDS,
        *RSS_FIELDS,
        *BACKTEST_FIELDS,
        *DAY_FIELDS,
        *TWILIGHT_FIELDS,
        *GEOGRAPHY_FIELDS,
        *SERVICE_FIELDS,
        *AURAL_FIELDS,
        *COMMUNITY_FIELDS,
        *OPTION_FIELDS,
        *SCORECARD_FIELDS,
        *ALERT_FIELDS,
        *LISTENING_FIELDS,
        *SOURCE_FIELDS,
        *RUN_FIELDS,
        *HISTORY_FIELDS,
        *VALIDATION_FIELDS,
        *STATION_ANSWER_FIELDS,
        *DAYTIMER_FIELDS,
        *AREA_ANSWER_FIELDS,
    ]
}

# A table that has one of these columns counts people, and so depends on the source of the population data.
AUDIENCE_COLUMNS = frozenset(
    {
        "population",
        "population_before",
        "population_lost",
        "population_designed",
        "people_before",
        "gain_any_primary",
        "people_gained",
        "people_gaining",
        "alt_1_people_gained",
    }
)


def table(
    name: str,
    description: str,
    columns: str,
    /,
    key: str = "",
    rules: dict[str, str] | None = None,
    values: Mapping[str, Meanings] | None = None,
    **descriptions: str,
) -> Table:
    """Declare a table from its column names, separated by spaces. A trailing `?` marks a column that may be NULL.

    A keyword argument replaces the description of the column of that name, and an entry in `values` replaces its
    list of coded values.
    """
    values = values or {}
    declared = []
    for word in columns.split():
        field = FIELDS[word.removesuffix("?")]
        declared.append(
            Column(
                field=field,
                nullable=word.endswith("?"),
                summary=descriptions.get(field.name, field.description),
                meanings=values.get(field.name, field.meanings),
            )
        )
    return Table(name, description, tuple(declared), tuple(key.split()), rules or {})
