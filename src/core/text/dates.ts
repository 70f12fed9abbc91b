const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

/** "12 Mar 2026", in the local time zone. */
export function dayOf(time: string | number): string {
  const date = new Date(time);
  return `${date.getDate()} ${MONTHS[date.getMonth()] ?? ''} ${date.getFullYear()}`;
}

/** "09:05", in the local time zone. */
export function clockOf(time: string | number): string {
  const date = new Date(time);
  return [date.getHours(), date.getMinutes()].map((part) => String(part).padStart(2, '0')).join(':');
}

export const momentOf = (time: string | number): string => `${dayOf(time)} ${clockOf(time)}`;

/** The start of that day, in the local time zone. */
export const daysAgo = (days: number): number => new Date().setHours(-24 * days, 0, 0, 0);

const DAYS_AGO = new Map(Object.entries({ today: 0, yesterday: 1 }));

/** The start of a day in the local time zone, by its date or as `today`, `yesterday`, `3d` or `2w`. */
export function parseDay(text: string): number | undefined {
  const [, count, unit] = /^(\d{1,4})[ .]?(d|w)(?:ays?|eeks?)?(?:[ .]ago)?$/.exec(text) ?? [];
  const ago = count ? Number(count) * (unit === 'w' ? 7 : 1) : DAYS_AGO.get(text);
  if (ago !== undefined) return daysAgo(ago);
  const date = new Date(`${text}T00:00:00`);
  return /^\d{4}-\d\d-\d\d$/.test(text) && date.getDate() === Number(text.slice(8)) ? date.getTime() : undefined;
}

export const DAY_FORMS = 'a date such as 2026-03-12, or today, yesterday, 3d or 2w';
export const DAY_MS = 86_400_000;

export const startOfDay = (time: number): number => new Date(time).setHours(0, 0, 0, 0);
export const endOfDay = (time: number): number => new Date(time).setHours(23, 59, 59, 999);

/** Both ends count. */
export const isWithin = (
  { since = -Infinity, until = Infinity }: { since?: number; until?: number },
  time: number,
): boolean => since <= time && time <= until;
