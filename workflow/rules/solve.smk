# channels -> proper beamforming -> pseudo-covariance SDR -> joint, one shard of draws a job.

from igsopt.methods.catalog import METHODS
from igsopt.study.workflow.priorities import shard_priority

SHARD_PRIORITY = shard_priority(COMPUTATIONS)


rule draw_channels:
    output:
        f"{RESULTS}/{{name}}/channels/{{shard}}.npz",
    log:
        f"{RESULTS}/logs/{{name}}/channels_{{shard}}.log",
    benchmark:
        f"{RESULTS}/benchmarks/{{name}}/channels_{{shard}}.tsv"
    wildcard_constraints:
        name=one_of(COMPUTATIONS),
        shard=SHARD,
    priority: SHARD_PRIORITY
    conda:
        ENVIRONMENT
    resources:
        mem_mb=shard_memory,
        runtime=10,
    params:
        source=field("source"),
        checksum=field("checksum"),
        locations=field("locations"),
        sizes=lambda wildcards: COMPUTATIONS[wildcards.name].grid["sizes"],
        code=lambda wildcards: code("draw_channels", *reader(wildcards)),
    script:
        "../../scripts/draw_channels.py"


# One rule for each method: solve_proper, solve_separate and so on, and solve_own.
for method in [*METHODS, "own"]:

    rule:
        name:
            f"solve_{method}".replace("-", "_")
        input:
            channels=f"{RESULTS}/{{name}}/channels/{{shard}}.npz",
            earlier=earlier_shards,
        output:
            f"{RESULTS}/{{name}}/{{stage}}/{{shard}}.npz",
        log:
            f"{RESULTS}/logs/{{name}}/{{stage}}_{{shard}}.log",
        benchmark:
            f"{RESULTS}/benchmarks/{{name}}/{{stage}}_{{shard}}.tsv"
        wildcard_constraints:
            name=one_of(COMPUTATIONS),
            stage=one_of(sorted(stage_names(method))),
            shard=SHARD,
        priority: SHARD_PRIORITY
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=shard_memory,
            runtime=lambda wildcards: solve_minutes(STUDY, wildcards),
        params:
            method=lambda wildcards: stage(wildcards).method.name,
            locations=lambda wildcards: {"file": getattr(stage(wildcards).method, "file", None)},
            steps=lambda wildcards: stage(wildcards).steps,
            grid=field("grid"),
            settings=lambda wildcards: stage(wildcards).settings,
            code=lambda wildcards: code("solve", *stage(wildcards).modules),
        script:
            "../../scripts/solve.py"
