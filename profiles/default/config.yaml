# Snakemake applies this to every run. It looks for it only here, beside the Snakefile.
scheduler: greedy  # the default starts an integer-programming solver between jobs
rerun-incomplete: true  # carry on after a kill
