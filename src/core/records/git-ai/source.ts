import type { Git } from '../../git/git';
import { gitNotesIn, missingObjectsOf, readFewObjects, readObjects } from '../../git/objects';
import type { Refs } from '../../git/refs';
import type { RepositorySession, RepositorySource } from '../../importing/repository-intake';
import { asList, asObject, asTime } from '../../support/json';
import { decodeText } from '../../text/decode';
import { hashOf } from '../../text/hash';
import { holdsWork } from '../../transcripts/housekeeping';
import type { SessionLog } from '../../transcripts/session';
import { agentIdOf, agentIn, authorIn, nameIn } from '../names';
import { logOfMessages } from './messages';
import { notesRefsAt, parseNote } from './note';

const NOTES_AT_ONCE = 40;

/** The fullest copy of a conversation among the notes. */
interface Found {
  agent: string;
  session: string;
  author: unknown;
  commit: string;
  messages: readonly unknown[];
  records: string[];
}

/** The conversations in git-ai's notes, for an import. */
export class GitAiSource implements RepositorySource {
  readonly id = 'git-ai';

  constructor(
    private readonly git: Git,
    private readonly refs: Refs,
  ) {}

  version(): string {
    const { version } = this.refs.find(notesRefsAt(this.refs.remotes()));
    return version && hashOf(version).toString(36);
  }

  watchedFiles(): string[] {
    return this.refs.filesOf(notesRefsAt(this.refs.remotes()));
  }

  async unread(isRead: (record: string) => boolean): ReturnType<RepositorySource['unread']> {
    const notes = (await this.notes()).filter(({ blob }) => !isRead(blob));
    const found = new Map<string, Found>();
    const empty: string[] = [];
    for (let at = 0; at < notes.length; at += NOTES_AT_ONCE) {
      const batch = notes.slice(at, at + NOTES_AT_ONCE);
      const blobs = batch.map(({ blob }) => blob);
      const contents = await readObjects(this.git, blobs);
      for (const [position, { blob, commit }] of batch.entries()) {
        const conversations = conversationsIn(contents[position], commit);
        if (conversations.length === 0) empty.push(blob);
        for (const each of conversations) {
          const known = found.get(each.session);
          const fuller = known && known.messages.length >= each.messages.length ? known : each;
          found.set(each.session, { ...fuller, records: [...(known?.records ?? []), blob] });
        }
      }
    }
    const startOf = ({ messages }: Found): number => asTime(asObject(messages[0]).timestamp) ?? 0;
    const oldestFirst = [...found.values()].sort((a, b) => startOf(a) - startOf(b));
    // A note that holds several conversations is done with after the last of them.
    const lastReader = new Map(oldestFirst.flatMap((each) => each.records.map((record) => [record, each] as const)));
    const sessions: RepositorySession[] = [];
    for (const each of oldestFirst)
      sessions.push(
        await this.sessionOf({ ...each, records: each.records.filter((record) => lastReader.get(record) === each) }),
      );
    return { sessions, empty };
  }

  private async notes(): Promise<{ commit: string; blob: string }[]> {
    const wanted = notesRefsAt(this.refs.remotes());
    const { names } = this.refs.find(wanted);
    const notes = new Map<string, string>();
    for (const ref of wanted.filter((each) => names.includes(each)))
      for (const [commit, blob] of await gitNotesIn(this.git, ref)) notes.set(blob, commit);
    const missing = await missingObjectsOf(this.git, ['--no-walk', ...names]);
    return [...notes].flatMap(([blob, commit]) => (missing.has(blob) ? [] : [{ commit, blob }]));
  }

  private async sessionOf({ agent, session, author, commit, messages, records }: Found): Promise<RepositorySession> {
    const isComplete = nameIn(author) !== undefined && asTime(asObject(messages[0]).timestamp) !== undefined;
    const [header] = isComplete ? [] : await readFewObjects(this.git, [commit]);
    const [, committedBy, seconds = 0] = /^author (.*) (\d+) [+-]\d+$/m.exec(header?.toString() ?? '') ?? [];
    const read = (): Promise<SessionLog | undefined> => {
      const log = logOfMessages(messages, agent, session, Number(seconds) * 1000);
      // Entire's checkpoint of the same session has the agent's own transcript, which is the better record.
      const events = log.events.map((event) => ({ ...event, secondHand: 2 as const }));
      return Promise.resolve(holdsWork(log) ? { ...log, events } : undefined);
    };
    return { agent, session, owner: authorIn(nameIn(author) ?? committedBy), bytes: messages.length, records, read };
  }
}

function conversationsIn(note: Buffer | undefined, commit: string): Found[] {
  return [...((note && parseNote(decodeText(note))?.sessions.values()) || [])].flatMap((listed) => {
    const { tool, id } = asObject(listed.agent_id);
    const [session, messages] = [nameIn(id), asList(listed.messages)];
    if (session === undefined || messages.length === 0) return [];
    return [{ agent: agentIdOf(agentIn(tool)), session, author: listed.human_author, commit, messages, records: [] }];
  });
}
