"""A model predictive controller: the generated C of NAME.h, from Python.

    controller = NAME.Controller()
    controller.set_reference(state=[...])       # or output=[...], whichever the model weights
    u, status = controller.step(measurement)    # once every SAMPLE_TIME seconds

Vectors are in the model's order and units. A call that is given a bad value raises ValueError, and changes nothing.
"""
from __future__ import annotations

import atexit
import ctypes
import functools
import hashlib
import math
import numbers
import operator
import os
import shlex
import shutil
import struct
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any, Iterable, Literal, Mapping, Optional, Union, get_args

#include "model.py"

Status = Literal["solved", "infeasible", "iteration-limit", "time-limit", "bad-measurement", "inaccurate"]
LimitKind = Literal["input", "move", "state", "output", "constraint"]
SensorFault = Literal["missing", "invalid", "stuck", "disagrees"]
#include "python/library.py"
#include "python/arguments.py"
#if ADJUSTABLE
#include "python/adjusting.py"
#endif
#include "python/controller.py"
