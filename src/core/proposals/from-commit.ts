import type { Revision } from '../git/revisions';
import { passagesOf } from '../quoting/passages';
import { explanationOf } from './explanations';
import type { Statement } from './finding';
import { statementsIn } from './statements';
import { DELIBERATE, SLIGHT } from './wording';

const MIN_SCORE = 4.2;

const TYPE = /^(?:\W+ )?(?:feat(?:ure)?|fix|bugfix|perf|refactor|build|ci|chore|security)(?:\(([^)]*)\))?!?:\s*/i;
const NO_DESIGN =
  /^(?:\W+ )?(?:docs?|tests?|style|release|content|revert|merge|bump|upgrade|wip|cover|fixup|squash|chore\(deps\S*)\b/i;
/** The parts of a pull request's template that hold no reasons. */
const FORM = /\b(?:checklist|type of change|test(?:s|ing| plan)?|additional information|verification)\b/i;

/** Of a message that is about several things, single claims may still stand. */
export function statementsOfCommit({ subject, body, author }: Revision): Statement[] {
  if (!body || NO_DESIGN.test(subject) || author.endsWith('[bot]')) return [];
  if (SLIGHT.test(body) && !DELIBERATE.test(body)) return [];
  const [type = '', scope] = TYPE.exec(subject) ?? [];
  const headline = subject.slice(type.length).replace(/(?:\s*\(#\d+\))+$/, '');
  const passages = passagesOf(body);
  const whole = explanationOf(
    headline,
    passages,
    passages.filter(({ heading }) => !FORM.test(heading)),
  );
  if (!whole || whole.score < MIN_SCORE) return statementsIn(body, true).filter(({ score }) => score >= MIN_SCORE);
  const needsScope = scope && !headline.toLowerCase().includes(scope.toLowerCase());
  return [needsScope ? { ...whole, title: `${whole.title} (${scope})` } : whole];
}
