"""The flow of many videos, on Dask: `python -m opencv_bioflow.batch --help`."""
