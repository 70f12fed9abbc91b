import { unique } from '../../../support/collections';
import { asList, asObject, asText, type Json } from '../../../support/json';
import type { Dependency } from '../../note';
import { asLines, asWord, asWords, bullets, labelled, titled, type Draft, type Spot } from '../draft';

/** One note's worth of an annotation. Its name is unique there, and is what remarks call it. */
export type Item = Omit<Draft, 'origin'> & { name: string };

const CODE_UNITS = /^(?:fn|func|function|method|class|struct|enum|trait|interface)$/i;
const MARKER_KINDS = new Map([
  ['contract', 'constraint'],
  ['dependency', 'constraint'],
  ['test_coverage', 'fact'],
]);

export const objectsIn = (list: unknown): Json[] => asList(list).map(asObject);

export function spotOf(file: unknown, anchor: unknown, lines: unknown): Spot | undefined {
  const { name, unit_type: unit } = asObject(anchor);
  const unsure = CODE_UNITS.test(asWord(unit)) ? undefined : 'symbol';
  if (!asWord(file)) return undefined;
  return { path: asWord(file), symbol: asWord(name) || undefined, lines: asLines(lines), unsure };
}

/** `*`, a folder, a file, or `file:anchor`. */
export function scopeOf(scope: string): Spot | undefined {
  const [, path, symbol] = /^([^*:]*?)(?::(.+)|[^/*]*\*.*)?$/.exec(scope) ?? [];
  return path ? { path, symbol, unsure: /[./]/.test(path) ? 'symbol' : 'path' } : undefined;
}

export const targetOf = (file: unknown, anchor: unknown): string | undefined =>
  asWord(file) ? [asWord(file), asWord(anchor)].filter(Boolean).join('#') : undefined;

export function summaryOf(summary: unknown, files: readonly unknown[], ...more: string[]): Item {
  const work = { commits: [], files: unique(files.flatMap(asWords)) };
  return { name: 'summary', kind: 'intent', ...titled(asText(summary), ...more), work };
}

export function itemsOfV2(annotation: Json): Item[] {
  const [narrative, effort] = [asObject(annotation.narrative), asObject(annotation.effort)];
  const feelings = objectsIn(narrative.sentiments).map((each) => `${asWord(each.feeling)}: ${asWord(each.detail)}`);
  const summary: Item = {
    ...summaryOf(
      narrative.summary,
      asList(narrative.files_changed),
      asText(narrative.motivation),
      labelled('Follow-up', asText(narrative.follow_up)),
      labelled('Part of', [effort.id, effort.description, effort.phase].flatMap(asWords).join(', ')),
      bullets(feelings),
    ),
    rejected: objectsIn(narrative.rejected_alternatives).map(({ approach, reason }) => ({
      option: asWord(approach),
      reason: asWord(reason),
    })),
  };
  const decisions = objectsIn(annotation.decisions).flatMap((decision, at) => {
    const revisit = labelled('Revisit when', asText(decision.revisit_when));
    const text = titled(asText(decision.what), asText(decision.why), revisit);
    const scopes = asWords(decision.scope);
    return (scopes.length > 0 ? scopes : ['*']).map((scope, nth) => ({
      name: `decision/${at + 1}.${nth + 1}`,
      kind: 'decision',
      ...text,
      extra: { stability: asWord(decision.stability) },
      spot: scopeOf(scope),
    }));
  });
  return [summary, ...decisions, ...objectsIn(annotation.markers).map(markerOf)];
}

function markerOf(marker: Json, at: number): Item {
  const kind = asObject(marker.kind);
  const [type, assumption] = [asWord(kind.type), asWord(kind.assumption)];
  const target = targetOf(kind.target_file, kind.target_anchor);
  const dependsOn: Dependency[] = target ? [{ target, assumption }] : [];
  return {
    name: `marker/${at + 1}`,
    kind: MARKER_KINDS.get(type) ?? 'gotcha',
    ...titled(
      asWord(kind.description) || assumption || labelled('Depends on', target ?? ''),
      labelled('Revisit when', asText(kind.revisit_when)),
      labelled('Replacement', asText(kind.replacement)),
    ),
    dependsOn,
    tags: [type.replaceAll('_', '-')],
    extra: { source: asWord(kind.source) },
    spot: spotOf(marker.file, marker.anchor, marker.lines),
  };
}

export function itemsOfV3(annotation: Json): Item[] {
  const wisdom = objectsIn(annotation.wisdom);
  const items = wisdom.map(({ category, content, file, lines }, at): Item => {
    // Without the label, the title of a dead end reads as advice.
    const label = category === 'dead_end' ? 'Dead end: ' : category === 'unfinished_thread' ? 'Unfinished: ' : '';
    return {
      name: `wisdom/${at + 1}`,
      kind: category === 'insight' ? 'fact' : 'gotcha',
      ...titled(asWord(content) && label + asWord(content)),
      tags: [asWord(category).replaceAll('_', '-')],
      spot: spotOf(file, undefined, lines),
    };
  });
  const files = wisdom.map(({ file }) => file);
  return [summaryOf(annotation.summary, files), ...items];
}
