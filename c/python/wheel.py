"""Builds NAME.py and its compiled C into a wheel for pip, with the standard library alone (PEP 517)."""
import base64
import hashlib
import importlib
import io
import sysconfig
import tarfile
import zipfile
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
MODULE = Path("NAME.py").stem
# The prefix keeps it from replacing, or being upgraded to, a published package of the same name.
RELEASE = f"trimtab_{MODULE.lower().rstrip('_')}-1.0.0"
METADATA = "Metadata-Version: 2.1\nName: {}\nVersion: {}\nRequires-Python: >=3.8\n".format(*RELEASE.split("-"))


def _record(path: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{path},sha256={digest},{len(data)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    module = importlib.import_module(MODULE)
    tag = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
    info = f"{RELEASE}.dist-info"
    files = {
        f"{MODULE}/__init__.py": (FOLDER / "NAME.py").read_bytes(),
        f"{MODULE}/py.typed": b"",
        f"{MODULE}/{module._INSTALLED_LIBRARY}": module._find_library().read_bytes(),
        f"{info}/METADATA": METADATA.encode(),
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nGenerator: trimtab\nRoot-Is-Purelib: false\nTag: {tag}\n".encode(),
    }
    name = f"{RELEASE}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w", zipfile.ZIP_DEFLATED) as wheel:
        for path, data in files.items():
            wheel.writestr(path, data)
        wheel.writestr(f"{info}/RECORD", "".join(_record(*file) for file in files.items()) + f"{info}/RECORD,,\n")
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"{RELEASE}.tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive:
        for file in (*importlib.import_module(MODULE)._SOURCES, "NAME.py", Path(__file__).name, "pyproject.toml"):
            archive.add(FOLDER / file, f"{RELEASE}/{file}")
        entry = tarfile.TarInfo(f"{RELEASE}/PKG-INFO")
        entry.size = len(METADATA)
        archive.addfile(entry, io.BytesIO(METADATA.encode()))
    return name
