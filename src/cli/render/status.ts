import { ADDED_FOLDERS } from '../../core/discovery/stores';
import { plural } from '../../core/text/excerpt';
import { agentName } from '../../core/transcripts/agent-names';
import type { Status } from '../../core/upkeep/status';
import { labelled } from './layout';

const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

export const sourceLines = ({ sources }: Status): string[] =>
  sources.map(({ agent, path, exists }) =>
    labelled(agent === ADDED_FOLDERS ? 'Added folder' : agentName(agent), exists ? path : `${path} (not there)`),
  );

export const problemLines = ({ problems }: Status): string[] =>
  problems.map(({ path, reason }) => labelled('Problem', `${path}: ${reason}`));

export function renderStatus(status: Status): string {
  const { workspace, id, store, sessions, agents, turns, edits, notes, bytes } = status;
  const byAgent = Object.entries(agents).map(([agent, count]) => `${agentName(agent)} ${count}`);
  return [
    labelled('Workspace', `${workspace} (${id})`),
    labelled(
      'Sessions',
      `${sessions}${sessions > 0 ? ` (${byAgent.join(', ')}), ${plural(turns, 'turn')}, ${plural(edits, 'edit')}` : ''}`,
    ),
    labelled('Notes', String(notes)),
    labelled('Store', `${store} (archive ${megabytes(bytes.archive)}, index ${megabytes(bytes.index)})`),
    ...sourceLines(status),
    ...problemLines(status),
  ].join('\n');
}
