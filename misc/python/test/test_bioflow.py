"""The Python bindings. tools/check-cv2-wheel.sh runs this on a built wheel."""

import os
import tempfile
import unittest
from pathlib import Path

import cv2
import numpy as np

optflow = cv2.optflow


def moving_texture(count):
    """Frames that move two pixels to the right and one down."""
    noise = np.random.default_rng(1).random((140, 180), np.float32)
    texture = cv2.GaussianBlur(noise, (0, 0), 1.5) + 2 * cv2.GaussianBlur(noise, (0, 0), 4)
    return [texture[20 - t : 116 - t, 30 - 2 * t : 158 - 2 * t] for t in range(count)]


class BioflowTest(unittest.TestCase):
    def assert_finds_the_motion(self, flow):
        self.assertEqual((flow.shape, flow.dtype), ((96, 128, 2), np.float32))
        np.testing.assert_allclose(np.median(flow, axis=(0, 1)), [2, 1], atol=0.35)

    def test_each_preset(self):
        names = "ULTRAFAST FAST MEDIUM ACCURATE FFV1MT FFV1MT_TF AMPD MULTIGRID"
        for name in names.split():
            with self.subTest(name):
                model = optflow.createOptFlow_BioInspired(getattr(optflow, "BioInspiredFlow_PRESET_" + name))
                self.assertIsInstance(model, cv2.DenseOpticalFlow)
                self.assert_finds_the_motion(model.calc(*moving_texture(2), None))
                self.assertGreater(model.getConfidence().mean(), 0.3)

    def test_parameters_by_name_and_by_accessor(self):
        for preset in (2, 11, 12, 13):
            model = optflow.createOptFlow_BioInspired(preset)
            for name in model.getParameterNames():
                accessor = name[0].upper() + name[1:]
                low, high = model.getParameterRange(name)
                self.assertTrue(model.getParameterMeaning(name))
                if not hasattr(model, "get" + accessor):
                    continue
                value = getattr(model, "get" + accessor)()
                getattr(model, "set" + accessor)(type(value)(high))
                self.assertAlmostEqual(model.getParameter(name), high, places=5)
                model.setParameter(name, low)
                self.assertAlmostEqual(getattr(model, "get" + accessor)(), low, places=5)

    def test_the_jobs(self):
        frames = moving_texture(3)
        (middle,) = optflow.createOptFlow_BioInspired().interpolate(frames[0], frames[2], [0.5])
        self.assertLess(np.abs(middle - frames[1])[8:-8, 8:-8].mean(), 0.01)
        tracker = optflow.BioInspiredTracker.create()
        tracker.push(frames[0])
        tracker.addPoints(np.float32([(40, 30)]))
        tracker.push(frames[1])
        np.testing.assert_allclose(tracker.getPoints()[0], [(42, 31)], atol=0.2)

    def test_streaming_equals_sequences(self):
        frames = moving_texture(6)
        model = optflow.createOptFlow_BioInspired(optflow.BioInspiredFlow_PRESET_FFV1MT)
        results = [model.push(frame) for frame in frames] + [model.flush(), model.flush()]
        fields = [flow for ready, flow in results if ready]
        self.assertEqual(len(fields), 5)
        for index, flow in enumerate(fields):
            np.testing.assert_array_equal(flow, model.calcSequence(frames, index))

    def test_reset_starts_a_stream_of_another_size(self):
        first, second = moving_texture(2)
        model = optflow.createOptFlow_BioInspired()
        model.push(first[:40])
        with self.assertRaisesRegex(cv2.error, "reset"):
            model.push(first)
        model.reset()
        self.assertFalse(model.push(first)[0])
        self.assert_finds_the_motion(model.push(second)[1])

    def test_inspection_and_decoders(self):
        model = optflow.createOptFlow_BioInspired(optflow.BioInspiredFlow_PRESET_AMPD)
        model.setDecoder(optflow.BioInspiredFlow_DECODER_IOC)
        model.setSpeeds([0.4, 0.8])
        model.setInspectionScale(1)
        self.assert_finds_the_motion(model.calcSequence(moving_texture(5), 2))
        np.testing.assert_allclose(model.getInspectedSpeeds(), [-0.8, -0.4, 0, 0.4, 0.8])
        self.assertEqual(np.shape(model.getV1Energy()), (8 * 5, 48, 64))
        self.assertEqual(np.shape(model.getMTResponses()), (12 * 5, 48, 64))
        self.assertEqual(model.getV2Map().shape, (48, 64))

    def test_parameters_and_errors(self):
        model = optflow.createOptFlow_BioInspired()
        model.setSmoothness(0.25)
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder) / "parameters.yml")
            model.save(path)
            other = optflow.createOptFlow_BioInspired()
            other.loadParameters(path)
        self.assertEqual(other.getSmoothness(), 0.25)
        with self.assertRaisesRegex(cv2.error, "smoothness is -1"):
            model.setSmoothness(-1)

    def test_training(self):
        model = optflow.createOptFlow_BioInspired(optflow.BioInspiredFlow_PRESET_FFV1MT)
        model.setDecoder(optflow.BioInspiredFlow_DECODER_LEARNED)
        trainer = optflow.BioInspiredDecoderTrainer.create(model)
        trainer.addSequence(moving_texture(2), 0, np.full((96, 128, 2), (2, 1), np.float32))
        self.assertLess(trainer.train(), 0.2)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "weights.yml"
            path.write_text(trainer.serialize())
            model.loadDecoderWeights(str(path))
        self.assert_finds_the_motion(model.calc(*moving_texture(2), None))

    @unittest.skipUnless(cv2.ocl.useOpenCL() or "BIOFLOW_NO_SKIP" in os.environ, "there is no OpenCL device")
    def test_umat(self):
        model = optflow.createOptFlow_BioInspired(optflow.BioInspiredFlow_PRESET_ULTRAFAST)
        first, second = (cv2.UMat(frame.copy()) for frame in moving_texture(2))
        self.assert_finds_the_motion(model.calc(first, second, None).get())
        self.assertTrue(model.usedOpenCL())


if __name__ == "__main__":
    unittest.main()
