import * as v from 'valibot';
import { parse } from 'yaml';
import { causeOf, notFoundError, usageError } from '../errors';
import { bytesOf, statOf } from '../support/files';
import { asObject, isObject, parseJson } from '../support/json';
import { decodeText } from '../text/decode';

export interface Question {
  query: string;
  /** Each should be found, by any one of its ids. */
  expect: string[][];
}

const Id = v.pipe(v.string(), v.trim(), v.nonEmpty());
const listOf = <Item>(item: v.GenericSchema<unknown, Item>): v.GenericSchema<unknown, Item[]> =>
  v.pipe(
    v.unknown(),
    v.transform((value): unknown[] => (Array.isArray(value) ? value : [value])),
    v.array(item),
    v.nonEmpty(),
  );
const QuestionSchema = v.object({ query: Id, expect: listOf(listOf(Id)) });

export function textOfFile(path: string): string {
  const bytes = bytesOf(path);
  if (!bytes)
    throw statOf(path) ? usageError(`${path} cannot be read as a file.`) : notFoundError(`There is no file ${path}.`);
  return decodeText(bytes);
}

function recordsIn(text: string, path: string): unknown[] {
  const lines = text.split('\n').filter((line) => line.trim());
  const first = parseJson(lines[0] ?? '');
  if (isObject(first) && !('questions' in first)) return lines.map(parseJson);
  try {
    // In YAML every value is text, so that a commit such as 1234e56 is not taken for a number.
    const whole: unknown = parseJson(text) ?? parse(text, { schema: 'failsafe', logLevel: 'error' });
    const records = Array.isArray(whole) ? whole : asObject(whole).questions;
    return Array.isArray(records) ? records : [];
  } catch (error) {
    throw usageError(`${path} is neither JSON Lines, JSON nor YAML: ${causeOf(error).split('\n', 1).join()}`);
  }
}

/** JSON Lines, or a list in JSON or YAML. */
export function readQuestions(path: string): Question[] {
  const records = recordsIn(textOfFile(path), path);
  if (records.length === 0) throw usageError(`${path} holds no list of questions.`);
  return records.map((record, at) => {
    const parsed = v.safeParse(QuestionSchema, record);
    if (parsed.success) return parsed.output;
    throw usageError(`Question ${at + 1} of ${path} needs a "query", and in "expect" the ids that it should find.`);
  });
}
