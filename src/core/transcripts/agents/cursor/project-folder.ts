import { join, posix } from 'node:path';
import { namesIn, statOf } from '../../../support/files';
import { asObject, asText } from '../../../support/json';
import { normalizePath } from '../../../support/recorded-path';
import { sideJson } from '../../side-file';

/** Cursor names a project's folder after its path, with a dash for each run of other characters than these. */
const slugOf = (path: string): string => (path.toLowerCase().match(/[a-z\d]+/g) ?? []).join('-');

const MAX_PATH = 1024;

/** A slug cannot be reversed, so this only narrows the search: to the root's namesakes and the folders above it. */
export function mayBeSlugOf(name: string, root: string): boolean {
  const slug = slugOf(name);
  const own = slugOf(posix.basename(root));
  return !own || `-${slug}-`.includes(`-${own}-`) || slugOf(root).startsWith(`${slug}-`);
}

/** The folder that a transcript's project folder stands for, found by trying paths against its slug. */
export class ProjectFolder {
  /** Empty while it is unknown. */
  path = '';
  private readonly slug: string = '';

  constructor(transcript: string, roots: readonly string[]) {
    const project = /^(.*)\/agent-transcripts\//.exec(transcript.replaceAll('\\', '/'))?.[1];
    if (!project) return;
    // Paths are compared without the /private that macOS puts before its temporary folders.
    this.slug = slugOf(posix.basename(project)).replace(/^private-(?=tmp-|var-)/, '');
    const trusted = asText(asObject(sideJson(join(project, '.workspace-trusted'))).workspacePath);
    if (trusted) this.path = normalizePath(trusted);
    for (const root of roots) this.consider(root);
    for (const root of roots) this.path ||= this.below(root) ?? '';
  }

  /** A path that the agent used may lie in the folder, and so spell it out. */
  consider(recorded: string): void {
    if (this.path || !this.slug || recorded.length > MAX_PATH) return;
    for (let path = normalizePath(recorded); path !== posix.dirname(path); path = posix.dirname(path))
      if (slugOf(path) === this.slug) {
        this.path = path;
        return;
      }
  }

  private below(folder: string): string | undefined {
    const slug = slugOf(folder);
    if (slug === this.slug) return statOf(folder)?.isDirectory() ? folder : undefined;
    if (!this.slug.startsWith(`${slug}-`)) return undefined;
    return namesIn(folder)
      .filter(slugOf)
      .map((name) => this.below(`${folder}/${name}`))
      .find(Boolean);
  }
}
