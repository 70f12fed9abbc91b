import { join, posix } from 'node:path';
import { groupBy, unique } from '../../../support/collections';
import { statOf } from '../../../support/files';
import { asText, parseJson } from '../../../support/json';
import { pathInside, normalizePath, resolvePath } from '../../../support/recorded-path';
import { plural } from '../../../text/excerpt';
import type { ForeignDatabase, Row } from '../../../transcripts/sqlite/database';
import { asDate, asWords, labelled, titled, type Draft, type Spot } from '../draft';
import type { Reader, Source } from '../source';
import { alternativeOf } from './lore';

const STOCK_REASON = /^Quick capture: only the user request was recorded\./;
const SHARED = { agent: 'own-your-code' };

/** The project's functions that lie in this workspace, by their ids. */
async function spotsOf(
  project: Row,
  functions: readonly Row[],
  isOnly: boolean,
  source: Source,
): Promise<[string, Spot][]> {
  const { paths, parts } = source;
  const folder = normalizePath(project.text('path'));
  const spotsBy = (pathOf: (file: string) => string | undefined): [string, Spot][] =>
    functions.flatMap((row): [string, Spot][] => {
      const path = pathOf(row.text('file'));
      const [start, end] = [Number(row.value('lineno')), Number(row.value('end_lineno'))];
      const lines = start >= 1 && end >= start ? { start, end } : undefined;
      return path ? [[row.text('id'), { path, symbol: row.text('qualname') || row.text('name'), lines }]] : [];
    });
  if (parts.workspace.isAnotherProject(folder) && paths.local(folder) !== undefined) return [];
  if (paths.local(folder) !== undefined || paths.roots.some((root) => pathInside(folder, root) !== undefined))
    return spotsBy((file) => paths.local(resolvePath(folder, file)));
  // A database that was named may come from another machine, where this project lay in another folder.
  const isHere = statOf(folder) !== undefined;
  const isClone = isHere && statOf(join(folder, '.git')) && !parts.workspace.isAnotherProject(folder);
  if (!isClone && (isHere || !source.isGiven)) return [];
  const spots = spotsBy((file) => pathInside(folder, resolvePath(folder, file)));
  const files = unique(spots.map(([, { path }]) => path));
  const isNamesake = paths.roots.some((root) => posix.basename(root) === posix.basename(folder));
  const known = await paths.countKnown(isNamesake || isOnly ? files : files.filter((file) => file.includes('/')));
  return isClone || known * 2 > files.length || (known > 0 && (isNamesake || isOnly)) ? spots : [];
}

/** Row ids alone would collide between two people's databases. */
function filed(table: string, row: Row, timeColumn: string): Pick<Draft, 'origin' | 'created' | 'agent'> {
  const created = asDate(row.text(timeColumn));
  return { ...SHARED, origin: `own-your-code:${table}/${created ?? ''}/${row.text('id')}`, created };
}

function intentsOf(rows: readonly Row[], spot: Spot): Draft[] {
  const drafts = rows
    .map((row): Draft => {
      const reasoning = row.text('reasoning') || row.text('claude_reasoning');
      return {
        ...filed('intent', row, 'recorded_at'),
        kind: 'intent',
        ...titled(row.text('user_request'), !STOCK_REASON.test(reasoning) && reasoning),
        how: row.text('implementation_notes'),
        extra: { confidence: row.value('confidence') },
        spot,
      };
    })
    .sort((a, b) => Date.parse(a.created ?? '') - Date.parse(b.created ?? ''));
  // Only a function's newest intent is current.
  return drafts.map((draft, at) => {
    const { origin: other, created } = drafts[at + 1] ?? {};
    return other
      ? { ...draft, remarks: [{ action: 'supersede', other, created, why: 'A later intent was recorded' }] }
      : draft;
  });
}

function decisionsOf(row: Row, spot: Spot): Draft[] {
  const shared = { ...filed('decision', row, 'recorded_at'), spot };
  const alternatives = asWords(parseJson(row.text('alternatives')) ?? row.text('alternatives'));
  const rejected = alternatives.map((each) => alternativeOf(each));
  const decision = { ...shared, kind: 'decision', ...titled(row.text('decision'), row.text('reason')), rejected };
  const constraint = {
    ...shared,
    origin: `${shared.origin}/constraint`,
    kind: 'constraint',
    ...titled(row.text('constraint_')),
  };
  return constraint.title ? [decision, constraint] : [decision];
}

const changeOf = (row: Row, spot: Spot): Draft => ({
  ...filed('change', row, 'changed_at'),
  kind: 'fact',
  ...titled(row.text('change_summary'), row.text('reason'), labelled('Prompted by', row.text('triggered_by'))),
  commit: row.text('git_hash'),
  spot,
});

async function read(database: ForeignDatabase, source: Source): Promise<void> {
  const by = (table: string, column: string): Map<string, Row[]> =>
    groupBy(database.rows(table), (row) => row.text(column));
  const [functions, features, links] = [
    by('functions', 'project_id'),
    by('features', 'project_id'),
    by('feature_links', 'feature_id'),
  ];
  const [intents, decisions, changes] = ['intents', 'decisions', 'evolution'].map((table) => by(table, 'function_id'));
  const projects = [...database.rows('projects')];
  let others = 0;
  for (const project of projects) {
    const spots = new Map(
      await spotsOf(project, functions.get(project.text('id')) ?? [], projects.length === 1, source),
    );
    if (spots.size === 0) others++;
    for (const [id, spot] of spots) {
      const drafts = [
        ...intentsOf(intents?.get(id) ?? [], spot),
        ...(decisions?.get(id) ?? []).flatMap((row) => decisionsOf(row, spot)),
        ...(changes?.get(id) ?? []).map((row) => changeOf(row, spot)),
      ];
      for (const draft of drafts) source.add(draft);
    }
    for (const feature of spots.size > 0 ? (features.get(project.text('id')) ?? []) : []) {
      const linked = (links.get(feature.text('id')) ?? []).flatMap((link) => spots.get(link.text('function_id')) ?? []);
      if (linked.length === 0 && source.paths.local(project.text('path')) === undefined) continue;
      const list = linked.map(({ path, symbol }) => `[[${path}#${asText(symbol)}]]`).join(', ');
      const text = titled(feature.text('title'), feature.text('description'), labelled('Functions', list));
      source.add({ ...filed('feature', feature, 'created_at'), kind: 'intent', ...text, tags: ['feature'] });
    }
  }
  if (others > 0 && source.isGiven) source.skip(`it holds ${plural(others, 'other project')}, whose notes stay out`);
}

export const ownYourCode: Reader = {
  tool: 'own-your-code',
  databasesOn: ({ env, home }) =>
    env.OWN_YOUR_CODE_DB
      ? [env.OWN_YOUR_CODE_DB]
      : [
          join(env.XDG_DATA_HOME || join(home, '.local', 'share'), 'own-your-code'),
          join(home, 'Library', 'Application Support', 'OwnYourCode'),
          join(env.LOCALAPPDATA || join(home, 'AppData', 'Local'), 'OwnYourCode'),
        ].map((folder) => join(folder, 'owns.db')),
  database: {
    recognises: (database) => database.has('functions', 'qualname') && database.has('intents', 'user_request'),
    read,
  },
};
