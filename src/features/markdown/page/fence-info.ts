import { parseDuration } from '../../../util/duration';
import { didYouMean } from '../../../util/spelling';
import { PageFault } from '../page-fault';
import { type Info, parseInfo } from './info-string';
import type { Fence } from './parse-page';

export interface ConsoleOptions {
  reset?: boolean;
  cwd?: string;
  env?: [name: string, value: string][];
  /** The status of the last command, unless that gives its own. */
  exit?: number;
  timeout?: number;
  /** The command line of the program that gets the commands, in place of the shell. */
  cmd?: string;
  pty?: boolean;
  minWait?: number;
  maxWait?: number;
  startupDelay?: number;
}

const REPL_OPTIONS = ['pty', 'minWait', 'maxWait', 'startupDelay'];
const CONSOLE_OPTIONS = ['reset', 'cwd', 'env', 'exit', 'timeout', 'cmd', ...REPL_OPTIONS];
// What site generators take, to change only how a fence looks.
const FOR_DISPLAY =
  /^(?:title|filename|caption|frame|wrap|copy|linenums|hl_lines|showLineNumbers|\{[\d,\s-]*\}|\[.*\])$/;

/** Milliseconds, or a duration such as `5s`. Undefined if it is neither, or not above zero. */
export function parseTimeout(text: string): number | undefined {
  try {
    const milliseconds = /^\d+$/.test(text) ? Number(text) : parseDuration(text);
    return milliseconds > 0 ? milliseconds : undefined;
  } catch {
    return undefined;
  }
}

/** Those in braces at the end of the heading above a fence. */
export const headingOptions = ({ heading }: Fence): Info['options'] =>
  parseInfo(`heading ${/\{([^{}]+)\}$/.exec(heading?.text ?? '')?.[1] ?? ''}`).options;

/** Throws at any option that is not `known`, and at any that the fence's heading would set. */
export function refuseUnknownOptions(fence: Fence, known: readonly string[] = []): void {
  const { line, heading, annotation } = fence;
  for (const [name] of parseInfo(fence.info).options) {
    if (name === 'skip' || known.includes(name) || FOR_DISPLAY.test(name)) continue;
    const advice = didYouMean(name, [...known, 'skip', 'file']);
    throw new PageFault(line, `the fence option "${name}" is not supported${advice}`);
  }
  if (annotation?.word === 'only') {
    const advice = 'remove it, or mark the other fences "skip"';
    throw new PageFault(annotation.line, `<!-- only --> is not supported; ${advice}`);
  }
  const [inherited] =
    headingOptions(fence).find(([name, value]) =>
      (value === undefined ? ['reset', 'pty'] : CONSOLE_OPTIONS).includes(name),
    ) ?? [];
  if (heading && inherited) {
    const message = `the option "${inherited}" is not supported on a heading; put it on the fence`;
    throw new PageFault(heading.line, message);
  }
}

export function consoleOptions(fence: Fence): ConsoleOptions {
  refuseUnknownOptions(fence, CONSOLE_OPTIONS);
  const options = readOptions(fence, parseInfo(fence.info).options);
  const idle = options.cmd === undefined && REPL_OPTIONS.find((name) => name in options);
  if (idle) throw new PageFault(fence.line, `the fence option "${idle}" needs cmd="program"`);
  return options;
}

/** A later option replaces an earlier one of its name, and unknown ones are passed over. */
export function readOptions(fence: Fence, given: Info['options']): ConsoleOptions {
  const options: ConsoleOptions = {};
  for (const [name, value = ''] of given) {
    const refuse = (expected: string): never => {
      throw new PageFault(
        fence.line,
        `the fence option "${name}" takes ${expected}, got "${value}"`,
      );
    };
    if (name === 'reset') options.reset = value === '' || refuse('no value');
    else if (name === 'cwd') options.cwd = value || refuse('a directory');
    else if (name === 'exit')
      options.exit = /^\d+$/.test(value) ? Number(value) : refuse('a status');
    else if (name === 'timeout' || name === 'minWait' || name === 'maxWait')
      options[name] = parseTimeout(value) ?? refuse(TIMEOUT_FORM);
    else if (name === 'startupDelay')
      options[name] = value === '0' ? 0 : (parseTimeout(value) ?? refuse(TIMEOUT_FORM));
    else if (name === 'cmd') options.cmd = value.trim() || refuse('a command');
    else if (name === 'pty')
      options.pty = /^(?:true|false|)$/.test(value) ? value !== 'false' : refuse('true or false');
    else if (name === 'env') {
      for (const entry of value.split(',')) {
        const [, key = '', text = ''] =
          /^([A-Za-z_]\w*)=(.*)$/s.exec(entry) ?? refuse('NAME=value,...');
        options.env = [...(options.env ?? []), [key, text]];
      }
    }
  }
  return options;
}

export const TIMEOUT_FORM = 'milliseconds or a duration such as 5s';
