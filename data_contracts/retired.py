"""Tables that new runs no longer produce. They are still exported from an older warehouse that has them."""

from data_contracts.fields import table

RETIRED_TABLES = (
    table(
        "class_a_blame",
        "The ten stations that cause the most of each loss in `class_a_impact`. `service_blame` has replaced "
        "this table",
        """facility_id call_sign scenario period service exclusion_pct frequency_khz rank interferer_facility_id
        interferer_call_sign population_lost caveat?""",
        key="facility_id scenario period service exclusion_pct rank",
        rank="Rank of the interferer by the loss attributed to it. 1 is the largest loss",
        population_lost="People whose loss of the station's service is attributed to this interferer",
    ),
)
