import type { Evidence, Proposal, ProposalList } from '../../core/proposals/results';
import { dayOf } from '../../core/text/dates';
import { clip, oneLine } from '../../core/text/excerpt';
import { bold } from '../output/colours';
import { indented, labelled } from './layout';

const MAX_WHY = 240;

function sourceOf(evidence: Evidence): string {
  const day = dayOf(evidence.time);
  if (evidence.kind === 'commit') return `commit ${evidence.id.slice(0, 8)}, ${evidence.author}, ${day}`;
  if (evidence.kind === 'capture') return `${evidence.label} (${evidence.id}), ${day}`;
  return `${evidence.speaker === 'user' ? 'the user' : evidence.agent} in ${evidence.id}, ${day}`;
}

function summaryOf({ id, kind, title, why, target, evidence, held }: Proposal): string {
  const details = [`"${clip(why, MAX_WHY)}"`, `On ${target ?? 'the project'} · from ${sourceOf(evidence)}`];
  if (held) details.push(`Held from agents: ${held}.`);
  return `${id}  ${kind}  ${bold(oneLine(title))}\n${indented(details.map(oneLine).join('\n'))}`;
}

/** The first of them, and how many more there are. */
export function renderProposals({ proposals, total }: ProposalList): string {
  const more =
    total > proposals.length
      ? [`…and ${total - proposals.length} more; see backstory proposals --limit ${total}.`]
      : [];
  return [...proposals.map(summaryOf), ...more].join('\n\n');
}

export function renderProposal({ id, kind, title, why, target, evidence, held }: Proposal): string {
  const rows = {
    Proposal: id,
    Kind: kind,
    Title: title,
    Why: `"${why}"`,
    On: target ?? 'the project',
    From: sourceOf(evidence),
    In: evidence.kind === 'capture' ? undefined : evidence.label,
    Held: held,
  };
  return Object.entries(rows)
    .flatMap(([label, text]) => (text ? labelled(label, oneLine(text)) : []))
    .join('\n');
}
