# yaml-language-server: $schema=../model.schema.json
name: house
description: A made-up house with a heat pump, through three days with a cold spell, a tariff and a night setback.
sampleTime: 900
horizon: 96
plant:
  time: continuous
  timeUnit: h
  A: [[-0.81, 0.75], [0.125, -0.14]]
  B: [[1.5], [0]]
  E: [[0.06], [0.015]]
  C: [[1, 0]]
states: [{ name: air, unit: °C }, { name: walls, unit: °C }]
inputs:
  - { name: pump, unit: kW, min: 0, max: 3, safe: 1, price: 0.25 } # € for a kWh
outputs:
  - { name: room, unit: °C, min: 17, max: 23, soft: 10, valid: { min: -20, max: 50 } }
disturbances: [{ name: outside, unit: °C }]
estimator: { processNoise: 1e-4, measurementNoise: 0.0025 }
offsetFree: true
preview: [disturbances, limits, prices]
scenario:
  steps: 288
  initialState: [19, 17.4]
  initialInput: [1.42]
  tables: [{ file: house.csv }]
