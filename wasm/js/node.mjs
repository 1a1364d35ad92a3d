// Runs a Go program under Node, with files and the solver.
import './node-globals.mjs';
import { readFileSync } from 'node:fs';
import { highsImports } from './highs.mjs';
import { runProgram } from './program.mjs';

/**
 * @param {string} programPath
 * @param {string} highsPath
 * @param {string[]} argv
 * @param {Record<string, string>} env
 */
export async function runUnderNode(programPath, highsPath, argv, env = {}) {
  const [program, highs] = await Promise.all([programPath, highsPath].map((path) => WebAssembly.compile(readFileSync(path))));
  await runProgram(program, { argv, env, solver: (goMemory) => highsImports(highs, goMemory), exit: process.exit });
}
