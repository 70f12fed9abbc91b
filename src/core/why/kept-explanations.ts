import { join } from 'node:path';
import * as v from 'valibot';
import type { Index } from '../index/index';
import { namesIn, removeFile, replaceFile, textOf } from '../support/files';
import { parseJson } from '../support/json';
import { hashOf } from '../text/hash';
import type { Subject } from './answers';

/** Keeps a model's explanations, one file for each piece of code. They can be made again, so a damaged one counts as none. */

const PLACE = {
  conversation: v.optional(v.object({ session: v.string(), turn: v.number() })),
  commit: v.optional(v.object({ hash: v.string(), author: v.string(), time: v.string() })),
  file: v.optional(v.string()),
};
const ExplanationSchema = v.object({
  text: v.string(),
  /** `id` is that of a passage of the evidence, and `quote` is in its text. */
  citations: v.array(v.object({ id: v.string(), quote: v.string(), label: v.string(), ...PLACE })),
  model: v.string(),
  time: v.string(),
});
const KeptSchema = v.object({
  format: v.literal(1),
  explanation: ExplanationSchema,
  basis: v.object({ code: v.number(), evidence: v.optional(v.number()) }),
  /** All that the model was shown passages of. */
  sessions: v.array(v.string()),
});

/** What a model said of why some code exists, as far as its quotations were verified. */
export type Explanation = v.InferOutput<typeof ExplanationSchema>;
type Kept = v.InferOutput<typeof KeptSchema>;
/** Hashes of the code and of its evidence. That of the evidence is unknown while git is still gathering it. */
export type Basis = Kept['basis'];

export class KeptExplanations {
  private readonly folder: string;

  constructor(storeFolder: string) {
    this.folder = join(storeFolder, 'explanations');
  }

  /** Undefined once the code or its evidence has changed. */
  of(subject: Subject, { code, evidence }: Basis): Explanation | undefined {
    const kept = this.read(this.pathOf(subject, code));
    const holds = kept?.basis.code === code && (evidence === undefined || kept.basis.evidence === evidence);
    return holds ? kept.explanation : undefined;
  }

  keep(subject: Subject, kept: Omit<Kept, 'format'>): void {
    replaceFile(this.pathOf(subject, kept.basis.code), JSON.stringify({ format: 1, ...kept }), 'private');
  }

  /** Removes those that rest on a session which is no longer there. */
  prune({ sessions }: Index): void {
    for (const path of this.paths())
      if (!this.read(path)?.sessions.every((session) => sessions.named(session))) removeFile(path);
  }

  /** A model may have put a secret in its own words, where no pattern would find it. */
  clear(): void {
    this.paths().forEach(removeFile);
  }

  private paths(): string[] {
    return namesIn(this.folder).map((name) => join(this.folder, name));
  }

  /** Code without a name goes by its text, as its line numbers change. */
  private pathOf({ path, symbol }: Subject, code: number): string {
    return join(this.folder, `${hashOf(path, symbol ?? String(code)).toString(36)}.json`);
  }

  private read(path: string): Kept | undefined {
    const parsed = v.safeParse(KeptSchema, parseJson(textOf(path) ?? ''));
    return parsed.success ? parsed.output : undefined;
  }
}
