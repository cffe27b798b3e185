# Is it right, and how was it made: the other engine, proofs, the paper's claims, and the manifest.

from igsopt.reports.claims.registry import CLAIMS, claim_module
from igsopt.methods.proper.convex import ConvexProper
from igsopt.methods.plan import Variant, plan_for
from igsopt.methods.settings import Settings

CROSS_CHECKED = [
    name
    for name, work in COMPUTATIONS.items()
    if work.cross_check
    and "proper" in work.stages
    and ConvexProper.__module__ in work.stages["proper"].modules
]
SOLVED = [(name, stage) for name, work in COMPUTATIONS.items() for stage in work.stages]


def cross_check_inputs(wildcards):
    stages = COMPUTATIONS[wildcards.name].stages
    # Any stage that rounds the SDR stores its bound.
    relaxed = [name for name, one in stages.items() if one.method.name in ("separate", "refined")]
    chosen = {"channels": "channels", "proper": "proper"} | dict(zip(["separate"], relaxed))
    return {role: shards(wildcards.name, stage)[0] for role, stage in chosen.items()}


rule cross_check:
    input:
        unpack(cross_check_inputs),
    output:
        RESULTS + "/{name}/cross_check.csv",
    log:
        RESULTS + "/logs/{name}/cross_check.log",
    benchmark:
        RESULTS + "/benchmarks/{name}/cross_check.tsv"
    wildcard_constraints:
        name=one_of(COMPUTATIONS),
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


def proving(wildcards):
    """Return the modules of `optimal` and of the stages before it."""
    (case,) = COMPUTATIONS[wildcards.name].cases
    plan = plan_for([Variant("optimal", "optimal")], case, Settings())
    return [stage.method.address[0] for stage in plan.values()]


rule prove:
    input:
        lambda wildcards: shards(wildcards.name, "channels"),
    output:
        FIGURES + "/{name}.proof.json",
    log:
        RESULTS + "/logs/{name}/prove.log",
    benchmark:
        RESULTS + "/benchmarks/{name}/prove.tsv"
    wildcard_constraints:
        name=one_of(STUDY.proven),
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
        RESULTS + "/zero_forcing.csv",
    log:
        RESULTS + "/logs/zero_forcing.log",
    benchmark:
        RESULTS + "/benchmarks/zero_forcing.tsv"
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
        RESULTS + "/zero_forcing.csv",
    output:
        csv=FIGURES + "/claims.csv",
        markdown=FIGURES + "/claims.md",
        html=report(
            RESULTS + "/claims.html",
            caption="../report/claims.rst",
            category="Claims",
            labels={"table": "claims"},
        ),
    log:
        RESULTS + "/logs/claims.log",
    benchmark:
        RESULTS + "/benchmarks/claims.tsv"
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
        checks=expand(RESULTS + "/{name}/cross_check.csv", name=CROSS_CHECKED),
    output:
        RESULTS + "/manifest.json",
    log:
        RESULTS + "/logs/manifest.log",
    benchmark:
        RESULTS + "/benchmarks/manifest.tsv"
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        config=lambda wildcards: STUDY.config,
        checksums=lambda wildcards: {name: item.checksum for name, item in COMPUTATIONS.items()},
        code=code("manifest"),
    script:
        "../../scripts/manifest.py"
