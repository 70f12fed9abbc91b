import { InvalidArgumentError, type Command } from 'commander';
import { DAY_FORMS, endOfDay, parseDay } from '../../core/text/dates';

function dayGiven(text: string): number {
  const day = parseDay(text);
  if (day === undefined) throw new InvalidArgumentError(`It must be ${DAY_FORMS}.`);
  return day;
}

/** Adds `--since` and `--until`, whose values are milliseconds. */
export const withDays = (command: Command): Command =>
  command
    .option('--since <date>', 'from this day on: 2026-03-12, yesterday, 3d, 2w', dayGiven)
    .option('--until <date>', 'up to and including this day', (text) => endOfDay(dayGiven(text)));
