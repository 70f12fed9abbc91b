import { asTime } from '../../../support/json';
import { elementText, withoutInjectedText } from '../../injected-text';

const QUERY = { open: '<user_query>', close: '</user_query>' };
const MAX_LEADING_ELEMENTS = 50;

/** What Cursor itself says in the user's place, when a background task or a subagent has finished. */
const NUDGE =
  /^(?:Briefly inform the user about the task result|Perform any necessary follow-up actions|The (?:beginning of the )?above subagent result is already visible)/;

export const isSummary = (message: string): boolean =>
  message.trimStart().startsWith('[Previous conversation summary]');

/** What the Build button of a plan sends. */
export const isPlanApproval = (prompt: string): boolean =>
  prompt.slice(0, 400).includes('Implement the plan as specified, it is attached for your reference.');

function withoutLeadingElements(message: string): string {
  let rest = message.trim();
  for (let count = 0; count < MAX_LEADING_ELEMENTS; count++) {
    const name = /^<(timestamp|rules|[a-z]{1,20}_[a-z_]{1,40})[ >]/.exec(rest)?.[1];
    const end = name ? rest.indexOf(`</${name}>`) : -1;
    if (!name || end < 0) break;
    rest = rest.slice(end + name.length + 3).trimStart();
  }
  return rest;
}

/** What the human typed, out of a message as the model got it. Empty if that is nothing. */
export function typedPartOf(message: string): string {
  if (isSummary(message)) return '';
  // Attached files and rules come first, and may mention the tag.
  const opening = /(?:^|[\n>])<user_query>/.exec(message);
  const start = opening ? opening.index + opening[0].length : 0;
  const end = message.lastIndexOf(QUERY.close);
  const typed = opening
    ? message.slice(start, end < start ? undefined : end).trim()
    : withoutInjectedText(withoutLeadingElements(message));
  return NUDGE.test(typed) ? '' : typed;
}

/** From `<timestamp>Friday, May 8, 2026, 6:05 AM (UTC+5:30)</timestamp>`, which newer versions put before a prompt. */
export function timeOfPrompt(message: string): number | undefined {
  const query = message.indexOf(QUERY.open);
  const stamp = elementText(query < 0 ? message : message.slice(0, query), 'timestamp')?.slice(0, 100) ?? '';
  const [, day, clock, sign = '+', hours = '0', minutes = '00'] =
    /(\w+ \d+, \d{4}),? (\d+:\d\d(?:\s[AP]M)?) \(UTC(?:([+-])(\d+)(?::(\d\d))?)?\)/.exec(stamp) ?? [];
  if (!day || !clock) return asTime(/^\d{4}-\d\d-\d\dT/.test(stamp) ? stamp : '');
  return asTime(`${day} ${clock.replace(/\s/, ' ')} GMT${sign}${hours.padStart(2, '0')}${minutes}`);
}
