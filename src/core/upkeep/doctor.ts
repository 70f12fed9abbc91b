import { listStores } from '../discovery/listing';
import { ADDED_FOLDERS, agentFoldersOf, type AgentFolder } from '../discovery/stores';
import type { PathProblem } from '../errors';
import type { Importer } from '../importing/importer';
import { agentName } from '../transcripts/agent-names';
import { AGENTS } from '../transcripts/registry';
import type { Status } from './status';

export interface AgentDiagnosis {
  agent: string;
  name: string;
  enabled: boolean;
  lookedIn: Omit<AgentFolder, 'agent'>[];
  /** Transcripts that were looked at, and this workspace's sessions in them. */
  files: number;
  sessions: number;
  /** Left out as they should be: other projects' sessions, empty files, what the user excluded. */
  skipped: PathProblem[];
  /** Unreadable, not understood, or read only in part. */
  problems: PathProblem[];
}

export interface Diagnosis {
  agents: AgentDiagnosis[];
  /** Sessions that an import would add or update. */
  pending: number;
  /** Of the stores and the notes. */
  problems: PathProblem[];
}

/** For each agent, where Backstory looks and what comes of each file. Writes nothing. */
export async function diagnose(importer: Importer, status: Status): Promise<Diagnosis> {
  const stores = importer.stores();
  const run = await importer.take(await listStores(stores), { dryRun: true }, {});
  const { folders, disabledAgents } = status.settings;
  const named = [
    ...AGENTS.map(({ id }) => ({ id, name: agentName(id) })),
    ...(folders.length > 0 ? [{ id: ADDED_FOLDERS, name: 'Added folders' }] : []),
  ];
  const agents = named.map(({ id, name }): AgentDiagnosis => {
    const own = [...run.outcomes].flatMap(([{ agent, path }, outcome]) => (agent === id ? [{ path, outcome }] : []));
    const imported = own.flatMap(({ path, outcome }) => (outcome.kind === 'imported' ? [{ path, ...outcome }] : []));
    const ofKinds = (...kinds: string[]): PathProblem[] =>
      own.flatMap(({ path, outcome }) =>
        'reason' in outcome && kinds.includes(outcome.kind) ? [{ path, reason: outcome.reason }] : [],
      );
    return {
      agent: id,
      name,
      enabled: !disabledAgents.includes(id),
      lookedIn: agentFoldersOf(stores.filter(({ agent }) => agent === id)).map(({ path, exists }) => ({
        path,
        exists,
      })),
      files: own.length,
      sessions: new Set(imported.flatMap(({ entries }) => entries)).size,
      skipped: ofKinds('elsewhere', 'excluded', 'empty'),
      problems: [
        ...run.listing.failed.flatMap(({ agent, path, reason }) => (agent === id ? [{ path, reason }] : [])),
        ...ofKinds('failed', 'unusable'),
        ...imported.flatMap(({ path, problems }) => problems.map((reason) => ({ path, reason }))),
      ],
    };
  });
  const { added, updated } = run.report().sessions;
  return { agents, pending: added + updated, problems: status.problems };
}
