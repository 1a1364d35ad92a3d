// Runs a Go program under Node, with files and the solver.
import './node-globals.mjs';
import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { highsImports } from './highs.mjs';
import { runProgram } from './program.mjs';

// Optimising every warm function costs Node more than it saves on runs of seconds, and delays the exit.
setFlagsFromString('--wasm-tiering-budget=100000000');

/** @type {(programPath: string, highsPath: string) => Promise<Modules>} */
export async function compileUnderNode(programPath, highsPath) {
  const [program, highs] = await Promise.all([programPath, highsPath].map((path) => WebAssembly.compile(readFileSync(path))));
  return { program, highs };
}

/**
 * @param {Modules} modules
 * @param {string[]} argv
 * @param {Record<string, string>} env
 */
export async function runUnderNode({ program, highs }, argv, env = {}) {
  await runProgram(program, { argv, env, solver: (goMemory) => highsImports(highs, goMemory), exit: process.exit });
}
