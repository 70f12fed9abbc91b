import { usageError } from '../errors';
import { partsForAgent, type Parts } from '../parts';
import {
  DEFAULT_BUDGETS,
  type BeforeEditRequest,
  type Briefing,
  type Budgeted,
  type ContextRequest,
  type HandoffRequest,
  type Recent,
  type RecentRequest,
} from './results';
import type { Searcher } from '../search/searcher';

function checked(count: number, name: string): number {
  if (!Number.isSafeInteger(count) || count < 1) throw usageError(`The ${name} must be a whole number from 1 up.`);
  return count;
}

/** What an agent should know, within a budget. Whoever asks, it is meant for an agent, and so has no held note. */
export class Briefings {
  private readonly parts: Parts;
  private searcher?: Searcher;

  constructor(parts: Parts) {
    this.parts = parts.agent === undefined ? partsForAgent(parts, 'unknown') : parts;
  }

  /** The project's rules, open threads, recent work and danger zones. */
  async prime({ budget = DEFAULT_BUDGETS.prime }: Budgeted = {}): Promise<Briefing> {
    return (await import('./prime')).primeOf(this.parts, checked(budget, 'budget'));
  }

  /** The notes and passages that bear on a query. */
  async context({ query, budget = DEFAULT_BUDGETS.context }: ContextRequest): Promise<Briefing> {
    this.searcher ??= new (await import('../search/searcher')).Searcher(this.parts);
    return (await import('./context')).contextOf(this.parts, this.searcher, query, checked(budget, 'budget'));
  }

  /** What another agent needs to take a session over. */
  async handoff({ session, budget = DEFAULT_BUDGETS.handoff }: HandoffRequest): Promise<Briefing> {
    return (await import('./handoff')).handoffOf(this.parts, session, checked(budget, 'budget'));
  }

  /** What must hold in some files. It reads only notes and code, never the index. */
  async beforeEdit({ paths, budget = DEFAULT_BUDGETS.beforeEdit }: BeforeEditRequest): Promise<Briefing> {
    return (await import('./before-edit')).beforeEditOf(this.parts, paths, checked(budget, 'budget'));
  }

  /** The latest sessions and notes, as data. */
  async recent(request: RecentRequest = {}): Promise<Recent> {
    if (request.limit !== undefined) checked(request.limit, 'limit');
    return (await import('./recent')).recentOf(this.parts, request);
  }
}
