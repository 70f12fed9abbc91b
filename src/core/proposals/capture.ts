import { readFileSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { listFiles } from '../code/file-list';
import { hasForeignPath } from '../code/foreign-files';
import { BackstoryError, causeOf, notFoundError, storeError, systemCode, usageError } from '../errors';
import { cleanLine } from '../notes/new-note';
import type { Parts } from '../parts';
import { redact } from '../privacy/redact';
import { isIdentifier } from '../quoting/focus';
import { findById } from '../sessions/ids';
import { mapPaced } from '../support/pacing';
import { decodeText, doubtAbout, withLineFeeds } from '../text/decode';
import { clip } from '../text/excerpt';
import { findingOf, idOf, type Statement } from './finding';
import { footprintsOf } from './footprint';
import { Harvest } from './harvest';
import { preferencesIn } from './preferences';
import { queueOf } from './queue';
import type { Captured, CaptureRequest } from './results';
import { statementsIn } from './statements';
import { isSource, namesFile } from './subjects';
import { withoutSpeakers } from './thread';
import { requirePerson } from './verdicts';

const PREFIX = 'capture-';
const MAX_BYTES = 5_000_000;
const MAX_NAME = 100;
const MIN_SCORE = 2;
/** Well within what `passagesOf` reads of a text. */
const PIECE = 20_000;

function bytesOfFile(path: string): Buffer {
  try {
    const stat = statSync(path);
    if (stat.isDirectory()) throw usageError(`${path} is a folder; name a file.`);
    checkSize(stat.size, path);
    return readFileSync(path);
  } catch (error) {
    if (error instanceof BackstoryError) throw error;
    throw (systemCode(error) === 'ENOENT' ? notFoundError : storeError)(`Cannot read ${path}: ${causeOf(error)}.`);
  }
}

function checkSize(size: number, what: string): void {
  if (size > MAX_BYTES)
    throw usageError(`${what} is larger than ${MAX_BYTES / 1e6} MB; capture the part that matters.`);
}

function textOf(given: string | Uint8Array, what: string): string {
  checkSize(given.length, what);
  const text = stripVTControlCharacters(typeof given === 'string' ? withLineFeeds(given) : decodeText(given));
  if (text.includes('\0') || /^(?:%PDF-|\{\\rtf)/.test(text))
    throw usageError(`${what} is not plain text or Markdown.`);
  if (!text.trim()) throw usageError(`${what} is empty.`);
  return redact(
    text
      .normalize('NFC')
      .replace(/[\ufeff\u200b]/g, '')
      .replace(/[\u00a0\u202f]/g, ' '),
  );
}

/** Cut between paragraphs, and never in a fenced block. */
function piecesOf(text: string): string[] {
  const pieces = [''];
  let inFence = false;
  for (const line of text.split('\n')) {
    if (/^\s*(?:```|~~~)/.test(line)) inFence = !inFence;
    const last = pieces.pop() ?? '';
    const isFull = last.length > PIECE * (line.trim() ? 1.5 : 1);
    pieces.push(...(isFull && !inFence ? [last, line] : [`${last}\n${line}`]));
  }
  return pieces;
}

function statementsOf(piece: string): Statement[] {
  const laidDown = preferencesIn(piece);
  const others = statementsIn(piece, true).filter(
    ({ score, quote }) => score >= MIN_SCORE && !laidDown.some((each) => quote.includes(each.quote)),
  );
  return [...laidDown, ...others];
}

/** A capture changed no files, so they are found by what it names. */
async function filesNamedIn(parts: Parts, { names }: Statement, paths: readonly string[]): Promise<string[]> {
  const { subjects } = Harvest.of(parts);
  const named = paths.filter((path) => names.some((name) => namesFile(name, path)));
  const identifiers = names.filter(isIdentifier);
  if (named.length > 0 || identifiers.length === 0) return named;
  const sources = paths.filter(isSource);
  return (await mapPaced(sources, (path) => (subjects.countIn(path, identifiers) > 0 ? [path] : []))).flat();
}

export async function capture(
  parts: Parts,
  { text: pasted, file, name: called, dryRun }: CaptureRequest,
): Promise<Captured> {
  const given = file === undefined ? pasted : bytesOfFile(resolve(parts.workspace.root, file));
  if (given === undefined || (file !== undefined && pasted !== undefined))
    throw usageError('Give either a text or a file to capture.');
  const what = file ?? 'The text';
  const text = withoutSpeakers((await parts.store.choices.redactor())(textOf(given, what)));
  const doubt = typeof given === 'string' ? undefined : doubtAbout(given);
  const id = PREFIX + idOf(text).slice(1);
  const name = clip(cleanLine(called) || cleanLine(file && basename(file)) || 'Pasted text', MAX_NAME);

  const statements = (await mapPaced(piecesOf(text), statementsOf)).flat();
  const paths = statements.length > 0 ? (await listFiles(parts.workspace)).filter((path) => !hasForeignPath(path)) : [];
  const where = { kind: 'capture', id, label: name, time: Date.now() } as const;
  const findings = await mapPaced(statements, async (each) => ({
    ...findingOf(
      each,
      where,
      footprintsOf((await filesNamedIn(parts, each, paths)).map((path) => ({ path, lines: [] }))),
    ),
    isApart: true,
  }));
  if (!dryRun && findings.length > 0) await Harvest.of(parts).shelf.write(id, findings);
  const ids = new Set(findings.map((finding) => finding.id));
  const { waiting } = await queueOf(parts, dryRun ? findings : []);
  const proposals = waiting.map(({ proposal }) => proposal).filter((proposal) => ids.has(proposal.id));
  return { id, name, proposals, warning: doubt && `${what} ${doubt}; look at the proposals' text.` };
}

export function forgetCapture(parts: Parts, given: string, dryRun: boolean): string {
  requirePerson(parts, 'forget a capture');
  const { shelf } = Harvest.of(parts);
  const id = findById(
    shelf.names().filter((name) => name.startsWith(PREFIX)),
    (name) => name,
    given,
  );
  if (id === undefined) throw notFoundError(`There is no capture ${given} in this workspace.`);
  if (!dryRun) shelf.remove(id);
  return id;
}
