import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import * as v from 'valibot';
import { replaceFile } from '../support/files';
import { sideJson } from '../transcripts/side-file';

const Mark = v.object({
  /** The repository's name and epoch in the database, and the last change that was pulled. */
  repository: v.string(),
  epoch: v.string(),
  number: v.number(),
  /** Teammates' sessions that were forgotten then, and would have to be pulled again. */
  forgotten: v.array(v.string()),
});
const Schema = v.object({
  /** Tells this store from the same person's others. */
  machine: v.string(),
  /** By the database and the repository's origin. */
  marks: v.record(v.string(), Mark),
  /** By a session's name in the archive, the digest of its excerpt, and all that it depends on. */
  digests: v.record(v.string(), v.tuple([v.string(), v.string()])),
});

export type PullMark = v.InferOutput<typeof Mark>;
type State = v.InferOutput<typeof Schema>;

/** How far sharing has got. If it is lost, the next push and pull only take longer. */
export class TeamState {
  private readonly path: string;
  private value?: State;

  constructor(storeFolder: string) {
    this.path = join(storeFolder, 'team', 'state.json');
  }

  get current(): State {
    return (this.value ??= this.stored() ?? { machine: randomUUID(), marks: {}, digests: {} });
  }

  /** Another process may have saved meanwhile, and keeps what this one does not change. */
  update(changes: (stored: State) => Partial<State>): void {
    const stored = this.stored() ?? this.current;
    this.value = { ...stored, ...changes(stored) };
    replaceFile(this.path, JSON.stringify(this.value), 'private');
  }

  private stored(): State | undefined {
    const parsed = v.safeParse(Schema, sideJson(this.path));
    return parsed.success ? parsed.output : undefined;
  }
}
