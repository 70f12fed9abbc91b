import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';

const BOUNDARIES = {
  vscode: { regex: '^vscode$', message: 'Only src/editor and src/extension.ts know the editor.' },
  editor: { regex: '/editor/(?!$)|/extension$', message: 'Imports point from the shells to the core.' },
  cli: { regex: '/cli/|/mcp/', message: 'Imports point from the shells to the core.' },
  pages: { regex: '/webview/', message: 'Only the editor talks to the pages.' },
  pageCode: { regex: '/webview/(?!protocol$)', message: 'The protocol is all that the editor shares with the pages.' },
  sql: { regex: '^sql\\.js$|/index/storage/database$', message: 'Only src/core/index knows SQL.' },
  postgres: { regex: '^pg$', message: 'Only src/core/team/server talks to PostgreSQL.' },
  processes: {
    regex: 'child_process$|^cross-spawn$',
    message: 'Only src/core/git and src/core/models start programs.',
  },
  toolkit: { regex: '^@vscode/webview-ui-toolkit', message: 'Only webview/search/toolkit.ts imports the toolkit.' },
  stores: { regex: '/core/(?:archive|index|store)/', message: 'A shell reaches the stores through Memory.' },
  memory: { regex: '/core/memory$', allowTypeImports: true, message: 'In the editor, only the worker runs the core.' },
  node: {
    regex:
      '^node:|/src/(?!core/(?:text/(?:dates|excerpt)|transcripts/(?:session|turns)|notes/(?:note|note-words|links/wiki-links))$)',
    allowTypeImports: true,
    message: 'A page runs in a browser.',
  },
};

/** The core's parts, from the bottom up. Each imports only those before it, so a transcript's way to the hover runs one way. */
const LAYERS = `
  text support privacy transcripts git workspace models code archive choices discovery troubles index store importing
  attribution sessions quoting evidence notes records why semantic search
  lessons reports explaining proposals upkeep briefings trust team setup tools`
  .trim()
  .split(/\s+/);

/** Any part may name the types of what it is handed. `parts.ts` builds all that lies below `search`. */
function above(layer) {
  const later = LAYERS.slice(LAYERS.indexOf(layer) + 1);
  const wiring = later.includes('search') ? 'memory|parts' : 'memory';
  const message = `That lies above ${layer}; see LAYERS in eslint.config.mjs.`;
  return [
    { regex: `^(?:\\.\\./)+(?:${later.join('|')})/`, message },
    { regex: `^(?:\\.\\./)+(?:${wiring})$`, allowTypeImports: true, message },
  ];
}

const forbid = (files, names, more = []) => ({
  files,
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      { patterns: [...names.split(' ').map((name) => BOUNDARIES[name]), ...more] },
    ],
  },
});

const CORE = 'vscode editor cli pages sql processes toolkit postgres';
const inCore = (folder, allowed = '') =>
  forbid([`src/core/${folder}/**`], CORE.replace(allowed && ` ${allowed}`, ''), above(folder.split('/')[0]));

export default defineConfig(
  globalIgnores(['dist', 'out', '.vscode-test']),
  js.configs.recommended,
  { files: ['**/*.mjs'], languageOptions: { globals: { process: 'readonly' } } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': 'off',
      // The editor's API declares as classes what it takes as plain objects.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  // A page names its protocol to type the messages that it sends and takes.
  { files: ['webview/shared/editor.ts'], rules: { '@typescript-eslint/no-unnecessary-type-parameters': 'off' } },
  forbid(['src/core/*'], CORE),
  LAYERS.map((layer) => inCore(layer)),
  inCore('team/server', 'postgres'),
  inCore('index', 'sql'),
  inCore('git/spawning', 'processes'),
  inCore('models', 'processes'),
  forbid(['src/cli/**', 'src/mcp/**'], 'vscode editor pages sql processes toolkit stores'),
  forbid(['src/editor/**', 'src/extension.ts'], 'cli pageCode sql processes toolkit stores memory'),
  forbid(['src/editor/memory/worker/thread.ts'], 'vscode cli pages sql processes toolkit stores'),
  forbid(['webview/**'], 'vscode toolkit node'),
  forbid(['webview/search/toolkit.ts'], 'vscode node'),
);
