import fs from 'node:fs';
import os from 'node:os';
import { basename, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { runTests } from '@vscode/test-electron';
import { build } from 'esbuild';
import manifest from '../../package.json';
import { openWindow } from '../host/window';
import { Workbench } from '../host/workbench';
import { Project } from '../support/project';
import { costOf, typicalTimeOf } from './command';
import type { Plan } from './in-editor';
import { heavyUser } from './sizes';
import { millisecondsOf } from './timing';

/** Hovers, activation, stalls and the views, in a real editor. It takes sizes of invented histories, and cases. */

const ROOT = resolve(__dirname, '../..');
const FILES = 90;
/** Loading the code and calling it, which is what the editor lists as an extension's activation time. */
const TIMED_ENTRY = `exports.activate = (context) => {
  const started = performance.now();
  require('./dist/extension.js').activate(context);
  return performance.now() - started;
};`;

/** The built extension, which waits to be activated, with the measuring code inside so that both get the same API. */
async function copyOfExtension(folder: string): Promise<string> {
  for (const name of ['dist', 'media']) fs.cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  fs.writeFileSync(
    join(folder, 'package.json'),
    JSON.stringify({ ...manifest, activationEvents: [], main: 'timed.js' }),
  );
  fs.writeFileSync(join(folder, 'timed.js'), TIMED_ENTRY);
  const outfile = join(folder, 'in-editor.js');
  const entryPoints = [join(__dirname, 'in-editor.ts')];
  await build({ entryPoints, outfile, bundle: true, platform: 'node', external: ['vscode'], logLevel: 'warning' });
  return outfile;
}

async function measureHovers(project: Project, scratch: string): Promise<void> {
  const all = project.git('ls-files', '*.ts', '*.go', '*.py').split('\n');
  const files = all.filter((_, at) => at % Math.ceil(all.length / FILES) === 0).map((file) => project.path(file));
  const plan: Plan = {
    extension: `${manifest.publisher}.${manifest.name}`,
    report: join(scratch, 'report.txt'),
    files,
    more: (await heavyUser('another user')).transcripts,
  };
  const extensionDevelopmentPath = join(scratch, 'extension');
  await runTests({
    vscodeExecutablePath: join(ROOT, 'test/host/code'),
    extensionDevelopmentPath,
    extensionTestsPath: await copyOfExtension(extensionDevelopmentPath),
    extensionTestsEnv: {
      BACKSTORY_HOME: project.env.BACKSTORY_HOME,
      CLAUDE_CONFIG_DIR: join(project.home, '.claude'),
      CODEX_HOME: join(project.home, '.codex'),
      BACKSTORY_BENCH_PLAN: JSON.stringify(plan),
    },
    launchArgs: [project.root],
  }).finally(() => process.stdout.write(fs.readFileSync(plan.report)));
}

/** The times include the test driver's own steps. */
async function measureViews(project: Project): Promise<void> {
  const window = await openWindow({ open: project.root, vsix: join(ROOT, 'backstory.vsix'), env: project.env });
  try {
    const { page } = window;
    const newest = page.locator('.monaco-list-row:has(.codicon-comment-discussion)').first();
    await sleep(30_000);
    const timeline = await millisecondsOf(async () => {
      await page.locator('.activitybar [aria-label^="Backstory"]').first().click();
      await newest.waitFor();
    });
    await sleep(5000);
    const conversation = await millisecondsOf(async () => {
      await newest.click();
      const frame = await new Workbench(page).webview('#turn-1');
      await frame.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done)))');
    });
    console.log(`  timeline: ${timeline.toFixed()} ms; the newest conversation: ${conversation.toFixed()} ms`);
  } finally {
    await window.close();
  }
}

async function importedProject(name: string, scratch: string): Promise<Project> {
  if (name === 'tenth' || name === 'whole') {
    const user = await heavyUser(name);
    user.forgetEverything();
    costOf(user.project, 'import');
    return user.project;
  }
  const project = new Project(resolve(name, 'workspace'), join(scratch, 'home'));
  costOf(project, 'import', resolve(name, 'transcripts'), '--all');
  return project;
}

async function main(names: readonly string[]): Promise<void> {
  for (const name of names.length > 0 ? names : ['tenth', 'whole']) {
    const scratch = fs.mkdtempSync(join(os.tmpdir(), 'backstory-editor-'));
    try {
      const project = await importedProject(name, scratch);
      console.log(
        `${basename(name)} (backstory --version takes ${typicalTimeOf(project, ['--version']).toFixed()} ms just now)`,
      );
      if (process.env.ONLY !== 'hovers') await measureViews(project);
      if (process.env.ONLY !== 'views') await measureHovers(project, scratch);
    } finally {
      fs.rmSync(scratch, { recursive: true, force: true });
    }
  }
}

void main(process.argv.slice(2));
