import { posix } from 'node:path';
import { statOf } from '../../../support/files';
import { asText } from '../../../support/json';
import { parseEntry } from '../../format/entry-file';
import { NOTES_FOLDER } from '../../note';
import { digestOf } from '../digest';
import { JSON_LINES_SCHEMA } from '../json-lines';
import { splitFrontMatter } from '../markdown-document';
import type { Reader } from '../source';

/** Backstory's own JSON Lines, and the note files of another workspace. */
export const backstory: Reader = {
  tool: 'backstory',
  json: {
    marks: /"schema": ?"backstory\//,
    recognises: ({ schema }) => asText(schema).startsWith('backstory/'),
    read(record, source) {
      if (record.schema === JSON_LINES_SCHEMA) source.addOwn(record);
      else source.fail('it was written by a newer Backstory; upgrade to read it');
    },
  },
  readText(text, source) {
    const name = posix.basename(source.path);
    const { format, id, created } = splitFrontMatter(text).fields;
    const isInFolder = posix.dirname(source.path).endsWith(NOTES_FOLDER) && /^(?!\.|readme\.md).*\.md$/i.test(name);
    if (!isInFolder && !(/^\d+$/.test(asText(format)) && id && created)) return false;
    const entry = parseEntry(text, `${NOTES_FOLDER}/${name}`, statOf(source.path)?.mtimeMs ?? 0);
    if ('problem' in entry) source.fail(`line ${entry.line}: ${entry.problem}`);
    else source.addOwn({ ...entry, text, checksum: digestOf(entry) });
    return true;
  },
};
