import { parseArgs } from 'node:util';
import { answerKeyOf } from './answer-key';
import { withCase, type Case } from './case';

/** Scores `blame` against commit trailers. docs/benchmarks.md defines the figures. */

const USAGE = 'npm run bench:attribution -- GIT_DIR... [--misses]';
const MIN_WORDS = 4;

interface Verdict {
  place: string;
  isOlder: boolean;
  isClaimed: boolean;
  isRight: boolean;
  isEmpty: boolean;
}

/** In words, where five Chinese, Japanese or Korean characters count as two. */
const lengthOf = (text: string): number =>
  (text.match(/\S+/g)?.length ?? 0) + 0.4 * (text.match(/[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]/g)?.length ?? 0);

async function judge(built: Case): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  for (const [path, rows] of answerKeyOf(built)) {
    const { ranges } = await built.memory.blame({ path });
    for (const { line, sessions } of rows) {
      const claim = ranges.find(({ start, end }) => start <= line && line <= end);
      verdicts.push({
        place: `${path}:${line} got ${claim?.session ?? 'nothing'}, expected ${sessions[0] ?? 'nothing'}`,
        isOlder: sessions.length === 0,
        isClaimed: claim !== undefined,
        isRight: claim ? sessions.includes(claim.session) : sessions.length === 0,
        isEmpty: lengthOf(claim?.asked ?? '') < MIN_WORDS,
      });
    }
  }
  return verdicts;
}

function report(name: string, verdicts: readonly Verdict[]): void {
  const older = verdicts.filter(({ isOlder }) => isOlder);
  const confirmed = verdicts.filter(({ isOlder }) => !isOlder);
  const claimed = confirmed.filter(({ isClaimed }) => isClaimed);
  const share = (whole: readonly Verdict[], quality: keyof Verdict, digits = 1): string =>
    `${((100 * whole.filter((each) => each[quality]).length) / Math.max(1, whole.length)).toFixed(digits)}%`;
  console.log(
    `${name}: precision ${share(claimed, 'isRight')}, recall ${share(confirmed, 'isRight')},`,
    `false claims ${share(older, 'isClaimed', 2)}, empty whys ${share(claimed, 'isEmpty')}`,
    `(${confirmed.length} confirmed lines, ${older.length} older)`,
  );
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({ allowPositionals: true, options: { misses: { type: 'boolean' } } });
  if (positionals.length === 0) throw new Error(`Usage: ${USAGE}`);
  let pooled: Verdict[] = [];
  for (const directory of positionals) {
    const verdicts = await withCase(directory, judge);
    if (values.misses) for (const { place, isRight } of verdicts) if (!isRight) console.log(place);
    report(directory, verdicts);
    pooled = pooled.concat(verdicts);
  }
  if (positionals.length > 1) report('pooled', pooled);
}

void main();
