import { asList, asObject, asText, type Json } from '../../../support/json';
import { asDate, asWord, asWords, titled } from '../draft';
import type { Reader, Source } from '../source';
import { annotatedCommitOf } from './git-note';

function readEntry(entry: Json, source: Source): void {
  if (entry.kind === 'ack') return source.ignore('it only marks a commit as needing no Timbers entry');
  if (entry.schema !== 'timbers.devlog/v1') return source.fail(`${asText(entry.schema)} is not a known Timbers schema`);
  if (!asWord(entry.id)) return source.fail('it has no id');
  const [summary, workset] = [asObject(entry.summary), asObject(entry.workset)];
  const commit = annotatedCommitOf(source) ?? asWord(workset.anchor_commit);
  const items = asList(entry.work_items).map(asObject);
  const people = asList(entry.contributors).flatMap((each) => asWord(asObject(each).name) || []);
  const commits = asWords(workset.commits);
  source.add({
    origin: `timbers:${asWord(entry.id)}`,
    kind: 'decision',
    ...titled(asText(summary.what), asText(summary.why), asText(entry.notes)),
    how: asText(summary.how),
    tags: asWords(entry.tags),
    author: people.join(', '),
    // Timbers does not say whether a person or an agent wrote an entry, so it counts as unconfirmed.
    agent: 'timbers',
    created: asDate(entry.created_at),
    updated: asDate(entry.updated_at),
    commit,
    extra: {
      commits: commits.filter((each) => each !== commit),
      'work-items': items.map(({ system, id }) => `${asWord(system)}:${asWord(id)}`),
    },
    work: { commits: [commit, ...commits] },
  });
}

export const timbers: Reader = {
  tool: 'timbers',
  refs: ['timbers'],
  json: {
    marks: /\/\.timbers\/.*\btb_[^/]+\.json$|"schema": ?"timbers\.devlog\//,
    recognises: ({ schema }) => asText(schema).startsWith('timbers.devlog/'),
    read: readEntry,
  },
};
