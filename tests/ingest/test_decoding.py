"""Data files and TOML files are decoded alike, however short they are. All the text is invented."""

import pickle

import pytest

from am_engine import ScenarioError, load_scenario
from ingest.files import InputError, files_in

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "cp1252"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("words", ["µ", "25 µV/m", "Peñasco", "é", "82°", "¶12", "the “€” sign"])
def test_one_character_outside_ascii_survives(tmp_path, encoding, words):
    text = f'description = "{words}"\n'
    (path := tmp_path / "mine.toml").write_text(text, encoding, newline="\r\n")
    assert list(files_in(path)[0].lines()) == [(1, text)]
    assert load_scenario(path).description == words


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_the_only_accent_may_be_at_the_end_of_a_long_file(tmp_path, encoding):
    (path := tmp_path / "long.txt").write_text("Invented\n" * 30_000 + "Peñasco\n", encoding)
    assert list(files_in(path)[0].lines())[-1] == (30_001, "Peñasco\n")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_a_line_appended_in_windows_1252_does_not_spoil_the_others(tmp_path, encoding):
    lines = ['description = "25 µV/m"\n', 'citation = "§73.182"\n']
    (path := tmp_path / "mine.toml").write_bytes(lines[0].encode(encoding) + lines[1].encode("cp1252"))
    assert [line for _, line in files_in(path)[0].lines()] == lines
    scenario = load_scenario(path)
    assert (scenario.description, scenario.citation) == ("25 µV/m", "§73.182")


def test_a_toml_file_that_is_cut_within_a_character_is_refused(tmp_path):
    (path := tmp_path / "mine.toml").write_bytes('description = "25 µV/m"\n'.encode("utf-16")[:-1])
    with pytest.raises(ScenarioError, match=r"mine\.toml: the text is cut off or damaged"):
        load_scenario(path)


def test_an_error_keeps_its_path_and_line_between_processes(tmp_path):
    (path := tmp_path / "wide.txt").write_text("short\nmuch too long\n", "utf-8")
    with pytest.raises(InputError) as refused:
        list(files_in(path)[0].lines(max_length=10))
    error = pickle.loads(pickle.dumps(refused.value))
    assert (error.path, error.line) == (path, 2)
    assert str(error) == f"{path}, line 2: the line is longer than the limit of 10 characters"
