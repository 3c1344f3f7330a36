"""A scenario whose file sets no name is named after the file."""

import pytest

from am_engine import ScenarioError, load_scenario


def name_of(folder, stem, text='extends = "alt_1"\n'):
    (folder / f"{stem}.toml").write_text(text, encoding="utf-8")
    return load_scenario(folder / f"{stem}.toml").name


@pytest.mark.parametrize(
    ("stem", "name"),
    [
        ("proposal (1)", "proposal_1"),
        ("proposal - Copy", "proposal_-_Copy"),
        ("Smith & Jones, v2.1", "Smith_Jones_v2.1"),
        ("_draft", "draft"),
        ("propuesta Muñoz", "propuesta_Munoz"),
    ],
)
def test_a_file_name_is_tidied(tmp_path, stem, name):
    assert name_of(tmp_path, stem) == name


def test_names_that_lose_letters_stay_distinct(tmp_path):
    stems = ["方案1", "提案1", "()", "x" * 130, "x" * 131]
    assert len({name_of(tmp_path, stem) for stem in stems}) == len(stems)


def test_a_bad_name_in_the_file_is_explained_in_words(tmp_path):
    with pytest.raises(
        ScenarioError, match=r"mine\.toml: name = 'my idea': a name starts with a letter or digit"
    ):
        name_of(tmp_path, "mine", 'name = "my idea"\n')
