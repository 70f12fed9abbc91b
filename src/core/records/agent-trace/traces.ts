import type { LineRange } from '../../code/symbols';
import { asList, asObject, asText, asTime, type Json } from '../../support/json';
import { normalizePath } from '../../support/recorded-path';
import { AGENTS } from '../../transcripts/registry';
import { recordsIn } from '../json-records';
import { agentIn, nameIn } from '../names';
import { OWN_METADATA, parseConversationUrl } from './dialect';

/** One range of one record. */
export interface Trace extends LineRange {
  id?: string;
  time: number;
  /** Relative, or absolute on the machine that wrote it. */
  path: string;
  hash: string;
  revision?: string;
  /**
   * What the line numbers mean. The specification says positions at the `revision`. A hook gives those at the `edit`,
   * and the commit before it. Backstory's `export` covers the lines of older commits too.
   */
  taken: 'revision' | 'edit' | 'export';
  isAgent: boolean;
  agent?: string;
  model?: string;
  session?: string;
}

/** What only a program that runs inside an agent's session knows. Writers may put their own name in front. */
const HOOK_FIELD = /(?:^|\.)(?:(?:session|conversation|generation|tool_use)_id|tool_name|hook_event(?:_name)?)$/;
const SESSION_FIELD = /(?:^|\.)(?:session|conversation)_id$/;
/** What the reference hook writes for an edit that it cannot locate. Others write no range. */
const SOMEWHERE = { start_line: 1, end_line: 1 };
/** The reference hook's. It is no version of the specification. */
const HOOK_VERSION = '1.0';

/** A hook that is a shell script may give numbers as text. */
const lineIn = (value: unknown): number => (typeof value === 'number' ? value : Number(asText(value)));

function rangeIn(range: Json): (LineRange & { hash: string })[] {
  const [start, end] = [lineIn(range.start_line), lineIn(range.end_line)];
  const isRange = [start, end].every(Number.isInteger) && start >= 1 && end >= start;
  return isRange ? [{ start, end, hash: asText(range.content_hash) }] : [];
}

/** Some hooks write one flat record for each edit. Its `tool` is the agent's editing tool. */
function flatTracesOf(record: Json, time: number): Trace[] {
  const common = { time, path: normalizePath(asText(record.file_path)), session: nameIn(record.session_id) };
  return rangeIn(record).map((range) => ({ ...range, ...common, taken: 'edit', isAgent: true }));
}

function tracesOf(record: Json): Trace[] {
  const time = asTime(record.timestamp);
  if (time === undefined) return [];
  if (asText(record.schema).startsWith('agent-trace/')) return flatTracesOf(record, time);
  const [metadata, vcs] = [asObject(record.metadata), asObject(record.vcs)];
  const isFromHook = record.version === HOOK_VERSION || Object.keys(metadata).some((field) => HOOK_FIELD.test(field));
  const tool = agentIn(asObject(record.tool).name);
  const common = {
    id: nameIn(record.id),
    revision: (vcs.type === 'git' && asText(vcs.revision).toLowerCase()) || undefined,
    taken: OWN_METADATA in metadata ? 'export' : isFromHook ? 'edit' : 'revision',
  } as const;
  // The tool that wrote a record need not be the agent that wrote the code.
  const agent = isFromHook || AGENTS.some(({ id }) => id === tool) ? tool : undefined;
  const session = nameIn(Object.entries(metadata).find(([field]) => SESSION_FIELD.test(field))?.[1]);
  const times = asObject(asObject(metadata[OWN_METADATA]).times);

  const conversations = asList(record.files)
    .map(asObject)
    .flatMap(({ path, conversations: own }) =>
      asList(own).map((each) => ({ path: normalizePath(asText(path)), conversation: asObject(each) })),
    );
  return conversations.flatMap(({ path, conversation }) => {
    const url = asText(conversation.url);
    const linked = parseConversationUrl(url);
    const who = linked ? { agent: agentIn(linked.agent), session: nameIn(linked.session) } : { agent, session };
    const ranges = asList(conversation.ranges);
    return (ranges.length === 0 && isFromHook ? [SOMEWHERE] : ranges).map(asObject).flatMap((given) => {
      const contributor = given.contributor ?? conversation.contributor;
      // One writer gives the type alone, and the model beside it.
      const { type = contributor, model_id: model = conversation.model_id } = asObject(contributor);
      const writer = { ...who, isAgent: type === 'ai' || type === 'mixed', model: nameIn(model) };
      return rangeIn(given).map((range) => ({
        ...range,
        ...common,
        ...writer,
        path,
        time: asTime(times[url]) ?? time,
      }));
    });
  });
}

/** From JSON Lines, one JSON record or a list of them. */
export async function tracesIn(bytes: Buffer): Promise<Trace[]> {
  const traces: Trace[][] = [];
  for await (const record of recordsIn(bytes)) traces.push(tracesOf(record));
  return traces.flat();
}
