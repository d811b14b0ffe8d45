import numpy as np
import pytest
from support import sample

import opencv_bioflow as ob
from opencv_bioflow import stimuli

MAKERS = {
    "grating": lambda **options: stimuli.grating(0, 0.5, **options),
    "plaid": lambda **options: stimuli.plaid(0, 0.5, **options),
    "dots": lambda **options: stimuli.random_dots((0.5, 0), **options),
    "surround": lambda **options: stimuli.centre_surround((0.5, 0), (0, 1), 12, **options),
    "bar": lambda **options: stimuli.dashed_bar((0.5, 0), **options),
}


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_contrast_scales_each_stimulus_about_its_grey(make):
    blank, faint, strong = (make(contrast=contrast, shape=(40, 56), frames=3) for contrast in (0, 0.1, 0.8))
    assert strong.frames.shape == (3, 40, 56) and strong.reference == 1
    assert np.ptp(blank.frames) == 0 and np.ptp(strong.frames) > 100
    np.testing.assert_allclose(strong.frames - blank.frames, 8 * (faint.frames - blank.frames), atol=1e-3)
    np.testing.assert_array_equal(blank.truth, strong.truth)
    assert np.nanmax(strong.truth[..., 0]) == 0.5
    with pytest.raises(ValueError, match="contrast is 50"):
        make(contrast=50)
    with pytest.raises(ValueError, match="1x1 or more"):
        make(shape=(0, 4))
    with pytest.raises(ValueError, match="two or more frames"):
        make(frames=1)


def test_the_axes_name_the_cell_that_prefers_the_stimulus():
    cells = ob.probe_cells(stimuli.grating(np.pi / 2, 0.4, shape=(40, 56)))
    assert cells.energy.shape == cells.v1.shape == (8, 7, 40, 56) and cells.mt.shape == (12, 7, 40, 56)
    orientation, speed = np.unravel_index(cells.energy[..., 20, 28].argmax(), (8, 7))
    assert (cells.orientations[orientation], cells.speeds[speed]) == pytest.approx((np.pi / 2, 0.4))
    assert cells.directions[cells.mt[:, speed, 20, 28].argmax()] == pytest.approx(np.pi / 2)


def test_frames_count_in_their_own_units_and_parameters_apply():
    frames = np.round(stimuli.grating(0, 0.6, shape=(32, 32)).frames)
    energy = ob.probe_cells(frames).energy[0, -1, 16, 16]
    assert ob.probe_cells(frames.astype(np.uint8)).energy[0, -1, 16, 16] == energy
    assert ob.probe_cells(frames.astype(np.uint16) * 256).energy[0, -1, 16, 16] == pytest.approx(
        energy * 256**2
    )
    assert ob.probe_cells(frames, "ampd", speeds=[0.5]).speeds.tolist() == [-0.5, 0, 0.5]
    assert ob.probe_cells(frames, "multigrid").energy is None


def test_the_sample_finds_a_pattern_cell_and_draws_it(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    sample("package_cells.py")(tmp_path / "cells.png")
    assert "is_pattern=True" in capsys.readouterr().out
    assert (tmp_path / "cells.png").read_bytes().startswith(b"\x89PNG")
