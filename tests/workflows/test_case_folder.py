import json
import os

import numpy as np
import pytest

from boilerlab.geometry.isolated import call_apart
from boilerlab.workflows import Result
from boilerlab.workflows.core.files import to_json, write_atomically
from boilerlab.workflows.single.case_folder import adopt, fresh_case, load_result, save_result


def write(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(name)


def files(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("[!.]*") if path.is_file()}


@pytest.fixture
def case(tmp_path):
    with fresh_case(tmp_path):
        write(tmp_path, "0/U", "80/U", "system/fvSolution", "log.rhoSimpleFoam", "air/boilerlab.json", "air/0/U")
    write(tmp_path, "pictures/speed.png")
    adopt(tmp_path, [tmp_path / "pictures/speed.png"])
    return tmp_path


def test_a_new_run_removes_the_old_one_and_nothing_of_the_users(case):
    mine = {"notes.txt", "log.txt", "pictures/mine.png", "variant/0/U"}
    with fresh_case(case / "variant"):
        write(case, *mine)
    for _ in range(2):
        with fresh_case(case):
            assert files(case) == mine
    assert not (case / "air").exists()


@pytest.mark.parametrize("name", ["system/fvSolution", "system/sampleDict", "4000/U", "processor0/0/U", "air/0/U"])
def test_a_case_that_the_user_has_edited_or_solved_is_left_whole(case, name):
    write(case, name)
    (case / name).write_text("the user's work")
    before = files(case)
    with pytest.raises(ValueError, match=f"edited or solved .*{name}"), fresh_case(case):
        pass
    assert files(case) == before


def test_what_a_killed_run_left_is_cleared(case, tmp_path_factory):
    write(case, "notes.txt")
    with fresh_case(case):
        write(case, "0/U", "40/U", "air/boilerlab.json")
        in_mid_run = (case / ".boilerlab-case").read_bytes()
    (case / ".boilerlab-case").write_bytes(in_mid_run)
    with fresh_case(case):
        assert files(case) == {"notes.txt"}


def test_one_run_at_a_time(case):
    with fresh_case(case), pytest.raises(ValueError, match="in use by another run"), fresh_case(case):
        pass


def test_a_stored_result_reads_back_or_says_why_not(tmp_path):
    result = Result({"heat": 1.5}, warnings=["тепло"], history={"iteration": [40.0]})
    save_result(tmp_path, result)
    assert load_result(tmp_path) == result
    for text, message in (('{"format": 99}', "newer boilerlab"), ('{"form', "damaged"), ("[]", "damaged")):
        (tmp_path / "result.json").write_text(text)
        with pytest.raises(ValueError, match=message):
            load_result(tmp_path)


def test_a_write_that_fails_keeps_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError("No space left on device")

    write_atomically(tmp_path / "table", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        write_atomically(tmp_path / "table", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to("table")
    write_atomically(tmp_path / "link", "new")
    assert (tmp_path / "table").read_text() == "new"


def test_json_is_strict():
    name = os.fsdecode(b"\xf2\xf0")
    data = {"a": np.array([1.0, np.nan]), "b": np.float32("inf"), "name": name}
    assert json.loads(to_json(data).encode()) == {"a": [1.0, None], "b": None, "name": name}


def test_a_call_apart_returns_raises_or_says_how_it_died():
    assert call_apart(divmod, 7, 2) == (3, 1)
    with pytest.raises(ValueError, match="invalid literal"):
        call_apart(int, "x")
    with pytest.raises(RuntimeError, match="killed by SIGABRT"):
        call_apart(os.abort)
