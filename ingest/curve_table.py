"""A user's readings of Figures 9 to 11 of §73.190, the critical-hours curves."""

from ingest.delimited import records
from ingest.files import InputFile
from ingest.intake import Intake

COLUMNS = ("frequency_khz", "distance_km", "azimuth_deg", "field_mv_m")


def read_curve_table(file: InputFile, intake: Intake) -> None:
    for record in records(file, COLUMNS):
        with intake.reading(file, record.line, record.raw_text) as row:
            readings = {name: record.number(name) for name in COLUMNS[1:]}
            intake.rows["critical_curves"].append(
                row | readings | {"figure_khz": record.whole("frequency_khz")}
            )
