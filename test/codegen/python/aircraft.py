"""Flies the model on standard input with the module `plane`, and prints the inputs."""
import copy, json, pickle, sys, unittest

import numpy as np

import plane

model = json.load(sys.stdin)
A, B = (np.array(model["plant"][name]) for name in "AB")
references = {change["step"]: change["state"] for change in model["scenario"]["reference"]}
controller, x, inputs = plane.Controller(), np.array(model["scenario"]["initialState"], float), []
raises = unittest.TestCase().assertRaisesRegex
assert controller.self_test() == 0

for k in range(model["scenario"]["steps"]):
    if k in references:
        controller.set_reference(state=np.array(references[k]))
    # None of these may change anything.
    raises(ValueError, "3 values, but the model has 4: speed, attack", controller.step, x[:3])
    raises(ValueError, "5 values", controller.step, [0] * 5)
    raises(TypeError, "not str", controller.step, ["1", 2, 3, 4])
    raises(ValueError, "must be finite", controller.set_reference, [1, 1, 1, None])
    raises(ValueError, "no input 'rudder'", controller.set_limit, "input", "rudder", 0, 1)
    raises(ValueError, "min cannot pass max", controller.set_limit, "input", 0, 1, 0)
    raises(ValueError, "whole number", controller.skip, 2**64)
    raises(ValueError, "not saved by", controller.restore, controller.save()[:-1])
    spare = copy.copy(controller)
    assert spare.step([None, 0, 0, 0])[1] == "bad-measurement"
    controller = pickle.loads(pickle.dumps(controller))
    u, status = controller.step([x, list(x), tuple(x), x.reshape(4, 1), iter(x), np.repeat(x, 2)[::2]][k % 6])
    assert status == "solved"
    inputs.append(u)
    x = A @ x + B @ u
print(json.dumps(inputs))
