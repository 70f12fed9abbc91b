import { asObject, asText, parseJson, type Json } from '../../../support/json';
import type { Source } from '../../agent';
import { PATCH_START } from '../../edits/patch-language';
import type { ForeignDatabase } from '../../sqlite/database';
import { hunksOfChunks, hunksOfShownLines } from './diffs';
import { pathOf, type Outcome } from './edits';
import { CHATS, nestedObject, textAt } from './key-values';
import { inputOf, type Call } from './tools';

const CONTENT = 'composer.content.';
/** Contents are named by their SHA-256. This is that of nothing, which need not have a row. */
const EMPTY_CONTENT = `${CONTENT}e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855`;
const FINISHED = new Set(['completed', 'error', 'cancelled']);

function contentAt(database: ForeignDatabase, key: unknown): string | undefined {
  if (key === EMPTY_CONTENT) return '';
  return asText(key).startsWith(CONTENT) ? textAt(database, CHATS, asText(key)) : undefined;
}

function failureOf({ status, userDecision, error }: Json, result: Json): Pick<Call, 'error' | 'exited'> {
  if (userDecision === 'rejected' || result.rejected === true) return { error: 'The user rejected it.' };
  if (status === 'cancelled') return { error: 'It was cancelled.' };
  if (result.applyFailed) return { error: 'The edit could not be applied.' };
  if (status === 'error') {
    const { clientVisibleErrorMessage, modelVisibleErrorMessage } = nestedObject(error);
    const reasons = [clientVisibleErrorMessage, modelVisibleErrorMessage, asObject(result.error).error, error];
    return { error: reasons.map(asText).find(Boolean) ?? 'It failed.' };
  }
  const code = result.exitCode ?? result.exitCodeV2;
  return typeof code === 'number' && code !== 0
    ? { error: asText(result.output) || `Exit code ${code}`, exited: true }
    : {};
}

function outcomeOf({ additionalData }: Json, result: Json, database: ForeignDatabase): Outcome {
  const [before, after] = [result.beforeContentId, result.afterContentId].map((key) => contentAt(database, key));
  if (before !== undefined && after !== undefined) return { before, after };
  const applied = hunksOfChunks(asObject(result.diff).chunks);
  const shown = asObject(asObject(additionalData).precomputedDiff).lines;
  // With its earlier content lost, the file as it became would pass for all new.
  return {
    hunks: applied.length > 0 ? applied : hunksOfShownLines(shown),
    after: result.beforeContentId ? undefined : after,
  };
}

/** A message's `toolFormerData`. Undefined if that is no call, or one that has not finished. */
export function callOf(data: Json, database: ForeignDatabase, source: Source): Call | undefined {
  const { name, status, rawArgs, params } = data;
  if (!asText(name) || !FINISHED.has(asText(status))) return undefined;
  const given = typeof rawArgs === 'string' && !rawArgs.startsWith(PATCH_START) ? parseJson(rawArgs) : rawArgs;
  const input = { ...inputOf(given), ...nestedObject(params) };
  const result = nestedObject(data.result);
  const failure = failureOf(data, result);
  const outcome = failure.error === undefined ? outcomeOf(data, result, database) : undefined;
  if (outcome && result.afterContentId && outcome.after === undefined && !outcome.hunks?.length)
    source.report(`Cursor no longer holds the text of an edit to ${pathOf(input)}`);
  return {
    name: asText(name),
    input,
    output: asText(result.output) || asText(result.contents),
    answers: result.answers,
    ...failure,
    ...outcome,
  };
}
