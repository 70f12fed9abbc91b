import { clip, oneLine } from '../text/excerpt';
import type { Change, Deed } from './work';

export type Trouble = 'failure' | 'revert' | 'correction';

/** Trouble that followed a turn's edits of one file. */
export interface Mishap {
  trouble: Trouble;
  path: string;
  editedIn: number;
  /** The keys of the edits that led to it, and of those that mended it. */
  causes: number[];
  repairs: number[];
  /** Where it showed. */
  turn: number;
  time: number;
  quote: string;
}

const MAX_QUOTE = 200;
/** An edit that was meant to be taken back. */
const ON_PURPOSE = /mutat|temporar|\bdebug|instrument|\b(?:verify|confirm|prove|check)\b.{0,60}\b(?:fails?|catch)/i;

export const isExperiment = ({ said = '' }: Deed): boolean => ON_PURPOSE.test(said);

export function mishap(
  trouble: Trouble,
  causes: readonly Change[],
  repairs: readonly Change[],
  { turn, time }: { turn: number; time: number },
  quote: string,
): Mishap[] {
  const last = causes.at(-1);
  if (!last) return [];
  const keysOf = (changes: readonly Change[]): number[] => changes.map(({ key }) => key);
  const edits = { path: last.path, editedIn: last.turn, causes: keysOf(causes), repairs: keysOf(repairs) };
  return [{ trouble, ...edits, turn, time, quote: clip(oneLine(quote.slice(0, 2 * MAX_QUOTE)), MAX_QUOTE) }];
}
