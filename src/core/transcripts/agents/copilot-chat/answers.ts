import { asList, asObject, asText, type Json } from '../../../support/json';
import type { Answer } from '../../session';
import { markdownOf } from './replies';

/** What the user chose or wrote in a form of questions. */
export function answersOf({ questions, data }: Json): Answer[] {
  return asList(questions)
    .map(asObject)
    .map(({ id, title, message, options }) => {
      const given = asObject(data)[asText(id)];
      const { selectedValue, selectedValues, freeformValue } = asObject(given);
      const labels = new Map(asList(options).map((option) => [asObject(option).value, asObject(option).label]));
      const chosen = [given, selectedValue, ...asList(selectedValues)].filter((value) => asText(value));
      const words = [...chosen.map((value) => labels.get(value) ?? value), freeformValue].map(asText);
      return { kind: 'answer', question: markdownOf(message) || asText(title), text: words.filter(Boolean).join(', ') };
    });
}
