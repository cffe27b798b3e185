# Is it right, and how was it made: the other engine, proofs, the paper's claims, and the manifest.

from igsopt.reports.claims.registry import CLAIMS, claim_module
from igsopt.methods.proper.convex import ConvexProper

CROSS_CHECKED = [
    name
    for name, work in COMPUTATIONS.items()
    if work.cross_check
    and "proper" in work.stages
    and ConvexProper.__module__ in work.stages["proper"].modules
]
SOLVED = [(name, stage) for name, work in COMPUTATIONS.items() for stage in work.stages]


rule cross_check:
    input:
        unpack(cross_check_inputs),
    output:
        f"{RESULTS}/{{name}}/cross_check.csv",
    log:
        f"{RESULTS}/logs/{{name}}/cross_check.log",
    benchmark:
        f"{RESULTS}/benchmarks/{{name}}/cross_check.tsv"
    wildcard_constraints:
        name=one_of(COMPUTATIONS),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=lambda wildcards: 10 + 5 * COMPUTATIONS[wildcards.name].cross_check,
    params:
        grid=field("grid"),
        points=field("cross_check"),
        gain_db=field("gain_db"),
        settings=lambda wildcards: COMPUTATIONS[wildcards.name].stages["proper"].settings,
        code=code("cross_check"),
    script:
        "../../scripts/cross_check.py"


rule prove:
    input:
        lambda wildcards: shards(wildcards.name, "channels"),
    output:
        f"{FIGURES}/{{name}}.proof.json",
    log:
        f"{RESULTS}/logs/{{name}}/prove.log",
    benchmark:
        f"{RESULTS}/benchmarks/{{name}}/prove.tsv"
    wildcard_constraints:
        name=one_of(STUDY.proven),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        grid=lambda wildcards: COMPUTATIONS[wildcards.name].grid | {"profiles": None},
        settings=field("settings"),
        code=lambda wildcards: code("prove", *proving(wildcards)),
    script:
        "../../scripts/prove.py"


rule zero_forcing:
    output:
        f"{RESULTS}/zero_forcing.csv",
    log:
        f"{RESULTS}/logs/zero_forcing.log",
    benchmark:
        f"{RESULTS}/benchmarks/zero_forcing.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        seed=STUDY.config["seed"],
        code=code("zero_forcing"),
    script:
        "../../scripts/zero_forcing.py"


rule claims:
    input:
        [f"{FIGURES}/{name}.csv" for name in EXPERIMENTS if name in CLAIMS.values()],
        f"{RESULTS}/zero_forcing.csv",
    output:
        csv=f"{FIGURES}/claims.csv",
        markdown=f"{FIGURES}/claims.md",
        html=report(
            f"{RESULTS}/claims.html",
            caption="../report/claims.rst",
            category="Claims",
            labels={"table": "claims"},
        ),
    log:
        f"{RESULTS}/logs/claims.log",
    benchmark:
        f"{RESULTS}/benchmarks/claims.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code("claims", *map(claim_module, CLAIMS)),
    script:
        "../../scripts/claims.py"


rule manifest:
    input:
        shards=[path for solved in SOLVED for path in shards(*solved)],
        checks=expand(f"{RESULTS}/{{name}}/cross_check.csv", name=CROSS_CHECKED),
    output:
        f"{RESULTS}/manifest.json",
    log:
        f"{RESULTS}/logs/manifest.log",
    benchmark:
        f"{RESULTS}/benchmarks/manifest.tsv"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        config=lambda wildcards: STUDY.config,
        checksums=lambda wildcards: {name: item.checksum for name, item in COMPUTATIONS.items()},
        code=code("manifest"),
    script:
        "../../scripts/manifest.py"
