"""Makes each call on standard input on the module `mpc`, then a step, and prints what came of it."""
import json, sys, unittest

import mpc

controller, results = mpc.Controller(), []
raises = unittest.TestCase().assertRaisesRegex
raises(ValueError, "positive semidefinite", controller.set_weights, input=-1)
raises(ValueError, "B must be", controller.set_plant, B=[[1]])
raises(ValueError, "for every stage", controller.set_plant_ahead, [{"offset": [0] * len(mpc.STATES)}, {}])
for name, values, readings in json.load(sys.stdin):
    getattr(controller, name)(*values)
    u, status = controller.step(readings)
    near = sum([u, *controller.plan(), controller.estimate(), *controller.predict()[1]], [])
    faults = [controller.sensor_fault(sensor) for sensor in mpc.MEASUREMENTS]
    results.append(dict(name=name, status=status, lost=controller.is_lost(), faults=faults, near=near))
print(json.dumps(results))
