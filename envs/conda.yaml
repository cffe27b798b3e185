# From the top of the checkout:
#   conda env create --file envs/conda.yaml && conda activate igsopt
#   pip install --no-deps --editable .
# For MOSEK, where it exists: pip install --requirement envs/mosek.txt
name: igsopt
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.txt
