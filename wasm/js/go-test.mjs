// Runs a Go test binary with the solver: go test -exec calls this with the binary and its flags.
import { tmpdir } from 'node:os';
import { compileUnderNode, runUnderNode } from './node.mjs';

void compileUnderNode(process.argv[2], require.resolve('highs/runtime')).then((modules) =>
  runUnderNode(modules, process.argv.slice(2), { TMPDIR: tmpdir() }),
);
