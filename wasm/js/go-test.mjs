// Runs a Go test binary with the solver: go test -exec calls this with the binary and its flags.
import { tmpdir } from 'node:os';
import { runUnderNode } from './node.mjs';

void runUnderNode(process.argv[2], require.resolve('highs/runtime'), process.argv.slice(2), { TMPDIR: tmpdir() });
