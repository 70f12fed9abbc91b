import { screened } from '../privacy/screened';
import type { Request } from '../quoting/request';
import { turnId } from '../sessions/ids';
import { headlineOf, type Turn } from '../transcripts/conversation';
import type { BriefingSource } from './results';
import { recalled, recalledEnds } from './screening';

const MAX_TITLE = 80;

/** `turn` must have been screened. */
export const sourceOfTurn = (session: string, turn: Turn): BriefingSource => ({
  id: turnId(session, turn.number),
  kind: 'turn',
  title: screened(headlineOf(turn, MAX_TITLE)),
});

export const askerOf = ({ form }: Turn): string => (form === 'brief' ? 'another agent' : 'user');

/** A request, labelled for what it is. */
export function requestText({ asked, askedFrom, said, turn }: Request, size: number): string {
  // It may go on with the agent's own finding, which the user did not ask for.
  if (askedFrom === 'command') return `command ${recalledEnds(asked, size)}`;
  if (askedFrom !== 'proposal' && askedFrom !== 'plan') return `${askerOf(turn)} asked ${recalledEnds(asked, size)}`;
  const what = `${askedFrom} ${recalled(asked, size)}`;
  return said ? `user said ${recalled(said, size)} to the ${what}` : what;
}
