/** Each UTF-16 unit as `\uXXXX`, which JSON reads as the same text. */
export const unicodeEscaped = (text: string): string =>
  text.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
