# per-draw results -> tables -> figures.


rule aggregate:
    input:
        aggregate_inputs,
    output:
        f"{FIGURES}/{{name}}.csv",
    log:
        f"{RESULTS}/logs/{{name}}/aggregate.log",
    benchmark:
        f"{RESULTS}/benchmarks/{{name}}/aggregate.tsv"
    wildcard_constraints:
        name=one_of(EXPERIMENTS),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, input: 1000 + int(input.size_mb / 4),
        runtime=aggregate_minutes,
    params:
        kind=kind,
        arguments=lambda wildcards: EXPERIMENTS[wildcards.name].arguments,
        code=lambda wildcards: code("aggregate", *tabulating(wildcards)),
    script:
        "../../scripts/aggregate.py"


rule plot:
    input:
        f"{FIGURES}/{{name}}.csv",
    output:
        f"{FIGURES}/{{name}}.pdf",
        in_report(f"{FIGURES}/{{name}}.png"),
    log:
        f"{RESULTS}/logs/{{name}}/plot.log",
    benchmark:
        f"{RESULTS}/benchmarks/{{name}}/plot.tsv"
    wildcard_constraints:
        name=one_of(PLOTTED),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        shown_by=plotting,
        described=described,
        captions=captions,
        code=lambda wildcards: code("plot", plotting(wildcards)),
    script:
        "../../scripts/plot.py"


rule typeset:
    input:
        f"{FIGURES}/{{name}}.csv",
    output:
        latex=f"{FIGURES}/{{name}}.tex",
        markdown=f"{FIGURES}/{{name}}.md",
        html=in_report(f"{RESULTS}/{{name}}.html"),
    log:
        f"{RESULTS}/logs/{{name}}/typeset.log",
    benchmark:
        f"{RESULTS}/benchmarks/{{name}}/typeset.tsv"
    wildcard_constraints:
        name=one_of(STUDY.typeset),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        shown_by=typesetting,
        about=about,
        described=described,
        captions=captions,
        layout=lambda wildcards: EXPERIMENTS[wildcards.name].layout,
        code=lambda wildcards: code("typeset", typesetting(wildcards)),
    script:
        "../../scripts/typeset.py"
