import type { IndexedSession } from '../index/session-table';
import { turnId } from '../sessions/ids';
import type { Evidence } from './results';

export function evidenceOf(
  { session, agent, owner }: IndexedSession,
  { turn, time }: { turn: number; time: number },
  quote: string,
): Evidence {
  return {
    id: turnId(session, turn),
    kind: 'turn',
    session,
    turn,
    agent,
    ...(owner !== null && { owner }),
    time: new Date(time).toISOString(),
    quote,
  };
}
