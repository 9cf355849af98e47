import { finalBackslash, SPELLING_HINTS } from '../../diagnoses/line/spelling';
import { allMessages } from '../../diagnoses/rule';
import type { Lookup } from '../../language/expand';
import { splitWords } from '../../language/lexer';
import { invalidByte } from '../../text/bytes';
import { goQuote, trimSpace } from '../../text/go-strings';
import { didYouMean } from '../../text/spelling';
import type { TestScript } from '../api';
import { Fault, parsing } from '../errors';
import type { Findings } from '../results/findings';
import type { Steps } from '../steps/steps';
import type { Internals } from './entries';
import type { Registry } from './registry';

export interface LineParts {
  readonly ts: TestScript;
  readonly internals: Internals;
  readonly lookup: Lookup;
  callProject<T>(code: () => T): T;
  readonly settings: { readonly registry: Registry };
  readonly steps: Pick<Steps, 'line' | 'run'>;
  readonly findings: Pick<Findings, 'hints' | 'suspect'>;
}

const SHELL_OPERATOR = /^(?:\|\|?|&&|;|\d?>>?(?:&\d|\/dev\/null)?|&>|<)$/;
const HOW_TO_DECLARE =
  'declare your own commands in "programs" or "cmds"; the command line reads those from testscript.config.js, not from a test file';

/** Runs one line of a script: conditions, then `!` or `?`, then a command. */
export async function runLine(parts: LineParts, number: number, text: string): Promise<void> {
  if (await parts.steps.run(number, () => dispatch(parts, text))) return;
  for (const hint of allMessages(SPELLING_HINTS, parts.steps.line)) parts.findings.hints.add(hint);
}

async function dispatch(parts: LineParts, text: string): Promise<void> {
  const { ts, internals, findings } = parts;
  const { line } = parts.steps;
  const { registry } = parts.settings;
  line.words = parsing(() => splitWords(text, parts.lookup));
  if (line.words.length === 0) return;
  internals.log.line(`> ${text}`, 'command');

  const words = line.words.map((word) => word.value);
  let next = 0;
  for (let word = words[0]; word?.startsWith('[') && word.endsWith(']'); word = words[next]) {
    if (++next === words.length) throw new Fault('missing command after condition');
    const condition = trimSpace(word.slice(1, -1));
    const negated = condition.startsWith('!');
    const name = negated ? trimSpace(condition.slice(1)) : condition;
    const holds = await registry.holds(name, ts, internals);
    if (holds === negated) return;
    if (holds !== undefined) continue;
    const near = didYouMean(
      name,
      registry.conditions.flatMap(({ label }) => label.split(', ')),
    );
    if (near !== '') internals.hint(near.slice(2, -1));
    throw new Fault(`unknown condition ${goQuote(name)}`);
  }
  const byte = invalidByte(line.words.map(({ raw }) => raw).join(''));
  if (byte !== undefined) {
    throw new Fault(
      `the line is not valid UTF-8 (byte 0x${byte.toString(16)}); save the script as UTF-8`,
    );
  }
  for (const hint of allMessages([finalBackslash], line)) findings.suspect(hint);

  const prefix = words[next];
  if (prefix === '!' || (prefix === '?' && !registry.commands.has('?'))) {
    if (++next === words.length) throw new Fault(`${prefix} on line by itself`);
    line.expects = prefix === '!' ? 'failure' : 'either';
  }
  const [name = '', ...args] = words.slice(next);
  const command = registry.commands.get(name);
  if (!command) {
    const error = registry.unknownCommand(name);
    if (error.message.endsWith('?)')) throw error;
    const [addition] = registry.commandsNear(name, () => true);
    if (addition) internals.hint(`did you mean ${goQuote(addition)}?`);
    if (internals.programs.find(name)) internals.hint(`${name} is a program: write "exec ${name}"`);
    else if (!addition && /^\w[\w.-]*$/.test(name)) internals.hint(HOW_TO_DECLARE);
    throw error;
  }
  const operator = line.words.find(({ raw }) => SHELL_OPERATOR.test(raw));
  if (operator && (name === 'exec' || command.isProgram)) {
    findings.suspect(
      `line ${line.number} hands "${operator.raw}" to the program as an argument, since exec is not a shell; use "cp stdout file", "stdin stdout" or "exec sh -c '...'"`,
    );
  }
  const run = (): unknown => command.run(ts, line.expects === 'failure', args, internals);
  await (command.origin === 'project' && !command.isProgram ? parts.callProject(run) : run());
}
