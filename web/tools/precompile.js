// Runs precompile.py under Pyodide, because bytecode must come from the Python that will run it.
// Usage: node precompile.js libraries|package FROM_FOLDER TO_FOLDER
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { argv } from "node:process";

import { loadPyodide } from "pyodide";

const [task, from, to] = argv.slice(2);
// Python starts sooner on the compiled standard library, where there is one already.
const stdLibURL = task === "package" ? resolve(to, "python_stdlib.zip") : undefined;
// Without column numbers for tracebacks, bytecode is much smaller.
const env = { PYTHONHASHSEED: "0", PYTHONNODEBUGRANGES: "1" };
const python = await loadPyodide({ stdLibURL, env });
python.mountNodeFS("/from", from);
python.mountNodeFS("/to", to);
python.runPython(readFileSync(resolve(import.meta.dirname, "precompile.py"), "utf8"));
python.runPython(`compile_${task}()`);
