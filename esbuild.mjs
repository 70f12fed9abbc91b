import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  appendFileSync,
  chmodSync,
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { build, context } from 'esbuild';
import { licencesOf } from './build/licences.mjs';

const watch = process.argv.includes('--watch');
const debug = watch || process.argv.includes('--debug');
const shared = { bundle: true, minify: !debug, sourcemap: debug, outdir: 'dist', logLevel: watch ? 'info' : 'warning' };
const node = { ...shared, platform: 'node', target: 'node20', format: 'cjs', external: ['vscode', 'pg-native'] };

const pages = ['search', 'conversation', 'history', 'note', 'note-form'].map((name) => [
  `webview/${name}`,
  `webview/${name}/main.ts`,
]);

/** Tree-sitter imports this where a variable of its own hides `require`, so the call has to be made elsewhere. */
const builtInsForTreeSitter = {
  name: 'built-ins-for-tree-sitter',
  setup(bundler) {
    bundler.onResolve({ filter: /^module$/ }, ({ path }) => ({ path, namespace: 'built-in' }));
    bundler.onLoad({ filter: /./, namespace: 'built-in' }, () => ({
      contents: "module.exports = require('node:module')",
    }));
  },
};

const builds = [
  { ...node, entryPoints: { cli: 'src/cli/main.ts' }, banner: { js: '#!/usr/bin/env node' } },
  // A script that is run through node:vm cannot use import().
  {
    ...node,
    entryPoints: { program: 'src/cli/program.ts' },
    outExtension: { '.js': '.cjs' },
    supported: { 'dynamic-import': false },
    plugins: [builtInsForTreeSitter],
  },
  {
    ...node,
    entryPoints: {
      extension: 'src/extension.ts',
      worker: 'src/editor/memory/worker/thread.ts',
      spawner: 'src/core/git/spawning/spawner-process.ts',
    },
  },
  {
    ...node,
    entryPoints: { embedder: 'src/core/semantic/embedder-thread.ts', reader: 'src/core/importing/reader-thread.ts' },
    outExtension: { '.js': '.cjs' },
    // Its ES module needs import.meta, which CommonJS lacks.
    alias: { 'onnxruntime-web': './node_modules/onnxruntime-web/dist/ort.node.min.js' },
  },
  { ...shared, entryPoints: Object.fromEntries(pages), target: 'es2022', format: 'iife' },
];

const RUNTIMES = [
  'node_modules/sql.js/dist/sql-wasm.wasm',
  ...['mjs', 'wasm'].map((ending) => `node_modules/onnxruntime-web/dist/ort-wasm-simd-threaded.${ending}`),
];
const GRAMMARS = 'node_modules/@vscode/tree-sitter-wasm/wasm';
const UNUSED_GRAMMAR = /css|ini|regex|powershell/;

const copied = [
  ...RUNTIMES,
  ...readdirSync(GRAMMARS)
    .filter((name) => name.endsWith('.wasm') && !UNUSED_GRAMMAR.test(name))
    .map((name) => `${GRAMMARS}/${name}`),
];

/** See src/cli/startup/bytecode.ts. */
async function keepBytecode() {
  const hash = createHash('sha256').update(readFileSync('dist/program.cjs')).digest('hex');
  appendFileSync('dist/program.cjs', `//${hash.slice(0, 16)}`);
  await build({ ...node, entryPoints: { rehearsal: 'src/cli/startup/rehearsal.ts' } });
  const { status } = spawnSync(process.execPath, ['dist/rehearsal.js']);
  if (status !== 0) process.stderr.write('No bytecode could be kept, so commands will start more slowly.\n');
  rmSync('dist/rehearsal.js');
}

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist/wasm', { recursive: true });
for (const file of copied) copyFileSync(file, join('dist/wasm', basename(file)));
const bundled = [...copied];
for (const options of builds) {
  const bundler = await context({ ...options, metafile: true });
  const { outputs } = (await bundler.rebuild()).metafile;
  bundled.push(...Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs)));
  await (watch ? bundler.watch() : bundler.dispose());
}
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', licencesOf(bundled));
if (!debug) await keepBytecode();
chmodSync('dist/cli.js', 0o755);
