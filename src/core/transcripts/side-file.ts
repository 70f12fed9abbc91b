import { bytesOf, statOf } from '../support/files';
import { parseJson } from '../support/json';
import { decodeText } from '../text/decode';

/** A small file beside a transcript, in any usual encoding. Undefined if it is not there. */
export function sideText(path: string): string | undefined {
  // A link in a repository may lead to a device that never ends.
  const bytes = statOf(path)?.isFile() ? bytesOf(path) : undefined;
  return bytes && decodeText(bytes);
}

/** Undefined if it is not there, or is no JSON. */
export const sideJson = (path: string): unknown => parseJson(sideText(path) ?? '');
