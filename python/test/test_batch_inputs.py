"""Which videos the batch finds, and their folders."""

import os
import random
from pathlib import Path

import cv2
import pytest
from support import COMMAND, footage

from opencv_bioflow.batch._errors import UsageError
from opencv_bioflow.batch._footage import FootageKinds
from opencv_bioflow.batch._videos import mirrored, survey_inputs

KINDS = FootageKinds(COMMAND)


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def create(*names):
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).touch()


def survey(*inputs, output="out", root=None):
    result = survey_inputs(inputs, Path(output).absolute(), root, KINDS)
    folders = {os.path.relpath(video.path): os.path.relpath(video.folder) for video in result.videos}
    return folders, {os.path.relpath(path) for path in result.failures}


def test_a_tree_with_links_pipes_and_its_own_output():
    create("in/a/x.MP4", "in/a/notes.txt", "in/.hidden/y.mp4", "in/flow/a/x/color.mp4", "far/z.webm")
    os.symlink("../far", "in/linked")
    os.symlink("..", "in/a/circle")
    os.symlink("nowhere", "in/broken.mp4")
    os.mkfifo("in/pipe.mp4")
    assert survey("in", "in/a", output="in/flow") == (
        {"in/a/x.MP4": "in/flow/a/x", "in/linked/z.webm": "in/flow/linked/z"},
        {"in/broken.mp4", "in/pipe.mp4"},
    )
    with pytest.raises(UsageError, match="both"):
        survey("in", output="in")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_list_as_people_save_it(encoding, line_end):
    create("data/a/é x.mp4", "data/b/y.raw", "data/b/#z.mp4", "data/b/last.mp4")
    lines = ["a/é x.mp4", "", "# a comment", f'  "{os.getcwd()}/data/b/y.raw" ', "b/#z.mp4", "/gone.mp4"]
    Path("data/list.txt").write_bytes(line_end.join([*lines, "data/b/last.mp4"]).encode(encoding))
    folders, failures = survey("data/list.txt")
    assert list(folders.values()) == ["out/a/é x", "out/b/y", "out/b/#z", "out/b/last"]
    assert failures == {os.path.relpath("/gone.mp4")}


def test_folders_of_frames_beside_videos_pictures_and_old_results():
    create("in/a/v_1.5/img_1.jpg", "in/a/v_1.5/img_2.jpg", "in/a/v_1.5/n_frames", "in/b/1.dpx", "in/b/2.dpx")
    create("in/c/x.mp4", "in/c/cover1.jpg", "in/c/cover2.jpg", "in/logos/a.png", "in/logos/b.png")
    create("in/old/bioflow-run.txt", "in/old/x_000000.png", "in/old/x_000001.png")
    for folder, pages in ("pages", 1), ("stacks", 3):
        os.mkdir(f"in/{folder}")
        for index in range(2):
            cv2.imwritemulti(f"in/{folder}/t{index}.tif", list(footage(pages)))
    assert survey("in")[0] == {
        "in/a/v_1.5": "out/a/v_1.5",
        "in/b": "out/b",
        "in/c/x.mp4": "out/c/x",
        "in/pages": "out/pages",
        "in/stacks/t0.tif": "out/stacks/t0",
        "in/stacks/t1.tif": "out/stacks/t1",
    }
    assert survey("in/b")[0] == {"in/b": "out/b"}


def test_a_root_keeps_the_folders_of_a_part():
    create("data/a/x.mp4")
    assert survey("data/a/x.mp4")[0] == {"data/a/x.mp4": "out/x"}
    assert survey("data/a/x.mp4", root="data")[0] == {"data/a/x.mp4": "out/a/x"}


def test_a_list_in_a_code_page_is_named_as_the_cause():
    create("é.mp4")
    Path("list.txt").write_bytes("é.mp4".encode("cp1252"))
    [cause] = survey_inputs(["list.txt"], Path("/out"), None, KINDS).failures.values()
    assert "UTF-8" in cause


def test_a_binary_list_is_refused():
    Path("list.txt").write_bytes("a.mp4".encode("utf-16-le"))
    with pytest.raises(UsageError, match="list.txt.*byte-order mark"):
        survey("list.txt")


@pytest.mark.parametrize("seed", range(20))
def test_no_folder_is_shared_or_holds_another(seed):
    names = [
        "a.mp4",
        "a.avi",
        "A.mov",
        "a.mp4.avi",
        "a/a.mp4",
        "a/b.mp4",
        "b",
        "b.mp4",
        "...mp4",
        "..mp4",
        "c.ts",
    ]
    paths = [Path("/in", name) for name in random.Random(seed).sample(names, 6)]
    folders = [Path(str(folder).lower()) for folder in mirrored(paths, Path("/in"))]
    assert len(set(folders)) == len(paths)
    assert not any(a in b.parents or ".." in a.parts for a in folders for b in folders)
