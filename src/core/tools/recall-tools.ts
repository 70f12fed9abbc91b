import * as v from 'valibot';
import { DEFAULT_BUDGETS, RECENT_LIMITS } from '../briefings/results';
import { usageError } from '../errors';
import { HIT_KINDS } from '../search/request';
import { SEARCH_MODES } from '../semantic/modes';
import { parseTurnId } from '../sessions/ids';
import { DAY_FORMS, endOfDay, parseDay } from '../text/dates';
import { shownTurns } from './shown-turns';
import { countUpTo, defineTool, described, Maybe, TargetText, Text } from './tool';
import { whyText } from './why-text';

const MAX_BUDGET = 8000;

const Subject = { path: Text, symbol: v.nullable(Text), start: v.number(), end: v.number() };
const Note = v.object({
  ...{ id: Text, kind: Text, title: Text, why: Text, state: Text, author: Maybe, agent: Maybe, created: Text },
  stale: described(v.boolean(), 'Its code has changed since it was written'),
  unconfirmed: described(v.boolean(), 'An agent wrote it, and no person has confirmed it'),
});
const Change = v.object({
  ...{ session: Text, agent: Text, turn: v.number(), time: Text },
  ...{ asked: v.nullable(Text), askedFrom: v.nullable(Text), reason: v.nullable(Text), confidence: v.number() },
});
const Budget = v.optional(described(countUpTo(MAX_BUDGET), 'The most tokens to return'));
const Day = v.optional(described(Text, `Included: ${DAY_FORMS}`));

function dayOfInput(text: string | undefined): number | undefined {
  const day = text ? parseDay(text) : undefined;
  if (text && day === undefined) throw usageError(`"${text}" is no day; give ${DAY_FORMS}.`);
  return day;
}

export const why = defineTool({
  name: 'why',
  title: 'Why does this code exist?',
  description:
    "Says why a function or a file exists: the team's notes and constraints on it, what other code assumes of it, and the request, the reason and the commits behind it. Call it before you change or remove code that you did not write in this session.",
  input: { target: TargetText },
  output: {
    ...Subject,
    notes: v.array(Note),
    origin: v.nullable(Change),
    changes: described(v.array(Change), "Those with lines in today's code"),
    replacedChanges: described(v.number(), 'How many more have no line left'),
    commits: v.array(v.object({ hash: Text, author: Text, time: Text, subject: Text })),
  },
  async run(memory, { target }) {
    const answer = await memory.why(memory.notes.parseTarget(target));
    const changes = answer.changes.filter(({ lines }) => lines > 0);
    return { ...answer, changes, replacedChanges: answer.changes.length - changes.length };
  },
  brief: whyText,
});

export const history = defineTool({
  name: 'history',
  title: 'History of some code',
  description:
    'Tells the life of a function or a file, oldest first: each change with its request and diff, commits and notes. Use it to learn whether something was already tried and undone.',
  input: { target: TargetText },
  output: { ...Subject, events: v.array(v.object({ type: Text, time: Text })) },
  run: (memory, { target }) => memory.history(memory.notes.parseTarget(target)),
});

export const search = defineTool({
  name: 'search',
  title: 'Search the memory',
  description:
    "Searches this project's notes, past agent conversations, symbols and commit messages. Hits are short: pass the id of a note, a turn or a commit to `show` to read it.",
  input: {
    query: described(Text, 'Plain words, identifiers or paths; also "an exact phrase" and -excluded'),
    limit: v.optional(described(countUpTo(100), 'Default: 10')),
    mode: v.optional(described(v.picklist(SEARCH_MODES), 'Default: hybrid, if the user has turned semantic search on')),
    kind: v.optional(v.picklist(HIT_KINDS)),
    file: v.optional(described(Text, 'Only hits about files whose path holds this text')),
    agent: v.optional(described(Text, "Only this agent's conversations, such as codex")),
    tag: v.optional(described(Text, 'Only notes with this tag')),
    branch: v.optional(described(Text, 'Only conversations and commits on this branch')),
    session: v.optional(described(Text, "Only this session's turns")),
    since: Day,
    until: Day,
    recency: v.optional(described(v.boolean(), 'false: do not prefer recent work')),
    allWorkspaces: v.optional(described(v.boolean(), "Also the user's other projects, if the user allows it")),
  },
  output: {
    results: v.array(v.object({ id: Text, kind: Text, session: Maybe, title: Text, snippet: Text, score: v.number() })),
    mode: Text,
    caveat: Maybe,
  },
  maxCharacters: 60_000,
  async run(memory, { limit = 10, since, until, ...request }) {
    const last = dayOfInput(until);
    const { results, ...outcome } = await memory.search({
      ...request,
      limit,
      since: dayOfInput(since),
      until: last && endOfDay(last),
    });
    return { results: results.map((hit) => ({ ...hit, highlights: undefined })), ...outcome };
  },
});

export const show = defineTool({
  name: 'show',
  title: 'Read a turn, a session, a note or a commit',
  description:
    "Reads what another tool's result names: a turn (SESSION:N) with its neighbours, a note with its history, a commit with its diff, or a whole session as a summary from which to take over its work.",
  input: { id: described(Text, "A turn's, a session's or a note's id, or a commit's hash") },
  output: {
    kind: v.picklist(['turn', 'session', 'note', 'commit']),
    session: Maybe,
    text: Maybe,
    note: v.optional(Note),
  },
  async run(memory, { id }) {
    const shown = await memory.show(id);
    if (shown.kind === 'note' || shown.kind === 'commit') return shown;
    const { kind, session, agent, owner, title, turns } = shown;
    if (kind === 'session') return { kind, session, agent, owner, ...(await memory.briefings.handoff({ session })) };
    return {
      kind,
      session,
      agent,
      owner,
      title,
      turns,
      conversation: shownTurns(shown.conversation, parseTurnId(id)?.turn),
    };
  },
});

export const recent = defineTool({
  name: 'recent',
  title: 'Recent work',
  description: 'Lists the latest agent sessions, each with its goal, its files and how it ended, and the latest notes.',
  input: {
    limit: v.optional(described(countUpTo(RECENT_LIMITS.most), `Default: ${RECENT_LIMITS.usual}`)),
    file: v.optional(described(Text, 'Only work on this file')),
  },
  output: {
    sessions: v.array(v.object({ id: Text, agent: Text, title: Text, ended: Text, goal: Maybe, files: v.array(Text) })),
    notes: v.array(v.object({ id: Text, title: Text, subject: Text, created: Text })),
  },
  run: (memory, request) => memory.briefings.recent(request),
});

export const context = defineTool({
  name: 'context',
  title: 'Context for a task',
  description: `Gathers the notes and passages of past conversations that bear on a task, each with its source, within a budget (default: ${DEFAULT_BUDGETS.context} tokens). Call it when you begin a task. With no query, it gives the project's rules, recent work, open threads and danger zones.`,
  input: { query: v.optional(described(Text, 'The task, in a sentence, with any files or symbols')), budget: Budget },
  output: { text: Text, sources: v.array(v.object({ id: Text, kind: Text, title: Text })), tokens: v.number() },
  maxCharacters: MAX_BUDGET * 12,
  run: (memory, { query, budget }) =>
    query?.trim() ? memory.briefings.context({ query, budget }) : memory.briefings.prime({ budget }),
});
