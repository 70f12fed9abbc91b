import { join, posix } from 'node:path';
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { Place } from '../../code/target';
import { headVersionOf } from '../../git/checkout';
import { GitCache } from '../../git/git-cache';
import { gitNoteOn } from '../../git/objects';
import type { Refs } from '../../git/refs';
import { namesFile } from '../../index/edit-table';
import { groupBy } from '../../support/collections';
import { bytesOf, namesIn, statOf, versionOf } from '../../support/files';
import { RecentCache } from '../../support/recent-cache';
import { pathInside } from '../../support/recorded-path';
import type { Workspace } from '../../workspace/workspace';
import type { Contribution, WrittenLine } from '../contribution';
import type { Claim, Reader } from '../reader';
import { Placer } from './placer';
import { tracesIn, type Trace } from './traces';

/** The specification names no place. The folder is its reference hook's, and several other writers use the ref. */
const FOLDER = '.agent-trace';
const NOTES_REF = 'refs/notes/agent-trace';
const MAX_FILES = 200;
const MAX_FILE_BYTES = 128 << 20;

export class AgentTraceReader implements Reader {
  readonly source = 'agent-trace';
  private readonly placer: Placer;
  /** The traces of each file in the folder, by the base name of the file that they are about. */
  private readonly files = new RecentCache<Promise<Map<string, Trace[]>>>(MAX_FILES);
  private readonly notes: GitCache<Trace[]>;

  constructor(
    private readonly workspace: Workspace,
    private readonly refs: Refs,
  ) {
    this.notes = new GitCache(workspace.git, 40);
    this.placer = new Placer(workspace.git, () => headVersionOf(workspace.checkout));
  }

  versionFor(): string {
    return [...this.traceFiles().map(versionOf), this.refs.find([NOTES_REF]).version].filter(Boolean).join();
  }

  async claimsOn(contribution: Contribution, { file }: Place): Promise<Claim[]> {
    const writers = new Map<WrittenLine, Trace>();
    const inFile: Trace[] = [];
    for (const trace of await this.tracesOf(contribution, file.path)) {
      const placed = await this.placer.place(trace, contribution, file);
      if (placed === 'file') inFile.push(trace);
      else for (const line of placed) writers.set(line, trace);
      if (placed.length > 0) await yieldToOthers();
    }
    const byAgents = [...new Set([...writers.values(), ...inFile])].filter(({ isAgent }) => isAgent);
    const sessions = groupBy(byAgents, ({ agent, model, session }) => [agent, model, session].join('\n'));
    return [...sessions.values()].map((traces) => {
      const isOwn = (line: WrittenLine): boolean => traces.some((trace) => trace === writers.get(line));
      const lines = contribution.lines.filter(isOwn);
      const entries = traces.filter((trace) => lines.length === 0 || !inFile.includes(trace));
      return {
        covers: lines.length > 0 ? lines : 'file',
        agent: traces[0]?.agent,
        session: traces[0]?.session,
        entries: entries.map(({ id, time, model }) => ({ id, time, model })).sort((a, b) => a.time - b.time),
        transcripts: [],
      };
    });
  }

  /** Oldest first. An export has the file under the name that it had at the export. */
  private async tracesOf({ commit, path }: Contribution, currentPath: string): Promise<Trace[]> {
    const names = [...new Set([path, currentPath].map((each) => posix.basename(each)))];
    const traces = commit ? [await this.notedOn(commit.hash)] : [];
    for (const file of this.traceFiles()) {
      const byName = await this.files.get(file, versionOf(file), async () =>
        groupBy(await tracesIn(bytesOf(file) ?? Buffer.alloc(0)), (trace) => posix.basename(trace.path)),
      );
      traces.push(...names.map((name) => byName.get(name) ?? []));
    }
    const isAboutIt = (trace: Trace): boolean =>
      namesFile(trace.path, path) ||
      pathInside(this.workspace.root, trace.path) === path ||
      (trace.taken === 'export' && trace.path === currentPath);
    return traces
      .flat()
      .filter(isAboutIt)
      .sort((a, b) => a.time - b.time);
  }

  /** A note is about the commit that it hangs on, whichever it names: a rebase copies it unchanged. */
  private notedOn(commit: string): Promise<Trace[]> {
    const { names, version } = this.refs.find([NOTES_REF]);
    return this.notes.get(commit, version, async () => {
      const bytes = await gitNoteOn(this.workspace.git, names, commit);
      const traces = bytes ? await tracesIn(bytes) : [];
      // One that names this very commit was written after it, whatever else suggests a hook.
      const isFromBefore = ({ taken, revision }: Trace): boolean =>
        taken === 'edit' && !(revision && commit.startsWith(revision));
      return traces.map((trace) =>
        isFromBefore(trace)
          ? trace
          : { ...trace, revision: commit, taken: trace.taken === 'export' ? 'export' : 'revision' },
      );
    });
  }

  private traceFiles(): string[] {
    const folder = join(this.workspace.root, FOLDER);
    const paths = namesIn(folder).flatMap((name) => (/\.jsonl?$/.test(name) ? [join(folder, name)] : []));
    return paths.slice(-MAX_FILES).filter((path) => {
      const stat = statOf(path);
      // A link in a repository may lead to a device that never ends.
      return stat?.isFile() && stat.size > 0 && stat.size <= MAX_FILE_BYTES;
    });
  }
}
