"""Record the config, code and packages behind the results."""

import json

from igsopt.files.atomic import write_text
from igsopt.study.workflow.job import snakemake_job
from igsopt.study.workflow.manifest import build_manifest

with snakemake_job(globals()) as job:
    manifest = build_manifest(job.params.config, job.input.shards)
    manifest["channel_file_sha256"] = job.params.checksums
    write_text(job.output[0], json.dumps(manifest, indent=2) + "\n")
