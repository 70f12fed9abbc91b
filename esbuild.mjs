import { chmodSync, copyFileSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { context } from 'esbuild';

const watch = process.argv.includes('--watch');
const debug = watch || process.argv.includes('--debug');
const shared = { bundle: true, minify: !debug, sourcemap: debug, outdir: 'dist', logLevel: watch ? 'info' : 'warning' };
const node = { ...shared, platform: 'node', target: 'node20', format: 'cjs', external: ['vscode'] };

const pages = ['search', 'conversation', 'history', 'note', 'note-form'].map((name) => [
  `webview/${name}`,
  `webview/${name}/main.ts`,
]);

const builds = [
  { ...node, entryPoints: { cli: 'src/cli/main.ts' }, banner: { js: '#!/usr/bin/env node' } },
  { ...node, entryPoints: { extension: 'src/extension.ts', worker: 'src/editor/worker/thread.ts' } },
  {
    ...node,
    entryPoints: { embedder: 'src/core/semantic/embedder-thread.ts' },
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

function copyWasm() {
  const grammars = readdirSync(GRAMMARS).filter((name) => name.endsWith('.wasm') && !UNUSED_GRAMMAR.test(name));
  mkdirSync('dist/wasm', { recursive: true });
  for (const file of [...RUNTIMES, ...grammars.map((name) => join(GRAMMARS, name))]) {
    copyFileSync(file, join('dist/wasm', basename(file)));
  }
}

rmSync('dist', { recursive: true, force: true });
copyWasm();
for (const options of builds) {
  const build = await context(options);
  await build.rebuild();
  await (watch ? build.watch() : build.dispose());
}
chmodSync('dist/cli.js', 0o755);
