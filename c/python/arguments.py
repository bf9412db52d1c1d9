#: A list, a tuple or a numpy array; or a number, where there is one signal.
Vector = Union[Iterable[Optional[float]], float]
#: Rows, as nested lists or a numpy array.
Matrix = Union[Iterable[Iterable[float]], Vector]


def _plain(values: Any) -> Any:
    return values.tolist() if hasattr(values, "tolist") else values


def _flattened(what: str, values: Any) -> list[float]:
    values = _plain(values)
    if values is None:
        return [math.nan]
    if isinstance(values, numbers.Real):
        return [float(values)]
    if isinstance(values, (str, bytes, dict, set)) or not hasattr(values, "__iter__"):
        raise TypeError(f"{what} must be numbers, in a list or an array, and not {type(values).__name__}")
    return [number for value in values for number in ((value,) if type(value) is float else _flattened(what, value))]


def _vector(what: str, values: Vector, names: tuple[str, ...]) -> Any:
    entries = _flattened(what, values)
    if len(entries) != len(names):
        raise ValueError(f"{what} has {len(entries)} values, but the model has {len(names)}: {', '.join(names)}")
    return (_Real * len(names))(*entries)


def _optional(what: str, values: Vector | None, names: tuple[str, ...]) -> Any:
    return None if values is None else _vector(what, values, names)


def _matrix(what: str, values: Matrix, rows: int, columns: int) -> Any:
    """A single row or column may be given flat."""
    values = _plain(values)
    entries = [_flattened(what, row) for row in (values if hasattr(values, "__iter__") else [values])]
    flat = [entry for row in entries for entry in row]
    is_flat = 1 in (rows, columns) and len(entries) == len(flat)
    if len(flat) != rows * columns or not (is_flat or all(len(row) == columns for row in entries)):
        raise ValueError(f"{what} must be {rows} by {columns}, but has {len(flat)} values in {len(entries)} rows")
    return (_Real * len(flat))(*flat)


def _place(what: str, signal: int | str, names: tuple[str, ...]) -> int:
    if isinstance(signal, str) and signal in names:
        return names.index(signal)
    if isinstance(signal, numbers.Integral) and 0 <= signal < len(names):
        return int(signal)
    raise ValueError(f"the model has no {what} {signal!r}; it has: {', '.join(names) or 'none'}")


def _count(what: str, value: int, least: int = 0) -> int:
    """ctypes would wrap a number that is too large for C."""
    if not least <= operator.index(value) < 2**31:
        raise ValueError(f"{what} must be a whole number from {least} to {2**31 - 1}")
    return operator.index(value)


def _rows(values: Any, width: int) -> list[list[float]]:
    return [values[at : at + width] for at in range(0, len(values), width)]


def _require(result: int, reason: str) -> None:
    if result != 0:
        raise ValueError(f"{reason}; nothing was changed")
