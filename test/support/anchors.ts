import assert from 'node:assert/strict';
import fs from 'node:fs';
import { listFiles } from '../../src/core/code/file-list';
import { parseTarget, resolveTarget } from '../../src/core/code/target';
import type { Location } from '../../src/core/notes/anchoring/locator';
import { subjectOfNote, type Attachment } from '../../src/core/notes/note';
import { partsFor } from './parts';
import type { Project } from './project';

export type Files = Record<string, string>;

/** Leaves the project with these files and no others. */
export function writeAll(project: Project, files: Files): Project {
  for (const name of fs.readdirSync(project.root))
    if (name !== '.git') fs.rmSync(project.path(name), { recursive: true });
  for (const [path, text] of Object.entries(files)) project.write(path, text);
  return project;
}

export async function attach(project: Project, target: string): Promise<Attachment> {
  const { notebook, files } = await partsFor(project);
  if (target.endsWith('/')) return notebook.locator.attachToFolder(target);
  return notebook.locator.attach(
    await resolveTarget(
      files,
      parseTarget(target, () => false),
    ),
  );
}

/** Such as `a.js#total@12 stale`. */
export function shown(location: Location | undefined): string {
  if (!location) return 'orphaned';
  const line = location.symbol === undefined ? '' : `@${location.lines?.start ?? 0}`;
  return subjectOfNote(location) + line + (location.stale ? ' stale' : '');
}

/** Where the list has it. Fails unless hovers that have seen no list show it there, and nowhere else. */
export async function whereIs(project: Project, attachment: Attachment): Promise<string> {
  const listed = shown((await (await partsFor(project)).notebook.locator.locateAll([attachment])).get(attachment));
  const { workspace, notebook, files } = await partsFor(project);
  const hovered = new Set<string>();
  for (const path of await listFiles(workspace))
    for (const location of (await notebook.locator.locateIn([attachment], files.open({ path }))).values())
      hovered.add(shown(location));
  assert.deepEqual([...hovered], listed === 'orphaned' ? [] : [listed]);
  return listed;
}
