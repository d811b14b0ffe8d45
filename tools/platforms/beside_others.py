"""Uses the package in one process with cv2 and PyAV, which bring their own OpenCV and FFmpeg."""

import sys

import av
import cv2
import numpy as np

import opencv_bioflow

with av.open(sys.argv[1]) as video:
    frame = next(iter(video.decode(video=0))).to_ndarray(format="gray")
was_read, other = cv2.VideoCapture(sys.argv[1]).read()
for image in (frame, other):
    flow = opencv_bioflow.flow(image, np.roll(image, 3, axis=1))
    if not was_read or abs(np.median(flow[..., 0]) - 3) > 0.05:
        sys.exit("The flow is wrong")
print(f"Python {sys.version.split()[0]} works beside cv2 {cv2.__version__} and PyAV {av.__version__}.")
