"""The batch, run as a user runs it."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import types
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cv2
import psutil
import pytest
from distributed import LocalCluster
from support import COMMAND, bioflow, footage, sample

from opencv_bioflow.batch import _main
from opencv_bioflow.batch._command import LOCK_FILE, Job, Run, _exclusive, perform
from opencv_bioflow.batch._record import RECORD_FILE
from opencv_bioflow.batch._videos import Video

AWKWARD = [
    "with space",
    "-o",
    "--overwrite",
    "$(touch hacked)",
    "`touch hacked`; touch hacked",
    "quote'\"s",
    "line\nbreak",
    "100%d *?[a]",
    "http:name",
    "héllo 世界",
    "latin\udce9",
    "two.dots",
    "\x1b[31mred",
]
OPTIONS = ["--preset", "fast", "--format", "flo,video,xy-jpg"]


def make_video(path, frames, seed=1):
    path.parent.mkdir(parents=True, exist_ok=True)
    plain = path.with_name(".plain" + path.suffix)
    words = "ffmpeg -v error -f rawvideo -pix_fmt gray -s 64x48 -i - -pix_fmt yuv420p -g 16".split()
    subprocess.run([*words, plain], input=footage(frames, 48, 64, seed=seed).tobytes(), check=True)
    plain.rename(path)


def files_of(folder):
    return {
        path.relative_to(folder): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and path.name not in (LOCK_FILE, RECORD_FILE)
    }


def start(*words, cwd):
    return subprocess.Popen(
        [sys.executable, "-m", "opencv_bioflow.batch", *words],
        cwd=cwd,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        errors="replace",
        start_new_session=True,
        # A shell has its background jobs ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def finish(process):
    try:
        output, errors = process.communicate(timeout=300)
    finally:
        process.kill()
    return subprocess.CompletedProcess(process.args, process.returncode, output, errors)


def batch(*words, cwd):
    return finish(start(*words, cwd=cwd))


def wait_for(find, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := find()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return found


def is_gone(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


class Collection:
    """Short clips in class folders, two of them corrupt, and the files of single runs.

    BIOFLOW_BATCH_CLIPS sets their number.
    """

    def __init__(self, root):
        self.root, self.count = root, int(os.environ.get("BIOFLOW_BATCH_CLIPS", 24))
        names = AWKWARD + [f"clip{index}" for index in range(len(AWKWARD), self.count - 2)]
        for index, name in enumerate(names):
            place = Path(["run", "jump high", "-swim/deep"][index % 3], name)
            video = root / "videos" / f"{place}{['.mp4', '.MKV', '.avi', '.mov'][index % 4]}"
            make_video(video, 60 if index % 11 == 0 else 5 + index % 7, seed=index)
            bioflow("flow", video, "-o", root / "single" / place, *OPTIONS)
        (root / "videos/run/empty.mp4").touch()
        cut = root / "videos/jump high/cut\x1b.mkv"
        make_video(cut, 20)
        os.truncate(cut, cut.stat().st_size - 200)
        with pytest.raises(subprocess.CalledProcessError):
            bioflow("flow", cut, "-o", root / "single/jump high" / cut.stem, *OPTIONS)
        assert list(root.glob("single/*/cut*/*.flo"))
        (root / "videos/run/labels.csv").write_text("run\n")
        (root / "videos/run/._with space.mp4").write_text("left by macOS")
        self.expected = files_of(root / "single")

    def start(self, output, *words):
        return start("videos", "-o", output, "--range-length", "20", *OPTIONS, *words, cwd=self.root)

    @contextlib.contextmanager
    def half_way(self, output, *workers):
        """A batch that has done about half. It cannot end meanwhile, since a late clip is locked."""
        last = Video(self.root, output / "-swim/deep/clip14")
        with _exclusive(Job(COMMAND, (), output, self.root), Run(last, False)):
            process = self.start(output, *(workers or ("--workers", "2")))
            wait_for(lambda: len(list(output.glob("**/bioflow-run.txt"))) >= self.count // 2 - 2)
            yield process

    def check(self, process, output):
        result = finish(process)
        assert result.returncode == 1, result.stderr
        assert f"{self.count - 2} of {self.count} videos are done" in result.stdout, result.stderr
        assert re.search(
            r"2 failed:\n.*cut\\x1b\.mkv: .*corrupt.*\n.*empty\.mp4: .*corrupt.*\n$", result.stderr
        )
        assert f"{self.count}/{self.count} videos" in result.stderr and "\x1b" not in result.stderr
        found = files_of(output)
        assert found.keys() == self.expected.keys()
        assert [path for path in found if found[path] != self.expected[path]] == []
        assert not list(self.root.rglob("hacked"))


@pytest.fixture(scope="module")
def collection(tmp_path_factory):
    return Collection(tmp_path_factory.mktemp("collection"))


def test_it_gives_the_bytes_of_single_runs_and_opens_no_socket(collection, tmp_path):
    sockets = []
    with collection.half_way(tmp_path) as process:
        for member in psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True):
            with contextlib.suppress(psutil.NoSuchProcess):
                sockets += member.net_connections("all")
    collection.check(process, tmp_path)
    assert sockets == []

    times = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.*") if path.name != LOCK_FILE}
    collection.check(collection.start(tmp_path), tmp_path)
    assert [path for path in times if path.is_file() and path.stat().st_mtime_ns != times[path]] == []


def test_a_worker_of_a_cluster_is_killed_half_way(collection, tmp_path):
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        with collection.half_way(tmp_path, "--scheduler", cluster.scheduler_address) as process:
            os.kill(cluster.workers[0].pid, signal.SIGKILL)
        collection.check(process, tmp_path)


@pytest.mark.parametrize("death, failure", [("KILL", None), ("SEGV", "the command died: Segmentation fault")])
def test_a_command_that_was_killed_runs_again_and_one_that_crashed_is_told(death, failure, tmp_path):
    make_video(tmp_path / "a.mp4", 4)
    mortal = tmp_path / "mortal"
    mortal.write_text(f'#!/bin/sh\nmkdir lived 2>/dev/null && kill -{death} $$\nexec "{COMMAND}" "$@"\n')
    mortal.chmod(0o755)
    run = Run(Video(tmp_path / "a.mp4", tmp_path / "a"), False)
    assert perform(Job(str(mortal), (), tmp_path, tmp_path), run).failure == failure
    assert len(list(tmp_path.glob("a/*.flo"))) == (0 if failure else 3)


@pytest.mark.parametrize("everyone", [True, False])
@pytest.mark.parametrize("way", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
def test_the_batch_is_killed_and_resumed(collection, way, everyone, tmp_path):
    with collection.half_way(tmp_path) as process:
        others = psutil.Process(process.pid).children(recursive=True)
        (os.killpg if everyone else os.kill)(process.pid, way)
        result = finish(process)
    assert result.returncode == (-way if way == signal.SIGKILL else 130)
    assert way == signal.SIGKILL or "Traceback" not in result.stderr
    wait_for(lambda: all(map(is_gone, others)))
    assert len(files_of(tmp_path)) < len(collection.expected)
    collection.check(collection.start(tmp_path), tmp_path)


def test_on_a_given_scheduler(collection, tmp_path):
    with LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        collection.check(collection.start(tmp_path, "--scheduler", cluster.scheduler_address), tmp_path)


def test_the_slurm_recipe_says_so_until_the_cluster_has_workers(tmp_path, monkeypatch, capfd):
    class Queue(LocalCluster):
        """Grants a worker once the batch has said that it waits."""

        def __init__(self, **request):
            super().__init__(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0")

        def adapt(self, maximum_jobs):
            self.granting = ThreadPoolExecutor().submit(self.grant)

        def grant(self):
            try:
                wait_for(lambda: "no workers" in capfd.readouterr().err)
                told.append(True)
            finally:
                self.scale(1)

    told = []
    monkeypatch.setitem(sys.modules, "dask_jobqueue", types.SimpleNamespace(SLURMCluster=Queue))
    make_video(tmp_path / "in/a.mp4", 4)
    assert sample("package_slurm.py")(str(tmp_path / "in"), str(tmp_path / "out")) == 0
    assert told and len(list(tmp_path.glob("out/a/flow_x_*.jpg"))) == 3


NO_LOCKS = """
    #define _GNU_SOURCE
    #include <dlfcn.h>
    #include <errno.h>
    #include <fcntl.h>
    #include <stdarg.h>
    int flock(int file, int operation) { errno = ENOSYS; return -1; }
    int fcntl(int file, int command, ...) __attribute__((alias("fcntl64")));
    int fcntl64(int file, int command, ...)
    {
        va_list rest;
        va_start(rest, command);
        void* argument = va_arg(rest, void*);
        if (command == F_SETLK || command == F_GETLK || command == F_OFD_SETLK || command == F_OFD_SETLKW)
            return flock(file, 0);
        return ((int (*)(int, int, ...))dlsym(RTLD_NEXT, "fcntl64"))(file, command, argument);
    }
"""


def test_folders_of_frames_where_locks_are_refused_and_without_the_malloc_setting(tmp_path, monkeypatch):
    (tmp_path / "in/walk").mkdir(parents=True)
    for index, frame in enumerate(footage(30, 48, 64)):
        cv2.imwrite(str(tmp_path / f"in/walk/img_{index + 1:05d}.jpg"), frame)
    bioflow("flow", tmp_path / "in/walk", "-o", tmp_path / "single/walk", *OPTIONS)
    shim, spy = tmp_path / "no_locks.so", tmp_path / "spy"
    subprocess.run(["gcc", "-shared", "-fPIC", "-xc", "-", "-o", shim], input=NO_LOCKS.encode(), check=True)
    monkeypatch.setenv("LD_PRELOAD", str(shim))
    monkeypatch.setenv("MALLOC_TRIM_THRESHOLD_", "65536")
    spy.write_text(f'#!/bin/sh\n[ "$2" = --stop-with-stdin ] && env >>seen\nexec "{COMMAND}" "$@"\n')
    spy.chmod(0o755)
    result = batch("in", "-o", "out", "--range-length=12", "--command", spy, *OPTIONS, cwd=tmp_path)
    assert result.returncode == 0 and "Traceback" not in result.stderr, result.stderr
    assert files_of(tmp_path / "out") == files_of(tmp_path / "single")
    seen = (tmp_path / "seen").read_text()
    assert "LD_PRELOAD" in seen and "MALLOC_TRIM" not in seen


@pytest.mark.parametrize("cpus, megabytes, workers", [(64, 1000, 3), (6, 10**6, 3), (1, 100, 1)])
def test_the_workers_fit_the_cores_and_the_memory(cpus, megabytes, workers, monkeypatch):
    monkeypatch.setattr(_main._core, "availableCpus", lambda: cpus)
    monkeypatch.setattr(_main._core, "availableMemory", lambda: megabytes << 20)
    assert _main._default_workers(threads=2) == workers


@pytest.mark.parametrize(
    "options", ["--format npy --step 3", "--format arrows", "--range 3:30 --short-side 32"]
)
def test_long_videos_with_other_options_and_with_overwrite(options, tmp_path):
    make_video(tmp_path / "in/long.mp4", 70)
    (tmp_path / "mine.yml").write_text("preset: ultrafast\n")
    words = [*options.split(), "--params", tmp_path / "mine.yml"]
    bioflow("flow", tmp_path / "in/long.mp4", "-o", tmp_path / "single/long", *words)
    bioflow("flow", tmp_path / "in/long.mp4", "-o", tmp_path / "out/long", "--preset", "fast")
    words = [*options.split(), "--params", "mine.yml", "in", "-o", "out", "--range-length=30", "--workers=2"]
    if "npy" in options:
        refused = batch(*words, cwd=tmp_path)
        assert refused.returncode == 1 and "holds another run" in refused.stderr
    assert batch(*words, "--overwrite", cwd=tmp_path).returncode == 0
    assert files_of(tmp_path / "out") == files_of(tmp_path / "single")


@pytest.fixture
def two_clips_of_one_name(tmp_path):
    make_video(tmp_path / "vids/clip1.mp4", 4, seed=1)
    make_video(tmp_path / "vids/cats/clip1.mp4", 5, seed=2)
    assert batch("vids", "-o", "out", cwd=tmp_path).returncode == 0
    return files_of(tmp_path / "out")


@pytest.mark.parametrize("moved", [[], ["out"], ["out", "vids"]])
def test_a_part_is_done_again_in_its_own_folder(moved, two_clips_of_one_name, tmp_path):
    (tmp_path / "new").mkdir()
    for name in moved:
        (tmp_path / name).rename(tmp_path / "new" / name)
    videos, output = (tmp_path / ("new" if name in moved else "") / name for name in ("vids", "out"))
    (output / "cats/clip1/flow_000001.flo").unlink()
    assert batch(videos / "cats", "-o", output, "--overwrite", cwd=tmp_path).returncode == 0
    assert files_of(output) == two_clips_of_one_name


@pytest.mark.parametrize("words", ["other", "vids/cats --root vids/cats", "vids/clip1.avi"])
def test_no_video_takes_the_folder_of_another(words, two_clips_of_one_name, tmp_path):
    make_video(tmp_path / "other/clip1.mp4", 4, seed=3)
    make_video(tmp_path / "vids/clip1.avi", 4, seed=4)
    result = batch(*words.split(), "-o", "out", "--overwrite", cwd=tmp_path)
    assert result.returncode == 1 and "holds the flow of" in result.stderr
    assert files_of(tmp_path / "out") == two_clips_of_one_name


def test_an_output_without_a_record_needs_its_root_to_overwrite_a_part(two_clips_of_one_name, tmp_path):
    (tmp_path / "out" / RECORD_FILE).unlink()
    result = batch("vids/cats", "-o", "out", "--overwrite", cwd=tmp_path)
    assert result.returncode == 2 and "--root" in result.stderr
    assert batch("vids/cats", "-o", "out", "--overwrite", "--root=vids", cwd=tmp_path).returncode == 0
    assert files_of(tmp_path / "out") == two_clips_of_one_name


def test_results_are_never_taken_for_videos(tmp_path):
    make_video(tmp_path / "data/vids/a.mp4", 4)
    (tmp_path / "data/vids/b").mkdir()
    for index, frame in enumerate(footage(3)):
        cv2.imwrite(str(tmp_path / f"data/vids/b/img_{index + 1:05d}.jpg"), frame)
    # The last two put the results beside the footage.
    for words in (
        "-o data/vids/one",
        "-o data/vids/two",
        "-o data --root data",
        "-o data --root data --overwrite",
    ):
        result = batch("data/vids", *words.split(), *OPTIONS, cwd=tmp_path)
        assert "2 of 2 videos are done" in result.stdout, result.stderr
    assert len(list(tmp_path.glob("data/vids/b/img_*.jpg"))) == 3
    for words in "data/vids/a/color.mp4 -o data", "data/vids -o out --save-params data/vids/a.mp4":
        assert batch(*words.split(), "--overwrite", cwd=tmp_path).returncode == 2


def test_a_header_that_promises_too_many_frames_is_no_failure(tmp_path):
    make_video(tmp_path / "short.mkv", 20)
    padded = "ffmpeg -v error -i short.mkv -f lavfi -i sine=d=4 -c:v copy -c:a pcm_s16le padded.mkv"
    subprocess.run(padded.split(), cwd=tmp_path, check=True)
    assert int(subprocess.check_output([COMMAND, "count", tmp_path / "padded.mkv"])) >= 100
    bioflow("flow", tmp_path / "padded.mkv", "-o", tmp_path / "single/padded")
    assert batch("padded.mkv", "-o", "out", "--range-length=30", cwd=tmp_path).returncode == 0
    assert files_of(tmp_path / "out") == files_of(tmp_path / "single")


def test_a_run_waits_only_for_runs_on_its_own_fields(tmp_path):
    make_video(tmp_path / "a.mp4", 12)
    job, video = (
        Job(COMMAND, ("--format=flo",), tmp_path, tmp_path),
        Video(tmp_path / "a.mp4", tmp_path / "a"),
    )
    with ThreadPoolExecutor() as pool:
        with _exclusive(job, Run(video, False, 4, 8)):
            overlapping = pool.submit(perform, job, Run(video, False, 7, None))
            assert pool.submit(perform, job, Run(video, False, 0, 4)).result(60).failure is None
            assert not overlapping.done() and len(list(video.folder.glob("*.flo"))) == 4
        assert overlapping.result(60).failure is None


@pytest.mark.parametrize(
    "words, cause",
    [
        ("in --preset slow", "slow"),
        ("in --format gif", "gif"),
        ("in --params nowhere.yml", "nowhere.yml"),
        ("in --colour", "--colour"),
        ("in --camera 0", "--camera"),
        ("in --step x", "--step"),
        ("in --range 5", "--range"),
        ("in --workers 0", "--workers"),
        ("in --command nowhere", "nowhere"),
        (f"in --command {shutil.which('true')}", "no bioflow command"),
        ("in --root elsewhere", "elsewhere"),
        ("nowhere", "nowhere"),
        ("in/empty", "no video"),
        ("in -o in/a.tif", "cannot write"),
    ],
)
def test_a_mistake_is_told_once_and_writes_nothing(words, cause, tmp_path):
    (tmp_path / "in/empty").mkdir(parents=True)
    cv2.imwritemulti(str(tmp_path / "in/a.tif"), list(footage(3)))
    result = batch("-o", "out", *words.split(), cwd=tmp_path)
    assert result.returncode == 2 and cause in result.stderr and "Traceback" not in result.stderr
    assert not (tmp_path / "out").exists()
