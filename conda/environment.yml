# All that building and testing need. See doc/building.md.
name: bioflow
channels:
  - conda-forge
dependencies:
  - cxx-compiler
  - cmake
  - ninja
  - pkg-config
  - opencv >=5
  - ffmpeg
  - libtiff
  - libjpeg-turbo
  - gtest
  - python
  - pip
