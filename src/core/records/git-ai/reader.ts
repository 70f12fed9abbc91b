import type { CodeCommit } from '../../code/history/commit-history';
import type { Git } from '../../git/git';
import { GitCache } from '../../git/git-cache';
import { gitNoteOn } from '../../git/objects';
import type { FoundRefs, Refs } from '../../git/refs';
import { groupBy } from '../../support/collections';
import { asList, asObject } from '../../support/json';
import { decodeText } from '../../text/decode';
import type { Contribution } from '../contribution';
import { agentIn, nameIn } from '../names';
import type { Claim, HeldTranscript, Reader } from '../reader';
import { logOfMessages } from './messages';
import { isHuman, notesRefsAt, parseNote, type AuthorshipNote } from './note';

export class GitAiReader implements Reader {
  readonly source = 'git-ai';
  private readonly notes: GitCache<AuthorshipNote | undefined>;

  constructor(
    private readonly git: Git,
    private readonly refs: Refs,
  ) {
    this.notes = new GitCache(git, 40);
  }

  versionFor(commits: readonly CodeCommit[]): string {
    return commits.length > 0 ? this.notesRefs().version : '';
  }

  async claimsOn({ commit, path, lines }: Contribution): Promise<Claim[]> {
    if (!commit) return [];
    const { names, version } = this.notesRefs();
    const note = await this.notes.get(commit.hash, version, async () => {
      const bytes = await gitNoteOn(this.git, names, commit.hash);
      return bytes && parseNote(decodeText(bytes));
    });
    const attestations = note?.files.get(path) ?? [];
    const keyOf = (line: number): string | undefined =>
      attestations.findLast(({ ranges }) => ranges.some(({ start, end }) => start <= line && line <= end))?.key;
    return [...groupBy(lines, ({ number }) => keyOf(number))].flatMap(([key, covers]) => {
      if (key === undefined || isHuman(key)) return [];
      const listed = note?.sessions.get(key);
      const { tool, id, model } = asObject(listed?.agent_id);
      const [agent, session, messages] = [agentIn(tool), nameIn(id), asList(listed?.messages)];
      const held: HeldTranscript = {
        key: `${version} ${commit.hash} ${key}`,
        // The note is in memory already.
        bytes: 0,
        read: () =>
          Promise.resolve({ log: logOfMessages(messages, agent ?? '', session ?? '', commit.time), models: [] }),
      };
      return [
        { covers, agent, session, entries: [{ model: nameIn(model) }], transcripts: messages.length > 0 ? [held] : [] },
      ];
    });
  }

  private notesRefs(): FoundRefs {
    return this.refs.find(notesRefsAt(this.refs.remotes()));
  }
}
