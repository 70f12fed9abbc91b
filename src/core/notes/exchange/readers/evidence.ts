import { posix } from 'node:path';
import { textOf } from '../../../support/files';
import { asList, asObject, asText, type Json } from '../../../support/json';
import type { Reader, Source } from '../source';

const reasonFor = (what: string): string =>
  `it is ${what}; those are read in place as evidence for \`why\`, and are not imported as notes`;

const isTrace = ({ schema, files, version, id }: Json): boolean =>
  asText(schema).startsWith('agent-trace/') ||
  (version !== undefined && id !== undefined && asList(files).some((file) => 'conversations' in asObject(file)));

const isBesideCheckpoint = ({ path }: Source): boolean =>
  /\/(?:full\.(?:jsonl|log)|transcript\.jsonl|prompt\.txt|context\.md|content_hash\.txt)(?:\.\d+)?$/.test(path) &&
  (textOf(posix.join(posix.dirname(path), 'metadata.json')) ?? '').includes('"checkpoint_id"');

/** Records of who wrote which lines. They say nothing that a team has decided to keep. */
export const evidence: Reader = {
  json: {
    marks: /"schema": ?"agent-trace\//,
    recognises: (record) => isTrace(record) || 'checkpoint_id' in record,
    read: (record, source) =>
      source.skip(reasonFor(isTrace(record) ? 'an Agent Trace record' : 'part of an Entire checkpoint')),
  },
  readText(text, source) {
    const isGitAi = /^---\n\s*\{/m.test(text) && /"schema_version": ?"authorship\//.test(text);
    const isEntire = isBesideCheckpoint(source) || /^Entire-Checkpoint: \w+\s*$/m.test(text);
    if (isGitAi && !/^#+ /m.test(text)) source.skip(reasonFor('a git-ai note'));
    else if (isEntire && !/^## /m.test(isBesideCheckpoint(source) ? '' : text))
      source.skip(reasonFor('part of an Entire checkpoint'));
    else return false;
    return true;
  },
};
