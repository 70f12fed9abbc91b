import { asList, asObject, asText, type Json } from '../../../support/json';
import type { Alternative } from '../../note';
import { asDate, asLines, asWord, asWords, titled } from '../draft';
import { baseOf, type Reader, type Source } from '../source';

/** lore's command line has no place for a reason, so people put it after the name. */
export function alternativeOf(name: string, reason = ''): Alternative {
  const [, option, inside, after] = /^(.+?)(?: \((.+\s.+)\)$|(?::| [-–—]) (.+))/s.exec(reason ? '' : name) ?? [];
  return option ? { option, reason: inside ?? after ?? '' } : { option: name, reason };
}

function readEntry(entry: Json, source: Source): void {
  const rejected = asList(entry.rejected_alternatives).map((each) =>
    alternativeOf(asWord(asObject(each).name ?? each), asWord(asObject(each).reason)),
  );
  const writer = asWord(entry.agent_id);
  if (!asWord(entry.id)) return source.fail('it has no id');
  source.add({
    origin: `lore:${asWord(entry.id)}`,
    kind: 'intent',
    ...titled(
      asText(entry.intent).trim() || asText(entry.reasoning_trace),
      asWord(entry.intent) && asText(entry.reasoning_trace),
    ),
    rejected,
    tags: asWords(entry.tags),
    agent: /^human$/i.test(writer) ? undefined : writer || 'unknown',
    created: asDate(entry.timestamp),
    commit: asWord(entry.commit_hash),
    base: baseOf(source, '.lore'),
    spot: {
      path: asText(entry.target_file),
      lines: asLines(entry.line_range),
      fileHash: asWord(entry.file_hash).replace(/^sha256:/, ''),
    },
  });
}

const isEntry = (record: Json): boolean =>
  'target_file' in record && ('intent' in record || 'reasoning_trace' in record);

export const lore: Reader = {
  tool: 'lore',
  json: {
    marks: /\/\.lore\/entries\/[^/]+\.json$|"reasoning_trace":|"target_file":[^]*"file_hash":/,
    recognises: (record) => isEntry(record) || 'entry_count' in record || 'default_agent_id' in record,
    read: (record, source) =>
      isEntry(record)
        ? readEntry(record, source)
        : source.ignore("it is lore's index or settings; name the .lore folder"),
  },
};
