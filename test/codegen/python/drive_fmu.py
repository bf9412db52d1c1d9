"""Validates an FMU, sets the variables on standard input before each sample, and prints its outputs after each."""
import json, os, sys

from fmpy import extract, instantiate_fmu, read_model_description
from fmpy.validation import validate_fmu

path, samples = json.load(sys.stdin)
assert validate_fmu(path) == []
description = read_model_description(path)
variables = {variable.name: variable for variable in description.modelVariables}
period = float(description.defaultExperiment.stepSize)
fmu = instantiate_fmu(extract(path, os.path.abspath("unzipped")), description)
fmu.setupExperiment()
fmu.enterInitializationMode()
fmu.exitInitializationMode()
results = []
for k, values in enumerate(samples):
    for name, value in values.items():
        getattr(fmu, "set" + variables[name].type)([variables[name].valueReference], [value])
    fmu.doStep(k * period, period)
    outputs = [each for each in variables.values() if each.causality == "output"]
    results.append({each.name: getattr(fmu, "get" + each.type)([each.valueReference])[0] for each in outputs})
print("\n" + json.dumps(results))
