import { storeError, usageError } from '../errors';
import type { Parts } from '../parts';
import { sha256Of } from '../text/sha256';
import { originOf, repositoryNameOf, type RepositoryName } from './repository-name';
import { SCOPES, type Destination, type Scope, type TeamRequest } from './results';
import { addressOf } from './server/address';
import { Administration, type Repository } from './server/administration';
import { Connection } from './server/connection';
import { TEAM_FORMAT } from './server/schema';
import { SharedSessions } from './server/shared-sessions';
import { TeamState } from './state';

export interface Standing {
  destination: Destination;
  own: RepositoryName;
  repository?: Repository;
  mayCreate: boolean;
  hasSchema: boolean;
}

export const noAccessError = ({ destination: { role, repository } }: Standing, what = 'has not been given'): Error =>
  storeError(`The role ${role} ${what} ${repository}. Its admin can run: backstory team grant ${role}`);

/** One workspace's way to the team's database, for one command. */
export class Link {
  readonly administration: Administration;
  readonly sessions: SharedSessions;
  readonly state: TeamState;

  private constructor(
    readonly parts: Parts,
    private readonly connection: Connection,
  ) {
    this.administration = new Administration(connection);
    this.sessions = new SharedSessions(connection);
    this.state = new TeamState(parts.store.folder);
  }

  static async use<T>(parts: Parts, { url }: TeamRequest, work: (link: Link) => Promise<T>): Promise<T> {
    const { env, isTrusted } = parts.workspace;
    const given = url || env.BACKSTORY_TEAM_URL;
    if (!given) throw usageError("No team is set up. Set BACKSTORY_TEAM_URL to its database's URL.");
    if (!isTrusted) throw usageError('Nothing is shared from a workspace that is not trusted.');
    const connection = new Connection(addressOf(given, env));
    try {
      return await work(new Link(parts, connection));
    } finally {
      connection.close();
    }
  }

  /** Stands for the database and this repository in what is stored here, without naming either. */
  get key(): string {
    const { workspace } = this.parts;
    const name = workspace.env.BACKSTORY_TEAM_REPOSITORY || originOf(workspace);
    return sha256Of(`${this.connection.address.label}\n${name}`).slice(0, 16);
  }

  /** How much the user has agreed to send here. */
  get agreedScope(): Scope | undefined {
    return this.parts.store.choices.chosen.team.agreed[this.key];
  }

  isAgreed(scope = this.agreedScope): boolean {
    const { agreedScope } = this;
    return scope !== undefined && agreedScope !== undefined && SCOPES.indexOf(scope) <= SCOPES.indexOf(agreedScope);
  }

  /** Changes nothing, but for upgrading an older schema. */
  async standing(): Promise<Standing> {
    const [own, { role, mayCreate, version }] = await Promise.all([
      repositoryNameOf(this.parts.workspace),
      this.administration.visitor(),
    ]);
    if (version > 0 && version < TEAM_FORMAT) await this.administration.migrate();
    const repository = version > 0 ? await this.administration.find(own) : undefined;
    const { label: server, tls } = this.connection.address;
    const { name = own.name, access = null, grants = [] } = repository ?? {};
    return {
      own,
      repository,
      mayCreate,
      hasSchema: version > 0,
      destination: { server, tls, role, repository: name, access, grants },
    };
  }

  async given(): Promise<Standing & { repository: Repository }> {
    const standing = await this.standing();
    if (!standing.repository) throw noAccessError(standing);
    return { ...standing, repository: standing.repository };
  }

  /** Creates the schema and the repository, where they are missing and this role may. */
  async setUp(): Promise<Standing & { repository: Repository }> {
    const standing = await this.standing();
    if (standing.repository) return { ...standing, repository: standing.repository };
    if (!standing.mayCreate) throw noAccessError(standing);
    if (!standing.hasSchema) await this.administration.migrate();
    await this.administration.add(standing.own);
    return this.given();
  }
}
