# per-draw results -> tables -> figures.


def aggregate_inputs(wildcards):
    return [path for read in EXPERIMENTS[wildcards.name].reads for path in shards(*read)]


def kind(wildcards):
    return EXPERIMENTS[wildcards.name].kind


def about(wildcards):
    return kind_module(kind(wildcards)).CAPTION


def captions(wildcards):
    return vars(EXPERIMENTS[wildcards.name].captions)


def tabulating(wildcards):
    """Return the modules that build the experiment's table."""
    return [kind_module(kind(wildcards)).__name__, *EXPERIMENTS[wildcards.name].modules]


def showing(wildcards):
    """Return the module that draws or typesets the experiment's table."""
    declared = kind_module(kind(wildcards))
    return declared.FIGURE if wildcards.name in PLOTTED else declared.TYPESET


rule aggregate:
    input:
        aggregate_inputs,
    output:
        FIGURES + "/{name}.csv",
    log:
        RESULTS + "/logs/{name}/aggregate.log",
    benchmark:
        RESULTS + "/benchmarks/{name}/aggregate.tsv"
    wildcard_constraints:
        name=one_of(EXPERIMENTS),
    resources:
        mem_mb=lambda wildcards, input: 1000 + int(input.size_mb / 4),
        runtime=lambda wildcards, input: 10 + int(input.size_mb / 50),
    params:
        kind=kind,
        arguments=lambda wildcards: EXPERIMENTS[wildcards.name].arguments,
        code=lambda wildcards: code("aggregate", *tabulating(wildcards)),
    script:
        "../../scripts/aggregate.py"


rule plot:
    input:
        FIGURES + "/{name}.csv",
    output:
        FIGURES + "/{name}.pdf",
        report(
            FIGURES + "/{name}.png",
            caption="../report/experiment.rst",
            category="Figures",
            labels={"figure": "{name}"},
        ),
    log:
        RESULTS + "/logs/{name}/plot.log",
    benchmark:
        RESULTS + "/benchmarks/{name}/plot.tsv"
    wildcard_constraints:
        name=one_of(PLOTTED),
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        shown_by=showing,
        about=about,
        captions=captions,
        code=lambda wildcards: code("plot", showing(wildcards)),
    script:
        "../../scripts/plot.py"


rule typeset:
    input:
        FIGURES + "/{name}.csv",
    output:
        latex=FIGURES + "/{name}.tex",
        markdown=FIGURES + "/{name}.md",
        html=report(
            RESULTS + "/{name}.html",
            caption="../report/experiment.rst",
            category="Tables",
            labels={"table": "{name}"},
        ),
    log:
        RESULTS + "/logs/{name}/typeset.log",
    benchmark:
        RESULTS + "/benchmarks/{name}/typeset.tsv"
    wildcard_constraints:
        name=one_of(TYPESET),
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        shown_by=showing,
        about=about,
        captions=captions,
        layout=lambda wildcards: EXPERIMENTS[wildcards.name].layout,
        code=lambda wildcards: code("typeset", showing(wildcards)),
    script:
        "../../scripts/typeset.py"
