// Any text file as a test in slightish's syntax.

import path from 'node:path';
import { Mismatch, Stale } from '../../../core/errors';
import type { Finding, Outline, Scenario } from '../../../core/scenario';
import type { Script } from '../../../core/script';
import { openSource, SIZE_LIMIT, type Source } from '../../../core/source-file';
import { copyFixtures } from '../../../core/state/files';
import type { TestCase } from '../../../core/test-case';
import { splitLines, toBuffer, toText } from '../../../util/bytes';
import { mergeConflict } from '../../diagnoses/merge-conflict';
import { type ExpectedLine, LineEdits, type Revision } from '../../match/line-edits';
import { exactRevisions } from '../../match/update/align';
import { STREAMS } from '../console/output-checker';
import { Faults, refused } from '../page-fault';
import { logCommand, showOutput, statusProblem } from '../shell/runner';
import { Shell } from '../shell/shell';
import {
  chomp,
  expandText,
  parseSlightish,
  runAlone,
  type SlightishCommand,
  unexpand,
} from './syntax';

const SIGNS = { stdout: '|', stderr: '@' } as const;
const LINE_END = /\r?\n$/;

/** The file's one test. A file with no command has none, unless `isNamed`: then it fails. */
export function slightishTests(file: string, isNamed: () => boolean): TestCase[] {
  const absolutePath = path.resolve(file);
  const open = (): Scenario => {
    const source = openSource(absolutePath, file);
    const faults = new Faults();
    const scenario = faults.attempt(() => new SlightishScenario(source));
    return scenario ?? refused({ text: source.data, faults: faults.all });
  };
  if (isProse(absolutePath) && !isNamed()) return [];
  return [{ name: path.parse(file).name, file, absolutePath, open }];
}

function isProse(file: string): boolean {
  try {
    return !/^\$ /m.test(toText(openSource(file, file).data));
  } catch {
    // Its test will say why it cannot be read.
    return false;
  }
}

class SlightishScenario implements Scenario {
  readonly text: Buffer;
  readonly #lines: readonly string[];
  readonly #cases: readonly SlightishCommand[];
  readonly #conflicts: readonly Finding[];
  readonly #edits = new LineEdits();

  constructor(private readonly source: Source) {
    this.text = source.data;
    this.#lines = splitLines(toText(source.data));
    this.#cases = parseSlightish(this.#lines.map((line) => line.replace(LINE_END, '')));
    this.#conflicts = mergeConflict.check({ lines: this.#lines, firstLine: 1 });
    if (this.#cases.length === 0) throw new Error('nothing to run: no line starts with "$ "');
  }

  outline(): Outline {
    return { findings: this.#conflicts };
  }

  unpack({ findings, files }: Script): void {
    const template = process.env.SLIGHTISH_TEMPLATE_DIR;
    if (template) copyFixtures(files, template);
    for (const { line, message } of this.#conflicts) findings.warn(line, message);
  }

  async play(script: Script): Promise<void> {
    const shell = new Shell(script);
    for (const one of this.#cases) {
      if (!script.steps.proceeds) break;
      await script.steps.run(one.index + 1, () => this.#run(script, shell, one));
    }
  }

  pendingUpdate(script: Script): (() => void) | undefined {
    const edits = this.#edits;
    if (edits.isEmpty) return undefined;
    const [conflict] = this.#conflicts;
    if (conflict) throw new Error(`line ${conflict.line}: ${conflict.message}`);
    edits.requireNoSecret(script.secrets);
    const lineEnd = LINE_END.exec(this.#lines[0] ?? '')?.[0] ?? '\n';
    const text = this.#lines
      .map((line) => (line.endsWith('\n') ? line : line + lineEnd))
      .flatMap((line, index) => edits.linesAt(index, line, (added) => added + lineEnd))
      .join('');
    const data = toBuffer(this.#lines.at(-1)?.endsWith('\n') ? text : text.replace(LINE_END, ''));
    if (data.length > SIZE_LIMIT) throw new Error('the file would pass the limit of 64 MiB');
    return () => this.source.save(data);
  }

  async #run(script: Script, shell: Shell, one: SlightishCommand): Promise<void> {
    logCommand(script, one.command);
    const expandAll = async (lines: readonly ExpectedLine[]): Promise<string[]> => {
      const expanded: string[] = [];
      for (const { text } of lines) expanded.push(await expandText(script, shell, text));
      return expanded;
    };
    const command = await expandText(script, shell, one.command);
    const wanted = { stdout: await expandAll(one.stdout), stderr: await expandAll(one.stderr) };
    const result = await runAlone(shell, command);
    const status = statusProblem(result.status, Number(one.status?.text ?? 0));
    const differing = STREAMS.filter((name) => chomp(result[name]) !== wanted[name].join('\n'));
    await script.settings.onMismatch({
      verify: () => {
        const asText = (text: string): string => text && `${text}\n`;
        for (const name of differing) {
          const [got, want] = [chomp(result[name]), wanted[name].join('\n')];
          script.transcript.diff(
            name,
            asText(got),
            `${script.file}:${one.index + 1}`,
            asText(want),
          );
        }
        if (differing.length === 0) showOutput(script, result);
        const problems = [...status, ...differing.map((name) => `${name} differs from the file`)];
        if (problems.length > 0)
          throw new (this.#conflicts.length > 0 ? Mismatch : Stale)(problems.join('; '));
      },
      canStore: () => status.length > 0 || differing.length > 0,
      store: () => {
        showOutput(script, result);
        let anchor = one.endIndex;
        for (const name of STREAMS) {
          if (differing.includes(name)) {
            const revisions = reviseExactly(script, wanted[name], chomp(result[name]));
            this.#edits.revise(one[name], revisions, anchor, (text) => `${SIGNS[name]} ${text}`);
          }
          anchor = one[name].at(-1)?.index ?? anchor;
        }
        if (status.length === 0) return;
        const statusLine = `? ${result.status}`;
        if (!one.status) this.#edits.addAfter(anchor, statusLine);
        else this.#edits.replace(one.status.index, result.status === 0 ? undefined : statusLine);
      },
    });
  }
}

function reviseExactly(script: Script, wanted: readonly string[], output: string): Revision[] {
  const lines = output === '' ? [] : output.split('\n');
  return exactRevisions(wanted, lines).map(({ text, ...revision }) =>
    text === undefined ? revision : { ...revision, text: unexpand(script, text) },
  );
}
