"""Draw one shard of channels, or copy it from a parsed file."""

import numpy as np

from igsopt.channels.models import draw_from_model
from igsopt.channels.users import draw_from_pool
from igsopt.results.grid import at_point
from igsopt.results.shards import draw_range, write_shard
from igsopt.study.workflow.job import snakemake_job


def copied(array: str, draws: range, users: int, pool: dict | None) -> np.ndarray:
    stored = np.load(array, mmap_mode="r")
    return (
        draw_from_pool(stored, draws, users, **pool) if pool else stored[draws.start : draws.stop]
    )


with snakemake_job(globals()) as job:
    source, file, draws = job.params.source, job.params.locations, draw_range(job.output[0])
    channels: dict = {}
    for size in job.params.sizes:
        here = at_point(source, size)
        if file:
            arrays = {"h": copied(file["array"], draws, size[0], here.get("pool"))}
            if "estimate" in file:
                arrays["estimate"] = copied(file["estimate"], draws, size[0], here.get("pool"))
        else:
            arrays = {"h": draw_from_model(draws, *size[:2], **here | {"csi_error": 0.0})}
            if here.get("csi_error"):
                arrays["estimate"] = draw_from_model(draws, *size[:2], **here)
        channels[size] = arrays
    if file:
        source = source | {"path": file["path"]}
    write_shard(job.output[0], channels, source=source, checksum=job.params.checksum)
