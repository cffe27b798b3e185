# config/README.md explains every key. The defaults stand here, once.
# `kind`, and the keys that only some kinds take, come from src/igsopt/study/kinds/.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
required: [experiments]
properties:
  version: {type: integer, enum: [1], default: 1}
  output: {type: string, minLength: 1}
  engine: &engine {enum: [batched, cvxpy], default: batched}
  solver: &solver {enum: [auto, mosek, clarabel, MOSEK, CLARABEL], default: auto}
  seed: &seed {type: integer, minimum: 0, maximum: 4294967295, default: 0}
  draws: &draws {type: integer, minimum: 1, maximum: 10000000, default: 1000}
  shard_size: &shard_size {type: integer, minimum: 1, maximum: 100000, default: 500}
  trials: &trials {type: integer, minimum: 1, maximum: 1000000, default: 1000}
  sample_variance: &sample_variance {type: number, minimum: 0.01, maximum: 100, default: 1}
  effort: &effort {type: number, minimum: 0.1, maximum: 100, default: 1}
  tolerance: &tolerance {type: number, minimum: 0.000000001, maximum: 100, default: 0.01}
  max_nodes: &max_nodes {type: integer, minimum: 1, maximum: 100000000, default: 200000}
  cross_check: &cross_check {type: integer, minimum: 0, default: 10}
  claims: {type: boolean, default: false}
  labels: &labels
    type: object
    default: {}
    additionalProperties: &text {type: string, maxLength: 200}
  math: &math {type: boolean, default: false}
  variants:
    type: object
    default: {}
    propertyNames: &name
      type: string
      pattern: ^[^\W_][\w-]{0,63}(?![\s\S])
      description: a name of up to 64 letters, digits, _ and -, that starts with a letter or digit
    additionalProperties:
      type: object
      additionalProperties: false
      required: [method]
      properties:
        method: {type: string}
        label: *text
        trials: *trials
        sample_variance: *sample_variance
        effort: *effort
        tolerance: *tolerance
        max_nodes: *max_nodes
  experiments:
    type: object
    minProperties: 1
    propertyNames: *name
    additionalProperties:
      type: object
      additionalProperties: false
      required: [kind]
      properties:
        title: *text
        labels: *labels
        math: *math
        network: {enum: [interference, broadcast]}
        serving: {type: array, minItems: 1, items: {type: integer}}
        channels:
          type: object
          additionalProperties: false
          properties:
            model: {enum: [rayleigh, rician, cellular]}
            users: &counts
              type: [integer, array]
              minimum: 1
              minItems: 1
              uniqueItems: true
              items: {type: integer, minimum: 1}
            antennas: *counts
            rx_antennas: {type: [integer, array], minimum: 1, minItems: 1, items: {type: integer}}
            cells: {type: integer, minimum: 1}
            k_factor: {type: number, minimum: 0, maximum: 1000000}
            correlation: {type: number, minimum: 0, maximum: 1}
            cross_gain_db: {type: number, minimum: -100, maximum: 100}
            cell_radius_m: {type: number}
            shadowing_db: {type: number}
            file: {type: string, minLength: 1}
            variable: {type: string}
            axes: {type: [string, array], items: {type: string}}
            values: {enum: [amplitude, power, power-db]}
            conjugate: {type: boolean}
            select: {type: [integer, array, string], minItems: 1, items: {type: integer}}
        snr_db: &levels
          type: [number, array, string]
          minItems: 1
          uniqueItems: true
          items: {type: number, description: 'a number; write a range as "0:5:40", with no brackets'}
        power_dbm: *levels
        noise_dbm: {type: number}
        methods: {type: array, minItems: 1, uniqueItems: true, items: {type: string}}
        engine: *engine
        solver: *solver
        seed: *seed
        draws: *draws
        shard_size: *shard_size
        trials: *trials
        sample_variance: *sample_variance
        effort: *effort
        tolerance: *tolerance
        max_nodes: *max_nodes
        cross_check: *cross_check
