"""Runs the batch on Slurm, with opencv-bioflow[dask] and dask-jobqueue."""

import subprocess
import sys

from dask_jobqueue import SLURMCluster


def main(videos: str, output: str) -> int:
    with SLURMCluster(cores=16, processes=1, memory="32GB", walltime="04:00:00") as cluster:
        cluster.adapt(maximum_jobs=8)
        batch = [sys.executable, "-m", "opencv_bioflow.batch", "--scheduler", cluster.scheduler_address]
        status = subprocess.call([*batch, videos, "-o", output, "--format", "xy-jpg"])
    return status


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(f"Usage: {sys.argv[0]} VIDEOS OUTPUT")
    sys.exit(main(*sys.argv[1:]))
