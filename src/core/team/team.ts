import { join } from 'node:path';
import { BackstoryError, ExitCode, notFoundError, usageError } from '../errors';
import type { Parts } from '../parts';
import type { SearchRequest, SearchResults } from '../search/request';
import { findById } from '../sessions/ids';
import { choose } from '../store/choose';
import { waitForLock } from '../store/writer-lock';
import { unique } from '../support/collections';
import type { Link } from './link';
import type { PlanRequest, PushRequest } from './push';
import type {
  Access,
  Destination,
  PullReport,
  PushPlan,
  PushReport,
  SessionName,
  TeamControl,
  TeamRequest,
  TeamStatus,
} from './results';
import type { Synced } from './sync';

export interface PrivacyRequest {
  /** A session's id, or its beginning. */
  session: string;
  dryRun?: boolean;
}

/** Sharing through a team's PostgreSQL. Nothing else in the core waits for it, and its driver loads on first use. */
export class Team {
  constructor(private readonly parts: Parts) {}

  plan(request: PlanRequest = {}, control: TeamControl = {}): Promise<PushPlan> {
    return this.use(request, async (link) => (await import('./push')).planPush(link, request, control));
  }

  push(request: PushRequest = {}, control: TeamControl = {}): Promise<PushReport> {
    return this.use(request, async (link) => (await import('./push')).push(link, request, control));
  }

  pull(request: TeamRequest & { session?: string } = {}, control: TeamControl = {}): Promise<PullReport> {
    return this.use(request, async (link) => {
      const { pull, pullOne } = await import('./pull');
      await this.parts.workspace.remember();
      // Of two pulls at once, the slower could bring back what the other has seen withdrawn.
      const release = await waitForLock(join(this.parts.store.folder, 'team'));
      return (request.session === undefined ? pull(link, control) : pullOne(link, request.session)).finally(release);
    });
  }

  async sync(request: TeamRequest): Promise<Synced> {
    return (await import('./sync')).sync(this, request);
  }

  /** Whether the user has agreed to send this much to this database. Asks no server. */
  isAgreed(request: PlanRequest = {}): Promise<boolean> {
    return this.use(request, (link) => Promise.resolve(link.isAgreed(request.scope)));
  }

  search(request: SearchRequest & TeamRequest): Promise<SearchResults> {
    return this.use(request, async (link) => (await import('./search')).searchServer(link, request));
  }

  status(request: TeamRequest = {}): Promise<TeamStatus> {
    return this.use(request, async (link) => (await import('./status')).statusOfTeam(link));
  }

  /** Creates the schema and this repository, and sends nothing. */
  setUp(request: TeamRequest & { dryRun?: boolean } = {}): Promise<Destination> {
    return this.use(request, async (link) => (await (request.dryRun ? link.standing() : link.setUp())).destination);
  }

  /** With no access, takes it away. */
  grant(request: TeamRequest & { role: string; access?: Access; dryRun?: boolean }): Promise<Destination> {
    return this.use(request, async (link) => {
      const { repository, destination } = await link.given();
      if (repository.access !== 'admin') throw usageError(`Only an admin of ${repository.name} can change who has it.`);
      if (request.dryRun) return destination;
      await link.administration.grant(repository, request.role, request.access);
      return (await link.standing()).destination;
    });
  }

  /** Works offline. A session that was shared is withdrawn by the next push. */
  async markPrivate({ session, dryRun }: PrivacyRequest, isPrivate = true): Promise<SessionName & { title: string }> {
    const row = await this.parts.store.read((index) => findById(index.sessions.own(), (each) => each.session, session));
    if (!row) throw notFoundError(`There is no session ${session} of yours in this workspace.`);
    if (!dryRun) await this.mark(row.entry, isPrivate);
    return { agent: row.agent, session: row.session, title: row.title };
  }

  /** Marks a session private and takes it off the server now. It may have been sent from another machine. */
  async withdraw(request: TeamRequest & PrivacyRequest): Promise<SessionName & { wasShared: boolean }> {
    // First, so that it holds even if the server cannot be reached.
    const local = await this.markPrivate(request).catch((error: unknown) => {
      if (error instanceof BackstoryError && error.exitCode === ExitCode.notFound) return undefined;
      throw error;
    });
    return this.use(request, async (link) => {
      const { id } = (await link.given()).repository;
      const shared = (await link.sessions.own(id)).filter(({ digest }) => digest !== null);
      const found = findById(shared, (each) => each.session, local?.session ?? request.session);
      const { agent, session } = found ?? local ?? {};
      if (agent === undefined || session === undefined)
        throw notFoundError(`You have shared no session ${request.session}.`);
      if (found && !request.dryRun)
        await link.sessions.push(id, link.state.current.machine, JSON.stringify([{ agent, session }]));
      return { agent, session, wasShared: found !== undefined };
    });
  }

  private mark(entry: string, isPrivate: boolean): Promise<void> {
    const set = (entries: readonly string[], isIn: boolean): string[] =>
      isIn ? unique([...entries, entry]) : entries.filter((each) => each !== entry);
    return choose(this.parts, ({ team }) => ({
      team: { ...team, private: set(team.private, isPrivate), sharedAgain: set(team.sharedAgain, !isPrivate) },
    }));
  }

  private async use<T>(request: TeamRequest, work: (link: Link) => Promise<T>): Promise<T> {
    return (await import('./link')).Link.use(this.parts, request, work);
  }
}
