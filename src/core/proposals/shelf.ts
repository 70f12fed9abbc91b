import { join } from 'node:path';
import * as v from 'valibot';
import { newerFormatError, storeError } from '../errors';
import { namesIn, removeFile, replaceFile, versionOf } from '../support/files';
import { asObject } from '../support/json';
import { sideJson } from '../transcripts/side-file';
import type { Workspace } from '../workspace/workspace';
import type { Finding } from './finding';

const FORMAT = 1;

const QUOTED = { id: v.string(), label: v.string(), time: v.number(), quote: v.string() };
const FOOTPRINT = v.object({ path: v.string(), size: v.number(), keys: v.array(v.number()) });
const FINDING = v.object({
  ...{ id: v.string(), kind: v.string(), title: v.string(), score: v.number() },
  ...{ names: v.array(v.string()), files: v.array(FOOTPRINT), isApart: v.optional(v.boolean()) },
  evidence: v.variant('kind', [
    v.object({ ...QUOTED, kind: v.literal('commit'), author: v.string() }),
    v.object({ ...QUOTED, kind: v.literal('capture') }),
  ]),
});
const FILE = v.object({ findings: v.array(FINDING) });

/**
 * The findings from commits and captures, which wait in the store: a file for the commits, and one for each capture.
 * Those from conversations are never written, so that nothing outlives a forgotten session.
 */
export class Shelf {
  private readonly folder: string;
  private readonly known = new Map<string, { version: string; findings: Finding[] }>();

  constructor(private readonly workspace: Workspace) {
    this.folder = join(workspace.storeFolder, 'proposals');
  }

  names(): string[] {
    return namesIn(this.folder).flatMap((name) => /^(.+)\.json$/.exec(name)?.[1] ?? []);
  }

  read(name: string): Finding[] {
    const path = this.pathOf(name);
    const version = versionOf(path);
    const known = this.known.get(name);
    if (known?.version === version) return known.findings;
    const stored = version ? sideJson(path) : { findings: [] };
    if (Number(asObject(stored).format) > FORMAT) throw newerFormatError(path);
    const parsed = v.safeParse(FILE, stored);
    if (!parsed.success) throw storeError(`${path} is damaged. Delete it, and backfill or capture again.`);
    this.known.set(name, { version, findings: parsed.output.findings });
    return parsed.output.findings;
  }

  async write(name: string, findings: readonly Finding[]): Promise<void> {
    await this.workspace.remember();
    replaceFile(this.pathOf(name), JSON.stringify({ format: FORMAT, findings }), 'private');
  }

  remove(name: string): void {
    removeFile(this.pathOf(name));
    this.known.delete(name);
  }

  private pathOf(name: string): string {
    return join(this.folder, `${name}.json`);
  }
}
