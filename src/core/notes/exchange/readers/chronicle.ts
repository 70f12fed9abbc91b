import { isCommitHash } from '../../../git/objects';
import { asObject, asText, type Json } from '../../../support/json';
import { asDate, asWord, asWords, labelled, titled, type Draft } from '../draft';
import type { Reader, Source } from '../source';
import { itemsOfV2, itemsOfV3, objectsIn, scopeOf, type Item } from './chronicle-items';
import { itemsOfV1 } from './chronicle-regions';
import { annotatedCommitOf } from './git-note';

const VERSIONS = new Map([
  ['chronicle/v1', itemsOfV1],
  ['chronicle/v2', itemsOfV2],
  ['chronicle/v3', itemsOfV3],
]);
const KNOWLEDGE = 'chronicle/knowledge-v1';

/** Rebases and hooks copy an annotation to other commits, so the commit is no part of what makes a note the same. */
const identityOf = ({ kind, title, why, rejected, dependsOn, tags, spot, work }: Omit<Item, 'name'>): unknown[] => [
  ...['chronicle', kind, title, why, rejected, dependsOn, tags],
  ...[spot?.path, spot?.symbol ?? spot?.lines, work?.files],
];

function readAnnotation(annotation: Json, hangsOn: string | undefined, source: Source): void {
  const items = VERSIONS.get(asText(annotation.schema))?.(annotation);
  if (!items) return source.fail(`${asText(annotation.schema)} is not a known Chronicle schema`);
  const provenance = asObject(annotation.provenance);
  const commit = [hangsOn, asWord(annotation.commit)].find(isCommitHash);
  const created = asDate(annotation.timestamp);
  const prefix = `chronicle:${commit?.slice(0, 12) ?? created ?? ''}`;
  const shared = { commit, created, author: asWord(provenance.author), agent: 'chronicle' };
  for (const { name, remarks = [], ...item } of items.filter(({ title }) => title))
    source.add({
      ...shared,
      ...item,
      origin: `${prefix}/${name}`,
      // "Fix a typo" can be said of two commits.
      identity: [...identityOf(item), items.length === 1 && !item.why ? commit?.slice(0, 7) : undefined],
      work: item.work && { ...item.work, commits: item.work.commits && asWords(commit) },
      remarks: remarks.map((remark) => ({ ...remark, other: remark.other && `${prefix}/${remark.other}` })),
    });
  if (items.every(({ title }) => !title)) source.fail('the annotation has no text');
}

function readKnowledge(knowledge: Json, source: Source): void {
  const add = (list: string, item: Json, draft: Omit<Draft, 'origin'>): void =>
    source.add({
      ...draft,
      origin: `chronicle:knowledge/${list}/${asWord(item.id) || draft.title}`,
      commit: asWord(item.decided_in ?? item.learned_from),
      agent: 'chronicle',
      extra: { stability: asWord(item.stability), ...draft.extra },
    });
  for (const item of objectsIn(knowledge.conventions))
    add('convention', item, { kind: 'rule', ...titled(asText(item.rule)), spot: scopeOf(asWord(item.scope)) });
  for (const item of objectsIn(knowledge.boundaries))
    add('boundary', item, {
      kind: 'constraint',
      ...titled(asText(item.boundary), labelled(`${asWord(item.module)} owns`, asText(item.owns))),
      spot: { path: asWord(item.module), unsure: 'path' },
    });
  for (const item of objectsIn(knowledge.anti_patterns))
    add('anti-pattern', item, {
      kind: 'gotcha',
      ...titled(labelled('Avoid', asText(item.pattern)), labelled('Instead', asText(item.instead))),
    });
}

/** A line of Chronicle's export wraps the annotation. */
const annotationIn = (record: Json): Json => ('commit_sha' in record ? asObject(record.annotation) : record);

export const chronicle: Reader = {
  tool: 'chronicle',
  refs: ['chronicle', 'chronicle-knowledge'],
  json: {
    marks: /"schema": ?"chronicle\//,
    recognises: (record) => asText(annotationIn(record).schema).startsWith('chronicle/'),
    read(record, source) {
      const annotation = annotationIn(record);
      if (annotation.schema === KNOWLEDGE) readKnowledge(annotation, source);
      else readAnnotation(annotation, asWord(record.commit_sha) || annotatedCommitOf(source), source);
    },
  },
};
