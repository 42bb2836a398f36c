// Run by Node.js in a folder that has Pyodide and sources.zip: see runtime.py.

import { readFileSync, writeFileSync } from "node:fs";
import { loadPyodide } from "./pyodide.mjs";

const pyodide = await loadPyodide({ env: { PYTHONHASHSEED: "0" } });
pyodide.FS.writeFile("/sources.zip", readFileSync("sources.zip"));
pyodide.runPython(`
import marshal
from importlib.util import MAGIC_NUMBER
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

HEADER = MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)  # never compared with a source
with ZipFile("/sources.zip") as sources, ZipFile("/bytecode.zip", "w") as compiled:
    for name in sources.namelist():
        code = compile(sources.read(name), name, "exec", dont_inherit=True)
        compiled.writestr(ZipInfo(f"{name}c"), HEADER + marshal.dumps(code), ZIP_DEFLATED)
`);
writeFileSync("bytecode.zip", pyodide.FS.readFile("/bytecode.zip"));
