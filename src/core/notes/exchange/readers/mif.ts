import { asList, asObject, asText, type Json } from '../../../support/json';
import { parseBody } from '../../format/note-body';
import { digestOf } from '../digest';
import { asDate, asLines, asWord, asWords, bullets, titled, type Draft, type Remark } from '../draft';
import { replaceOutsideCode, splitFrontMatter } from '../markdown-document';
import { MIF_FORMAT, OWN_PROVIDER } from '../mif-export';
import type { Reader, Source } from '../source';

const KINDS = new Map([
  ['preference', 'rule'],
  ['project_rule', 'rule'],
  ['procedure', 'rule'],
]);
/** The Markdown form's labels, where they are not simply the JSON form's names. */
const FIELDS = new Map([
  ['Type', 'memoryType'],
  ['Source Original ID', 'sourceOriginalId'],
]);

const keyOf = (id: string): string => `mif:${id}`;
const idsIn = (list: unknown): string[] => asWords(typeof list === 'string' ? list.split(',') : list);

function remarksOn(memory: Json, own: Json): Remark[] {
  const [status, successor] = [asWord(memory.status), asWord(memory.supersededBy)];
  const why = asWord(own.closed) || `Marked as ${status} in Lore Context`;
  const remarks: Remark[] = [
    ...idsIn(memory.supersedes).map((id): Remark => ({
      action: 'replace',
      other: keyOf(id),
      why: 'Superseded in Lore Context',
    })),
    ...idsIn(memory.contradicts).map((id): Remark => ({
      action: 'contradict',
      other: keyOf(id),
      why: 'Marked as contradicting in Lore Context',
    })),
  ];
  if (successor || status === 'superseded')
    remarks.push({ action: 'supersede', other: successor ? keyOf(successor) : undefined, why });
  if (status === 'expired' || status === 'deleted')
    remarks.push({ action: 'retire', why, created: asDate(memory.validUntil) });
  if (typeof own.flag === 'string') remarks.push({ action: 'flag', why: own.flag });
  return remarks;
}

/** A memory that began as a note of Backstory's is that note again. */
function asOwn(memory: Json, own: Json, path: string | undefined): Partial<Draft> {
  const [, id, digest] = /^(.+)@([\da-f]{10})$/.exec(asWord(memory.sourceOriginalId)) ?? [];
  if (memory.sourceProvider !== OWN_PROVIDER || !id || !digest) return {};
  const content = asText(memory.content).trim();
  const [title = ''] = content.split('\n', 1);
  const body = replaceOutsideCode(
    content.slice(title.length),
    /^### (How|Rejected|Depends on)$/gm,
    ([, name = '']) => `## ${name}`,
  );
  return {
    exported: { id, isChanged: digest !== digestOf(content) },
    title,
    ...parseBody(body),
    ...(asWord(own.kind) && { kind: asWord(own.kind) }),
    ...(asWord(own.origin) && { origin: asWord(own.origin) }),
    ...(asWord(own.turn) && { turn: asWord(own.turn) }),
    tags: asWords(own.tags),
    author: asWord(own.author),
    commit: asWord(own.commit),
    extra: { ...asObject(own.extra) },
    spot: path === undefined ? undefined : { path, symbol: asWord(own.symbol) || undefined, lines: asLines(own.lines) },
  };
}

function readMemory(memory: Json, source: Source, isCopy = false): void {
  const [id, content] = [asWord(memory.id) || digestOf(memory.content), asText(memory.content).trim()];
  const refs = asList(memory.sourceRefs).map(asObject);
  const files = refs.flatMap(({ type, path }) => (type === 'file' && asWord(path)) || []);
  const quotes = refs.map(({ url, excerpt }) => [asWord(excerpt), asWord(url)].filter(Boolean).join(' '));
  const { backstory, ...metadata } = asObject(memory.metadata);
  const [own, proposed] = [asObject(backstory), memory.status === 'candidate'];
  source.add({
    origin: keyOf(id),
    key: keyOf(id),
    // The Markdown form has little else of the JSON form.
    identity: [keyOf(id), content, proposed],
    isCopy,
    kind: KINDS.get(asWord(memory.memoryType)) ?? 'fact',
    ...titled(content, bullets(quotes.filter(Boolean).map((quote) => `Source: ${quote}`))),
    proposed,
    tags: [asWord(memory.memoryType).replaceAll('_', '-'), ...idsIn(memory.riskTags)],
    author: asWord(memory.userId),
    agent: asWord(memory.agentId),
    created: asDate(memory.createdAt) ?? asDate(memory.validFrom),
    updated: asDate(memory.updatedAt),
    turn: asWord(refs.find(({ type }) => type === 'conversation')?.id),
    extra: {
      project: asWord(memory.projectId),
      scope: asWord(memory.scope),
      until: asDate(memory.validUntil),
      metadata,
    },
    spot: files[0] === undefined ? undefined : { path: files[0] },
    work: { files },
    remarks: remarksOn(memory, own),
    ...asOwn(memory, own, files[0]),
  });
}

/** Content is not escaped, so a heading begins a memory only where the fields follow it. */
function memoriesInMarkdown(body: string): Json[] {
  return body
    .split(/^## (?=.+\n+(?:Type|Scope|Status): )/m)
    .slice(1)
    .map((section) => {
      const [, id, lines = '', content] = /^(.+)\n+((?:[A-Z][\w ]{2,20}:.*(?:\n|$))*)([^]*)/.exec(section) ?? [];
      const fields = [...lines.matchAll(/^(.+?):(.*)/gm)].map(([, label = '', value = '']) => {
        const name = label.charAt(0).toLowerCase() + label.slice(1).replaceAll(' ', '');
        return [FIELDS.get(label) ?? name, value.trim()] as const;
      });
      return { ...Object.fromEntries(fields), id, content };
    });
}

export const mif: Reader = {
  tool: 'mif',
  json: {
    marks: /"format": ?"lore-memory-export"/,
    recognises: ({ format }) => format === MIF_FORMAT,
    read({ memories }, source) {
      if (!Array.isArray(memories)) return source.fail('it has no list of memories');
      for (const memory of memories) readMemory(asObject(memory), source);
    },
  },
  readText(text, source) {
    const { fields, body } = splitFrontMatter(text);
    if (fields.format !== MIF_FORMAT) return false;
    for (const memory of memoriesInMarkdown(body)) readMemory(memory, source, true);
    return true;
  },
};
