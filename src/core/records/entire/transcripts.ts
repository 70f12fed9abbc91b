import { join } from 'node:path';
import type { Git } from '../../git/git';
import type { Blob } from '../../git/objects';
import { sumOf } from '../../support/collections';
import { asObject, asTime } from '../../support/json';
import { decodeText } from '../../text/decode';
import type { RecordReader, Source } from '../../transcripts/agent';
import { readUserText } from '../../transcripts/agents/claude-code/prompts';
import { finished } from '../../transcripts/finish';
import { LogBuilder } from '../../transcripts/log-builder';
import { AGENTS } from '../../transcripts/registry';
import type { Workspace } from '../../workspace/workspace';
import { recordsIn } from '../json-records';
import { nameIn } from '../names';
import type { HeldTranscript, Transcript } from '../reader';
import type { SavedSession } from './checkpoints';

const FORMATS = AGENTS.flatMap(({ records }) => records ?? []);
const PROMPT_DIVIDER = '\n\n---\n\n';

async function readTranscript(git: Git, pieces: readonly Blob[], source: Source): Promise<Transcript | undefined> {
  const models: Transcript['models'] = [];
  let reader: RecordReader | undefined;
  for (const { hash } of pieces) {
    for await (const record of recordsIn((await git.bytes('cat-file', 'blob', hash)) ?? Buffer.alloc(0))) {
      reader ??= FORMATS.find((format) => format.recognises(record))?.createReader(source);
      reader?.read(record);
      // Older checkpoints name no model, and a session may change its model. Claude Code and Codex say which it was.
      const given = asObject(record.message).model ?? asObject(record.payload).model;
      const model = given === models.at(-1)?.model ? undefined : nameIn(given);
      const time = asTime(record.timestamp);
      if (model !== undefined && time !== undefined) models.push({ time, model });
    }
  }
  const logs = reader?.finish().filter(({ events }) => events.length > 0) ?? [];
  const log = logs.find(({ session }) => session === source.name) ?? logs.at(-1);
  return log && { log: finished(log), models };
}

/** The agent's own transcript, which Entire saves from the session's beginning. */
export function heldTranscriptOf({ git, storeFolder }: Workspace, saved: SavedSession): HeldTranscript[] {
  const { transcript, session, time = 0 } = saved;
  if (transcript.length === 0) return [];
  // Readers look for an agent's other files near its transcript, and must find none.
  const path = join(storeFolder, 'no', 'such', 'folder', 'full.jsonl');
  const source = { path, name: session, modified: time, roots: [], report: () => undefined };
  return [
    {
      key: [session, ...transcript.map(({ hash }) => hash)].join(),
      bytes: sumOf(transcript, ({ size }) => size),
      read: () => readTranscript(git, transcript, source),
    },
  ];
}

/** Only what the user typed, for a transcript that is missing, too large, or of an agent that Backstory does not read. */
export function heldPromptsOf(git: Git, { prompts, agent = '', session }: SavedSession): HeldTranscript[] {
  if (!prompts?.size) return [];
  const read = async (): Promise<Transcript | undefined> => {
    const bytes = await git.bytes('cat-file', 'blob', prompts.hash);
    const builder = new LogBuilder(agent, session, { modified: 0 }, { secondHand: 2 });
    // Several checkpoints of a session repeat a prompt, each at another place.
    for (const text of bytes ? decodeText(bytes).split(PROMPT_DIVIDER) : [])
      builder.add('prompt', readUserText({}, text.trim()) ?? []);
    return builder.log.events.length > 0 ? { log: builder.log, models: [] } : undefined;
  };
  return [{ key: [session, prompts.hash].join(), bytes: prompts.size, read }];
}
