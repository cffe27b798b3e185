"""Draw one shard of channels, or copy it from a parsed file."""

import numpy as np

from igsopt.channels.models import draw_from_model
from igsopt.channels.users import draw_from_pool
from igsopt.results.grid import at_point
from igsopt.results.shards import draw_range, write_shard
from igsopt.study.workflow.job import snakemake_job

with snakemake_job(globals()) as job:
    source, file, draws = job.params.source, job.params.locations, draw_range(job.output[0])
    channels = {}
    for size in job.params.sizes:
        if not file:
            h = draw_from_model(draws, *size[:2], **at_point(source, size))
        elif "pool" in source:
            pool = np.load(file["array"], mmap_mode="r")
            h = draw_from_pool(pool, draws, size[0], **source["pool"])
        else:
            h = np.load(file["array"], mmap_mode="r")[draws.start : draws.stop]
        channels[size] = {"h": h}
    if file:
        source = source | {"path": file["path"]}
    write_shard(job.output[0], channels, source=source, checksum=job.params.checksum)
