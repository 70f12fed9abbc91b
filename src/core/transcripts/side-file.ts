import { parse as parseWithComments } from 'jsonc-parser/lib/esm/main.js';
import { bytesOf, statOf } from '../support/files';
import { asObject, parseJson, type Json } from '../support/json';
import { decodeText } from '../text/decode';

const MAX_SETTINGS_BYTES = 1 << 20;

/** A small file beside a transcript, in any usual encoding. Undefined if it is not there. */
export function sideText(path: string): string | undefined {
  // A link in a repository may lead to a device that never ends.
  const bytes = statOf(path)?.isFile() ? bytesOf(path) : undefined;
  return bytes && decodeText(bytes);
}

/** Undefined if it is not there, or is no JSON. */
export const sideJson = (path: string): unknown => parseJson(sideText(path) ?? '');

/** A file of an editor's settings, which may have comments and trailing commas. */
export function sideSettings(path: string): Json {
  const text = (statOf(path)?.size ?? 0) > MAX_SETTINGS_BYTES ? '' : (sideText(path) ?? '');
  try {
    return asObject(parseWithComments(text, [], { allowTrailingComma: true }));
  } catch {
    // It is nested deeper than the stack.
    return {};
  }
}
