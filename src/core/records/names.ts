import { asText } from '../support/json';
import { oneLine } from '../text/excerpt';
import { AGENTS } from '../transcripts/registry';
import { clean } from '../transcripts/sanitize';

const MAX_NAME = 120;
const MAX_TEXT = 2000;
/** What tools write where they do not know. */
const PLACEHOLDER = /^(?:unknown|default|auto|agent|<.*>)$/i;
const ALIASES = new Map([
  ['claude', 'claude-code'],
  ['gemini', 'gemini-cli'],
  ['github-copilot', 'copilot-chat'],
  ['github-copilot-cli', 'copilot-cli'],
  ['cursor-ide', 'cursor'],
]);

/** A record's text as it may be shown. */
export const shownText = (value: unknown, limit = MAX_TEXT): string | undefined =>
  oneLine(clean(asText(value), limit)) || undefined;

/** The name of an agent, a model or a session. */
export function nameIn(value: unknown): string | undefined {
  const name = shownText(value, MAX_NAME);
  return name === undefined || PLACEHOLDER.test(name) ? undefined : name;
}

/** Backstory's id for an agent, or else the name that it was given. */
export function agentIn(value: unknown): string | undefined {
  const name = nameIn(value);
  const slug = name?.toLowerCase().replace(/[\s_]+/g, '-') ?? '';
  return ALIASES.get(slug) ?? AGENTS.find(({ id }) => id === slug)?.id ?? name;
}

/** An agent's id as the archive can hold it, also for an agent that Backstory does not know. */
export const agentIdOf = (name = ''): string =>
  /[a-z][a-z\d-]{0,40}/.exec(name.toLowerCase().replace(/[^a-z\d]+/g, '-'))?.[0] ?? 'agent';

/** A person's name, without the address that may follow it. */
export const authorIn = (value: unknown): string => nameIn(asText(value).split('<')[0]) ?? 'A contributor';
