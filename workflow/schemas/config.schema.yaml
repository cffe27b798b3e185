# config/README.md explains every key.
# The solvers' settings come from src/igsopt/methods/settings.py. `kind`, and the keys that only some
# kinds take, come from src/igsopt/study/kinds/. The impairments come from src/igsopt/model/impairments.py.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
required: [experiments]
properties:
  version: {type: integer, enum: [1], default: 1}
  output: {type: string, minLength: 1}
  draws: &draws {type: integer, minimum: 1, maximum: 10000000, default: 1000}
  shard_size: &shard_size {type: integer, minimum: 1, maximum: 100000, default: 500}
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
        arguments: {type: object}
        inputs: {type: array, uniqueItems: true, items: {type: string, minLength: 1}}
        precoder_axes: {type: [string, array], minItems: 1, minLength: 1, items: {type: string}}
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
        power: &each
          type: [number, array, object]
          minItems: 1
          items: {type: number}
          properties: {sweep: {type: array, minItems: 1, uniqueItems: true}}
          required: [sweep]
          additionalProperties: false
        sites: *each
        csi_error: &numbers {type: [number, array], minItems: 1, items: {type: number}}
        estimate: &estimate {type: string, minLength: 1}
        channels:
          type: object
          additionalProperties: false
          properties:
            model: {enum: [rayleigh, rician, cellular, cell-free]}
            users: &counts
              type: [integer, array]
              minimum: 1
              minItems: 1
              uniqueItems: true
              items: {type: integer, minimum: 1}
            antennas: *counts
            rx_antennas: {type: [integer, array], minimum: 1, minItems: 1, items: {type: integer}}
            cells: *counts
            k_factor: *numbers
            correlation: *numbers
            cross_gain_db: *numbers
            cell_radius_m: *numbers
            area_m: *numbers
            shadowing_db: *numbers
            csi_error: *numbers
            estimate: *estimate
            power: *each
            sites: *each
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
        draws: *draws
        shard_size: *shard_size
        cross_check: *cross_check
