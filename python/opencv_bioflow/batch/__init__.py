"""The flow of many videos, here or on a Dask cluster: `python -m opencv_bioflow.batch --help`."""
