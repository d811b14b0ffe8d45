import os
import runpy
import shutil
import subprocess
import sys
import sysconfig
import textwrap
from pathlib import Path

import cv2
import numpy as np

PRESETS = ["ultrafast", "fast", "medium", "accurate", "ffv1mt", "ffv1mt-tf", "ampd", "multigrid"]
COMMAND = shutil.which("bioflow", path=sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"])


def zip_equal(*iterables):
    """As zip(strict=True), which Python 3.9 lacks."""
    lists = [list(iterable) for iterable in iterables]
    assert len(set(map(len, lists))) == 1
    return zip(*lists)


def footage(count, height=72, width=96, channels=None, seed=1):
    """Bytes of a texture that moves 2 pixels right and 1 down, behind a square that moves left."""
    rng = np.random.default_rng(seed)
    noise = rng.random((height + count, width + 2 * count, channels or 1), np.float32)
    texture = cv2.GaussianBlur(noise, (0, 0), 1.2) + 2 * cv2.GaussianBlur(noise, (0, 0), 4)
    texture = cv2.normalize(texture, None, 0, 255, cv2.NORM_MINMAX).astype(np.uint8)
    frames = np.stack([texture[count - t :, 2 * (count - t) :][:height, :width] for t in range(count)])
    for t, frame in enumerate(frames):
        left = (width - 20 - 3 * t) % (width - 16)
        frame[8:24, left : left + 16] = 255 - texture[:16, :16]
    return frames


def assert_same_bits(first, second):
    first, second = np.asarray(first), np.asarray(second)
    assert (first.shape, first.dtype) == (second.shape, second.dtype)
    assert first.tobytes() == second.tobytes(), f"they differ by up to {np.abs(first - second).max()}"


def bioflow(*words):
    subprocess.run([COMMAND, *words], check=True, stdout=subprocess.DEVNULL, timeout=120)


def sample(name):
    """The function `main` of a sample."""
    return runpy.run_path(str(Path(__file__).parents[2] / "samples/python" / name))["main"]


def python(program, **environment):
    """What a new interpreter prints."""
    result = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(program)],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()
