_Reals, _int, _long = ctypes.POINTER(_Real), ctypes.c_int, ctypes.c_long
_library.NAME_status_name.restype = ctypes.c_char_p
_library.NAME_python_size.restype = _long
_STATUSES = tuple(_library.NAME_status_name(code).decode() for code in range(len(get_args(Status))))
_LIMITED = dict(zip(get_args(LimitKind), (INPUTS, INPUTS, STATES, OUTPUTS, CONSTRAINTS)))
_Memory = ctypes.c_double * math.ceil(_library.NAME_python_size() / 8)
_SAVED_AS = f"{_CHECKSUM} {_Real.__name__} ".encode()
# A step is called without declared arguments, and its readings are packed in one go, which halves its time.
_step = _library["NAME_step"]
_pack_measurement = struct.Struct(f"{len(MEASUREMENTS)}{_Real._type_}").pack_into


def _reference(state: Vector | None, output: Vector | None, input: Vector | None) -> tuple[Any, ...]:
    if state is not None and _HIDES_STATES:
        raise ValueError("the plant is a transfer function, which shows no states; give output=[...]")
    return _optional("state", state, STATES), _optional("output", output, OUTPUTS), _optional("input", input, INPUTS)


def _limit(kind: LimitKind, signal: int | str, min: float | None, max: float | None) -> tuple[Any, ...]:
    if kind not in _LIMITED:
        raise ValueError(f"the kind of limit must be one of {', '.join(_LIMITED)}, and not {kind!r}")
    bounds = -math.inf if min is None else min, math.inf if max is None else max
    return (list(_LIMITED).index(kind), _place(kind, signal, _LIMITED[kind]), *map(float, bounds))


_NOT_FINITE = "every value must be finite"
_BAD_LIMIT = "min cannot pass max, a move limit must allow no move, and the model must declare the limit or `limitable`"
_BAD_PRICE = "every price must be finite, and 0 for an input that has none in the model"
_OR_FULL = ", and the schedule holds only a few more samples than are in view"


class Controller:
    """Each has its own memory, and may be copied or pickled. One thread at a time may use it."""

    def __init__(self) -> None:
        self._memory = _Memory()
        self._measurement, self._u = (_Real * len(MEASUREMENTS))(), (_Real * len(INPUTS))()
        self.init()

    def init(self) -> None:
        """Returns to how it was made: the model's limits, and references at the operating point."""
        _function("init", None)(self._memory)

    def step(self, measurement: Vector) -> tuple[list[float], Status]:
        """One sample. NaN or None is a missing reading. The input is always finite and within its limits."""
        readings: Any = measurement if type(measurement) is list else _plain(measurement)
        try:
            _pack_measurement(self._measurement, 0, *(readings if type(readings) in (list, tuple) else ()))
        except (struct.error, OverflowError, TypeError):
            self._measurement = _vector("the measurement", readings, MEASUREMENTS)
        status = _step(self._memory, self._measurement, self._u)
        return self._u[:], _STATUSES[status]

    def set_reference(self, state: Vector | None = None, output: Vector | None = None, input: Vector | None = None) -> None:
        """A part that is left out stays as it is."""
        call = _function("set_reference", _int, _Reals, _Reals, _Reals)
        _require(call(self._memory, *_reference(state, output, input)), _NOT_FINITE)
#if PREVIEW

    def schedule_reference(
        self, step: int, state: Vector | None = None, output: Vector | None = None, input: Vector | None = None
    ) -> None:
        """A reference that takes effect `step` samples after the next one, and is seen ahead."""
        call = _function("schedule_reference", _int, _long, _Reals, _Reals, _Reals)
        _require(call(self._memory, _count("step", step), *_reference(state, output, input)), _NOT_FINITE + _OR_FULL)

    def clear_schedule(self) -> None:
        """Forgets the references to come."""
        _function("clear_schedule", None)(self._memory)
#endif
#if DISTURBED

    def set_disturbance(self, disturbance: Vector) -> None:
        """The measured disturbances, which hold until they are set again."""
        values = _vector("the disturbance", disturbance, DISTURBANCES)
        _require(_function("set_disturbance", _int, _Reals)(self._memory, values), _NOT_FINITE)
#endif
#if FORESEES_DISTURBANCES

    def schedule_disturbance(self, step: int, disturbance: Vector) -> None:
        """A forecast for `step` samples after the next one, which holds until the next."""
        values = _count("step", step), _vector("the disturbance", disturbance, DISTURBANCES)
        _require(_function("schedule_disturbance", _int, _long, _Reals)(self._memory, *values), _NOT_FINITE + _OR_FULL)

    def clear_disturbance_schedule(self) -> None:
        _function("clear_disturbance_schedule", None)(self._memory)
#endif
#if PRICED

    def set_prices(self, prices: Vector) -> None:
        """The cost of a unit of each input for a sample."""
        _require(_function("set_prices", _int, _Reals)(self._memory, _vector("prices", prices, INPUTS)), _BAD_PRICE)
#endif
#if FORESEES_PRICES

    def schedule_prices(self, step: int, prices: Vector) -> None:
        values = _count("step", step), _vector("prices", prices, INPUTS)
        _require(_function("schedule_prices", _int, _long, _Reals)(self._memory, *values), _BAD_PRICE + _OR_FULL)

    def clear_price_schedule(self) -> None:
        _function("clear_price_schedule", None)(self._memory)
#endif

    def set_limit(self, kind: LimitKind, signal: int | str, min: float | None, max: float | None) -> None:
        """Changes both bounds of a signal, given by name or place. None is no bound."""
        call = _function("set_limit", _int, _int, _int, _Real, _Real)
        _require(call(self._memory, *_limit(kind, signal, min, max)), _BAD_LIMIT)
#if FORESEES_LIMITS

    def schedule_limit(self, step: int, kind: LimitKind, signal: int | str, min: float | None, max: float | None) -> None:
        call = _function("schedule_limit", _int, _long, _int, _int, _Real, _Real)
        _require(call(self._memory, _count("step", step), *_limit(kind, signal, min, max)), _BAD_LIMIT + _OR_FULL)

    def clear_limit_schedule(self) -> None:
        _function("clear_limit_schedule", None)(self._memory)
#endif

#if ADJUSTABLE
    def set_weights(
        self,
        state: Matrix | None = None,
        output: Matrix | None = None,
        input: Matrix | None = None,
        move: Matrix | None = None,
        terminal: Matrix | Literal["stage", "lqr"] | None = None,
    ) -> None:
        """The weights given, each as in the model: a number, a diagonal or a matrix."""
        given = ("state", state, STATES), ("output", output, OUTPUTS), ("input", input, INPUTS), ("move", move, INPUTS)
        weights = [_weight(what, weight, len(names)) for what, weight, names in given]
        if isinstance(terminal, str):
            _require(terminal not in _TERMINAL_WORDS, 'the terminal weight must be "stage", "lqr" or numbers')
            last = _TERMINAL_WORDS[terminal], None
        else:
            last = _TERMINAL_KEEP if terminal is None else _TERMINAL_MATRIX, _weight("terminal", terminal, len(STATES))
        result = _function("set_weights", _int, *[_Reals] * 4, _int, _Reals)(self._memory, *weights, *last)
        _require(result, _REFUSALS[result])

    def set_plant(
        self,
        A: Matrix | None = None,
        B: Matrix | None = None,
        C: Matrix | None = None,
        E: Matrix | None = None,
        offset: Vector | None = None,
    ) -> None:
        """The parts given, in the model's own kind of time."""
        parts = map(_plant_part, _COLUMNS, (A, B, C, E, offset))
        result = _function("set_plant", _int, *[_Reals] * 5)(self._memory, *parts)
        _require(result, _REFUSALS[result])

    def set_plant_ahead(self, stages: Iterable[Mapping[str, Matrix]]) -> None:
        """A dict of A, B and offset for each stage from the next step on. The last holds to the horizon's end."""
        stages, keys = list(stages), ("A", "B", "offset")
        _require(not 1 <= len(stages) <= HORIZON, f"give from 1 to {HORIZON} stages")
        _require(any(key not in keys for stage in stages for key in stage), "a stage may have only A, B and offset")
        parts = [_stacked(key, stages) for key in keys]
        result = _function("set_plant_ahead", _int, _int, *[_Reals] * 3)(self._memory, len(stages), *parts)
        _require(result, _REFUSALS[result])

#endif
    def set_manual(self, input: int | str, value: float | None) -> None:
        """Holds an input at a value while the others are planned around it. None gives it back."""
        values = _place("input", input, INPUTS), math.nan if value is None else float(value)
        reason = "the value must be finite, and the input must have limits or be `limitable`"
        _require(_function("set_manual", _int, _int, _Real)(self._memory, *values), reason)

    def set_applied_input(self, input: Vector) -> None:
        """Before a step: the input that really acted during the sample that has just ended."""
        values = _vector("the applied input", input, INPUTS)
        _require(_function("set_applied_input", _int, _Reals)(self._memory, values), _NOT_FINITE)

    def set_max_iterations(self, count: int) -> None:
        """The most ADMM iterations and polish steps, together, in one sample."""
        _function("set_max_iterations", _int, _long)(self._memory, _count("count", count, 1))

    def reset(self, input: Vector | None = None, state: Vector | None = None) -> None:
        """Begins a new run, keeping the limits. `input` is what the plant has now, and `state` a first estimate."""
        values = _optional("input", input, INPUTS), _optional("state", state, STATES)
        _require(_function("reset", _int, _Reals, _Reals)(self._memory, *values), _NOT_FINITE)

    def skip(self, samples: int) -> None:
        """This many measurements never came, and meanwhile the plant played the plan and then the safe input."""
        _function("skip", _int, _long)(self._memory, _count("samples", samples))

    def plan(self) -> list[list[float]]:
        """The planned input for each sample of the horizon, starting with the last step's."""
        plan = (_Real * (HORIZON * len(INPUTS)))()
        _function("plan", None, _Reals)(self._memory, plan)
        return _rows(plan, len(INPUTS))

#if PREDICTS
    def predict(self, plan: Matrix | None = None) -> tuple[list[list[float]], list[list[float]]]:
        """The states and the outputs that the model expects at steps 0 to HORIZON, under its own plan or this one."""
        inputs = _matrix("the plan", self.plan() if plan is None else plan, HORIZON, len(INPUTS))
        states, outputs = ((_Real * ((HORIZON + 1) * len(names)))() for names in (STATES, OUTPUTS))
        _function("predict", None, _Reals, _Reals, _Reals)(self._memory, inputs, states, outputs)
        return _rows(states, len(STATES)), _rows(outputs, len(OUTPUTS))

#endif
    def sensor_fault(self, sensor: int | str) -> SensorFault | None:
        """What the last step found wrong with a measurement, given by name or place."""
        code = _function("sensor_fault", _int, _int)(self._memory, _place("measurement", sensor, MEASUREMENTS))
        return (None, *get_args(SensorFault))[code]

    def is_lost(self) -> bool:
        """Whether the readings can no longer vouch for the state, so that the input is on its way to the safe one."""
        return bool(_function("is_lost", _int)(self._memory))

    def estimate(self) -> list[float]:
        """The state that the last step worked from."""
        return _function("estimate", _Reals)(self._memory)[: len(STATES)]

    def safe_input(self) -> list[float]:
        return _function("safe_input", _Reals)(self._memory)[: len(INPUTS)]

    def iterations(self) -> int:
        return _function("iterations", _long)(self._memory)

    def polish_steps(self) -> int:
        return _function("polish_steps", _long)(self._memory)

    def self_test(self) -> int:
        """Replays recorded samples on a spare controller: 0 if all agree, or else the first that does not, from 1."""
        return _function("self_test", _int)(_Memory())

    def save(self) -> bytes:
        """All that it knows, for `restore` with this same module."""
        return _SAVED_AS + bytes(self._memory)

    def restore(self, saved: bytes) -> None:
        is_ours = saved.startswith(_SAVED_AS) and len(saved) == len(_SAVED_AS) + ctypes.sizeof(_Memory)
        _require(not is_ours, "this was not saved by the same controller")
        self._memory = _Memory.from_buffer_copy(saved, len(_SAVED_AS))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (), self.save()

    __setstate__ = restore
