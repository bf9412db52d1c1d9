_FOLDER = Path(__file__).resolve().parent
_EXTENSION = ".dll" if os.name == "nt" else ".so"
_INSTALLED_LIBRARY = "NAME-library" + _EXTENSION


def _compile(command: list[str], library: Path) -> None:
    """Builds the sources as one unit, with a function that gives the controller's size on this machine."""
    with tempfile.TemporaryDirectory(dir=library.parent) as scratch:
        unit, built = Path(scratch, "python-unit.c"), Path(scratch, library.name)
        includes = "".join(f'#include "{source}"\n' for source in _SOURCES)
        unit.write_text(includes + "long NAME_python_size(void) { return (long)sizeof(NAME_t); }\n")
        result = subprocess.run(
            [*command, "-iquote", str(_FOLDER), str(unit), "-lm", "-o", str(built)], capture_output=True, text=True
        )
        if result.returncode != 0:
            raise ImportError(f"{command[0]} could not build the controller:\n{result.stderr}")
        os.replace(built, library)


def _cache_folder() -> Path:
    folder = _FOLDER / "__pycache__"
    if os.access(folder if folder.exists() else _FOLDER, os.W_OK):
        folder.mkdir(exist_ok=True)
        return folder
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _find_library() -> Path:
    """The one that pip installed, or else one built from the C beside this file, once for each version of it."""
    if (_FOLDER / _INSTALLED_LIBRARY).exists():
        return _FOLDER / _INSTALLED_LIBRARY
    missing = [source for source in _SOURCES if not (_FOLDER / source).exists()]
    if missing:
        raise ImportError(f"{missing[0]} is not in {_FOLDER}: keep NAME.py with its C files, or pip install their folder")
    sources = [(_FOLDER / source).read_bytes() for source in _SOURCES]
    precision = f"typedef {_Real.__name__[2:]} NAME_real;".encode()
    if precision not in sources[0] or not all(_CHECKSUM.encode() in source for source in sources):
        raise ImportError("NAME.py is not from the same run as its C files: run trimtab codegen --python again")
    # Without fused multiply-adds, the inputs are those of `trimtab simulate`.
    flags = ["-std=c99", "-O3", "-ffp-contract=off", "-fPIC", "-shared", *shlex.split(os.environ.get("CFLAGS", ""))]
    version = hashlib.sha256(repr((sources, flags, sysconfig.get_platform())).encode()).hexdigest()[:16]
    library = _cache_folder() / f"NAME-{version}{_EXTENSION}"
    if not library.exists():
        chosen = shlex.split(os.environ.get("CC", ""), posix=os.name != "nt")
        compilers = [chosen] if chosen else [["cc"], ["gcc"], ["clang"]]
        compiler = next((command for command in compilers if shutil.which(command[0])), None)
        if compiler is None:
            raise ImportError("NAME.py needs a C compiler the first time: install gcc or clang, or name one in CC")
        _compile([*compiler, *flags], library)
    return library


_library = ctypes.CDLL(str(_find_library()))


@functools.lru_cache(maxsize=None)
def _function(name: str, result: Any, *arguments: Any) -> Any:
    """A call of NAME.h, whose first argument is the controller."""
    function = getattr(_library, f"{_PREFIX}_{name}")
    function.restype, function.argtypes = result, (ctypes.c_void_p, *arguments)
    return function
