import pytest

from am_engine import ScenarioError, load_scenario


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
    ("text", "complaint"),
    [
        (
            "[class_a]\nnight_contur = 'skywave'",
            r"unknown setting class_a.night_contur \(did you mean night_contour",
        ),
        ("[rss]\nfloor_mv_m = -1", "rss.floor_mv_m = -1"),
        ("[rss]\nfloor_mv_m = true", "rss.floor_mv_m = True"),
        ("[rss\n", "not valid TOML.*line 1"),
        ("extends = 'mine.toml'", "circle"),
        ("name = 'alt_1'", "built-in"),
        ("", "no settings"),
    ],
)
def test_bad_files_are_refused_by_name(tmp_path, text, complaint):
    with pytest.raises(ScenarioError, match=f"mine.toml.*{complaint}"):
        load_scenario(write(tmp_path, "mine.toml", text))
