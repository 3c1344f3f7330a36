"""Cached channels give what fresh ones give, and saving them touches no file of the user's."""

import os
import tempfile

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from am_engine import load_scenario
from am_study.caveat_rules import with_caveat
from am_study.inputs.loading import flags_of, read_inputs
from am_study.pipeline.study.channel_cache import ChannelCache
from am_study.pipeline.study.whole_band import Study
from am_study.settings import Service
from data_contracts.catalogue import STUDY_TABLES
from data_contracts.frames import conform
from ingest.builtin import SAMPLE
from tests.invented import HEADER
from warehouse import store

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
    def in_this_process(job, wanted_khz, report):
        return job.studier()(wanted_khz, 1) if wanted_khz else {}

    study = Study(inputs, [load_scenario("current"), load_scenario("alt_2")], channels_khz, Service())
    found, studied = study.run(in_this_process, lambda *_: None, cache)
    flags = flags_of(inputs, is_narrowed=True)
    tables = {
        table.name: conform(table, with_caveat(found[table.name], flags))
        for table in STUDY_TABLES
        if table.name in found
    }
    return {name: rows.sort(rows.columns) for name, rows in tables.items()}, studied


@pytest.fixture(scope="module")
def cached(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cached")
    (folder / "lone.csv").write_text(LONE_STATIONS)
    inputs, cache = read_inputs([SAMPLE, folder / "lone.csv"]), ChannelCache(folder)
    published_tables(inputs, [650, *CHANNELS_KHZ], cache)
    return inputs, cache


@pytest.mark.slow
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
        cache.save({660: key}, {"night": NIGHT})
    assert cache.load({660: "second"})[1]["night"].equals(NIGHT)
    assert {name: (tmp_path / "cache" / name).read_text() for name in own} == own


def test_a_users_file_with_the_caches_name_is_not_overwritten(tmp_path, capsys):
    cache = ChannelCache(tmp_path)
    cache.path.parent.mkdir()
    cache.path.write_text("mine")
    cache.save({660: "key"}, {"night": NIGHT})
    assert cache.path.read_text() == "mine"
    assert "daytimer did not write the file" in capsys.readouterr().err


def test_no_damage_to_the_cache_gives_wrong_rows(tmp_path):
    cache = ChannelCache(tmp_path)
    cache.save({660: "key"}, {"night": NIGHT})
    good, ignored = cache.path.read_bytes(), 0
    for at in range(len(good)):
        for damaged in (good[:at], good[:at] + bytes([good[at] ^ 1]) + good[at + 1 :]):
            cache.path.write_bytes(damaged)
            channels_khz, tables = cache.load({660: "key"})
            assert (channels_khz, tables) == (set(), {}) or tables["night"].equals(NIGHT)
            ignored += not channels_khz
    assert ignored > len(good)


def test_a_cache_that_was_cut_short_is_written_again(tmp_path):
    cache = ChannelCache(tmp_path)
    cache.save({660: "key"}, {"night": NIGHT})
    for length in (200, 5, 0):
        os.truncate(cache.path, length)
        cache.save({660: "key"}, {"night": NIGHT})
        assert cache.load({660: "key"})[0] == {660}


def test_only_our_own_old_copies_leave_the_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    backup = tmp_path / "daytimer-copy-backup" / "daytimer.duckdb"
    left_over = store._copy_in(tmp_path / "daytimer-copy-a1b2c3d4")
    for path in (backup, left_over):
        path.parent.mkdir()
        path.write_text("a warehouse")
        for each in (path, path.parent):
            os.utime(each, (0, 0))
    store._remove_earlier_copies()
    assert sorted(tmp_path.rglob("*")) == [backup.parent, backup]
