import { unique } from '../../../support/collections';
import { asList, asObject, asText, type Json } from '../../../support/json';
import { fileKeyOf, pathOfUri } from '../../editors/uri';
import { rewriteEdit } from '../../edits/common-edits';
import type { Edit, ToolCall } from '../../session';
import type { Call } from './calls';
import type { EditGroup } from './edit-groups';
import { editOfGroup } from './group-hunks';
import { EDIT_TOOLS, intendedEdits, SKETCHING_TOOLS } from './intents';
import type { KnownFiles } from './known-files';
import { lineOf, matchIntents, type Intent } from './matching';

export interface LandedEdit {
  edit: Edit;
  group?: EditGroup;
  call?: Call;
}

interface Surroundings {
  parts: readonly Json[];
  folder: string;
  known: KnownFiles;
}

const SUCCESS = /^(?:The following files were successfully edited|The edit to .{1,1000} was applied successfully)/m;
const FAILURE = /^(?:ERROR|Applying patch failed|String replacement failed|The user (?:cancel|chose to skip))/;

const hasFailed = ({ output }: Call): boolean => FAILURE.test(output) && !SUCCESS.test(output);

function intentsOf(call: Call, folder: string): Intent[] {
  // Several replacements succeed or fail one by one, and the result names only files.
  const isConfirmed = call.name !== 'multi_replace_string_in_file' && SUCCESS.test(call.output);
  return intendedEdits(call.name, call.input, folder).map((edit) => ({ call, edit, isConfirmed }));
}

/** Deleting a file changes no text, and so has no group. */
function deletedFilesIn(parts: readonly Json[]): string[] {
  return parts
    .flatMap((part) => (part.kind === 'workspaceEdit' ? asList(part.edits).map(asObject) : []))
    .flatMap(({ oldResource, newResource }) => (newResource ? [] : [fileKeyOf(pathOfUri(oldResource))]));
}

function editOf(group: EditGroup, intents: readonly Intent[], sketch: string, known: KnownFiles): Edit {
  const [first] = intents;
  const texts = known.follow(group, first?.edit.action === 'create');
  if (!first) return texts ? rewriteEdit(group.path, texts.before, texts.after) : editOfGroup(group, known, sketch);
  const line = first.edit.partial && intents.length === 1 ? lineOf(first.edit, group) : undefined;
  const hunks = intents.flatMap(({ edit }) => edit.hunks).map((hunk) => (line ? { ...hunk, line } : hunk));
  return { ...first.edit, path: group.path, hunks };
}

/** Puts together the groups, which show what landed, and the calls, which show what it replaced. */
export function landedEditsOf(
  groups: readonly EditGroup[],
  allCalls: readonly Call[],
  { parts, folder, known }: Surroundings,
): { edits: LandedEdit[]; failures: { call: Call; failure: ToolCall }[] } {
  const calls = allCalls.filter(({ name }) => EDIT_TOOLS.has(name));
  const hopeful = calls.filter((call) => !hasFailed(call));
  const intents = hopeful.flatMap((call) => intentsOf(call, folder));
  const matches = matchIntents(
    groups,
    intents.filter(({ edit }) => edit.action !== 'delete'),
  );
  const sketches = hopeful.filter(({ name }) => SKETCHING_TOOLS.has(name));
  const pathOf = ({ input }: Call): string => pathOfUri(input.filePath, folder);
  const sketchesFor = ({ path }: EditGroup): Call[] =>
    sketches.filter((call) => fileKeyOf(pathOf(call)) === fileKeyOf(path));

  const edits = groups.map((group): LandedEdit => {
    const matched = matches.get(group) ?? [];
    const sketched = sketchesFor(group);
    const sketch = sketched
      .map(({ input }) => asText(input.code))
      .join('\n')
      .trim();
    return { edit: editOf(group, matched, sketch, known), group, call: matched[0]?.call ?? sketched[0] };
  });
  const landed = new Set([...matches.values()].flat());
  const deleted = deletedFilesIn(parts);
  for (const intent of intents.filter((each) => !landed.has(each))) {
    const { edit, call, isConfirmed } = intent;
    if (!isConfirmed && !(edit.action === 'delete' && deleted.includes(fileKeyOf(edit.path)))) continue;
    known.forget(edit.path);
    landed.add(intent);
    edits.push({ edit, call });
  }

  const fruitful = new Set([...[...landed].map(({ call }) => call), ...groups.flatMap(sketchesFor)]);
  const failures = calls
    .filter((call) => !fruitful.has(call) && !SUCCESS.test(call.output))
    .map((call) => {
      const paths = unique(intendedEdits(call.name, call.input, folder).map(({ path }) => path));
      const error = (hasFailed(call) && call.output) || 'No such change was applied.';
      return {
        call,
        failure: { kind: 'tool', name: call.name, detail: paths.join(', ') || pathOf(call), error } as const,
      };
    });
  return { edits, failures };
}
