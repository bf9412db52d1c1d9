_REFUSALS = (
    "",
    "a value is not finite, or overflows",
    "each weight must be symmetric and positive semidefinite",
    "the cost would leave an input undetermined: give it a positive input or move weight",
    'the terminal weight "lqr" would have no solution',
    "the plant would have an unstable mode that no input can move",
    "this model does not allow that change",
    "with offsetFree, the inputs could not hold the outputs at a steady reference",
)
_TERMINAL_KEEP, _TERMINAL_MATRIX, _TERMINAL_WORDS = -1, 2, {"stage": 0, "lqr": 1}
_COLUMNS = {"A": len(STATES), "B": len(INPUTS), "C": len(STATES), "E": len(DISTURBANCES), "offset": 1}


def _weight(what: str, given: Matrix | None, size: int) -> Any:
    """One number for the whole diagonal, the diagonal, or a full matrix."""
    given = _plain(given)
    if given is None:
        return None
    entries = [given] * size if isinstance(given, numbers.Real) else list(given)
    if not any(hasattr(_plain(entry), "__iter__") for entry in entries):
        entries = [[entry if j == i else 0 for j in range(len(entries))] for i, entry in enumerate(entries)]
    return _matrix(f"the {what} weight", entries, size, size)


def _plant_part(key: str, given: Matrix | None, what: str = "") -> Any:
    return None if given is None else _matrix(what + key, given, len(OUTPUTS if key == "C" else STATES), _COLUMNS[key])


def _stacked(key: str, stages: list[Mapping[str, Matrix]]) -> Any:
    parts = [_plant_part(key, stage.get(key), f"stage {k}'s ") for k, stage in enumerate(stages)]
    if all(part is None for part in parts):
        return None
    if any(part is None for part in parts):
        raise ValueError(f"give {key} for every stage, or for none")
    return (_Real * sum(map(len, parts))).from_buffer_copy(b"".join(map(bytes, parts)))
