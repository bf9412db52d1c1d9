# yaml-language-server: $schema=../model.schema.json
name: cartpole
description: A cart moves half a metre while it balances a pole. Plant and weights from the TinyMPC examples (MIT licence).

sampleTime: 0.01 # seconds
horizon: 30 # samples

plant:
  time: discrete # x⁺ = Ax + Bu, linearised with the pole upright
  A:
    - [1, 0.01, 0, 0]
    - [0, 1, 0.039, 0]
    - [0, 0, 1.002, 0.01]
    - [0, 0, 0.458, 1.002]
  B: [[0], [0.02], [0], [0.067]]

states:
  - { name: position, unit: m }
  # A soft limit gives way when it must, at a cost of 30 for each m/s of excess.
  - { name: speed, unit: m/s, min: -0.25, max: 0.25, soft: 30 }
  - { name: angle, unit: rad }
  - { name: spin, unit: rad/s }

inputs:
  - { name: force, min: -0.8, max: 0.8 }

weights:
  state: [10, 1, 10, 1]
  input: 1
  # The horizon is only 0.3 s long, so the last state is charged for all that follows it.
  terminal: lqr

scenario:
  steps: 400
  initialState: [0.5, 0, 0, 0]
  reference:
    - { step: 0, state: [1, 0, 0, 0] }
