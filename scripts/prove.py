"""Write and check the proof of a region's optimum at equal shares."""

from igsopt.methods.api import solve_all
from igsopt.methods.optimal.proof_file import write_proof
from igsopt.methods.settings import Settings
from igsopt.study.stored import Stored
from igsopt.study.workflow.job import log, snakemake_job

with snakemake_job(globals()) as job:
    network = Stored(job.input).batch(job.params.grid).network_at(0)
    settings = Settings(**job.params.settings, threads=1)
    design = solve_all(network, ["optimal"], settings)["optimal"]
    log.info("%s", write_proof(job.output[0], design, settings))
