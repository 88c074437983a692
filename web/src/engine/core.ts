/** The compiled core, as the Python module `poolfold_wasm` that poolfold/core/host.py uses. */

type Export = (...values: number[]) => number | undefined;

export interface Core {
  exports: Record<string, Export>;
  /** Bytes of the core's memory. A view goes stale when the memory grows. */
  view(address: number, length: number): Uint8Array;
  /** Throws if a call has trapped, even if Python caught that: the memory is then unsound. */
  checkSound(): void;
}

export async function loadCore(bytes: BufferSource): Promise<Core> {
  const module = await WebAssembly.compile(bytes);
  const instance = await WebAssembly.instantiate(module, importsFor(module));
  const memory = instance.exports.memory as WebAssembly.Memory;
  let trap: Error | undefined;

  const exports: Core["exports"] = {};
  for (const [name, value] of Object.entries(instance.exports)) {
    if (typeof value !== "function") continue;
    exports[name] = (...values) => {
      if (trap) return undefined;
      try {
        return (value as Export)(...values);
      } catch (error) {
        trap = error as Error;
        throw error;
      }
    };
  }
  exports._initialize();

  return {
    exports,
    view: (address, length) => new Uint8Array(memory.buffer, address, length),
    checkSound() {
      if (trap) throw trap;
    },
  };
}

/** The core does no I/O, so it reaches for the system only on its way to aborting. */
function importsFor(module: WebAssembly.Module): WebAssembly.Imports {
  const imports: WebAssembly.Imports = {};
  for (const { module: group, name } of WebAssembly.Module.imports(module)) {
    (imports[group] ??= {})[name] = () => {
      if (name !== "emscripten_notify_memory_growth") throw new Error("the core aborted");
    };
  }
  return imports;
}
