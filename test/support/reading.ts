import assert from 'node:assert/strict';
import { toConversation, type Conversation } from '../../src/core/transcripts/conversation';
import { onlyRetracts } from '../../src/core/transcripts/housekeeping';
import { TranscriptReader, type ReadOptions } from '../../src/core/transcripts/read-transcript';
import { AGENTS } from '../../src/core/transcripts/registry';
import type { Edit } from '../../src/core/transcripts/session';

/** A transcript of any kind. For a session that is spread over several files, name any of them. */
export async function conversationsIn(file: string, options: Partial<ReadOptions> = {}): Promise<Conversation[]> {
  const bundle = AGENTS.find((agent) => agent.bundle?.bundleOf(file))?.bundle;
  const reading = await new TranscriptReader().read(bundle?.bundleOf(file) ?? file, {
    modified: 1,
    bundle,
    ...options,
  });
  if (reading.outcome === 'database') {
    const logs = [...reading.stored].flatMap((session) => reading.read(session).sessions);
    reading.close();
    return logs.map(toConversation);
  }
  assert.equal(reading.outcome, 'read');
  return reading.sessions.filter((log) => !onlyRetracts(log)).map(toConversation);
}

export async function conversationIn(file: string): Promise<Conversation> {
  const [only, ...others] = await conversationsIn(file);
  assert.ok(only && others.length === 0, 'expected one session');
  return only;
}

export const promptsOf = ({ turns }: Conversation): string[] => turns.map(({ prompt }) => prompt);

export const editsIn = ({ turns }: Conversation): Edit[] =>
  turns.flatMap(({ steps }) => steps.filter((step) => step.kind === 'edit'));

export const repliesIn = ({ turns }: Conversation): string[] =>
  turns.flatMap(({ steps }) => steps.flatMap((step) => (step.kind === 'reply' ? [step.text] : [])));

export const addedBy = ({ hunks }: Edit): string[] =>
  hunks.flatMap(({ lines }) => lines.filter((line) => line.startsWith('+')).map((line) => line.slice(1)));
