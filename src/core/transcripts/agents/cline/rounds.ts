import { asObject, asText, asTime, parseJson, type Json } from '../../../support/json';
import type { Exchange } from './exchanges';

/** One request to the model in the UI file, and what was shown until the next. The first has only the task. */
export interface Round {
  time: number;
  /** The entry that announced the request. */
  start?: Json;
  /** What was sent, with the results of the round before. Later versions of Roo Code do not keep it. */
  request: string;
  entries: Json[];
  /** The same round in the API file, if that still has it. */
  exchange?: Exchange;
}

export const isUiEntry = (record: Json): boolean =>
  asTime(record.ts) !== undefined &&
  (record.type === 'say' || record.type === 'ask') &&
  typeof record[record.type] === 'string';

export const kindOf = (entry: Json): string => asText(entry[asText(entry.type)]);

/** Many entries have JSON for their text. */
export const detailsOf = (entry: Json | undefined): Json => asObject(parseJson(asText(entry?.text)));

export const requestOf = (entry: Json): string => asText(detailsOf(entry).request);

export function roundsOf(entries: readonly Json[], exchanges: readonly Exchange[]): Round[] {
  const rounds: Round[] = [{ time: asTime(entries[0]?.ts) ?? 0, request: '', entries: [] }];
  for (const entry of entries) {
    if (entry.say === 'api_req_started')
      rounds.push({ time: asTime(entry.ts) ?? 0, start: entry, request: requestOf(entry), entries: [] });
    else if (entry.partial !== true) rounds.at(-1)?.entries.push(entry);
  }
  // Cline's messages long had no times, but it notes how many there were before the request's own was added.
  const byIndex = new Map(rounds.map((round) => [round.start?.conversationHistoryIndex, round]));
  let at = 0;
  for (const exchange of exchanges.slice(1)) {
    const { time, index } = exchange;
    while (time !== undefined && (rounds[at + 1]?.time ?? Infinity) < time) at++;
    const round = time === undefined ? byIndex.get(index - 2) : rounds[at];
    // A subtask's result can come as a further reply within its round.
    if (round?.start) round.exchange ??= exchange;
  }
  return rounds;
}
