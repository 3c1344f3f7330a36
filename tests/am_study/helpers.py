"""What the tests of the pipeline and of the flows share."""

import daytimer

# Invented: a scenario, a sweep and a case.
MINE = 'name = "mine"\nextends = "alt_2"\n[class_a]\nnight_contour_mv_m = {}\n'
GRID = 'extends = "alt_1"\n[grid]\nclass_a.night_contour_mv_m = [1, 2]\n'
CAP_CASE = "[power]\nnight_cap_w = 40\n"


def saved(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def query(data_dir, sql):
    return daytimer.sql(sql, data_dir)


def with_power(licenses, power_w):
    """The same operations, with an invented power for WESC."""
    return [o | {"power_w": power_w} if o["call_sign"] == "WESC" else o for o in licenses]


def pages_requested(fcc):
    return [int(path.removeprefix("/page/")) for path, _ in fcc.requests if path.startswith("/page/")]
