"""The working behind an RSS: who is in it, and who was left out and why."""

import numpy as np

from am_engine.physics.rss import Listing, listing
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import RssMethod, Signals, counted_powers_w, nif_mv_m, signals_at
from am_engine.studies.common.screen import LEFT_OUT_NAMES, LeftOut
from am_engine.studies.common.tables import Chunk, Coded, basis_names, chunk

_EXCLUDED_SIGNALS_LISTED, _SCREENED_SIGNALS_LISTED = 3, 10


def _screened(signals: Signals, counted: Listing, rss_mv_m: Array, exclusion: float) -> Listing:
    """The strongest signals that would have entered each RSS had they counted, ranked after those that do."""
    smallest_mv_m = np.full(len(rss_mv_m), np.inf)
    point, interferer = counted.point[counted.included], counted.interferer[counted.included]
    np.minimum.at(smallest_mv_m, point, signals.mv_m[point, interferer])
    harmless_mv_m = np.minimum(exclusion * rss_mv_m, smallest_mv_m)[:, None]
    entering_mv_m = signals.mv_m * ((signals.left_out != LeftOut.counted) & (signals.mv_m >= harmless_mv_m))
    strongest = np.argsort(-entering_mv_m, axis=1, kind="stable")[:, :_SCREENED_SIGNALS_LISTED]
    point, place = np.nonzero(np.take_along_axis(entering_mv_m, strongest, axis=1))
    rank = np.bincount(counted.point, minlength=len(rss_mv_m))[point] + place + 1
    return Listing(point, strongest[point, place], rank, np.zeros(len(point), bool), rss_mv_m[point])


def _held_to_w(channel: Channel, rows: Array, method: RssMethod, listed: Listing) -> Array:
    """By listed signal, the power at which it counts, if that is under its licence. Co-channel signals come first."""
    held_to_w = np.full(len(listed.point), np.nan)
    if (powers_w := counted_powers_w(channel, rows, method)) is not None:
        powers_w[powers_w == channel.power_w[channel.period == "night"]] = np.nan
        own = listed.interferer < powers_w.shape[1]
        held_to_w[own] = powers_w[listed.point[own], listed.interferer[own]]
    return held_to_w


def contributions(channel: Channel, rows: Array, method: RssMethod) -> Chunk:
    """The rows of `rss_contributions` at these rows' sites."""
    signals = signals_at(channel, rows, None, method)
    counted_mv_m = signals.mv_m * (signals.left_out == LeftOut.counted)
    counted = listing(counted_mv_m, method.exclusion, _EXCLUDED_SIGNALS_LISTED)
    screened = _screened(signals, counted, nif_mv_m(channel, tuple(rows.tolist()), method), method.exclusion)
    listed = Listing(*map(np.concatenate, zip(counted, screened, strict=True)))
    reason = signals.left_out[listed.interferer]
    reason[~listed.included & (reason == LeftOut.counted)] = LeftOut.exclusion
    return chunk(
        "rss_contributions",
        facility_id=channel.facility_id[rows[listed.point]],
        frequency_khz=channel.frequency_khz,
        rss_method=method.name,
        interferer_facility_id=signals.facility_id[listed.interferer],
        interferer_frequency_khz=signals.frequency_khz[listed.interferer],
        rank=listed.rank,
        contribution_mv_m=signals.mv_m[listed.point, listed.interferer],
        included=listed.included,
        left_out_reason=Coded(reason, LEFT_OUT_NAMES),
        rss_mv_m=listed.rss_mv_m,
        basis=basis_names(signals.basis[listed.interferer]),
        held_to_w=_held_to_w(channel, rows, method, listed),
    )
