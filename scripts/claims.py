"""Judge each claim of the paper from the tables."""

from pathlib import Path

from igsopt.files.atomic import write_text
from igsopt.reports.claims.report import check_claims, tally
from igsopt.reports.tables.files import as_html, as_markdown, read_csv, write_csv
from igsopt.study.workflow.job import snakemake_job

with snakemake_job(globals()) as job:
    claims = check_claims({Path(path).stem: read_csv(path) for path in job.input})
    statements = claims["paper"] + " Criterion: " + claims["criterion"]
    write_csv(job.output.csv, claims.assign(paper=statements).drop(columns="criterion"))

    cells = claims[["claim", "verdict", "paper", "measured", "criterion"]].rename(columns=str.title)
    caption = f"Does the paper reproduce? Of {len(claims)} checks: {tally(claims)}."
    write_text(job.output.markdown, as_markdown(cells, caption))
    write_text(job.output.html, as_html(cells, caption))
