# yaml-language-server: $schema=../model.schema.json
name: servo
description: A DC motor turns a load through a gearbox and a flexible shaft, whose torque is limited. After Bemporad and Mosca.

sampleTime: 0.1
horizon: 20

plant:
  time: continuous # dx/dt = Ax + Bu
  A:
    - [0, 1, 0, 0]
    - [-51.21, -1, 2.56, 0]
    - [0, 0, 0, 1]
    - [128, 0, -6.401, -10.2]
  B: [[0], [0], [0], [1]]
  C:
    - [1, 0, 0, 0]
    - [1280, 0, -64.01, 0]

states:
  - { name: loadAngle, unit: rad }
  - { name: loadSpeed, unit: rad/s }
  - { name: motorAngle, unit: rad }
  - { name: motorSpeed, unit: rad/s }

inputs:
  - { name: voltage, unit: V, min: -220, max: 220 }

outputs:
  - { name: angle, unit: rad }
  - { name: torque, unit: N·m, min: -78.5398, max: 78.5398, soft: 1 }

weights:
  output: [2.5330295910584445e-4, 0] # (0.1 / 2π)²; the torque is limited, not tracked
  move: 5.1652892561983475e-8 # (0.1 / 440)²

scenario:
  steps: 100
  reference:
    - { step: 0, output: [3, 0] }
    - { step: 50, output: [0, 0] }
