# The rules run in this with `snakemake --software-deployment-method conda`.
# To use it by hand, from the top of the checkout:
#   conda env create --file envs/conda.yaml && conda activate igsopt
#   pip install --no-deps --editable .
# For MOSEK, where it exists: pip install --requirement envs/mosek.txt
name: igsopt
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  # The versions of requirements.txt. Snakemake copies this file alone, so it cannot include that one.
  - pip:
      - clarabel==0.11.1
      - cvxpy==1.9.4
      - h5py==3.16.0
      - highspy==1.16.1
      - jsonschema==4.26.0
      - llvmlite==0.50.0
      - matplotlib==3.11.2
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==3.1.2
      - rich==15.0.0
      - ruamel.yaml==0.19.1
      - scipy==1.17.1
      - snakemake==9.27.2
      - snakemake-executor-plugin-slurm==2.8.0
      - threadpoolctl==3.8.0
      - typer==0.29.5
