import { inert } from './terminal';

const REDRAW_MS = 100;
const CLEAR_LINE = '\r\u001b[K';

/** Gives the work a line on standard error that is rewritten in place. It shows only on a terminal that can do that. */
export async function showingProgress<T>(work: (show: (text: string) => void) => Promise<T>): Promise<T> {
  const { stderr, env } = process;
  let drawn = 0;
  try {
    return await work((text) => {
      if (!stderr.isTTY || env.TERM === 'dumb' || Date.now() - drawn < REDRAW_MS) return;
      drawn = Date.now();
      stderr.write(
        CLEAR_LINE +
          inert(text)
            .replace(/\s/g, ' ')
            .slice(0, (stderr.columns || 80) - 1),
      );
    });
  } finally {
    if (drawn) stderr.write(CLEAR_LINE);
  }
}

export const showingWhile = <T>(text: string, work: Promise<T>): Promise<T> =>
  showingProgress((show) => {
    show(text);
    return work;
  });
