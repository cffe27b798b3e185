# From the top of the checkout:
#   conda env create --file envs/conda.yaml && conda activate igsopt
#   pip install --no-deps --editable .
name: igsopt
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.txt
