"""Emergency-alert inputs: the list of Primary Entry Points, and stations' own monitoring points."""

import json
import re

from ingest.delimited import records
from ingest.files import InputError, InputFile
from ingest.intake import Intake, Row

PEP_COLUMNS = ("pep_call_sign", "frequency_khz")
MONITOR_COLUMNS = ("facility_id", "monitor_latitude", "monitor_longitude")


def is_pep_json(file: InputFile) -> bool:
    return file.head[0].lstrip().startswith("{") and any('"stations"' in line for line in file.head)


def am_peps(json_text: str) -> list[Row]:
    """The AM rows of FEMA's list, whose rows are call sign, city, state and a frequency such as `750 AM`."""
    found = (
        (row[0], re.fullmatch(r"\s*(\d+)\s*AM\s*", row[3], re.IGNORECASE))
        for row in json.loads(json_text)["stations"]
    )
    return [{"call_sign": call.strip().upper(), "frequency_khz": int(khz[1])} for call, khz in found if khz]


def read_pep_json(file: InputFile, intake: Intake) -> None:
    try:
        peps = am_peps("".join(line for _, line in file.lines()))
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(
            f"{file}: not a list of [call sign, city, state, frequency] under `stations` ({error})"
        ) from None
    for number, pep in enumerate(peps, 1):
        with intake.reading(file, number, str(pep)) as row:
            intake.rows["peps"].append(row | pep)


def read_pep_table(file: InputFile, intake: Intake) -> None:
    for record in records(file, PEP_COLUMNS):
        with intake.reading(file, record.line, record.raw_text) as row:
            intake.rows["peps"].append(
                row
                | {"call_sign": record.code("pep_call_sign"), "frequency_khz": record.whole("frequency_khz")}
            )


def read_monitor_table(file: InputFile, intake: Intake) -> None:
    for record in records(file, MONITOR_COLUMNS):
        with intake.reading(file, record.line, record.raw_text) as row:
            site = {axis: record.number(f"monitor_{axis}") for axis in ("latitude", "longitude")}
            intake.rows["monitors"].append(row | site | {"facility_id": record.whole("facility_id")})
