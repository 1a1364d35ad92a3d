// Go's runtime looks for these as it loads.
import fs from 'node:fs';
import path from 'node:path';

Object.assign(globalThis, { fs, path });
