import { UNCONFIRMED } from '../notes/note-words';
import { dayOf } from '../text/dates';
import { agentOf } from '../transcripts/agent-names';
import type { Hit } from './request';

function whatIs({ id, kind, noteKind, agent, owner, turn }: Hit): string {
  if (kind === 'commit') return `commit ${id.slice(0, 7)}`;
  return kind === 'turn' ? `${agentOf({ agent, owner })}, turn ${turn ?? 1}` : (noteKind ?? kind);
}

/** Where a hit comes from, in one line. */
export function originOfHit(hit: Hit): string {
  const { state, unconfirmed, author, time, path, workspace } = hit;
  return [
    whatIs(hit),
    hit.abandoned && 'abandoned',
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
