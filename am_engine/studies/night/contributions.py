"""The details of an RSS: which signals it includes, which it leaves out, and why."""

import numpy as np

from am_engine.physics.rss import RssListing, list_contributions
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import RssMethod, Signals, counted_powers_w, nif_mv_m, signals_at
from am_engine.studies.common.screen import LEFT_OUT_NAMES, LeftOutReason
from am_engine.studies.common.tables import Chunk, CodedColumn, basis_names, chunk

_EXCLUDED_SIGNALS_LISTED = 3
_SCREENED_SIGNALS_LISTED = 10


def _screened_out_signals(
    signals: Signals, counted: RssListing, rss_mv_m: Array, exclusion: float
) -> RssListing:
    """List the strongest screened-out signals that would otherwise have entered each RSS.

    They are ranked after the signals that count.
    """
    smallest_mv_m = np.full(len(rss_mv_m), np.inf)
    point = counted.point[counted.included]
    interferer = counted.interferer[counted.included]
    np.minimum.at(smallest_mv_m, point, signals.mv_m[point, interferer])
    threshold_mv_m = np.minimum(exclusion * rss_mv_m, smallest_mv_m)[:, None]
    entering_mv_m = signals.mv_m * (
        (signals.left_out != LeftOutReason.counted) & (signals.mv_m >= threshold_mv_m)
    )
    strongest = np.argsort(-entering_mv_m, axis=1, kind="stable")[:, :_SCREENED_SIGNALS_LISTED]
    point, position = np.nonzero(np.take_along_axis(entering_mv_m, strongest, axis=1))
    rank = np.bincount(counted.point, minlength=len(rss_mv_m))[point] + position + 1
    return RssListing(point, strongest[point, position], rank, np.zeros(len(point), bool), rss_mv_m[point])


def _capped_power_w(channel: Channel, rows: Array, method: RssMethod, listed: RssListing) -> Array:
    """Return the power at which each listed signal counts if that is below its licensed power, and otherwise NaN."""
    capped_w = np.full(len(listed.point), np.nan)
    powers_w = counted_powers_w(channel, rows, method)
    if powers_w is not None:
        powers_w[powers_w == channel.power_w[channel.period == "night"]] = np.nan
        # Co-channel signals come first among the interferers.
        is_co_channel = listed.interferer < powers_w.shape[1]
        capped_w[is_co_channel] = powers_w[listed.point[is_co_channel], listed.interferer[is_co_channel]]
    return capped_w


def contributions_chunk(channel: Channel, rows: Array, method: RssMethod) -> Chunk:
    """Return the rows of `rss_contributions` for the RSS at the sites of these rows."""
    signals = signals_at(channel, rows, None, method)
    counted_mv_m = signals.mv_m * (signals.left_out == LeftOutReason.counted)
    counted = list_contributions(counted_mv_m, method.exclusion, _EXCLUDED_SIGNALS_LISTED)
    screened = _screened_out_signals(
        signals, counted, nif_mv_m(channel, tuple(rows.tolist()), method), method.exclusion
    )
    listed = RssListing(*map(np.concatenate, zip(counted, screened, strict=True)))
    reason = signals.left_out[listed.interferer]
    reason[~listed.included & (reason == LeftOutReason.counted)] = LeftOutReason.exclusion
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
        left_out_reason=CodedColumn(reason, LEFT_OUT_NAMES),
        rss_mv_m=listed.rss_mv_m,
        basis=basis_names(signals.basis[listed.interferer]),
        held_to_w=_capped_power_w(channel, rows, method, listed),
    )
