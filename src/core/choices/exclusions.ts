import picomatch from 'picomatch';
import { entryNameOf, entryNamesOf, type EntryIdentity } from '../archive/archive';
import { normalizePath } from '../support/recorded-path';
import { toConversation } from '../transcripts/conversation';
import { onlyRetracts } from '../transcripts/housekeeping';
import { withoutInherited } from '../transcripts/inherited';
import { AGENTS } from '../transcripts/registry';
import type { SessionEvent, SessionLog } from '../transcripts/session';
import type { Settings } from './choices';

type Matcher = (text: string) => boolean;

/** As in .gitignore: a pattern without a slash matches at any depth, and a folder stands for all that is in it. */
function pathMatcher(patterns: readonly string[]): Matcher {
  const globs = patterns.flatMap((given) => {
    const pattern = given.trim().replaceAll('\\', '/').replace(/\/+$/, '');
    const glob = pattern.includes('/') ? pattern.replace(/^\.?\//, '') : `**/${pattern}`;
    return pattern ? [glob, `${glob}/**`] : [];
  });
  return picomatch(globs, { dot: true, nocase: true, nonegate: true });
}

/** `*` stands for any text, and nothing else is special: titles are full of brackets and slashes. */
function textMatcher(patterns: readonly string[]): Matcher {
  const split = patterns.map((pattern) => pattern.trim().toLowerCase().replaceAll('\\', '/').split('*'));
  return (given) => {
    const text = given.toLowerCase();
    return split.some(([first = '', ...rest]) => {
      const last = rest.pop();
      if (last === undefined || !text.startsWith(first)) return text === first;
      const end = rest.reduce(
        (from, part) => (text.includes(part, from) ? text.indexOf(part, from) + part.length : Infinity),
        first.length,
      );
      return text.endsWith(last) && end <= text.length - last.length;
    });
  };
}

/** What the user does not want kept or shown. */
export class Exclusions {
  /** The same for the same exclusions. An index that was built under others is rebuilt. */
  readonly signature: string;
  private readonly matchesSession?: Matcher;
  private readonly matchesPath?: Matcher;
  private readonly excludesThinking: boolean;
  private readonly forgottenKeys: Set<number>;

  constructor(
    { excludedSessions, excludedPaths, excludedContent }: Settings,
    private readonly forgotten: Readonly<Record<string, readonly number[]>>,
  ) {
    this.signature = JSON.stringify([excludedSessions, excludedPaths, Object.keys(forgotten), excludedContent]);
    this.excludesThinking = excludedContent.includes('thinking');
    if (excludedSessions.length > 0) this.matchesSession = textMatcher(excludedSessions);
    if (excludedPaths.length > 0) this.matchesPath = pathMatcher(excludedPaths);
    this.forgottenKeys = new Set(Object.values(forgotten).flat());
  }

  excludesTranscript(path: string): boolean {
    return this.matchesSession?.(normalizePath(path)) ?? false;
  }

  excludesPath(path: string): boolean {
    return this.matchesPath?.(path) ?? false;
  }

  /** What the user forgot does not come back from a teammate or from the repository. Forgetting such a copy spares the user's own. */
  hasForgotten(log: EntryIdentity): boolean {
    const names = log.owner === undefined ? [entryNameOf(log)] : entryNamesOf(log);
    return names.some((name) => Object.hasOwn(this.forgotten, name));
  }

  /** For a session of which only the id is known, and not even the agent. */
  excludesId(session: string): boolean {
    return (
      (this.matchesSession?.(session) ?? false) ||
      AGENTS.some(({ id }) => this.hasForgotten({ agent: id, session, owner: '' }))
    );
  }

  excludesSession(log: SessionLog): boolean {
    const { matchesSession } = this;
    if (this.hasForgotten(log)) return true;
    return (
      matchesSession !== undefined &&
      [log.session, toConversation(log).title, ...log.folders.slice(0, 1)].some(matchesSession)
    );
  }

  /** What may be kept of a session whose paths are relative. Undefined if none of it. */
  apply(log: SessionLog): SessionLog | undefined {
    return this.excludesSession(log) ? undefined : this.withoutExcludedEvents(log);
  }

  withoutExcludedEvents(log: SessionLog): SessionLog | undefined {
    if (!this.matchesPath && this.forgottenKeys.size === 0 && !this.excludesThinking) return log;
    const events = withoutInherited(log.events, ({ key }) => this.forgottenKeys.has(key)).filter(
      (event) => !(this.excludesThinking && event.kind === 'thinking') && !this.touchesExcludedPath(event, log),
    );
    return events.some(({ kind }) => kind !== 'title') || onlyRetracts(log) ? { ...log, events } : undefined;
  }

  /** A command that names the file may spell out its content. */
  private touchesExcludedPath(event: SessionEvent, { folders: [folder = ''] }: SessionLog): boolean {
    const { matchesPath } = this;
    if (!matchesPath) return false;
    if (event.kind === 'document') return matchesPath(event.path);
    if (event.kind === 'edit') return [event.path, event.movedFrom ?? event.path].some((path) => matchesPath(path));
    const words = event.kind === 'tool' ? (event.detail.match(/[^\s"'<>|;&=,()]{1,500}/g) ?? []) : [];
    return words.some((word) => matchesPath(normalizePath(word).replace(`${folder}/`, '')));
  }
}
