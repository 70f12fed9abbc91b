import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { Alignment, CodeCommit } from '../code/history/commit-history';
import type { SourceFile } from '../code/source-file';
import type { Place } from '../code/target';
import { GitCache } from '../git/git-cache';
import { Refs } from '../git/refs';
import type { RepositorySource } from '../importing/repository-intake';
import type { Store } from '../store/store';
import { RecentCache } from '../support/recent-cache';
import type { Workspace } from '../workspace/workspace';
import { AgentTraceReader } from './agent-trace/reader';
import { contributionsTo } from './contribution';
import { Conversations } from './conversations';
import { EntireReader } from './entire/reader';
import { EntireSource } from './entire/source';
import { GitAiReader } from './git-ai/reader';
import { GitAiSource } from './git-ai/source';
import { Question } from './question';
import type { Reader } from './reader';
import type { CodeRecord } from './record';

interface Limits {
  commits: number;
  transcriptBytes: number;
}

const TO_ANSWER: Limits = { commits: 40, transcriptBytes: 128 << 20 };
const TO_PREPARE: Limits = { commits: 12, transcriptBytes: 16 << 20 };

/** What git-ai, Entire and writers of Agent Trace recorded about code. It is read where it lies, when it is asked for. */
export class Records {
  private readonly readers: Reader[];
  private readonly conversations: Conversations;
  private readonly answers = new RecentCache<WeakMap<SourceFile, GitCache<CodeRecord[]>>>(1);

  constructor(
    private readonly workspace: Workspace,
    private readonly store: Store,
  ) {
    const refs = new Refs(workspace.checkout);
    this.readers = [
      new GitAiReader(workspace.git, refs),
      new EntireReader(workspace, refs),
      new AgentTraceReader(workspace, refs),
    ];
    this.conversations = new Conversations(workspace, store);
  }

  /** Oldest first. */
  on(place: Place, alignment: Alignment, commits: readonly CodeCommit[]): Promise<CodeRecord[]> {
    return this.within(TO_ANSWER, place, alignment, commits);
  }

  /** Reads the records that hovers in a file are most likely to need. */
  async prepare(place: Place, alignment: Alignment, commits: readonly CodeCommit[]): Promise<void> {
    await this.within(TO_PREPARE, place, alignment, commits);
  }

  private async within(
    limits: Limits,
    place: Place,
    alignment: Alignment,
    commits: readonly CodeCommit[],
  ): Promise<CodeRecord[]> {
    const { file, start, end, symbol } = place;
    const versions = this.readers.map((reader) => reader.versionFor(commits));
    const readers = this.readers.filter((_, at) => versions[at]);
    if (readers.length === 0) return [];
    const { exclusions } = this.store.choices;
    if (exclusions.excludesPath(file.path)) return [];

    // Records are read with a lag throughout, or a hover would open the index anew at each save of an import.
    const revision = await this.store.read((index) => index.revision, true);
    const byFile = this.answers.get('', revision, () => new WeakMap());
    const answers = byFile.get(file) ?? new GitCache<CodeRecord[]>(this.workspace.git, 100);
    byFile.set(file, answers);
    const log = commits.map(({ hash, introduced }) => `${hash} ${String(introduced)}`);
    const key = [limits.commits, start, end, symbol?.name, ...log].join();
    return answers.get(key, [...versions, exclusions.signature].join('\n'), async () => {
      const question = new Question(place, this.store, this.conversations, limits.transcriptBytes);
      const wanted = contributionsTo(place, alignment, commits).filter(({ path }) => !exclusions.excludesPath(path));
      const records: CodeRecord[] = [];
      for (const contribution of wanted.slice(0, limits.commits)) {
        for (const reader of readers) records.push(...(await question.recordsOf(reader, contribution)));
        await yieldToOthers();
      }
      return records.sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
    });
  }
}

/** The tools whose records hold whole conversations, which an import takes in. */
export function repositorySourcesOf(workspace: Workspace): RepositorySource[] {
  const refs = new Refs(workspace.checkout);
  return [new EntireSource(workspace, refs), new GitAiSource(workspace.git, refs)];
}

/** Where a record's edit is one that a transcript has told already, its words are not shown twice. */
export function withoutRepeats(
  records: readonly CodeRecord[],
  told: readonly { session: string; turn: number; owner?: string }[],
): CodeRecord[] {
  return records.map((record) => {
    const { source, id, scope, agent, model, session, time, commit, path, lines, introduced, summary, conversation } =
      record;
    const change = told.find((each) => each.session === conversation?.session && each.turn === conversation.turn);
    if (!change) return record;
    // A program that reads the record finds its words there whether or not its session has been imported.
    return change.owner === undefined
      ? { source, id, scope, agent, model, session, time, commit, path, lines, introduced, summary, conversation }
      : { ...record, isRepeat: true };
  });
}
