/** The worker: Python and the core, behind the `Engine` interface. */

import { expose } from "comlink";
import type { PyodideAPI } from "pyodide";

import { type Core, loadCore } from "./core";
import type { Engine } from "./protocol";
import { downloadPackage, install, loadPython } from "./python";
import { download, paths } from "./runtime";

interface PythonRequest {
  step(stop: boolean): string;
  close(): void;
  destroy(): void;
}

let python: PyodideAPI;
let core: Core;
let dispatch: { Request(name: string, payload: string): PythonRequest };
const requests = new Map<number, PythonRequest>();

const engine: Engine = {
  async start(alive) {
    let wheels;
    [python, core, wheels] = await Promise.all([
      loadPython(alive),
      download(paths.core).then(loadCore),
      downloadPackage("poolfold"),
    ]);
    python.registerJsModule("poolfold_wasm", core);
    await install(python, wheels);
    dispatch = python.pyimport("poolfold.page.dispatch") as typeof dispatch;
  },

  async install(name) {
    await install(python, await downloadPackage(name));
  },

  open(id, name, payload) {
    requests.set(id, dispatch.Request(name, payload));
  },

  step(id, stop) {
    const reply = requests.get(id)!.step(stop);
    core.checkSound();
    return reply;
  },

  close(id) {
    requests.get(id)?.close();
    requests.get(id)?.destroy();
    requests.delete(id);
  },
};

expose(engine);
