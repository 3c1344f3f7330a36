"""Cached channels match freshly calculated ones, and saving the cache never touches a user's files."""

import os
import shutil

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from am_engine import load_scenario
from am_study.caveat_rules import with_caveat
from am_study.inputs.loading import flags_of, read_inputs
from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from am_study.pipeline.study.channel_cache import ChannelCache
from am_study.pipeline.study.job import study_in_process
from am_study.pipeline.study.whole_band import Study
from am_study.settings import ServiceSettings
from data_contracts.catalog import STUDY_TABLES
from data_contracts.frames import conform
from ingest.builtin import SAMPLE
from tests.am_study.same_results import assert_same_results, results
from tests.invented import HEADER

NIGHT = pl.DataFrame({"frequency_khz": 660, "power_w": range(100)})
# Invented: each is alone on its channel, so most result tables have no row there.
LONE_STATIONS = f"""{HEADER}
900001,TESTC,1240,US,KS,Invented,C,1,1,,,38,-98
900002,TESTB,1660,US,KS,Invented,B,10,1,,,39,-99
900003,TESTD,840,US,KS,Invented,D,1,,,,39,-98
"""
# 660 kHz has a Class A and no Primary Entry Point. 670 kHz has a Primary Entry Point and no Class A.
CHANNELS_KHZ = [660, 670, 840, 1240, 1660]


def published_tables(inputs, channels_khz, cache=None):
    study = Study(inputs, [load_scenario("current"), load_scenario("alt_2")], channels_khz, ServiceSettings())
    results_by_name, studied = study.run(study_in_process, lambda *_: None, cache)
    flags = flags_of(inputs, is_narrowed=True)
    tables = {
        table.name: conform(table, with_caveat(results_by_name[table.name], flags))
        for table in STUDY_TABLES
        if table.name in results_by_name
    }
    return {name: rows.sort(rows.columns) for name, rows in tables.items()}, studied


@pytest.fixture(scope="module")
def cached(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cached")
    (folder / "lone.csv").write_text(LONE_STATIONS)
    inputs, cache = read_inputs([SAMPLE, folder / "lone.csv"]), ChannelCache(folder)
    published_tables(inputs, [650, *CHANNELS_KHZ], cache)
    return inputs, cache


@pytest.mark.parametrize("frequency_khz", CHANNELS_KHZ)
def test_a_cached_channel_gives_the_tables_of_a_fresh_one(cached, frequency_khz):
    inputs, cache = cached
    reused, studied = published_tables(inputs, [frequency_khz], cache)
    fresh, _ = published_tables(inputs, [frequency_khz])
    assert studied == 0
    assert reused.keys() == fresh.keys()
    assert ("eas_cases" in fresh) == (frequency_khz == 670)
    for name, rows in fresh.items():
        assert_frame_equal(reused[name], rows, check_exact=True)


def test_saving_leaves_the_users_files_in_the_cache_folder(tmp_path):
    own = {name: f"my {name}" for name in ("index.json", "night.arrow", "notes/client.txt")}
    (tmp_path / "cache" / "notes").mkdir(parents=True)
    for name, text in own.items():
        (tmp_path / "cache" / name).write_text(text)
    cache = ChannelCache(tmp_path)
    for key in ("first", "second"):
        cache.save({"night": {660: key}}, {"night/power": NIGHT})
    assert cache.load("night", {660: "second"})[1]["night/power"].equals(NIGHT)
    assert {name: (tmp_path / "cache" / name).read_text() for name in own} == own


def test_a_users_file_with_the_caches_name_is_not_overwritten(tmp_path, capsys):
    cache = ChannelCache(tmp_path)
    cache.path.parent.mkdir()
    cache.path.write_text("mine")
    cache.save({"night": {660: "key"}}, {"night/power": NIGHT})
    assert cache.path.read_text() == "mine"
    assert "daytimer did not write the file" in capsys.readouterr().err


def test_no_damage_to_the_cache_gives_wrong_rows(tmp_path):
    cache = ChannelCache(tmp_path)
    cache.save({"night": {660: "key"}}, {"night/power": NIGHT})
    good, ignored = cache.path.read_bytes(), 0
    for at in range(len(good)):
        for damaged in (good[:at], good[:at] + bytes([good[at] ^ 1]) + good[at + 1 :]):
            cache.path.write_bytes(damaged)
            channels_khz, tables = cache.load("night", {660: "key"})
            assert (channels_khz, tables) == (set(), {}) or tables["night/power"].equals(NIGHT)
            ignored += not channels_khz
    assert ignored > len(good)


def test_a_cache_that_was_cut_short_is_written_again(tmp_path):
    cache = ChannelCache(tmp_path)
    cache.save({"night": {660: "key"}}, {"night/power": NIGHT})
    for length in (200, 5, 0):
        os.truncate(cache.path, length)
        cache.save({"night": {660: "key"}}, {"night/power": NIGHT})
        assert cache.load("night", {660: "key"})[0] == {660}


@pytest.mark.slow
def test_only_changed_channels_are_studied_and_the_results_are_a_full_runs(sample_dir, tmp_path, capsys):
    shutil.copytree(sample_dir / "cache", tmp_path / "cache")
    moved = tmp_path / "moved.csv"
    moved.write_text(
        SAMPLE.read_text(encoding="utf-8").replace("D,3,,,,35.1170", "D,9,,,,35.6170"), encoding="utf-8"
    )
    build_run(RunRequest(tmp_path, (moved,)))
    assert "Studied 2 of 5 channels" in capsys.readouterr().err
    reused = results(tmp_path)
    assert "neighboring stations may be missing" in reused["day_power"]["caveat"][0]
    assert build_run(RunRequest(tmp_path, (moved,), force=True)).published
    assert "channels;" not in capsys.readouterr().err
    assert_same_results(reused, results(tmp_path))


def test_a_narrowed_run_equals_the_full_one_on_its_channels(sample_dir, tmp_path):
    build_run(RunRequest(tmp_path, frequencies_khz=(830,)))
    whole, narrowed = results(sample_dir), results(tmp_path)
    # These depend only on noise, so they are the same whichever stations are studied.
    noise_tables = {name: narrowed.pop(name) for name in ("listenable_levels", "listenable_shares")}
    assert_same_results(noise_tables, {name: whole[name] for name in noise_tables})
    by_channel = {name: frame for name, frame in narrowed.items() if "frequency_khz" in frame.columns}
    assert_same_results(by_channel, {name: whole[name].filter(frequency_khz=830) for name in by_channel})
