"""Draw one shard of channels, or copy it from a file."""

from igsopt.channels.models import draw_from_model
from igsopt.channels.readers.channels import read_channel_file
from igsopt.results.shards import draw_range, write_shard
from igsopt.study.workflow.job import snakemake_job

with snakemake_job(globals()) as job:
    source, draws = job.params.source | job.params.locations, draw_range(job.output[0])
    channels = {
        (users, antennas): {
            "h": read_channel_file(**source).h[draws.start : draws.stop]
            if "path" in source
            else draw_from_model(draws, users, antennas, **source)
        }
        for users, antennas in job.params.sizes
    }
    write_shard(job.output[0], channels, source=source, checksum=job.params.checksum)
