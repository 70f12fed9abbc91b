import { namesPart, resolveTarget, type Place, type Target } from '../code/target';
import { usageError } from '../errors';
import { isCommitHash } from '../git/objects';
import type { Parts } from '../parts';
import { statOf } from '../support/files';
import { fileOfEntry, newEntryId } from './entry-id';
import { suspicionAbout } from './holds';
import { cleanLine, contentOf, redactedBy, type NewNote, type Signature } from './new-note';
import { isCorrection, type Attachment, type Authorship, type Entry, type Note } from './note';
import { Snapshots } from './snapshots';

export interface Recorded {
  id: string;
  /** The new file, relative to the workspace. */
  file: string;
  path?: string;
  symbol?: string;
  /** Why it is kept from agents, if it is. */
  held?: string;
}

/** With the code's text, which goes to the snapshots and never into the note's file. */
export interface FreshAttachment extends Attachment {
  snapshot?: string;
}

/** Makes and writes new entries. */
export class Scribe {
  constructor(private readonly parts: Pick<Parts, 'workspace' | 'store' | 'files' | 'notebook' | 'agent'>) {}

  async compose(given: NewNote, attachment: FreshAttachment): Promise<Note> {
    const content = contentOf(redactedBy(await this.parts.store.choices.redactor(), given));
    const signature = await this.sign(given);
    const id = newEntryId(content.title, signature.created);
    const { redactedFields } = await import('./format/front-matter');
    return {
      ...attachment,
      ...content,
      ...signature,
      id,
      state: given.proposed ? 'proposed' : 'active',
      commit: given.commit === undefined ? signature.commit : await this.commitCalled(given.commit),
      turn: cleanLine(given.turn) || undefined,
      extra: redactedFields(Object.entries(given.extra ?? {})),
      file: fileOfEntry(id),
    };
  }

  async write(entry: Entry & FreshAttachment, { dryRun }: Signature): Promise<Recorded> {
    const { id, file, path, symbol, snapshot } = entry;
    if (!dryRun) await this.parts.notebook.folder.add(entry);
    if (!dryRun && snapshot !== undefined) await new Snapshots(this.parts).keep(entry, snapshot);
    return { id, file, path, symbol, held: isCorrection(entry) ? undefined : suspicionAbout(entry) };
  }

  /** A target may be a folder. With none, or the root, it is the project. */
  async attachTo(target: Target | undefined): Promise<FreshAttachment> {
    if (!target) return {};
    const { workspace, files, notebook } = this.parts;
    const path = workspace.relativePath(target.path);
    if (namesPart(target) || !statOf(workspace.absolutePath(path))?.isDirectory())
      return this.attachAt(await resolveTarget(files, target));
    return path ? notebook.locator.attachToFolder(`${path}/`) : {};
  }

  async attachAt(place: Place): Promise<FreshAttachment> {
    const snapshot = place.file.lines.slice(place.start - 1, place.end).join('\n');
    return { ...(await this.parts.notebook.locator.attach(place)), snapshot };
  }

  async sign({ author, agent }: Signature): Promise<Authorship & Pick<Attachment, 'commit'>> {
    const { git, env } = this.parts.workspace;
    const [user, commit] = await Promise.all([git.userName(), git.head()]);
    return {
      author: cleanLine(author ?? user ?? env.USER ?? env.USERNAME) || undefined,
      agent: cleanLine(agent) || this.parts.agent,
      created: new Date().toISOString(),
      commit,
    };
  }

  /** A hash that this clone lacks is kept as it was given. */
  private async commitCalled(name: string): Promise<string> {
    const hash = await this.parts.workspace.git.commitCalled(name);
    if (hash === undefined && !isCommitHash(name)) throw usageError(`There is no commit ${name} in this repository.`);
    return hash ?? name;
  }
}
