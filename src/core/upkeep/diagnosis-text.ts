import { plural } from '../text/excerpt';
import type { AgentDiagnosis, Diagnosis } from './doctor';

export const problemCountOf = ({ agents, problems }: Diagnosis): number =>
  problems.length + agents.flatMap((agent) => agent.problems).length;

const MAX_SKIPPED = 5;

function linesOfAgent(
  { name, enabled, lookedIn, files, sessions, skipped, problems }: AgentDiagnosis,
  inFull: boolean,
): string[] {
  if (!enabled) return [`${name}: turned off`];
  const found = lookedIn.filter(({ exists }) => exists);
  const places = inFull ? lookedIn : found.length > 0 ? found : lookedIn.slice(0, 1);
  const shown = skipped.slice(0, inFull ? undefined : MAX_SKIPPED);
  return [
    `${name}: ${files === 0 ? 'nothing found' : `${plural(sessions, 'session')} of this workspace in ${plural(files, 'file')}`}`,
    ...places.map(({ path, exists }) => `  Looked in  ${path}${exists ? '' : ' (not there)'}`),
    ...(places.length < lookedIn.length
      ? [`             and ${plural(lookedIn.length - places.length, 'other place')}, not there`]
      : []),
    ...problems.map(({ path, reason }) => `  Problem    ${path}\n             ${reason}`),
    ...shown.map(({ path, reason }) => `  Skipped    ${path}\n             ${reason}`),
    ...(shown.length < skipped.length ? [`             and ${skipped.length - shown.length} more`] : []),
  ];
}

/** As plain text. Unless `inFull`, places that do not exist and long lists of skipped files are cut short. */
export function describeDiagnosis(diagnosis: Diagnosis, inFull: boolean): string {
  const { agents, pending, problems } = diagnosis;
  const count = problemCountOf(diagnosis);
  const closing = [
    ...problems.map(({ path, reason }) => `Problem: ${path}: ${reason}`),
    ...(pending > 0 ? [`An import would add or update ${plural(pending, 'session')}.`] : []),
    count > 0 ? `${plural(count, 'problem')}.` : 'No problems.',
  ];
  return [...agents.map((agent) => linesOfAgent(agent, inFull)), closing].map((lines) => lines.join('\n')).join('\n\n');
}
