import { UNCONFIRMED } from '../notes/note-words';
import { dayOf } from '../text/dates';
import { agentName } from '../transcripts/agent-names';
import type { Hit } from './request';

function whatIs({ id, kind, noteKind, agent, turn }: Hit): string {
  if (kind === 'commit') return `commit ${id.slice(0, 7)}`;
  return kind === 'turn' ? `${agentName(agent ?? '')}, turn ${turn ?? 1}` : (noteKind ?? kind);
}

/** Where a hit comes from, in one line. */
export function originOfHit(hit: Hit): string {
  const { state, unconfirmed, author, time, path, workspace } = hit;
  return [
    whatIs(hit),
    state !== 'active' && state,
    unconfirmed && UNCONFIRMED,
    author,
    path,
    time && dayOf(time),
    workspace?.name,
  ]
    .filter(Boolean)
    .join(' · ');
}
