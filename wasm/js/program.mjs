// Starts the Go program in one of its roles.
import 'go-runtime';

/**
 * @typedef {(goMemory: () => WebAssembly.Memory) => Promise<WebAssembly.ModuleImports>} SolverImports
 * @param {WebAssembly.Module} module
 * @param {{argv: string[], solver?: SolverImports, env?: Record<string, string>, exit: (code: number) => void}} options
 */
export async function runProgram(module, { argv, solver, env = {}, exit }) {
  const go = Object.assign(new Go(), { argv, env, exit });
  const highs = solver ? await solver(() => /** @type {WebAssembly.Memory} */ (instance.exports.mem)) : withoutSolver(module);
  /** @type {WebAssembly.Instance} */
  const instance = await WebAssembly.instantiate(module, { ...go.importObject, highs });
  reserve(/** @type {WebAssembly.Memory} */ (instance.exports.mem), solver ? 384 : 160);
  await go.run(instance);
}

/**
 * Go grows its memory in small steps, and each stalls the host. Pages that it never touches cost nothing.
 * @type {(memory: WebAssembly.Memory, mebibytes: number) => void}
 */
function reserve(memory, mebibytes) {
  try {
    memory.grow(16 * mebibytes);
  } catch {
    // A small device may refuse, and still have enough.
  }
}

/**
 * The page's state never solves, so it need not wait for HiGHS to load.
 * @param {WebAssembly.Module} module
 * @returns {WebAssembly.ModuleImports}
 */
function withoutSolver(module) {
  const refuse = () => {
    throw new Error('the solver is loaded in the worker only');
  };
  return Object.fromEntries(WebAssembly.Module.imports(module).map(({ name }) => [name, refuse]));
}
