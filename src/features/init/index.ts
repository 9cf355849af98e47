// `testscript -init`: from a package to a first test that passes.
import fs from 'node:fs';
import path from 'node:path';
import type { Params } from '../../suite/params';
import { asList, toPath, withSlashes } from '../../suite/paths';
import { programsOf } from '../../suite/programs';
import { locate } from '../../suite/project/locate';
import { installedPackage, packageRoot } from '../../suite/project/packages';
import { labelled, oneLine } from '../../suite/report/text';
import { UsageError } from '../../suite/validate';
import { makeDirs, tryStat, writeFile } from '../../util/files';
import { OsError, osCall } from '../../util/os-error';
import { firstScript } from './first-script';
import { type Survey, survey } from './survey';
import { execPrefix, type PlannedTest, planTest } from './test-file';

const shown = (file: string): string => oneLine(path.relative('.', file));

/** A dangling link counts too. */
function isTaken(file: string): boolean {
  try {
    return !!fs.lstatSync(file);
  } catch {
    return false;
  }
}

function create(file: string, text: string): string {
  if (isTaken(file)) return `kept  ${shown(file)}, which was there`;
  makeDirs(path.dirname(file));
  writeFile(file, Buffer.from(text), { exclusive: true });
  return `wrote ${shown(file)}`;
}

/** Where a script must be for the params to find it. */
function scriptFolder({ dir, files }: Params, root: string): string {
  const named = asList(dir ?? files ?? []).map(toPath);
  const folders = named.map((entry) => entry.replace(/(?:[\\/]\*\*)?[\\/]\*\.txtar$/, ''));
  const isFolder = (entry: string): boolean =>
    tryStat(entry)?.isDirectory() ?? !/^!|[*?{]|\.\w+$/.test(entry);
  return path.resolve(folders.find(isFolder) ?? path.join(root, 'testdata'));
}

function whatToRun(root: string, project: Survey, test: PlannedTest, scripts: string): string[] {
  return [
    `To run the tests${shown(root) && ` from ${shown(root)}`}:`,
    `  ${test.command}`,
    `  ${execPrefix(project)} testscript ${scripts}`,
    'Add -watch to the second to run on every change, or -u to record new output.',
  ];
}

function noProgram(root: string): UsageError {
  const advice =
    'add one, name "programs" in a config file, or run -init in the package that has it';
  const manifest = shown(path.join(root, 'package.json'));
  return new UsageError(`${manifest} has no "bin", so there is no program to test; ${advice}`);
}

/** Writes what is missing, and tells of each step through `say`. */
export async function init(
  given: Params,
  configFile: string | undefined,
  say: (line: string) => void,
): Promise<void> {
  const root = packageRoot(process.cwd());
  if (root === undefined) {
    throw new UsageError('-init needs a package.json, and there is none here or above');
  }
  const params = { ...given, root: given.root ?? root };
  const located = locate(params, [root]);
  const programs = programsOf(located);
  if (programs.length === 0) throw noProgram(root);

  const fromRoot = (file: string): string => withSlashes(path.relative(root, file));
  const folder = scriptFolder(located.params, root);
  const script = path.join(folder, 'help.txtar');
  const project = survey(root);
  const config =
    configFile === undefined
      ? undefined
      : { file: fromRoot(configFile), text: fs.readFileSync(configFile, 'utf8') };
  const test = planTest(project, { scripts: fromRoot(folder) || '.', config });
  const first = isTaken(script)
    ? { text: '', leftOut: [] }
    : await firstScript(programs, root, params);
  try {
    say(create(script, first.text));
    say(create(path.join(root, test.file), test.text));
    say(addAttribute(root));
  } catch (error) {
    throw error instanceof OsError ? new UsageError(error.message) : error;
  }
  const hasUs = project.dependencies.includes('testscript') || installedPackage('testscript', root);
  const notes = [
    ...first.leftOut,
    test.note,
    !hasUs && 'the test file needs testscript installed in this package',
  ];
  const lines = notes.flatMap((note) => (note ? labelled('note', note) : []));
  for (const line of [...lines, '', ...whatToRun(root, project, test, fromRoot(folder) || '.')])
    say(line);
}

const KEEP_LINE_ENDS = '*.txtar -text';

/** Whether the last rule about the line ends of all scripts leaves them alone. */
function keepsLineEnds(attributes: string): boolean {
  const rules = attributes.match(/^(?:\*|(?:\*\*\/)?\*\.txtar)[ \t].*\b(?:text|binary|eol)\b.*/gm);
  return /[ \t](?:-text|binary)\b/.test(rules?.at(-1) ?? '');
}

/** Adds the line that stops Git from converting the line ends of scripts. */
function addAttribute(root: string): string {
  const file = path.join(root, '.gitattributes');
  const before = tryStat(file) ? osCall('open', file, () => fs.readFileSync(file, 'utf8')) : '';
  if (keepsLineEnds(before)) return `kept  ${shown(file)}`;
  const end = before.includes('\r\n') ? '\r\n' : '\n';
  const start = before === '' || before.endsWith('\n') ? '' : end;
  osCall('write', file, () => fs.appendFileSync(file, start + KEEP_LINE_ENDS + end));
  return `added "${KEEP_LINE_ENDS}" to ${shown(file)}`;
}
