import { appendFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { bytesOf, statOf } from '../support/files';
import { parseJson } from '../support/json';
import type { Workspace } from '../workspace/workspace';
import { isCorrection, type Entry } from './note';

const LogEntry = v.object({
  time: v.string(),
  event: v.picklist(['written', 'changed', 'served']),
  notes: v.array(v.string()),
  /** A correction's action, or the tool or command that served. */
  via: v.optional(v.string()),
  author: v.optional(v.string()),
  /** The agent that wrote, or that was served. */
  agent: v.optional(v.string()),
});
export type LogEntry = v.InferOutput<typeof LogEntry>;

const MAX_BYTES = 5_000_000;

/** Which notes were written, changed and served on this machine, and by or to whom. It holds no text of theirs. */
export class AuditLog {
  private readonly file: string;
  private readonly olderFile: string;

  constructor(private readonly workspace: Workspace) {
    this.file = join(workspace.storeFolder, 'log.jsonl');
    this.olderFile = join(workspace.storeFolder, 'log.older.jsonl');
  }

  /** The note is in the repository already, so a store that cannot be written is no error. */
  async written(entry: Entry): Promise<void> {
    const { author, agent } = entry;
    const what = isCorrection(entry)
      ? { event: 'changed' as const, notes: [entry.note, entry.other ?? []].flat(), via: entry.action }
      : { event: 'written' as const, notes: [entry.id] };
    await this.add({ ...what, author, agent }).catch(() => undefined);
  }

  /** Agents' sandboxes often forbid writing outside the repository, which must not cost them their answer. */
  async served(notes: string[], via: string, agent: string): Promise<void> {
    if (notes.length > 0) await this.add({ event: 'served', notes, via, agent }).catch(() => undefined);
  }

  /** Newest first. */
  read(): LogEntry[] {
    return [this.olderFile, this.file]
      .flatMap((file) => bytesOf(file)?.toString().split('\n') ?? [])
      .map(parseJson)
      .filter((line) => v.is(LogEntry, line))
      .reverse();
  }

  private async add(entry: Omit<LogEntry, 'time'>): Promise<void> {
    const size = statOf(this.file)?.size;
    if (size === undefined) await this.workspace.remember();
    if (size !== undefined && size > MAX_BYTES) renameSync(this.file, this.olderFile);
    // One short append is atomic, so processes need no lock.
    appendFileSync(this.file, `${JSON.stringify({ time: new Date().toISOString(), ...entry })}\n`, { mode: 0o600 });
  }
}
