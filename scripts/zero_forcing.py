"""Remark 2: bound the gain of improper signaling on top of zero-forcing beamformers."""

import pandas as pd

from igsopt.channels.models import draw_from_model
from igsopt.methods.paper.zero_forcing import largest_gain, zero_forcing_beams
from igsopt.model.scaling import amplitude
from igsopt.reports.published import PAPER_DRAWS, PAPER_SNR_DB
from igsopt.reports.tables.files import write_csv
from igsopt.study.workflow.job import snakemake_job

with snakemake_job(globals()) as job:
    rows = []
    for size in (2, 3, 4):
        h = draw_from_model(range(PAPER_DRAWS), size, size, broadcast=False, seed=job.params.seed)
        gains = h * amplitude(PAPER_SNR_DB)
        gain = largest_gain(gains, zero_forcing_beams(gains))
        rows.append({"users": size, "antennas": size, "draws": len(h), "largest_gain": gain})
    write_csv(job.output[0], pd.DataFrame(rows))
