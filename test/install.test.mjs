import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { after, test } from 'node:test';

const scratch = mkdtempSync(join(tmpdir(), 'gridwright-'));
after(() => rmSync(scratch, { recursive: true }));

const village = resolve('testcases/village');
const expected = JSON.parse(readFileSync(join(village, 'expected.json'), 'utf8')).total_cost;
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
const assertNear = (total) => assert.ok(Math.abs(total / expected - 1) < 2e-4, `${total} is not ${expected}`);

function folder(name) {
  mkdirSync(join(scratch, name));
  return join(scratch, name);
}

// A search path with Node on it, and no Go.
const bare = { ...process.env, PATH: folder('path') };
symlinkSync(process.execPath, join(bare.PATH, 'node'));

async function installAndUse(name, source, env) {
  const project = folder(name);
  writeFileSync(join(project, 'package.json'), '{}');
  const npm = run('.', 'sh', '-c', 'command -v npm').trim();
  execFileSync(npm, ['install', '--no-audit', '--no-fund', source], { cwd: project, env, stdio: 'pipe' });
  const gridwright = join(project, 'node_modules/.bin/gridwright');
  execFileSync(gridwright, ['plan', village, '--out', 'out', '--quiet'], { cwd: project, env: bare });
  assertNear(JSON.parse(readFileSync(join(project, 'out/result.json'), 'utf8')).total_cost);

  const server = spawn(gridwright, ['serve', '--port', '0'], { cwd: project, env: bare });
  try {
    const [address, port] = String(await once(server.stdout, 'data')).match(/http:\/\/localhost:(\d+)\//);
    const site = address.replace('localhost', '127.0.0.1');
    assert.match(await (await fetch(site)).text(), /<title>Gridwright/);
    for (const program of ['gridwright.wasm', 'highs.wasm']) {
      assert.ok(WebAssembly.validate(await (await fetch(site + program)).arrayBuffer()));
    }
    assert.equal((await fetch(`${site}..%2Fpackage.json`)).status, 404);
    assert.match(spawnSync(gridwright, ['serve', '--port', port], { encoding: 'utf8' }).stderr, /Choose another with --port/);
  } finally {
    server.kill();
  }
}

// Both installs start from a repository of the files as they stand, so that nothing built here helps them.
const repository = folder('repository');
const BUILT = /^(\.git|node_modules|dist|out)$|_templ\.go$/;
cpSync('.', repository, { recursive: true, filter: (path) => !BUILT.test(path) });
run(repository, 'git', 'init', '--quiet');
run(repository, 'git', 'add', '.');
run(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.org', 'commit', '--quiet', '-m', 'All files');

test('an install from a git address builds, plans and serves', () => installAndUse('from-git', `git+file://${repository}`, process.env));

test('a packed tarball plans and serves without Go', () => {
  symlinkSync(resolve('node_modules'), join(repository, 'node_modules'));
  const tarball = run(repository, 'npm', 'pack', '--silent').trim().split('\n').pop();
  return installAndUse('from-tarball', join(repository, tarball), bare);
});

test('another Go module plans a case with a solver of its own', () => {
  const module = folder('module');
  cpSync('examples/glpk/main.go', join(module, 'main.go'));
  cpSync('go.sum', join(module, 'go.sum'));
  run(module, 'go', 'mod', 'init', 'example.org/planner');
  run(module, 'go', 'mod', 'edit', '-require=gridwright@v0.0.0', `-replace=gridwright=${resolve('.')}`);
  const printed = run(module, 'go', 'run', '-mod=mod', '.', village);
  assertNear(Number(printed.match(/Total cost (\d+) \(optimal\)/)[1]));
});
