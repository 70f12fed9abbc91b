import type {
  Dangers,
  DangerZone,
  Evidence,
  Fix,
  KnownError,
  KnownErrors,
  Occurrence,
} from '../../core/lessons/results';
import { troublesOf } from '../../core/lessons/trouble-words';
import { momentOf } from '../../core/text/dates';
import { capitalised, plural } from '../../core/text/excerpt';
import { agentOf } from '../../core/transcripts/agent-names';
import { bold } from '../output/colours';
import { diffOf, indented, labelled } from './layout';

const sourceOf = ({ agent, owner, time, id }: Evidence): string =>
  `${agentOf({ agent, owner })} · ${momentOf(time)} · ${id}`;
const more = (shown: number, total: number): string[] =>
  shown < total ? [`${shown} of ${total}; --limit shows more.`] : [];

function changeLines({ said, commands, files, omittedFiles }: Fix, withDiffs: boolean): string[] {
  return [
    ...(said && withDiffs ? [labelled('Agent said', `"${said}"`)] : []),
    ...commands.map((command) => labelled('Ran', command)),
    ...files.flatMap(({ path, hunks, omittedLines }) => [
      labelled('Changed', path),
      ...(withDiffs && hunks.length > 0 ? [indented(diffOf(hunks), '    ')] : []),
      ...(withDiffs && omittedLines > 0 ? [`    … ${plural(omittedLines, 'more line')}`] : []),
    ]),
    ...(omittedFiles > 0 ? [labelled('Changed', plural(omittedFiles, 'more file'))] : []),
  ];
}

function occurrenceText({ command, failed, runs, outcome, fix }: Occurrence, withDiffs: boolean): string {
  const lines = [sourceOf(failed), labelled(runs > 1 ? `Failed ${runs} times` : 'Failed', command)];
  if (!fix) return [...lines, 'This command never passed afterwards in that session.'].join('\n');
  const { quote, turn } = fix.passed;
  const isOnlyTheCall =
    fix.files.length === 0 && fix.commands.length > 0 && fix.commands.every((each) => quote.includes(each));
  return [
    ...lines,
    ...(outcome === 'unchanged' ? [labelled('Changed', 'no file, as far as the transcript shows')] : []),
    ...changeLines(
      { ...fix, commands: fix.commands.filter((each) => !isOnlyTheCall || !quote.includes(each)) },
      withDiffs,
    ),
    labelled(isOnlyTheCall ? 'Passed as' : 'Then passed', turn === failed.turn ? quote : `${quote} (in turn ${turn})`),
    ...(fix.direct ? [] : ['Much else happened in between, so the real fix may not be shown.']),
  ].join('\n');
}

function errorText({ message, times, sessions, occurrences }: KnownError, inFull: boolean): string {
  const shown = occurrences.slice(0, inFull ? undefined : 1).map((each) => indented(occurrenceText(each, inFull)));
  return `${bold(message)}\n  ${plural(times, 'time')} in ${plural(sessions, 'session')}\n${shown.join('\n\n')}`;
}

export function renderErrors({ errors, total }: KnownErrors, wasPasted: boolean): string {
  if (total === 0) return wasPasted ? 'No imported session met this error.' : 'No error has occurred more than once.';
  return [...errors.map((error) => errorText(error, wasPasted)), ...more(errors.length, total)].join('\n\n');
}

function zoneText(zone: DangerZone): string {
  const { path, symbol, edits, troubled, incidents } = zone;
  const lines = [
    `Trouble after ${troubled} of the ${edits} turns that edited it: ${troublesOf(zone)}`,
    ...incidents.flatMap((each) => [
      labelled(capitalised(each.trouble), `"${each.quote}"`),
      labelled('', sourceOf(each)),
    ]),
  ];
  return `${bold(symbol ? `${path}#${symbol}` : path)}\n${indented(lines.join('\n'))}`;
}

export function renderDangers({ zones, total, usualRate }: Dangers): string {
  if (total === 0) return 'No file or function here stands out for trouble after its edits.';
  const usual = `In the whole workspace, trouble followed ${Math.round(usualRate * 100)}% of edits.`;
  return [...zones.map(zoneText), [usual, ...more(zones.length, total)].join(' ')].join('\n\n');
}
