/** What a rendering says about itself above its first turn. */
export interface Header {
  agent: string;
  /** Older files have none. */
  session?: string;
  title: string;
  /** As it is written. */
  started: string;
  /** Only if it is written with a time zone. */
  time?: number;
}

/** By the name that SpecStory gives the agent, which differs between its command line and its extension. */
const AGENT_IDS: readonly (readonly [RegExp, string])[] = [
  [/^claude/, 'claude-code'],
  [/^codex/, 'codex'],
  [/^cursor/, 'cursor'],
  [/copilot.?cli/, 'copilot-cli'],
  [/copilot|^vs.?code/, 'copilot-chat'],
  [/^gemini/, 'gemini-cli'],
  [/^open.?code/, 'opencode'],
];

const TIME = /(\d{4}-\d\d-\d\d)[ T_](\d\d)[:-](\d\d)(?:[:-](\d\d)(?:\.\d+)?)?(Z|[+-]\d\d:?\d\d)?/;

/** `assumedZone` is for a time that is written without one, which is otherwise of no use. */
export function timeIn(text: string, assumedZone?: string): number | undefined {
  const [, day, hour, minute, second = '00', zone = assumedZone] = TIME.exec(text) ?? [];
  if (!day || zone === undefined) return undefined;
  const time = Date.parse(`${day}T${hour}:${minute}:${second}${zone.replace(/(\d\d)(\d\d)/, '$1:$2')}`);
  return time > 0 ? time : undefined;
}

export function headerOf(text: string): Header {
  const opening = text.slice(0, 2000).split(/^_\*\*/m)[0] ?? '';
  const [, name = '', session, recorded] = /^<!-- (.{1,60}?) Session (\S+)(?: \((.*)\))? -->/m.exec(opening) ?? [];
  const heading = /^##? (?!SpecStory *$)(.*)/m.exec(opening)?.[1]?.trim() ?? '';
  const [, title = '', inHeading = heading] = /^(.*) \(([^()]*\d[^()]*)\)$/.exec(heading) ?? [];
  const started = recorded ?? inHeading;
  return {
    agent: (session && AGENT_IDS.find(([pattern]) => pattern.test(name.toLowerCase()))?.[1]) || 'specstory',
    session,
    // Some versions have the file's name in place of a title.
    title: (title || (TIME.test(heading) ? '' : heading)).replace(/^(?:Untitled|[a-z\d]+-[a-z\d-]+)$/, ''),
    started,
    time: timeIn(started),
  };
}
