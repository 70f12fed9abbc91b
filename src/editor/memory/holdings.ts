import { sumOf, unique } from '../../core/support/collections';
import type { Memories } from './memories';

/** What the window's folders hold between them. */
export interface Holdings {
  agents: string[];
  sessions: number;
  notes: number;
  hasGit: boolean;
}

export interface UnderWay {
  /** How far they have come, from 0 to 1. */
  importing?: number;
  embedding?: number;
  /** Why a folder could not be opened, or its last import failed. */
  failure?: string;
}

export async function holdingsOf(memories: Memories): Promise<Holdings> {
  // A store that cannot be read shows as a failure of its import.
  const statuses = (await Promise.all((await memories.all()).map((each) => each.ask('status').catch(() => [])))).flat();
  return {
    agents: unique(statuses.flatMap(({ agents }) => Object.keys(agents))),
    sessions: sumOf(statuses, ({ sessions }) => sessions),
    notes: sumOf(statuses, ({ notes }) => notes),
    hasGit: statuses.some(({ usesGit }) => usesGit),
  };
}

export async function underWayIn(memories: Memories): Promise<UnderWay> {
  const all = await memories.all();
  const activities = all.map(({ activity }) => activity);
  return {
    importing: activities.find((each) => each.state === 'importing')?.share,
    embedding: all.find(({ embedded }) => embedded !== undefined)?.embedded,
    failure: memories.failure ?? activities.find((each) => each.state === 'failed')?.message,
  };
}
