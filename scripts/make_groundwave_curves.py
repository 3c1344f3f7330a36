"""Write am_engine/physics/data/groundwave_curves.npz from NTIA's LFMF model (PyPI: proplib-lfmf).

Run from the project's root: python -m scripts.make_groundwave_curves
"""

import math

import numpy as np
from ITS.Propagation import LFMF

from am_engine.physics.groundwave_curves import CONDUCTIVITIES_MS_M, CURVES_FILE, GRAPH_BANDS, SEA_MS_M

DISTANCES_KM = np.geomspace(0.1, 5000, 320)
FOUR_THIRDS_EARTH_REFRACTIVITY = 301.02
# LFMF's 1 kW monopole gives 300 mV/m at 1 km; the FCC's curves are drawn for 100 mV/m.
TO_100_MV_M_DB = 20 * math.log10(3)


def lfmf_field_mv_m(frequency_khz: float, conductivity_ms_m: float, distance_km: float) -> float:
    """Return the groundwave field for 100 mV/m at 1 km, using the dielectric constants of §73.184."""
    dielectric = 80 if conductivity_ms_m == SEA_MS_M else 15
    result = LFMF.LFMF(
        0,
        0,
        frequency_khz / 1000,
        1000,
        FOUR_THIRDS_EARTH_REFRACTIVITY,
        distance_km,
        dielectric,
        conductivity_ms_m / 1000,
        LFMF.Polarization.Vertical,
    )
    return float(10 ** ((result.E__dBuVm - TO_100_MV_M_DB - 60) / 20))


def main() -> None:
    fields_mv_m = [
        [[lfmf_field_mv_m(band.computed_at_khz, s, d) for d in DISTANCES_KM] for s in CONDUCTIVITIES_MS_M]
        for band in GRAPH_BANDS
    ]
    np.savez_compressed(CURVES_FILE, distance_km=DISTANCES_KM, log_field=np.log(fields_mv_m).astype("f4"))


if __name__ == "__main__":
    main()
