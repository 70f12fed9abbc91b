import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { version } from '../../../package.json';
import { listFiles } from '../code/file-list';
import { distinctiveKeysOf } from '../code/fingerprint';
import { alignWithCommitted, fileAt } from '../code/history/committed';
import type { SourceFile } from '../code/source-file';
import { isInForce } from '../notes/note';
import type { PlacedNote } from '../notes/placed-note';
import type { Parts } from '../parts';
import { contentHashOf, conversationUrl, OWN_METADATA } from '../records/agent-trace/dialect';
import { groupBy } from '../support/collections';
import { statOf } from '../support/files';
import { asTime } from '../support/json';
import { sha256Of } from '../text/sha256';
import { SURE, type BlameRange } from '../why/answers';

type Sources = Pick<Parts, 'workspace' | 'store' | 'files' | 'notebook' | 'inquirer'>;

/** One version of a file: as a revision has it or, with none, as it lies on the disk. */
interface Snapshot {
  file: SourceFile;
  revision?: string;
  ranges: BlameRange[];
  notes: readonly PlacedNote[];
}

const SPECIFICATION = '0.1.0';
const MAX_FILE_BYTES = 2 << 20;

/** The workspace's attributed lines and the notes on its files, as Agent Trace JSON Lines. It holds no prompt. */
export async function agentTraceOf(parts: Sources): Promise<{ text: string; records: number }> {
  const { workspace, files, notebook } = parts;
  const head = await workspace.git.head();
  const inForce = (await notebook.all()).filter((note) => isInForce(note) && !note.orphaned);
  const notesByPath = groupBy(inForce, ({ path }) => path);
  const hasEdits = await parts.store.read((index) => index.edits.count() > 0);
  const lines: string[] = [];
  for (const path of await listFiles(workspace)) {
    await yieldToOthers();
    const notes = notesByPath.get(path) ?? [];
    const isSmall = (): boolean => (statOf(workspace.absolutePath(path))?.size ?? 0) <= MAX_FILE_BYTES;
    const file = notes.length > 0 || (hasEdits && isSmall()) ? files.find(path) : undefined;
    // A symbolic link opens as its target, which has a record of its own.
    if (file?.path !== path) continue;
    for (const snapshot of await snapshotsOf(parts, file, head, notes))
      if (snapshot.ranges.length + snapshot.notes.length > 0) lines.push(`${JSON.stringify(recordOf(snapshot))}\n`);
  }
  return { text: lines.join(''), records: lines.length };
}

async function snapshotsOf(
  { workspace, store, inquirer }: Sources,
  file: SourceFile,
  revision: string | undefined,
  notes: readonly PlacedNote[],
): Promise<Snapshot[]> {
  // Blame runs git, and most files of a large repository have no line that an agent typed.
  const mayBeAttributed = await store.read(
    ({ edits }) => edits.ofFile(file.path).length > 0 || edits.adding(distinctiveKeysOf(file.prints)).length > 0,
  );
  if (!mayBeAttributed && notes.length === 0) return [];
  // The format has no way to say "probably".
  const rangesOf = async (each: SourceFile): Promise<BlameRange[]> =>
    mayBeAttributed ? (await inquirer.blame(each)).ranges.filter(({ confidence }) => confidence >= SURE) : [];

  const ranges = await rangesOf(file);
  const committed = await fileAt(workspace.git, revision, file.path);
  if (!committed) return [{ file, ranges, notes }];
  if (committed.lines.join('\n') === file.lines.join('\n')) return [{ file, revision, ranges, notes }];
  const kept = alignWithCommitted(
    committed.prints.map((print, at) => ({ ...print, line: at + 1 })),
    file.prints,
  );
  return [
    { file: committed, revision, ranges: await rangesOf(committed), notes: [] },
    { file, ranges: ranges.flatMap((range) => partsOfRange(range, (line) => !kept[line - 1])), notes },
  ];
}

function partsOfRange(range: BlameRange, isWanted: (line: number) => boolean): BlameRange[] {
  const parts: BlameRange[] = [];
  for (let line = range.start; line <= range.end; line++) {
    const last = parts.at(-1);
    if (!isWanted(line)) continue;
    if (last?.end === line - 1) last.end = line;
    else parts.push({ ...range, start: line, end: line });
  }
  return parts;
}

function recordOf({ file, revision, ranges, notes }: Snapshot): object {
  const turns = [...groupBy(ranges, ({ agent, session, turn }) => conversationUrl(agent, session, turn))];
  const conversations = turns.map(([url, own]) => ({
    url,
    contributor: { type: 'ai' },
    ranges: own.map(({ start, end }) => ({
      start_line: start,
      end_line: end,
      content_hash: contentHashOf(file.lines.slice(start - 1, end)),
    })),
  }));
  const times = [...ranges.map(({ time }) => time), ...notes.map(({ created }) => created)];
  const content = {
    // Not the time of the export, so that the same workspace gives the same bytes.
    timestamp: new Date(times.reduce((latest, time) => Math.max(latest, asTime(time) ?? 0), 0)).toISOString(),
    vcs: revision === undefined ? undefined : { type: 'git', revision },
    tool: { name: 'backstory', version },
    files: [{ path: file.path, conversations }],
    metadata: {
      [OWN_METADATA]: {
        times: Object.fromEntries(turns.map(([url, own]) => [url, own[0]?.time])),
        notes: notes.toSorted((a, b) => (a.id < b.id ? -1 : 1)).map(summaryOf),
      },
    },
  };
  return { version: SPECIFICATION, id: uuidOf(JSON.stringify(content)), ...content };
}

function summaryOf(note: PlacedNote): object {
  const { id, kind, state, stale, title, why, how, rejected, dependsOn, tags, author, agent, created } = note;
  const { symbol, lines, file } = note;
  return {
    ...{ id, kind, state, stale, symbol, start_line: lines?.start, end_line: lines?.end },
    ...{ title, why, how, rejected, depends_on: dependsOn, tags, author, agent, created, file },
  };
}

/** Version 8 is the one for UUIDs that are made from a SHA-256 digest. */
function uuidOf(content: string): string {
  const hex = sha256Of(content);
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-8${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}
