import assert from 'node:assert/strict';
import fs from 'node:fs';
import { namesIn, textOf } from '../../src/core/support/files';
import { until } from '../support/until';
import { useInstalledExtension, type Installed } from './installed';

/** Each takes six seconds, and a leak shows after a few. */
const RELOADS = Number(process.env.RELOADS ?? 6);

/** What the processes of this test's editor hold, which are known by the store in their environment. */
function holdingsOf(store: string): { processes: number; threads: number; watchers: number } {
  const own = namesIn('/proc').filter((pid) => textOf(`/proc/${pid}/environ`)?.includes(`BACKSTORY_HOME=${store}`));
  const hosts = own.filter((pid) => textOf(`/proc/${pid}/cmdline`)?.includes('--type=extensionHost'));
  const watchesOf = (pid: string): string[] =>
    namesIn(`/proc/${pid}/fdinfo`).flatMap((fd) => textOf(`/proc/${pid}/fdinfo/${fd}`)?.match(/^inotify/gm) ?? []);
  const threads = hosts.flatMap((pid) => namesIn(`/proc/${pid}/task`)).length;
  return { processes: own.length, threads, watchers: hosts.flatMap(watchesOf).length };
}

describe('A window that is reloaded', () => {
  let installed: Installed;
  useInstalledExtension(
    () => undefined,
    (ready) => (installed = ready),
  );

  it(`${RELOADS} times leaves no process, worker, watcher or lock behind`, async function () {
    this.timeout(400_000);
    const { editor, project } = installed;
    const store = project.env.BACKSTORY_HOME ?? '';
    const showsSessions = (count: number): Promise<void> =>
      editor.page.locator(`.statusbar-item [aria-label*="${count} sessions"]`).first().waitFor();
    const known = (await (await installed.sandbox.imported(project)).sessions()).total;
    let first: ReturnType<typeof holdingsOf> | undefined;
    for (let reload = 1; reload <= RELOADS; reload++) {
      await showsSessions(known);
      first ??= await until('the watchers', () => (holdingsOf(store).watchers > 2 ? holdingsOf(store) : undefined));
      await editor.reload();
    }
    project.claude().user('a task after all that');
    await showsSessions(known + 1);
    assert.ok(first && first.threads > 0 && first.watchers > 0);
    const { processes, threads, watchers } = first;
    await until('the old hosts to end', () => {
      const now = holdingsOf(store);
      return now.processes <= processes && now.threads <= threads + 2 && now.watchers <= watchers;
    });
    const files = fs.readdirSync(store, { recursive: true, encoding: 'utf8' });
    assert.deepEqual(
      files.filter((name) => name.includes('writer.lock')),
      [],
    );
  });
});
