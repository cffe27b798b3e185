# Snakemake applies this to every run. It looks for it only here, beside the Snakefile.
rerun-incomplete: true  # carry on after a kill
scheduler: greedy  # the default starts an integer-programming solver between jobs
