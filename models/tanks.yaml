# yaml-language-server: $schema=../model.schema.json
name: tanks
description: >-
  Two pumps fill four coupled tanks, and only the lower two have level sensors. The plant is the minimum-phase setting of
  K. H. Johansson, The Quadruple-Tank Process, IEEE Transactions on Control Systems Technology 8(3), 2000.
  The drain, the limits, the noise and the scenario are this example's own.

sampleTime: 3
horizon: 30 # 90 s, the slowest tank's time constant
controlHorizon: 10 # the pumps are planned for 10 samples, then held
delay: 1 # a command reaches the pumps one sample after its measurement
preview: true # set-point changes are known ahead

# Each pump feeds one lower tank, and the upper tank that drains into the other.
plant:
  time: continuous
  A: # time constants of 62, 90, 23 and 30 s
    - [-0.016129, 0, 0.043478, 0]
    - [0, -0.011111, 0, 0.033333]
    - [0, 0, -0.043478, 0]
    - [0, 0, 0, -0.033333]
  B:
    - [0.08325, 0]
    - [0, 0.062813]
    - [0, 0.047857]
    - [0.031219, 0]
  C:
    - [1, 0, 0, 0]
    - [0, 1, 0, 0]
  E: [[-0.035714], [0], [0], [0]] # the drain empties tank 1, whose area is 28 cm²

# A and B hold around this point. Every other number in the file is a real level or voltage.
operatingPoint:
  state: [12.4, 12.7, 1.8, 1.4]
  input: [3, 3]

states:
  - { name: tank1, unit: cm }
  - { name: tank2, unit: cm }
  - { name: tank3, unit: cm, min: 0.2, soft: 100 }
  - { name: tank4, unit: cm, min: 0.2, soft: 100 }

inputs:
  - { name: pump1, unit: V, min: 0, max: 6, minMove: -0.5, maxMove: 0.5, safe: 0 }
  - { name: pump2, unit: V, min: 0, max: 6, minMove: -0.5, maxMove: 0.5, safe: 0 }

outputs:
  - { name: level1, unit: cm, min: 2, max: 18, soft: 1000 }
  - { name: level2, unit: cm, min: 2, max: 18, soft: 1000 }

disturbances:
  - { name: drain, unit: cm³/s } # read by a flow meter

constraints:
  - { name: supply, unit: V, input: [1, 1], max: 7.5 } # the pumps share one power supply

weights:
  output: 1
  move: 2

# Variances per sample: about 0.01 cm of surprise in each level, and 0.02 cm of noise on each sensor.
estimator:
  processNoise: 1e-4
  measurementNoise: 4e-4
offsetFree: true

scenario:
  steps: 300
  reference:
    - { step: 40, output: [15, 12.7] }
    - { step: 120, output: [15, 14.5] }
  disturbances:
    - { step: 210, value: [2] }
  # The controller is told none of what follows.
  plant: # each flow is 20% off
    B:
      - [0.0666, 0]
      - [0, 0.075376]
      - [0, 0.038286]
      - [0.037463, 0]
  inputBias: [0.2, -0.1]
  noise: 0.02 # a standard deviation
  seed: 1
