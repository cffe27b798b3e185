"""Draw one shard of channels, or copy it from a parsed file."""

import numpy as np

from igsopt.channels.models import draw_from_model
from igsopt.results.shards import draw_range, write_shard
from igsopt.study.workflow.job import snakemake_job

with snakemake_job(globals()) as job:
    source, file, draws = job.params.source, job.params.locations, draw_range(job.output[0])
    if file:
        h = np.load(file["array"], mmap_mode="r")[draws.start : draws.stop]
        channels, source = {job.params.sizes[0]: {"h": h}}, source | {"path": file["path"]}
    else:
        channels = {
            size: {"h": draw_from_model(draws, *size, **source)} for size in job.params.sizes
        }
    write_shard(job.output[0], channels, source=source, checksum=job.params.checksum)
