# per-draw results -> tables -> figures.


def aggregate_inputs(wildcards):
    experiment = EXPERIMENTS[wildcards.name]
    stages = ["channels", *experiment.methods, *(["proper"] if experiment.kind == "ratio" else [])]
    return [path for stage in dict.fromkeys(stages) for path in shards(wildcards.name, stage)]


def in_papers_setting(wildcards):
    experiment = EXPERIMENTS.get(wildcards.name)
    return bool(experiment and experiment.in_papers_setting)


def kind(wildcards):
    return STUDY.config["experiments"][wildcards.name]["kind"]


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
        grid=field("grid"),
        methods=field("methods"),
        extras=field("extras"),
        code=code("aggregate"),
    script:
        "../../scripts/aggregate.py"


rule list_channels:
    input:
        lambda wildcards: [shards(of, "channels")[0] for of in STUDY.channel_tables[wildcards.name]],
    output:
        FIGURES + "/{name}.csv",
    log:
        RESULTS + "/logs/{name}/list_channels.log",
    benchmark:
        RESULTS + "/benchmarks/{name}/list_channels.tsv"
    wildcard_constraints:
        name=one_of(STUDY.channel_tables),
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        sizes=lambda wildcards: {
            of: EXPERIMENTS[of].grid["sizes"][0] for of in STUDY.channel_tables[wildcards.name]
        },
        code=code("list_channels"),
    script:
        "../../scripts/list_channels.py"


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
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        kind=kind,
        labels=labels,
        title=title,
        code=code("plot"),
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
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        kind=kind,
        labels=labels,
        title=title,
        with_paper=in_papers_setting,
        code=code("typeset"),
    script:
        "../../scripts/typeset.py"
