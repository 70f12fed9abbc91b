import type { Happening, Reply, Thinking } from './session';

/** Some agents save these while they are still being written. */
export const mayGrow = <Event extends Happening>(event: Event): event is Event & (Reply | Thinking) =>
  event.kind === 'reply' || event.kind === 'thinking';

/**
 * What tells apart the events of one record or call. It goes into their keys, which archives keep: were it to change,
 * events read again would be stored twice.
 */
export function identityOf(happening: Happening): string {
  switch (happening.kind) {
    case 'edit':
      // One call can edit a file twice only through the shell. Other copies of an edit may differ in their hunks.
      return `edit ${happening.path} ${happening.viaShell ? (happening.hunks[0]?.lines.join('\n') ?? '') : ''}`;
    case 'tool':
      return 'tool';
    case 'marker':
      return happening.what;
    case 'rewind':
      return 'rewind';
    case 'document':
      return `document ${happening.path}`;
    case 'answer':
      return `answer ${happening.question}`;
    default:
      return `${happening.kind} ${happening.text}`;
  }
}
