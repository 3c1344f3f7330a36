"""The position and expected format of each column that daytimer reads from the CDBS and LMS tables."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

ID = re.compile(r"\d{1,12}")
NUMBER = re.compile(r"([-+]?(\d+[.,]?\d*|[.,]\d+))?")
FLAG = re.compile(r"\w?")
CODE = re.compile(r"[\w-]{0,5}")
WORD = re.compile(r"\S{0,40}")
KEY = re.compile(r"[\w-]{1,40}")
CALL_SIGN = re.compile(r"[^|]*")
TEXT = re.compile(r".*")
TOP_LOAD_TYPE = re.compile(r"\d{0,2}|NON|TOP|SEC", re.IGNORECASE)


@dataclass(frozen=True)
class ColumnLayout:
    """A column's value pattern, and either its position in a CDBS table or the header names that it may have."""

    pattern: re.Pattern[str]
    index: int | None = None
    headers: tuple[str, ...] = ()
    optional: bool = False


@dataclass(frozen=True)
class Layout:
    """The columns that daytimer reads from one table."""

    table: str
    columns: Mapping[str, ColumnLayout]
    width: int | None = None  # The number of fields in a CDBS table. Other tables have a header instead.

    def with_headers(self, headers: Mapping[str, str]) -> "Layout":
        """Return this layout with the user's header names for some columns."""
        renamed = {name: replace(self.columns[name], headers=(header,)) for name, header in headers.items()}
        return replace(self, columns={**self.columns, **renamed})


def _cdbs(table: str, width: int, **columns: tuple[int, re.Pattern[str]]) -> Layout:
    return Layout(
        table, {name: ColumnLayout(pattern, index) for name, (index, pattern) in columns.items()}, width
    )


def _lms(table: str, **columns: tuple[re.Pattern[str], str]) -> Layout:
    """Define an LMS layout. Each column has a pattern and its other header names, where `?` marks it as optional."""
    return Layout(
        table,
        {
            name: ColumnLayout(pattern, None, (name, *others.replace("?", "").split()), "?" in others)
            for name, (pattern, others) in columns.items()
        },
    )


# fmt: off
CDBS = (
    _cdbs(
        "am_ant_sys", 39, ant_mode=(0, CODE), ant_sys_id=(1, ID), application_id=(2, ID), aug_count=(3, NUMBER),
        bad_data_switch=(4, FLAG), domestic_pattern=(5, FLAG), dummy_data_switch=(6, FLAG),
        hours_operation=(11, FLAG), lat_deg=(12, NUMBER), lat_dir=(13, FLAG), lat_min=(14, NUMBER),
        lat_sec=(15, NUMBER), lon_deg=(16, NUMBER), lon_dir=(17, FLAG), lon_min=(18, NUMBER), lon_sec=(19, NUMBER),
        q_factor=(20, NUMBER), q_factor_custom_ind=(21, FLAG), power=(22, NUMBER), rms_augmented=(23, NUMBER),
        rms_standard=(24, NUMBER), rms_theoretical=(25, NUMBER), tower_count=(26, NUMBER),
        eng_record_type=(27, FLAG), am_dom_status=(31, FLAG),
    ),
    _cdbs(
        "am_towers", 25, ant_sys_id=(0, ID), elec_hgt_deg=(2, NUMBER), field_ratio=(3, NUMBER),
        orientation_deg=(8, NUMBER), phasing_deg=(9, NUMBER), spacing_deg=(11, NUMBER),
        top_loaded_switch=(12, TOP_LOAD_TYPE), topload_a=(13, NUMBER), topload_b=(14, NUMBER),
        topload_c=(15, NUMBER), topload_d=(16, NUMBER), tower_num=(17, ID), tower_ref_switch=(19, re.compile("[01]?")),
    ),
    _cdbs(
        "am_augs", 6, ant_sys_id=(0, ID), azimuth_deg=(2, NUMBER), radiation_aug=(3, NUMBER), span_deg=(4, NUMBER),
    ),
    _cdbs(
        "am_eng_data", 15, application_id=(1, ID), facility_id=(4, re.compile(r"\d{0,12}")), station_class=(6, FLAG),
        region_2_class=(8, FLAG),
    ),
    _cdbs(
        "application", 25, app_arn=(0, TEXT), app_service=(1, re.compile("[A-Z]{0,3}")), application_id=(2, ID),
        facility_id=(3, NUMBER), file_prefix=(4, WORD),
    ),
    _cdbs(
        "facility", 29, comm_city=(0, TEXT), comm_state=(1, CODE), fac_callsign=(5, CALL_SIGN), fac_country=(8, CODE),
        fac_frequency=(9, NUMBER), fac_service=(10, CODE), facility_id=(14, ID), fac_status=(16, CODE),
        assoc_facility_id=(20, TEXT),
    ),
    _cdbs(
        "intl_tracking", 22, application_id=(1, ID), can_coord_status=(2, FLAG), hours_operation=(5, FLAG),
        ifrb_list_flg=(7, FLAG), mex_coord_status=(11, FLAG), notified_status=(14, FLAG), region_2_status=(17, FLAG),
    ),
)

# No copy of this table was available. Its layout is the one that other public programs read.
CALL_SIGN_HISTORY = _cdbs(
    "call_sign_history", 5, begin_date=(0, re.compile(r"(\d+/\d+/\d+)?")), callsign=(1, CALL_SIGN),
    callsign_seq_id=(3, ID), facility_id=(4, re.compile(r"-?\d{1,12}")),
)

_GIS_SPELLINGS = {"aug_count": ("aug_cnt",), "tower_count": ("tower_cnt",)}
_GIS_OPTIONAL = ("notified_status", "assoc_facility_id")
GIS = tuple(
    Layout(
        f"gis_{layout.table}",
        {
            name: ColumnLayout(
                column.pattern, None, (name, *_GIS_SPELLINGS.get(name, ())), optional=name in _GIS_OPTIONAL
            )
            for name, column in layout.columns.items()
        },
    )
    for layout in CDBS
)

LMS = (
    _lms(
        "facility", facility_id=(ID, ""), callsign=(CALL_SIGN, "call_sign"), facility_status=(CODE, ""),
        city=(TEXT, "community_served_city"), state=(CODE, "community_served_state"), frequency=(NUMBER, ""),
        license_filing_id=(WORD, ""), latest_filing_version_id=(WORD, "?"), service_code=(CODE, ""),
        primary_station=(TEXT, "?"),
    ),
    _lms(
        "license_filing_version", active_ind=(FLAG, ""), current_status_code=(CODE, ""),
        discriminator_code=(WORD, ""), filing_version_id=(KEY, ""), license_filing_id=(WORD, ""),
        purpose_code=(WORD, ""), status_date=(TEXT, "? create_ts"), auth_type_code=(WORD, "?"),
    ),
    _lms(
        "application_facility", afac_application_id=(KEY, ""), am_frequency=(NUMBER, "?"),
        am_region_2_class=(CODE, "?"), country_code=(CODE, ""), station_class_code=(CODE, ""),
        licensee_name=(TEXT, "?"), foreign_record_active=(FLAG, "?"), foreign_station_status=(TEXT, "?"),
    ),
    _lms(
        "app_am_antenna", aapp_application_id=(KEY, ""), active_ind=(FLAG, ""), am_ant_mode_code=(CODE, ""),
        am_antenna_record_id=(KEY, ""), ant_sys_id=(NUMBER, "?"), aug_ind=(FLAG, "?"), aug_rms=(NUMBER, "?"),
        dir_ind=(FLAG, ""), lat_deg=(NUMBER, ""), lat_dir=(FLAG, ""), lat_min=(NUMBER, ""), lat_sec=(NUMBER, ""),
        long_deg=(NUMBER, "lon_deg"), long_dir=(FLAG, "lon_dir"), long_min=(NUMBER, "lon_min"),
        long_sec=(NUMBER, "lon_sec"), power=(NUMBER, ""), specified_q=(NUMBER, "?"), standard_rms=(NUMBER, "?"),
        theoretical_rms=(NUMBER, "?"),
    ),
    # No public evidence of these two tables' columns was found: the names are guesses that a setting overrides.
    _lms(
        "app_am_tower", am_antenna_record_id=(KEY, ""), tower_num=(ID, "tower_number"),
        elec_hgt_deg=(NUMBER, "electrical_height"), field_ratio=(NUMBER, ""), phasing_deg=(NUMBER, "phase phasing"),
        spacing_deg=(NUMBER, "spacing"), orientation_deg=(NUMBER, "orientation"),
        tower_ref_switch=(re.compile("[01YN]?"), ""), top_loaded_switch=(TOP_LOAD_TYPE, ""),
        topload_a=(NUMBER, ""), topload_b=(NUMBER, ""), topload_c=(NUMBER, "?"), topload_d=(NUMBER, "?"),
        active_ind=(FLAG, "?"),
    ),
    _lms(
        "app_am_augmentation", am_antenna_record_id=(KEY, ""), azimuth_deg=(NUMBER, "azimuth central_azimuth"),
        span_deg=(NUMBER, "span"), radiation_aug=(NUMBER, "radiation"), active_ind=(FLAG, "?"),
    ),
)
# fmt: on

LAYOUTS = {f"cdbs_{layout.table}": layout for layout in (*CDBS, CALL_SIGN_HISTORY)} | {
    f"lms_{layout.table}": layout for layout in LMS + GIS
}
# A user's own header names, by LMS table and column.
LmsColumns = Mapping[str, Mapping[str, str]]
# The run continues without one of these tables if it is empty or its header is not recognized.
OPTIONAL_KINDS = (
    "cdbs_intl_tracking",
    "cdbs_call_sign_history",
    "lms_app_am_tower",
    "lms_app_am_augmentation",
    *(f"lms_{layout.table}" for layout in GIS),
)


def layouts_with(lms_columns: LmsColumns) -> dict[str, Layout]:
    """Return every table's layout, keyed by kind, with the user's header names applied."""
    return LAYOUTS | {
        f"lms_{table}": LAYOUTS[f"lms_{table}"].with_headers(names) for table, names in lms_columns.items()
    }
