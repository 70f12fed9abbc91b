import { isPulledEntry } from '../archive/archive';
import type { Link } from './link';
import { differenceOf } from './push';
import type { TeamStatus } from './results';

export async function statusOfTeam(link: Link): Promise<TeamStatus> {
  const { parts, state, sessions, agreedScope } = link;
  const standing = await link.standing();
  const scope = agreedScope ?? 'changes';
  const { send, withdraw } = await differenceOf(link, standing, scope, {});
  const id = standing.repository?.id;
  const { marks, machine } = state.current;
  return {
    ...standing.destination,
    scope,
    isAgreed: agreedScope !== undefined,
    shared: id === undefined ? {} : await sessions.countsByOwner(id),
    toPush: send.length + withdraw.length,
    toPull: id === undefined ? 0 : await sessions.countSince(id, marks[link.key]?.number ?? 0, machine),
    pulled: await parts.store.read(
      ({ sessions: rows }) => rows.all().filter(({ entry }) => isPulledEntry(entry)).length,
    ),
    private: parts.store.choices.chosen.team.private.length,
  };
}
