import type { Call, Surroundings } from '../features/diagnoses/line/call';
import { PROJECT_COMMAND_WARNINGS } from '../features/diagnoses/line/project-command';
import { SUSPECTS } from '../features/diagnoses/line/suspects';
import { LINE_WARNINGS } from '../features/diagnoses/line/warnings';
import { allMessages, firstMessage } from '../features/diagnoses/rule';
import { invalidByte } from '../util/bytes';
import type { TestScript } from './api';
import type { Internals } from './dispatch/entries';
import type { Unknown } from './dispatch/unknown-names';
import { Fault, parsing } from './errors';
import type { Lookup } from './language/expand';
import type { Guard, Statement } from './language/lexer';
import { splitWords } from './language/lexer';
import type { Registry } from './registry';
import type { Findings } from './state/findings';
import type { Steps } from './steps/steps';

export interface LineParts {
  readonly ts: TestScript;
  readonly internals: Internals;
  readonly lookup: Lookup;
  readonly settings: { readonly registry: Registry };
  readonly steps: Pick<Steps, 'line' | 'run'>;
  readonly findings: Pick<Findings, 'hints' | 'suspect'>;
  callProject<T>(code: () => T): T;
}

// Loaded on first use: a script that passes needs neither.
const unknownNames = (): typeof import('./dispatch/unknown-names') =>
  require('./dispatch/unknown-names');
const lineHints = (): typeof import('../features/diagnoses/line/hints') =>
  require('../features/diagnoses/line/hints');

/** Runs the lines of one script, and has the rules look at each. */
export class LineRunner {
  #call: Call | undefined;

  constructor(
    private readonly parts: LineParts,
    private readonly around: Surroundings,
  ) {}

  async run(number: number, text: string): Promise<void> {
    const { steps, findings } = this.parts;
    this.#call = undefined;
    if (await steps.run(number, () => this.#dispatch(text))) return;
    const hints = this.#call ? allMessages(lineHints().LINE_HINTS, this.#call) : [];
    for (const hint of hints) findings.hints.add(hint);
  }

  async #dispatch(text: string): Promise<void> {
    const { internals, findings, lookup } = this.parts;
    const { line } = this.parts.steps;
    const { registry } = this.parts.settings;
    const words = parsing(() => splitWords(text, lookup));
    if (words.length === 0) return;
    internals.log.line(`> ${text}`, 'command');
    const statement = registry.parse(words);
    const { guards, expects, name, args } = statement;
    const { number, unset } = line;
    const call = {
      number,
      text,
      expects,
      name,
      args,
      kind: registry.kindOf(name),
      unset,
      around: this.around,
    };
    this.#call = call;
    for (const guard of guards) if (!(await this.#holds(guard))) return;

    const byte = invalidByte(text) && invalidByte(words.map(({ raw }) => raw).join(''));
    if (byte)
      throw new Fault(
        `the line is not valid UTF-8 (byte 0x${byte.toString(16)}); save the script as UTF-8`,
      );
    if (statement.fault) throw new Fault(statement.fault);
    for (const hint of allMessages(SUSPECTS, call)) findings.suspect(hint);
    line.expects = expects;
    await this.#runCommand(statement);
    internals.warn(...firstMessage(LINE_WARNINGS, call));
  }

  async #holds({ name, negated }: Guard): Promise<boolean> {
    const { ts, internals, settings } = this.parts;
    const holds = await settings.registry.holds(name, ts, internals);
    if (holds !== undefined) return holds !== negated;
    throw this.#refusal(unknownNames().unknownCondition(settings.registry, name));
  }

  #runCommand({ name, args: words, expects }: Statement): unknown {
    const { ts, internals, settings, steps } = this.parts;
    const args = words.map(({ value }) => value);
    const command = settings.registry.commands.get(name);
    if (!command) {
      const isProgram = (word: string): boolean => internals.programs.find(word) !== undefined;
      throw this.#refusal(unknownNames().unknownCommand(settings.registry, name, args, isProgram));
    }
    const run = (): unknown => command.run(ts, expects === 'failure', args, internals);
    const { code } = command;
    if (!code) return run();
    const { line } = steps;
    return Promise.resolve(this.parts.callProject(run)).then((returned) => {
      // A command that outlived its line must not leave a warning on another.
      if (line !== steps.line) return;
      const call = { name, expects, code, returned, mayHaveStartedJob: line.startedJob === true };
      internals.warn(...firstMessage(PROJECT_COMMAND_WARNINGS, call));
    });
  }

  #refusal({ message, hints }: Unknown): Fault {
    this.parts.internals.hint(...hints);
    return new Fault(message);
  }
}
