/** Each surface of the editor has markup of its own. These keep users' text from becoming any of it. */

const ZERO_WIDTH_SPACE = '\u200b';

/** For quick picks and the status bar, which draw `$(name)` as an icon. */
export const asLabel = (text: string): string => text.replace(/\$\(/g, `$${ZERO_WIDTH_SPACE}(`);

/** For notifications and input boxes, which turn `[text](command:…)` into a link. */
export const asMessage = (text: string): string => asLabel(text).replace(/\]\(/g, `]${ZERO_WIDTH_SPACE}(`);

/** For hovers and tooltips. Escaping all punctuation also keeps addresses from being linked. */
export const asMarkdown = (text: string): string => text.replace(/\s+/g, ' ').replace(/[!-/:-@[-`{-~]/g, '\\$&');
