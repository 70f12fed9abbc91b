import { InvalidArgumentError } from 'commander';
import { repeated } from './note-options';

/** Parses an option that may be repeated, or hold several values between commas. */
export const anyOf =
  (choices?: readonly string[]) =>
  (text: string, before: string[] | undefined): string[] => {
    const values = text.split(',').map((value) => value.trim());
    if (choices && !values.every((value) => choices.includes(value)))
      throw new InvalidArgumentError(`Allowed choices are ${choices.join(', ')}.`);
    return values.reduce<string[]>((all, value) => repeated(value, all), before ?? []);
  };
