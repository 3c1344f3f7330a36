"""Tables that runs no longer make. A warehouse that has one still opens and exports whole."""

from data_contracts.fields import table

RETIRED_TABLES = (
    table(
        "class_a_blame",
        "The ten stations that cause most of each loss in `class_a_impact`. `service_blame` has replaced it",
        """facility_id call_sign scenario period service exclusion_pct frequency_khz rank interferer_facility_id
        interferer_call_sign population_lost caveat?""",
        key="facility_id scenario period service exclusion_pct rank",
        rank="1 for the station that causes the largest loss",
    ),
)
