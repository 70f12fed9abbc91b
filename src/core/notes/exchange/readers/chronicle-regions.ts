import { asObject, asText, type Json } from '../../../support/json';
import { asDate, asWord, asWords, bullets, labelled, titled, type Remark } from '../draft';
import { objectsIn, spotOf, summaryOf, targetOf, type Item } from './chronicle-items';

/** Chronicle's first version: a summary, regions of code, and concerns that cut across them. */
export function itemsOfV1(annotation: Json): Item[] {
  const regions = objectsIn(annotation.regions);
  const concerns = objectsIn(annotation.cross_cutting).map(({ description, regions: spots, tags }, at): Item => {
    const links = objectsIn(spots).flatMap(({ file, anchor }) => targetOf(file, anchor) ?? []);
    return {
      name: `concern/${at + 1}`,
      kind: 'decision',
      ...titled(asText(description), labelled('Concerns', links.map((target) => `[[${target}]]`).join(', '))),
      tags: asWords(tags),
    };
  });
  const summary = summaryOf(
    annotation.summary,
    regions.map(({ file }) => file),
    labelled('Task', asText(annotation.task)),
    asText(asObject(annotation.provenance).synthesis_notes),
  );
  return [summary, ...regions.flatMap(itemsOfRegion), ...concerns];
}

const remarkOf = (action: Remark['action'], { reason, author, timestamp }: Json, other?: string): Remark => ({
  action,
  other,
  why: asWord(reason),
  author: asWord(author).replace(/ <.*>$/, ''),
  created: asDate(timestamp),
});

function itemsOfRegion(region: Json, at: number): Item[] {
  const name = `region/${at + 1}`;
  const corrections = objectsIn(region.corrections);
  const edits = corrections.filter(({ correction_type: type }) => type !== 'flag');
  const editsOf = (field: string): Json[] => edits.filter((each) => each.field === field);
  const textOf = (field: string): string => editsOf(field).reduce(correctedText, asText(region[field]));
  const isKept = (field: string, ...names: unknown[]): boolean =>
    !editsOf(field).some(({ target_value: value }) => value !== undefined && names.includes(value));
  const added = (field: string): string[] => editsOf(field).flatMap(({ replacement }) => asWords(replacement));
  const flags = corrections.filter((each) => !edits.includes(each)).map((each) => remarkOf('flag', each));
  const shared = { spot: spotOf(region.file, region.ast_anchor, region.lines), remarks: flags };

  const related = objectsIn(region.related_annotations).map(
    ({ commit, anchor, relationship }) => `${asWord(anchor)} in ${asWord(commit)}: ${asWord(relationship)}`,
  );
  const dependsOn = objectsIn(region.semantic_dependencies)
    .filter(({ file, anchor, nature }) =>
      isKept('semantic_dependencies', file, anchor, nature, `${asWord(file)}:${asWord(anchor)}`),
    )
    .map(({ file, anchor, nature }) => ({ target: targetOf(file, anchor), assumption: asWord(nature) }));
  const history = edits
    .filter(({ field }) => field !== 'constraints')
    .map((edit) => ({ ...edit, author: remarkOf('flag', edit).author, was: asWord(region[asText(edit.field)]) }));
  const intent: Item = {
    ...shared,
    name,
    kind: 'intent',
    ...titled(textOf('intent') || textOf('reasoning'), textOf('intent') && textOf('reasoning'), bullets(related)),
    dependsOn: [...dependsOn, ...added('semantic_dependencies').map((assumption) => ({ assumption }))],
    tags: [...asWords(region.tags).filter((tag) => isKept('tags', tag)), ...added('tags')],
    extra: { corrections: history },
  };
  const risk = textOf('risk_notes');
  const riskRemarks = risk ? flags : editsOf('risk_notes').map((edit) => remarkOf('retire', edit));
  return [
    intent,
    ...constraintsOf(region, name, editsOf('constraints')).map((item) => ({
      ...shared,
      ...item,
      remarks: [...flags, ...(item.remarks ?? [])],
    })),
    {
      ...shared,
      name: `${name}/risk`,
      kind: 'gotcha',
      ...titled(risk || asText(region.risk_notes)),
      remarks: riskRemarks,
    },
  ];
}

function correctedText(text: string, { target_value: target, replacement }: Json): string {
  const [old, fresh] = [asText(target), asText(replacement)];
  return (old && text.includes(old) ? text.replace(old, () => fresh) : fresh || text).trim();
}

/** One that was removed is retired, and one that was amended is superseded, so that both stay on record. */
function constraintsOf(region: Json, name: string, edits: readonly Json[]): Item[] {
  const given = [
    ...objectsIn(region.constraints).map(({ text, source }) => ({ text: asWord(text), source, edit: undefined })),
    ...edits.map((edit) => ({ text: asWord(edit.replacement), source: undefined, edit })),
  ];
  const nameAt = (at: number): string => `${name}/constraint/${at + 1}`;
  return given.map(({ text, source }, at) => ({
    name: nameAt(at),
    kind: 'constraint',
    ...titled(text),
    extra: { source: asWord(source) },
    remarks: given.flatMap(({ edit, text: successor }, later) => {
      if (!edit || later <= at || !asWord(edit.target_value) || !text.includes(asWord(edit.target_value))) return [];
      return successor ? remarkOf('supersede', edit, nameAt(later)) : remarkOf('retire', edit);
    }),
  }));
}
