const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const DAY = '(\\d{1,2})(?:st|nd|rd|th)?';
const NAMED_DATE = new RegExp(
  `(\\bin )?(?:\\b${DAY} (?:of )?)?\\b(${MONTHS.join('|')})\\b(?: ${DAY}\\b)?(?:,? ?((?:19|20)\\d\\d))?`,
  'gi',
);
/** People misremember by a little, and talk of things some days after they happened. */
const SLACK_DAYS = 3;
const YEARS_BACK = 10;
const MAX_DATES = 3;

export type Period = [since: number, until: number];

function periodsOf([, preposition, dayBefore, name = '', day = dayBefore, year]: readonly (
  string | undefined
)[]): Period[] {
  // Alone, "may" and "march" are verbs.
  if (name.startsWith('ma') && !(preposition ?? day ?? year)) return [];
  const month = MONTHS.indexOf(name.toLowerCase());
  const years = year ? [Number(year)] : Array.from({ length: YEARS_BACK }, (_, ago) => new Date().getFullYear() - ago);
  return years.map((each) => [
    new Date(each, month, day ? Number(day) - SLACK_DAYS : 1).getTime(),
    new Date(each, day ? month : month + 1, Number(day ?? 0) + SLACK_DAYS + 1).getTime(),
  ]);
}

/** For a query such as "the outage in March", the stretches of time that it may mean. */
export const periodsNamedIn = (text: string): Period[] =>
  [...text.matchAll(NAMED_DATE)].slice(0, MAX_DATES).flatMap(periodsOf);
