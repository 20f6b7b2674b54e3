# conda env create -f environment.yml && conda activate swirlbook && make all VENV=$CONDA_PREFIX
# conda brings Python and make. The packages come from requirements.lock, as on every other route.
name: swirlbook
channels:
  - conda-forge
dependencies:
  - python=3.11
  - make
  - pip
  - pip:
      - --constraint requirements.lock
      - --editable .[lab]
