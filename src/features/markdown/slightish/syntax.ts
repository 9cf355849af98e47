// slightish's syntax: its lines, and the variables and commands that it expands in them.

import type { Script } from '../../../core/script';
import { type Replacement, replaceEach } from '../../../core/state/secrets';
import { toBuffer, toText } from '../../../util/bytes';
import { quoteMeta } from '../../../util/go-strings';
import { shellQuote } from '../../../util/shell-quote';
import { splitAtPaths } from '../../../util/whole-paths';
import { allMessages } from '../../diagnoses/rule';
import type { ExpectedLine } from '../../match/line-edits';
import { SUBCOMMAND_WARNINGS } from '../diagnoses/other-tool';
import { PageFault } from '../page-fault';
import type { CommandRunner, ShellResult } from '../shell/runner';

/** A command and what it should give. Indexes count the lines of the file, from 0. */
export interface SlightishCommand {
  readonly index: number;
  command: string;
  /** Of the command's last line. */
  endIndex: number;
  readonly stdout: ExpectedLine[];
  readonly stderr: ExpectedLine[];
  status: ExpectedLine | undefined;
}

const ORDER = 'a "$ " line comes first, then any "| ", then any "@ ", then at most one "? N"';

/** `lines` have no line ends. Any line without one of the four prefixes is prose. */
export function parseSlightish(lines: readonly string[]): SlightishCommand[] {
  const cases: SlightishCommand[] = [];
  for (const [index, line] of lines.entries()) {
    const current = cases.at(-1);
    if (current?.endIndex === index - 1 && lines[index - 1]?.endsWith('\\')) {
      current.command += line.replace(/\\$/, '');
      current.endIndex = index;
      continue;
    }
    if (!/^[$|@?] /.test(line)) continue;
    const [sign, text] = [line.charAt(0), line.slice(2)];
    const open = current?.status ? undefined : current;
    if (sign === '$' && text !== '') {
      const command = text.replace(/\\$/, '');
      cases.push({ index, command, endIndex: index, stdout: [], stderr: [], status: undefined });
    } else if (sign === '|' && open?.stderr.length === 0) open.stdout.push({ index, text });
    else if (sign === '@' && open) open.stderr.push({ index, text });
    else if (sign === '?' && open && /^\d+$/.test(text)) open.status = { index, text };
    else throw new PageFault(index + 1, `this line is out of place: ${ORDER}`);
  }
  return cases;
}

const EXPANDED = /\$(\w+)|\$\{(\w+)\}|\$\(([^)]+)\)|`([^`]+)`/g;
const NEEDS_ESCAPE = /\$(?=[\w{(])|[`\r\0]|\p{Surrogate}/gu;

export const chomp = (output: Buffer): string => toText(output).replace(/\r?\n$/, '');

/** No command sees the directory or variables that an earlier one set. */
export function runAlone(shell: CommandRunner, command: string): Promise<ShellResult> {
  return shell.run(`(:; eval ${shellQuote(command)})`, { mergesStreams: false });
}

/** slightish expands variables and commands itself, whatever quotes are around them. */
export async function expandText(
  script: Script,
  shell: CommandRunner,
  text: string,
): Promise<string> {
  let expanded = '';
  let done = 0;
  for (const match of text.matchAll(EXPANDED)) {
    const [source, bare, braced, inParentheses, inBackticks] = match;
    const name = bare ?? braced;
    expanded += text.slice(done, match.index);
    done = match.index + source.length;
    if (name !== undefined) {
      expanded += script.variables.get(name) ?? source;
      continue;
    }
    // Quotes protect nothing within a subcommand either.
    const command = await expandText(script, shell, inParentheses ?? inBackticks ?? '');
    const { stdout, stderr, status } = await runAlone(shell, command);
    const warnings = allMessages(SUBCOMMAND_WARNINGS, { source, status, stderr: toText(stderr) });
    script.findings.warn(script.steps.line.number, ...warnings);
    expanded += chomp(stdout);
  }
  return expanded + text.slice(done);
}

/** Text that expands to `line`. The format has no escapes, but a command can print any byte. */
export function unexpand(script: Script, line: string): string {
  const holds = ([value, name]: Replacement): boolean =>
    script.variables.getenv(name.slice(2, -1)) === value;
  const printed = (byte: string): string =>
    `\`printf '\\${toBuffer(byte).readUInt8(0).toString(8)}'\``;
  const withWork = (text: string): string =>
    (holds([script.workDir, '${WORK}'])
      ? splitAtPaths(text, new RegExp(quoteMeta(script.workDir), 'g'))
      : [text]
    )
      .map((piece) => piece.replace(NEEDS_ESCAPE, printed))
      .join('${WORK}');
  return replaceEach(line, script.secrets.references.filter(holds), withWork);
}
