/** What differs between two printings of one error, in the order in which it is taken out. */
const PASSING: readonly (readonly [RegExp, string])[] = [
  [/^((?:FAILED|ERROR) \S+::.*?) - .*/, '$1'],
  [/\S*…$/, ''],
  [/^(?:\S+ )?\S*\.\w{1,5}(?:(?::\d+)+|\(\d+,\d+\)):?(?= )/, ''],
  [/^(?:FAIL(?:ED)?|ERROR|[×✗❯]) +\S+?\.\w{1,5}(?:::| > )/, ''],
  [/\b(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? (?:\d+ )?[A-Z][a-z]{2}\b|\d{4}-\d\d-\d\dT[\d:.]+Z?/g, ' '],
  [
    /\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b|\b0x[\da-f]+|\b(?=[a-f]*\d)[\da-f]{7,}\b|\b(?=[A-Z]*\d)[\dA-Z]{16,}\b/gi,
    ' ',
  ],
  [/(?<![^\s'"`(=])(?:[A-Za-z]:|file:\/\/|~|\.\.?)?[\\/](?:[^\s'"`\\/]+[\\/]+)*/g, ''],
  [/(?<![^\s'"`(=])(?:[\w.@[\]-]+[\\/])+(?=[\w.-]+\.\w{1,5}\b)/g, ''],
  [/(?<![a-z])tmp[\w.-]{6,}/g, ' '],
  [/\b(status|HTTP|code|errno)[ :=]+(\d{3,})\b/gi, '$1_$2'],
  [/(?<![\p{L}\d_])\d+(?:\.\d+)*(?: ?(?:[mµn]?s|[KMG]i?B)\b|(?![\p{L}\d_]))/gu, ' '],
];
const WORD = /[\p{L}\d_$]+(?:[./-][\p{L}\d_$]+)*/gu;
const LABELS = /^(?:(?:e|error|fatal|fail|failed|vet|uncaught|npm|err|not ok) )+/;

/** The words of any failed assertion. */
const COMMONPLACE = new Set(
  `error errors assert assertionerror assertion expect expected received actual got want wanted true false none null nil
  to be not is in a an the of but was equal equals deeply strictly values object equality err_assertion fail failed
  failure test tests command exit exited with code status too many len`.split(/\s+/),
);

/** An error's words, without its place, folders, numbers, times and hashes. */
export function signatureOf(line: string): string {
  const lasting = PASSING.reduce((text, [pattern, instead]) => text.replace(pattern, instead), line.normalize('NFC'));
  return (lasting.toLowerCase().match(WORD) ?? []).join(' ').replace(LABELS, '');
}

/** Whether two errors with this signature are likely to be the same error. */
export function isTelling(signature: string): boolean {
  const isMatcher = (part: string): boolean => signature.startsWith('expect') && /^to[a-z]{2,}$/.test(part);
  const own = signature
    .split(' ')
    .filter((word) => !word.split('.').every((part) => COMMONPLACE.has(part) || isMatcher(part)));
  return own.join('').length >= (own.length > 1 ? 5 : 7);
}

/** A part this long is the same error, whatever follows it. */
const LONG_IN_WORDS = 6;

/** A log may put anything before an error, and `isExcerpt` lets the user paste only a part of one. */
export function isSameError(pasted: string, known: string, isExcerpt: boolean): boolean {
  const [given, kept] = [` ${pasted} `, ` ${known} `];
  if (given === kept || (isExcerpt && kept.includes(given))) return true;
  const length = known.split(' ').length;
  return length >= LONG_IN_WORDS ? given.includes(kept) : length > 1 && given.endsWith(kept);
}
