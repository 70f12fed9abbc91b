import type { Conversation, Turn } from '../transcripts/conversation';
import type { Edit } from '../transcripts/session';
import type { Focus } from './focus';
import { requestBehind, type Request } from './request';

/** An edit in its conversation. */
export interface Scene {
  conversation: Conversation;
  /** The turns of the session, after those of the one that it continues. */
  turns: Turn[];
  at: number;
  step: number;
  edit: Edit;
  /** The session that a turn is from, where that may be another. */
  sessionOf?: (turn: Turn) => string | undefined;
}

/** How far before an edit the agent announces it. */
const NARRATION = { steps: 3, length: 300 };

export const requestIn = ({ turns, at, step }: Scene, focus: Focus): Request | undefined =>
  requestBehind(turns.slice(0, at + 1), step, focus);

export function narrationOf({ turns, at, step }: Scene): string {
  const said = turns[at]?.steps
    .slice(Math.max(0, step - NARRATION.steps), step)
    .findLast((each) => each.kind === 'reply');
  return said?.text.slice(-NARRATION.length) ?? '';
}
