import { basename, resolve } from "node:path";
import type { CompiledController } from "../../../src/controller/compiled.js";
import { measuredSignals } from "../../../src/links/layout.js";
import { HASH_BANNER } from "../banner.js";
import { controllerSizes } from "../controller-sizes.js";
import type { GeneratedCode } from "../generate.js";
import { expand, fill, named } from "../template.js";
import type { Package } from "./package.js";

/** Keywords, and modules that NAME.py would hide: those that it or pip needs, and those that a plant might be named. */
export const PYTHON_NAMES = new RegExp(
  "^(False|None|True|and|as|assert|async|await|break|class|continue|def|del|elif|else|except|finally|for|from|global|if|" +
    "import|in|is|lambda|nonlocal|not|or|pass|raise|return|try|while|with|yield|abc|array|base64|code|collections|copy|csv|" +
    "ctypes|enum|functools|hashlib|inspect|io|json|keyword|logging|numbers|operator|os|pathlib|pickle|platform|queue|" +
    "random|re|resource|select|shlex|shutil|site|socket|stat|struct|subprocess|sys|sysconfig|tempfile|test|threading|" +
    "token|trace|types|typing|warnings|wave|zipfile|zlib|control|numpy|scipy|pip|wheel)$",
);

function modelSection({ model, checksum }: CompiledController, { name, precision, files }: GeneratedCode): string {
  // JSON's strings are Python's too.
  const tuple = (texts: string[]): string => `(${texts.map((text) => `${JSON.stringify(text)},`).join(" ")})`;
  const { states, inputs, outputs, disturbances, constraints } = model;
  const signals = { states, inputs, outputs, measurements: measuredSignals(model), disturbances, constraints };
  return [
    `SAMPLE_TIME: float = ${model.sampleTime}  # seconds`,
    `HORIZON: int = ${model.horizon}`,
    `DELAY: int = ${model.delay}`,
    "# The signals' names, in the order of their vectors.",
    ...Object.entries(signals).map(
      ([kind, list]) => `${kind.toUpperCase()}: tuple[str, ...] = ${tuple(list.map((signal) => signal.name))}`,
    ),
    "",
    `_PREFIX = "${name}"`,
    `_HIDES_STATES = ${model.hidesStates ? "True" : "False"}`,
    `_SOURCES = ${tuple([...files.keys()])}`,
    `_CHECKSUM = "${checksum}"`,
    `_Real = ctypes.c_${precision}`,
  ].join("\n");
}

export function pythonPackage(compiled: CompiledController, code: GeneratedCode, folder: string): Package {
  const { name } = code;
  const outline = named(expand("python/module.py", controllerSizes(compiled), ["model.py"]), name);
  const backend = `_${name}_wheel`;
  const project = `[build-system]\nrequires = []\nbuild-backend = "${backend}"\nbackend-path = ["."]\n`;
  const reexport = `from .${name} import *`;
  // From the folder above, Python would import a folder of the module's name as an empty package.
  const asPackage =
    basename(resolve(folder)) === name
      ? [{ path: "__init__.py", content: `${HASH_BANNER}${reexport}\n`, mend: `add "${reexport}" to it` }]
      : [];
  return {
    outputs: [
      ...asPackage,
      // The user's text goes in last, so that nothing in it is taken for a placeholder.
      { path: `${name}.py`, content: HASH_BANNER + fill(outline, "model.py", modelSection(compiled, code)) },
      { path: `${backend}.py`, content: HASH_BANNER + named(expand("python/wheel.py", {}), name) },
      {
        path: "pyproject.toml",
        content: HASH_BANNER + project,
        mend: `to install ${name} with pip, use a folder of its own`,
      },
    ],
    usage: `import ${name} from this folder, or pip install the folder`,
  };
}
