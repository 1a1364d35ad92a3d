// The entry point of dist/gridwright.
import { join } from 'node:path';
import { runUnderNode } from './node.mjs';

void runUnderNode(join(__dirname, 'gridwright.wasm'), join(__dirname, 'highs.wasm'), ['gridwright', ...process.argv.slice(2)]);
