import { join } from 'node:path';
import { groupBy } from '../../../support/collections';
import { textOf } from '../../../support/files';
import { asList, asObject, asText, parseJson, type Json } from '../../../support/json';
import { plural } from '../../../text/excerpt';
import type { ForeignDatabase } from '../../../transcripts/sqlite/database';
import { asDate, asWord, asWords, bullets, labelled, titled, type Draft } from '../draft';
import type { Reader, Source } from '../source';
import { filesOf, listIn, ownRowsOf, sessionOf } from './claude-mem-projects';

const KINDS = new Map([
  ['decision', 'decision'],
  ['discovery', 'fact'],
  ['bugfix', 'gotcha'],
  ['security_alert', 'gotcha'],
  ['security_note', 'gotcha'],
]);
const COLUMNS = `id memory_session_id sdk_session_id content_session_id claude_session_id platform_source project
  merged_into_project type title subtitle narrative text facts concepts files_read files_modified files_edited request
  investigated learned completed next_steps notes prompt_number created_at created_at_epoch`.split(/\s+/);

/** The columns are read only when they are asked for, since most rows are other projects'. */
function rowsOf(database: ForeignDatabase, table: string): Json[] {
  const columns = COLUMNS.filter((column) => database.has(table, column));
  return [...database.rows(table)].map(
    (row) =>
      new Proxy<Json>(
        {},
        {
          get: (_, column) => (typeof column === 'string' && columns.includes(column) ? row.value(column) : undefined),
        },
      ),
  );
}

function observationOf(row: Json): Omit<Draft, 'origin'> {
  const [first = '', ...rest] = [row.title, row.subtitle, row.narrative, row.text].flatMap(asWords);
  const { modified, read } = filesOf(row);
  return {
    kind: KINDS.get(asWord(row.type)) ?? 'intent',
    ...titled(first, ...new Set(rest), bullets(listIn(row.facts))),
    tags: [asWord(row.type), ...listIn(row.concepts)],
    work: modified.length > 0 ? { files: modified } : { files: read, isOnlyMentioned: true },
  };
}

function summaryOf(row: Json): Omit<Draft, 'origin'> {
  const parts = {
    Learned: row.learned,
    Investigated: row.investigated,
    'Next steps': row.next_steps,
    Notes: row.notes,
  };
  const [first = '', ...rest] = [
    row.request,
    ...Object.entries(parts).map(([label, text]) => labelled(label, asText(text))),
  ].flatMap(asWords);
  return {
    kind: 'intent',
    ...titled(first || asText(row.completed), ...rest),
    how: first && asText(row.completed),
    tags: ['session-summary'],
    work: { files: filesOf(row).modified },
  };
}

async function read(
  tables: Record<'observations' | 'summaries' | 'sessions', Json[]>,
  isExport: boolean,
  source: Source,
): Promise<void> {
  const sessions = groupBy(tables.sessions, sessionOf);
  const observations = new Set(tables.observations);
  const all = [...tables.observations, ...tables.summaries];
  const ours = await ownRowsOf(all, isExport, source);
  // The summary of a prompt repeats what was observed in it.
  const promptOf = (row: Json): string => `${sessionOf(row)} ${asWord(row.prompt_number)}`;
  const sensitive = new Set(ours.filter(({ type }) => type === 'sensitive').map(promptOf));
  const left = { sensitive: 0, excluded: 0 };
  for (const row of ours) {
    const [known = row] = sessions.get(sessionOf(row)) ?? [];
    const session = asWord(known.content_session_id ?? known.claude_session_id ?? row.session_id);
    const agent = asWord(known.platform_source).replace(/^(?:claude)?$/, 'claude-code');
    const isObservation = observations.has(row);
    if (isObservation ? row.type === 'sensitive' : sensitive.has(promptOf(row))) left.sensitive++;
    else if (source.parts.store.choices.exclusions.excludesSession({ agent, session, folders: [], events: [] }))
      left.excluded++;
    else {
      const draft = isObservation ? observationOf(row) : summaryOf(row);
      const created = asDate(row.created_at) ?? asDate(row.created_at_epoch);
      const origin = `claude-mem:${isObservation ? 'observation' : 'summary'}/${created ?? ''}/${asWord(row.id)}`;
      // Its exports renumber rows and cut paths short.
      const identity = ['claude-mem', created, draft.title, draft.why, draft.how];
      if (draft.title) source.add({ ...draft, origin, identity, isCopy: isExport, created, agent, turn: session });
    }
  }
  if (left.sensitive > 0)
    source.skip(`left out ${plural(left.sensitive, 'record')} of sensitive matters, since notes get committed`);
  if (left.excluded > 0)
    source.skip(`left out ${plural(left.excluded, 'record')} of sessions that you have forgotten or excluded`);
  if (ours.length < all.length && source.isGiven)
    source.skip(`left out ${plural(all.length - ours.length, 'record')} of other projects`);
}

/** `cmem` wraps its export when it prints JSON. */
const exportIn = (record: Json): Json => ('ok' in record ? asObject(record.data) : record);

export const claudeMem: Reader = {
  tool: 'claude-mem',
  databasesOn({ env, home }) {
    const usual = join(home, '.claude-mem');
    const settings = asObject(parseJson(textOf(join(usual, 'settings.json')) ?? ''));
    const set =
      env.CLAUDE_MEM_DATA_DIR || asText(settings.CLAUDE_MEM_DATA_DIR ?? asObject(settings.env).CLAUDE_MEM_DATA_DIR);
    return [join(set.replace(/^~(?=$|[\\/])/, () => home) || usual, 'claude-mem.db')];
  },
  database: {
    recognises: (database) => database.has('observations', 'project', 'type'),
    read(database, source) {
      const [observations, summaries] = [rowsOf(database, 'observations'), rowsOf(database, 'session_summaries')];
      return read({ observations, summaries, sessions: rowsOf(database, 'sdk_sessions') }, false, source);
    },
  },
  json: {
    marks: /"exported_?at":[^]{0,1000}"observations":/i,
    recognises(record) {
      const { observations, exportedAt, exported_at: exported } = exportIn(record);
      return Array.isArray(observations) && (exportedAt ?? exported) !== undefined;
    },
    read(record, source) {
      const listOf = (name: string): Json[] => asList(exportIn(record)[name]).map(asObject);
      return read(
        { observations: listOf('observations'), summaries: listOf('summaries'), sessions: listOf('sessions') },
        true,
        source,
      );
    },
  },
};
