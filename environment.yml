# conda env create -f environment.yml && conda activate swirlbook && make all VENV=$CONDA_PREFIX
# A test keeps these versions in step with requirements.lock. conda itself is untested.
name: swirlbook
channels:
  - conda-forge
dependencies:
  - python=3.11
  - make
  - pip
  - pip:
      - --constraint requirements.lock
      - coolprop==8.1.0
      - distributed==2026.11.0
      - editables==0.6
      - fluids==1.3.1
      - foamlib==1.7.10
      - furo==2025.12.19
      - h5netcdf==1.9.0
      - h5py==3.16.0
      - hatchling==1.33.0
      - hypothesis==6.177.1
      - ipykernel==7.4.0
      - ipywidgets==8.1.9
      - jupyterlab==4.7.0
      - matplotlib==3.11.2
      - mypy==2.5.0
      - myst-nb==1.4.0
      - nbformat==5.11.1
      - nbval==0.11.0
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - papermill==2.7.0
      - pillow==13.0.0
      - pint==0.25.3
      - playwright==1.66.1
      - pytest==9.2.0
      - pytest-xdist==3.9.0
      - pyyaml==6.0.5
      - ruff==0.17.8
      - scipy==1.17.1
      - sphinx==9.0.4
      - sphinx-mathjax-offline==0.0.2
      - types-pyyaml==6.0.12.20261217
      - xarray==2026.9.0
      - --editable .
