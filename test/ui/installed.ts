import assert from 'node:assert/strict';
import { join, resolve } from 'node:path';
import { playDemo } from '../../demo/story';
import { openWindow, type EditorWindow, type WindowOptions } from '../host/window';
import { Workbench } from '../host/workbench';
import type { Project } from '../support/project';
import { Sandbox } from '../support/sandbox';

const VSIX = resolve(__dirname, '../../backstory.vsix');
const SHOTS = resolve(__dirname, '../../out/screenshots');

export const MARKUP =
  'slug <img src=x onerror=alert(1)> [run](command:workbench.action.quit) ![pixel](https://example.invalid/p.png) $(zap)';

export interface Installed {
  sandbox: Sandbox;
  project: Project;
  editor: Workbench;
}

/**
 * Gives the enclosing suite a window on the demo project, with the VSIX installed, and a screenshot after each test.
 * `prepare` may return environment variables for the editor.
 */
export function useInstalledExtension(
  prepare: (project: Project, sandbox: Sandbox) => Record<string, string> | undefined,
  onReady: (installed: Installed) => void,
  options: Pick<WindowOptions, 'isRestricted'> = {},
): void {
  let sandbox: Sandbox | undefined;
  let window: EditorWindow | undefined;
  let editor: Workbench;
  const policyViolations: string[] = [];

  before(async function () {
    if (process.platform !== 'linux') {
      console.log('    These need Linux, where the editor runs in a headless browser.');
      this.skip();
    }
    sandbox = new Sandbox();
    const project = sandbox.project('photos');
    playDemo(project);
    const env = { ...project.env, ...prepare(project, sandbox) };
    window = await openWindow({
      open: project.root,
      vsix: VSIX,
      env,
      settings: { 'files.simpleDialog.enable': true },
      ...options,
    });
    window.page.on(
      'console',
      (message) => message.text().includes('Content Security Policy') && policyViolations.push(message.text()),
    );
    editor = new Workbench(window.page);
    onReady({ sandbox, project, editor });
  });

  afterEach(async function () {
    if (this.currentTest?.isPending()) return;
    // A message that would explain the failure has faded by now.
    if (this.currentTest?.isFailed()) await editor.runCommand('Notifications: Show Notifications');
    await editor.page.screenshot({
      path: join(SHOTS, `${this.currentTest?.title.replace(/\W+/g, '-').slice(0, 60) ?? ''}.png`),
    });
    await editor.page.keyboard.press('Escape');
    await editor.runCommand('Notifications: Clear All Notifications');
    await editor.runCommand('View: Close All Editors');
  });

  after(async () => {
    await window?.close();
    sandbox?.dispose();
    assert.deepEqual(policyViolations, [], 'A page broke its content security policy');
  });
}
