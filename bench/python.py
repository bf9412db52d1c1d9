"""The aircraft's step from Python, beside the osqp and daqp packages, after a build:  python bench/python.py

It needs numpy, scipy, osqp and daqp. Each solver flies the same closed loop, in turns, and a sample's time is its median
over the flights. The peers get the condensed problem with hard limits, their cheapest form, as no soft one breaks here.
"""
import csv
import importlib
import importlib.metadata
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

import daqp
import numpy as np
import osqp
from scipy import sparse

PROJECT = Path(__file__).resolve().parent.parent
CASE = PROJECT / "test/fixtures/cases/aircraft.json"
FLIGHTS = 41

model = json.loads(CASE.read_text())
A, B, C = (np.array(model["plant"][name], float) for name in "ABC")
N, (n, m) = model["horizon"], B.shape
references = {change["step"]: np.array(change["state"], float) for change in model["scenario"]["reference"]}
with CASE.with_suffix(".csv").open() as file:
    exact = np.array([[float(row[key]) for key in row if key.startswith("u.")] for row in csv.DictReader(file)])

# The states ahead are free @ x + forced @ inputs.
powers = [np.linalg.matrix_power(A, k) for k in range(N + 1)]
free = np.vstack(powers[1:])
forced = np.block([[powers[k - j] @ B if j <= k else 0 * B for j in range(N)] for k in range(N)])
weighed = forced.T * np.tile(model["weights"]["state"], N)
hessian = weighed @ forced + np.diag(np.tile(model["weights"]["input"], N))
of_state, of_reference = weighed @ free, -weighed @ np.tile(np.eye(n), (N, 1))
rows = np.kron(np.eye(N), C) @ forced
shift = np.vstack([np.zeros((N * m, n)), np.kron(np.eye(N), C) @ free])
lower, upper = (
    np.concatenate([np.tile([float(signal[side]) for signal in model[kind]], N) for kind in ("inputs", "outputs")])
    for side in ("min", "max")
)


class Peer:
    def set_reference(self, state):
        self.pull = of_reference @ state

    def step(self, x):
        moved = shift @ x
        return self.solve(of_state @ x + self.pull, lower - moved, upper - moved)[:m], None


class Daqp(Peer):
    def solve(self, gradient, least, most):
        return daqp.solve(hessian, gradient, rows, most, least)[0]


class Osqp(Peer):
    def __init__(self):
        self.solver = osqp.OSQP()
        limited = sparse.csc_matrix(np.vstack([np.eye(N * m), rows]))
        self.solver.setup(sparse.csc_matrix(np.triu(hessian)), np.zeros(N * m), limited, lower, upper, verbose=False)

    def solve(self, gradient, least, most):
        self.solver.update(q=gradient, l=least, u=most)
        return self.solver.solve(raise_error=False).x


def fly(controller):
    x, times, inputs = np.array(model["scenario"]["initialState"], float), [], []
    for k in range(len(exact)):
        if k in references:
            controller.set_reference(state=references[k])
        started = perf_counter()
        u, _ = controller.step(x)
        times.append(1e6 * (perf_counter() - started))
        inputs.append(list(u))
        x = A @ x + B @ u
    return times, np.abs(inputs - exact).max() / np.abs(exact).max()


with tempfile.TemporaryDirectory() as folder:
    command = ["node", PROJECT / "dist/cli/main.js", "codegen", CASE, "-o", folder, "--python"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    sys.path.insert(0, folder)
    solvers = {"Trimtab": importlib.import_module("aircraft").Controller}
for package, peer in (("daqp", Daqp), ("osqp", Osqp)):
    solvers[f"{package} {importlib.metadata.version(package)}"] = peer
flights = [[fly(make()) for make in solvers.values()] for _ in range(FLIGHTS)]
print(f"{'':12} {'mean µs':>8} {'worst µs':>9} {'ratio':>6}  input error")
for i, name in enumerate(solvers):
    times = np.median([flight[i][0] for flight in flights], axis=0)
    ours = times.mean() if i == 0 else ours
    print(f"{name:12} {times.mean():8.2f} {times.max():9.1f} {times.mean() / ours:6.1f}  {flights[0][i][1]:.0e}")
