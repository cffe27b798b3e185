# snakemake --profile workflow/profiles/slurm
# Every rule states its own memory and time. Add your site's names if it needs them:
#   --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 200
latency-wait: 60  # seconds for a shared file system to show a finished job's output
