import { invalidByte, splitLines } from '../util/bytes';
import { goQuote } from '../util/go-strings';
import { Fault, parsing } from './errors';
import { splitWords } from './language/lexer';
import { withCallers } from './line';
import type { Script } from './script';

const DEEPEST_RUN = 50;
const HAS_NO_COMMAND = /^[ \t\r]*(?:#|$)/;

/** Runs a script's lines. `firstLine` is where they start in their file. */
export async function playLines(
  script: Script,
  commands: string,
  firstLine: number,
): Promise<void> {
  const { steps, transcript } = script;
  for (const [index, line] of splitLines(commands).entries()) {
    if (!steps.proceeds) break;
    const text = line.endsWith('\n') ? line.slice(0, -1) : line;
    if (text.startsWith('#')) transcript.beginPhase(text);
    if (!HAS_NO_COMMAND.test(text)) await steps.run(firstLine + index, () => runLine(script, text));
  }
  script.hooks.emit('played');
}

/** `ts.run`: runs lines within the running one, after any that it has asked for before. */
export function playWithin(script: Script, lines: string): Promise<void> {
  const { steps } = script;
  const caller = steps.line;
  const play = async (): Promise<void> => {
    if (withCallers(caller).length > DEEPEST_RUN)
      throw new Fault(`ts.run is nested more than ${DEEPEST_RUN} deep; does a command run itself?`);
    for (const text of lines.split('\n').filter((line) => !HAS_NO_COMMAND.test(line))) {
      if (steps.line !== caller || steps.isDecided || (steps.stopped && !wasStopped)) return;
      await steps.runWithin(() => runLine(script, text.trim()));
    }
  };
  // Deferred work runs lines after `stop` too.
  const wasStopped = steps.stopped;
  const playing = Promise.resolve(caller.innerLines).then(play);
  caller.innerLines = playing.catch(() => {});
  return playing.then();
}

async function runLine(script: Script, text: string): Promise<void> {
  const { ts, steps, transcript, hooks } = script;
  const { registry } = script.settings;
  const { line } = steps;
  const parsed = parsing(() => registry.parseLine(line.number, text, script.lookup));
  if (!parsed) return;
  line.parsed = parsed;
  transcript.line(`> ${text}`, 'command');

  for (const { name, negated } of parsed.guards) {
    const holds = await registry.holds(name, ts, script);
    if (holds === negated) return;
    if (holds !== undefined) continue;
    line.clue = { kind: 'unknown-condition', name };
    throw new Fault(`unknown condition ${goQuote(name)}`);
  }
  requireUtf8(text);
  if (parsed.fault) throw new Fault(parsed.fault);

  line.expects = parsed.expects;
  hooks.emit('commandStarting', parsed);
  const command = registry.commands.get(parsed.name);
  if (!command) {
    line.clue = { kind: 'unknown-command' };
    throw new Fault(registry.unknownCommandMessage(parsed.name));
  }
  const args = parsed.args.map(({ value }) => value);
  const run = (): unknown => command.run(ts, parsed.expects === 'failure', args, script);
  const returned = await (command.code ? script.callProject(run) : run());
  // A command that outlived its line must not leave a warning on another.
  if (line === steps.line) hooks.emit('commandEnded', parsed, returned);
}

/** A comment may hold any bytes. */
function requireUtf8(text: string): void {
  if (!invalidByte(text)) return;
  const byte = invalidByte(
    splitWords(text, () => '')
      .map(({ raw }) => raw)
      .join(''),
  );
  if (!byte) return;
  throw new Fault(
    `the line is not valid UTF-8 (byte 0x${byte.toString(16)}); save the script as UTF-8`,
  );
}
