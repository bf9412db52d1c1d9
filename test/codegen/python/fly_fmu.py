"""Validates an FMU, and flies it in closed loop with the true plant of the model on standard input, through fmpy.

It flies the binary that came with it, and then one that fmpy builds from the sources, in steps of a third of a sample.
"""
import contextlib, json, os, sys

import numpy as np
from fmpy import extract, instantiate_fmu, read_model_description
from fmpy.util import compile_platform_binary
from fmpy.validation import validate_fmu

job = json.load(sys.stdin)
model, scenario = job["model"], job["model"]["scenario"]
plant = {key: np.array(value) for key, value in scenario["plant"].items()}
lead = model["delay"] + model["horizon"]


def fly(path, parts):
    assert validate_fmu(path) == []
    description = read_model_description(path)
    places = {variable.name: variable.valueReference for variable in description.modelVariables}
    at = lambda signals, suffix="": [places[signal["name"] + suffix] for signal in model[signals]]
    fmu = instantiate_fmu(extract(path, os.path.abspath(f"unzipped-{parts}")), description)
    fmu.setupExperiment(startTime=100)
    fmu.enterInitializationMode()
    fmu.setInteger([places["lead"]], [lead])
    fmu.exitInitializationMode()
    x, time, commands = np.array(scenario["initialState"]), 100, [scenario["initialInput"]] * model["delay"]
    for k, (noise, d) in enumerate(job["samples"]):
        for change in scenario["reference"]:
            if change["step"] == k + lead:
                fmu.setReal(at("outputs", "_reference"), change["output"])
        fmu.setReal(at("outputs") + at("disturbances"), [*(plant["C"] @ x + plant["outputOffset"] + noise), *d])
        # A step that is taken back must leave no trace.
        saved = fmu.deSerializeFMUstate(fmu.serializeFMUstate(fmu.getFMUstate()))
        fmu.doStep(time, model["sampleTime"])
        fmu.setFMUstate(saved)
        for _ in range(parts):
            fmu.doStep(time, model["sampleTime"] / parts)
            time += model["sampleTime"] / parts
        assert fmu.getInteger([places["status"]]) == [0]
        commands.append(fmu.getReal(at("inputs")))
        x = plant["A"] @ x + plant["B"] @ np.add(commands[k], scenario["inputBias"]) + plant["E"] @ d + plant["drift"]
    fmu.terminate()
    fmu.freeInstance()
    return commands[model["delay"] :]


with contextlib.redirect_stdout(sys.stderr):
    compile_platform_binary(job["path"], "rebuilt.fmu", compiler_options="-fPIC -Wall -Werror")
print(json.dumps([fly(job["path"], 1), fly("rebuilt.fmu", 3)]))
