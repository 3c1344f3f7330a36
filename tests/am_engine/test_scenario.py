from pathlib import Path

import pytest

from am_engine import ScenarioError, load_scenario
from am_engine.rules.scenario import title_of


def write(folder, name, text, encoding="utf-8"):
    (folder / name).write_text(text, encoding=encoding)
    return folder / name


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_extends_another(tmp_path, encoding):
    write(tmp_path, "base.toml", 'extends = "alt_1"\n[class_a]\nnight_contour_mv_m = 1\n')
    mine = load_scenario(
        write(
            tmp_path, "mine.toml", '# ¶12\r\nextends = "base.toml"\r\n[rss]\r\nfloor_mv_m = 2\r\n', encoding
        )
    )
    assert (mine.name, mine.class_a.night_contour_mv_m, mine.rss.floor_mv_m) == ("mine", 1, 2)
    assert mine.class_a.night_contour == "groundwave"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "[class_a]\nnight_contur = 'skywave'",
            r"unknown setting class_a.night_contur \(did you mean night_contour",
        ),
        ("[rss]\nfloor_mv_m = -1", "rss.floor_mv_m = -1"),
        ("[rss]\nfloor_mv_m = true", "rss.floor_mv_m = True"),
        ("[rss\n", "line 1: not valid TOML"),
        ('\ndescription = "filings\\data"', "line 2: not valid TOML.*single quotes"),
        ('\ndescription = "filings\\exhibits"', r"line 2: TOML reads \\e"),
        ("extends = 'mine.toml'", "circular"),
        ("name = 'alt_1'", "built-in"),
        ("", "no settings"),
    ],
)
def test_bad_files_are_refused_by_name(tmp_path, text, message):
    with pytest.raises(ScenarioError, match=f"mine.toml.*{message}"):
        load_scenario(write(tmp_path, "mine.toml", text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            (Path(__file__).parents[1] / "data" / "typed" / "deep.toml").read_text(),
            "nested too deeply",
        ),
        ("\na = " + "{b = " * 600, "nested too deeply"),
        ("a." * 40_000 + "a = 1", "nested too deeply"),
        ("[" + '"a" . ' * 20_000 + "a]", "nested too deeply"),
        ("[rss]\nfloor_mv_m = " + "9" * 5000, "a number has too many digits"),
        ("[rss]\nfloor_mv_m = 0x" + "f" * 5000, "a number has too many digits"),
        ("#" * 1_000_001, "1 MB limit"),
        ('description = "' + '\\"' * 400_000, "not valid TOML"),
        ("".join(f"key{k} = 1\n" for k in range(5000)), "and 4,995 more"),
        (f"extends = '{'x' * 9000}'", "no scenario or file"),
    ],
    ids=range(10),
)
def test_a_file_past_a_limit_is_refused_in_one_line(tmp_path, text, message):
    with pytest.raises(ScenarioError, match=message) as refused:
        load_scenario(write(tmp_path, "mine.toml", text))
    assert len(str(refused.value).splitlines()) == 1
    assert len(str(refused.value)) < 1000


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_an_empty_file_gets_only_its_error(tmp_path, caplog, encoding):
    with pytest.raises(ScenarioError, match="no settings"):
        load_scenario(write(tmp_path, "mine.toml", "", encoding))
    assert caplog.messages == []


def test_brackets_and_dots_in_text_are_not_nesting(tmp_path):
    words = "[." * 300
    text = f'# {words}\ndescription = "\\"{words}"\ncitation = """\n"{words}"""\n'
    assert load_scenario(write(tmp_path, "mine.toml", text)).description == f'"{words}'


def test_a_scenario_does_not_inherit_or_borrow_a_title(tmp_path):
    def title(text):
        (tmp_path / "mine.toml").write_text(f'extends = "alt_1"\n{text}', encoding="utf-8")
        return title_of(load_scenario(tmp_path / "mine.toml"))

    assert title_of(load_scenario("alt_1")) == "Alternative 1"
    assert (title(""), title('title = " Ours "'), title('title = "Alternative 2"')) == (
        "mine",
        "Ours",
        "mine",
    )
    assert title_of(load_scenario("alt_1").model_copy(update={"name": "changed"})) == "changed"
    with pytest.raises(ScenarioError, match=r"mine\.toml: title"):
        title('title = "Two\\nLines"')
