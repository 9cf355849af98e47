import { parseDuration } from '../../text/duration';
import { didYouMean } from '../../text/spelling';
import { PageFault } from '../page-fault';
import type { Fence } from './parse-page';

/** The words after a fence's opening marker. An option without `=` has no value. */
export interface Info {
  readonly language: string;
  readonly options: readonly (readonly [name: string, value: string | undefined])[];
}

export interface ConsoleOptions {
  reset?: boolean;
  cwd?: string;
  env?: [name: string, value: string][];
  /** The status of the last command, unless that gives its own. */
  exit?: number;
  timeout?: number;
}

export const SCRIPT_LANGUAGES = ['txtar', 'testscript'];

const CONSOLE_OPTIONS = ['reset', 'cwd', 'env', 'exit', 'timeout'];
const REPL_OPTIONS = ['cmd', 'pty', 'minWait', 'maxWait', 'startupDelay'];
// What site generators take, to change only how a fence looks.
const FOR_DISPLAY =
  /^(?:title|filename|caption|frame|wrap|copy|linenums|hl_lines|showLineNumbers|\{[\d,\s-]*\}|\[.*\])$/;

export function parseInfo(info: string): Info {
  const words = info.match(/\{[^{}]*\}|\[[^[\]]*\]|(?:"[^"]*"|'[^']*'|[^\s{])+|\S+/g) ?? [];
  const language = words[0]?.includes('=') ? '' : (words.shift() ?? '');
  const options = words.map((word) => {
    const [, name = word, value] = /^([\w-]+)=(.*)$/s.exec(word) ?? [];
    return [name, value?.replace(/"([^"]*)"|'([^']*)'/g, '$1$2')] as const;
  });
  return { language: language.toLowerCase(), options };
}

/** Milliseconds, or a duration such as `5s`. Undefined if it is neither, or not above zero. */
export function parseTimeout(text: string): number | undefined {
  try {
    const milliseconds = /^\d+$/.test(text) ? Number(text) : parseDuration(text);
    return milliseconds > 0 ? milliseconds : undefined;
  } catch {
    return undefined;
  }
}

/** Throws at any option that is not `known`, and at any that the fence's heading would set. */
export function refuseUnknownOptions(fence: Fence, known: readonly string[] = []): void {
  const { line, heading, annotation } = fence;
  for (const [name] of parseInfo(fence.info).options) {
    if (name === 'skip' || known.includes(name) || FOR_DISPLAY.test(name)) continue;
    const advice = REPL_OPTIONS.includes(name)
      ? '; to drive an interactive program, use pty-start in a txtar fence'
      : didYouMean(name, [...known, 'skip', 'file']);
    throw new PageFault(line, `the fence option "${name}" is not supported${advice}`);
  }
  if (annotation?.word === 'only') {
    const advice = 'remove it, or mark the other fences "skip"';
    throw new PageFault(annotation.line, `<!-- only --> is not supported; ${advice}`);
  }
  const attributes = /\{([^{}]+)\}$/.exec(heading?.text ?? '')?.[1] ?? '';
  const [inherited] =
    parseInfo(`heading ${attributes}`).options.find(([name, value]) =>
      value === undefined
        ? ['reset', 'pty'].includes(name)
        : [...CONSOLE_OPTIONS, ...REPL_OPTIONS].includes(name),
    ) ?? [];
  if (heading && inherited) {
    const message = `the option "${inherited}" is not supported on a heading; put it on the fence`;
    throw new PageFault(heading.line, message);
  }
}

export function consoleOptions(fence: Fence): ConsoleOptions {
  refuseUnknownOptions(fence, CONSOLE_OPTIONS);
  const options: ConsoleOptions = {};
  for (const [name, value = ''] of parseInfo(fence.info).options) {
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
    else if (name === 'timeout') options.timeout = parseTimeout(value) ?? refuse(TIMEOUT_FORM);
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
