"""Finds the last run's night antenna designs that are still valid in a new run."""

from pathlib import Path

import polars as pl

from am_study.console import warn
from am_study.pipeline.plan.run_plan import RunPlan
from am_study.run.stored import StoredRun
from am_study.wording import counted
from data_contracts.frames import Frames
from warehouse.history import stored_inputs

_KEY = ["facility_id", "scenario"]
# A design's audience depends on these tables, as well as on its radiation limits and its station's night limit.
_AUDIENCE_INPUTS = ("block_groups", "m3_regions", "measured_conductivity")


def _design_constraints(night_cases: pl.DataFrame, night_power: pl.DataFrame) -> pl.DataFrame:
    """For each daytimer and scenario, return a hash of its limits in every direction and case, and its own night limit."""
    digests = pl.format("{}:{}", "case_name", pl.col("limits_digest").cast(pl.Int64)).sort().str.join(" ")
    nifs = night_power.filter(scenario="current").select("facility_id", pl.col("nif_mv_m").round_sig_figs(6))
    return (
        night_cases.drop_nulls("limits_digest").group_by(_KEY).agg(limits=digests).join(nifs, "facility_id")
    )


def _same_rows(one: pl.DataFrame, other: pl.DataFrame) -> bool:
    columns = [name for name in one.columns if name not in ("source", "line", "call_sign")]
    return one.select(columns).sort(columns).equals(other.select(columns).sort(columns))


def surviving_designs(
    data_dir: Path, previous: Frames, plan: RunPlan, inputs: Frames, results: Frames
) -> Frames:
    """Return the last run's designs whose limits are unchanged, and warn if any others are discarded."""
    if not previous or previous["night_designs"].is_empty():
        return {}
    designs = previous["night_designs"]
    with StoredRun(data_dir) as run:
        stored = stored_inputs(run.connection)
        before = _design_constraints(run.frame("FROM night_cases"), previous["night_power"])
    is_comparable = (
        "night_cases" in results
        and run.is_by_this_release
        and (run.info.leading_case, run.info.service_settings)
        == (plan.scope.cases[0].name, plan.settings.service.model_dump_json())
        and all(_same_rows(stored[name], inputs[name]) for name in _AUDIENCE_INPUTS)
    )
    kept = designs.clear()
    if is_comparable:
        unchanged = before.join(
            _design_constraints(results["night_cases"], results["night_power"]), before.columns, "semi"
        )
        call_signs = dict(inputs["stations"].select("facility_id", "call_sign").rows())
        kept = designs.join(unchanged, _KEY, "semi").with_columns(
            pl.col(f"{role}facility_id")
            .replace_strict(call_signs, default=None, return_dtype=pl.String)
            .alias(f"{role}call_sign")
            for role in ("", "binding_")
        )
    if kept.height < designs.height:
        warn(
            f"warning: {designs.height - kept.height:,} of {counted(designs.height, 'design')} cannot be kept, because "
            "their limits, the data or the methods have changed. Run `daytimer design --daytimers` to recreate them."
        )
    return {"night_designs": kept} if kept.height else {}
