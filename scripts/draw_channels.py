"""Draw one shard of channels, or copy it from a parsed file."""

import numpy as np

from igsopt.channels.models import draw_from_model, draw_with_variance
from igsopt.channels.users import draw_from_pool
from igsopt.results.grid import at_point
from igsopt.results.shards import draw_range, write_shard
from igsopt.study.workflow.job import snakemake_job


def copied(
    file: dict[str, str], draws: range, users: int, pool: dict | None
) -> dict[str, np.ndarray]:
    stored, arrays = np.load(file["array"], mmap_mode="r"), {}
    for name, key in {
        "h": "array",
        "estimate": "estimate",
        "error_variance": "error_variance",
    }.items():
        if key in file:
            whole = np.load(file[key], mmap_mode="r")
            whole = np.broadcast_to(whole, (len(stored), *whole.shape[1:]))
            arrays[name] = (
                draw_from_pool(whole, draws, users, **pool)
                if pool
                else whole[draws.start : draws.stop]
            )
    if "error_variance" in arrays:  # The reader gives amplitudes.
        arrays["error_variance"] = np.abs(arrays["error_variance"]) ** 2
    return arrays


with snakemake_job(globals()) as job:
    source, file, draws = job.params.source, job.params.locations, draw_range(job.output[0])
    channels: dict = {}
    for size in job.params.sizes:
        here = at_point(source, size)
        if file:
            arrays = copied(file, draws, size[0], here.get("pool"))
        else:
            arrays = {"h": draw_from_model(draws, *size[:2], **here | {"csi_error": 0.0})}
            if here.get("csi_error"):
                arrays["estimate"], arrays["error_variance"] = draw_with_variance(
                    draws, *size[:2], **here
                )
        channels[size] = arrays
    if file:
        source = source | {"path": file["path"]}
    write_shard(job.output[0], channels, source=source, checksum=job.params.checksum)
