// Loads HiGHS, and offers its C functions to Go as WebAssembly imports. internal/highs is the other side.
import loadHighs from 'highs-classic';

/**
 * @param {WebAssembly.Module} module HiGHS, compiled
 * @param {() => WebAssembly.Memory} goMemory
 * @returns {Promise<WebAssembly.ModuleImports>}
 */
export async function highsImports(module, goMemory) {
  /** @type {WebAssembly.Memory} */
  let memory;
  const highs = await loadHighs({
    print() {},
    printErr() {},
    instantiateWasm(imports, ready) {
      const instance = new WebAssembly.Instance(module, imports);
      memory = /** @type {WebAssembly.Memory} */ (Object.values(instance.exports).find((e) => e instanceof WebAssembly.Memory));
      ready(instance);
    },
  });

  /** @type {((...numbers: number[]) => number)[]} */
  const functions = [];
  let crashed = false;
  /** @type {(of: WebAssembly.Memory, at: number, length: number) => Uint8Array} */
  const bytes = (of, at, length) => new Uint8Array(of.buffer, at >>> 0, length);

  return {
    /** @type {(name: number, length: number) => number} */
    lookup: (name, length) => functions.push(highs[`_${new TextDecoder().decode(bytes(goMemory(), name, length))}`]) - 1,
    /** @type {(index: number, numbers: number, count: number) => number} */
    call(index, numbers, count) {
      if (crashed) return NaN;
      try {
        return functions[index](...new Float64Array(goMemory().buffer, numbers >>> 0, count)) ?? 0;
      } catch {
        crashed = true; // any C++ exception aborts the module for good
        return NaN;
      }
    },
    crashed: () => Number(crashed),
    /** @type {(to: number, from: number, length: number) => void} */
    write: (to, from, length) => bytes(memory, to, length).set(bytes(goMemory(), from, length)),
    /** @type {(to: number, from: number, length: number) => void} */
    read: (to, from, length) => bytes(goMemory(), to, length).set(bytes(memory, from, length)),
  };
}
