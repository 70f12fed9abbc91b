import { plainText } from '../text/excerpt';
import { unionOf } from '../text/patterns';

const MAX_PROMPT = 20_000;
const ERROR = /\b\w*(?:Error|Exception)\b[:\]]|^\s*(?:error|fatal|panic|FAIL(?:ED)?|ERROR|E {2})\b|\berror(?: \w+)?:/;
const LIST_ITEM = /^\s*(?:[-*]|\d+[.)])\s|^\s*$|```/;
const OUTPUT = unionOf([
  /^\s+at \S|^\s*File "|^Traceback|^goroutine \d/,
  /^\s*\[?\d{2,4}[-/:]\d\d[-/:]\d\d|^\s*\[?(?:INFO|WARN(?:ING)?|DEBUG|TRACE)\b|^npm (?:ERR|warn|error)/,
  /^\s*[$❯➜] |^\s*[│┌└├✓✗✘✖×⎿●]|^\s*>? ?\d+ ?[|│]|^(?:---|===|\+\+\+|@@|diff --git)/,
  /^\s*\S+\.\w{1,4}(?::\d+:\d+|\(\d+,\d+\))|^\s*\S+\.\w{1,4}:\d+\b(?::| \+0x|$)/,
  /^\s*\S+\.[cm]?js:\d+ |^\[\w[\w:. -]{1,30}\] |^\s*\d+:\d+\s+\w|^\/\S+$/,
  /(?:\b[a-z_]+=\S+ ){3}|\b\d\d:\d\d:\d\d[.,]\d|[\ue000-\uf8ff]/,
  /[{};]\s*$|^\s*[\])<]/,
]);

function isOutput(line: string): boolean {
  const visible = line.replace(/\s/g, '');
  const letters = visible.replace(/\P{L}/gu, '');
  const errorAt = line.search(ERROR);
  return (
    OUTPUT.test(line) ||
    (errorAt >= 0 && errorAt < 12) ||
    (visible.length > 12 && letters.length < visible.length * 0.55)
  );
}

/** What the person wrote, without the logs and code that they pasted. Of a prompt that is all log, the error. */
export function withoutPastedLog(prompt: string): string {
  const lines = prompt
    .slice(0, MAX_PROMPT)
    .replace(/\[(?:Image|Pasted text)[^\]\n]{0,200}\]/g, '')
    .trim()
    .split('\n');
  if (lines.length === 1) return lines.join('');
  const kept: string[] = [];
  // What follows a colon, with output close behind it, is the beginning of that output.
  const isIntroduced = (at: number): boolean =>
    /[:：]$/.test(kept.findLast((each) => each.trim())?.trim() ?? '') &&
    lines.slice(at + 1, at + 4).some((each) => isOutput(each.slice(0, 500)));
  let inFence = false;
  let inOutput = false;
  for (const [at, line] of lines.entries()) {
    const fences = line.split('```').length - 1;
    // Output holds lines that alone would look like prose. It ends at a blank line, or at the user's closing words.
    const mayResume = /^\S/.test(line) && (!lines[at - 1]?.trim() || at === lines.length - 1);
    inOutput =
      isOutput(line.slice(0, 500)) ||
      (isIntroduced(at) && !LIST_ITEM.test(line)) ||
      (inOutput && fences === 0 && !mayResume);
    if (!inFence && !inOutput) kept.push(fences % 2 === 1 ? (line.split('```')[0] ?? '') : line);
    if (fences % 2 === 1) inFence = !inFence;
  }
  const written = kept.join('\n').trim();
  const error = lines.find((line) => ERROR.test(line.slice(0, 500)))?.trim();
  if (!written) return error ?? lines.join('\n');
  // "Fix this:" leans on what follows it.
  return error && (plainText(written).length < 20 || /[:：]$/.test(written)) ? `${written} ${error}` : written;
}
