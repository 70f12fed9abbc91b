import { tally } from '../support/collections';
import { normalizePath } from '../support/recorded-path';
import { hashOf } from '../text/hash';
import type { Source } from './agent';
import { identityOf, mayGrow } from './event-identity';
import type { Happening, SessionLog, Stamp } from './session';

/** An id this long is unique by itself, so an event that a fork repeats is known for the same. */
const UNIQUE_ID_LENGTH = 20;

export function emptyLog(agent: string, session: string): SessionLog {
  return { agent, session, folders: [], events: [] };
}

export function addFolder(log: SessionLog, recorded: string): void {
  if (!recorded || log.folders.includes(recorded)) return;
  const folder = normalizePath(recorded);
  if (!log.folders.includes(folder)) log.folders.push(folder);
}

/** Puts a session together, and gives its events keys that stay the same however often it is read. */
export class LogBuilder {
  readonly log: SessionLog;
  private readonly positions = new Map<number, number>();
  private time?: number;
  /** The key of the brief that a subagent is working on. */
  private brief?: number;

  constructor(
    agent: string,
    session: string,
    private readonly source: Pick<Source, 'modified'>,
    private readonly common: Pick<Stamp, 'secondHand'> = {},
  ) {
    this.log = emptyLog(agent, session);
  }

  /** The first folder is taken for the one that the session was started in. */
  enter(folder: string | undefined): this {
    addFolder(this.log, folder ?? '');
    return this;
  }

  /** Dates the events that follow. Until there is a time, they are undated. */
  at(time: number | undefined): this {
    this.time = time ?? this.time;
    return this;
  }

  /**
   * `id` names the message or call, and must not change when the file is rewritten. A reply or a thought that comes again
   * under its id has grown, and takes the earlier one's place. Empty text is left out.
   */
  add(id: string, happenings: Happening | readonly Happening[], { subagent }: { subagent?: boolean } = {}): this {
    const { agent, session, events } = this.log;
    const scope = id.length >= UNIQUE_ID_LENGTH ? agent : `${agent} ${session}`;
    const repeats = new Map<string, number>();
    for (const happening of [happenings].flat()) {
      if ('text' in happening && !happening.text.trim()) continue;
      const identity = mayGrow(happening) ? happening.kind : identityOf(happening);
      const nth = tally(repeats, identity);
      const key = hashOf(scope, String(this.common.secondHand ?? 0), id, identity, String(nth));
      const position = this.positions.get(key) ?? events.length;
      this.positions.set(key, position);
      const when =
        this.time === undefined ? { time: this.source.modified, undated: true as const } : { time: this.time };
      const isPrompt = happening.kind === 'prompt';
      if (isPrompt && happening.form === 'brief') this.brief = key;
      const cause = subagent && !isPrompt && this.brief !== undefined ? { cause: this.brief } : {};
      events[position] = { ...happening, ...this.common, ...when, ...cause, key, subagent: subagent || undefined };
    }
    return this;
  }

  title(text: string, byUser = false): this {
    return this.add('title', { kind: 'title', text, byUser });
  }
}
