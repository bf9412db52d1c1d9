# yaml-language-server: $schema=../model.schema.json
name: wood-berry
description: Wood and Berry's distillation column (1973), flown on a plant whose gains are 20% and dead times 30% off.
sampleTime: 60
horizon: 40
plant:
  timeUnit: min
  transfer:
    - ["12.8exp(-s)/(16.7s+1)", "-18.9exp(-3s)/(21s+1)"]
    - ["6.6exp(-7s)/(10.9s+1)", "-19.4exp(-3s)/(14.4s+1)"]
inputs:
  - { name: reflux, unit: lb/min, min: -0.5, max: 0.5 }
  - { name: steam, unit: lb/min, min: -0.5, max: 0.5 }
outputs: [{ name: top, unit: "%" }, { name: bottom, unit: "%" }]
weights: { output: 1, move: 100 }
scenario:
  steps: 300
  reference: [{ step: 5, output: [1, 0] }, { step: 150, output: [1, 0.5] }]
  plant:
    transfer:
      - ["15.36exp(-1.3s)/(16.7s+1)", "-22.68exp(-3.9s)/(21s+1)"]
      - ["7.92exp(-9.1s)/(10.9s+1)", "-23.28exp(-3.9s)/(14.4s+1)"]
