import { Fault } from '../../../core/errors';
import type { CommandEntry, ConditionEntry, Origin, Registry } from '../../../core/registry';
import type { Script } from '../../../core/script';
import { compareBytes, goQuote } from '../../../util/go-strings';
import { addedCommand, print } from './define';

/** One command or condition, as help and the reference show it. */
export interface HelpTopic {
  readonly name: string;
  readonly synopsis: string;
  readonly summary: string;
  readonly origin: Origin;
}

function commandTopic({ name, usage = '', summary = '', origin }: CommandEntry<Script>): HelpTopic {
  // A usage may give the arguments alone, or the whole line.
  const isWhole = `${usage.replace(/^\[!\] /, '')} `.startsWith(`${name} `);
  return { name, synopsis: isWhole ? usage : `${name} ${usage}`.trimEnd(), summary, origin };
}

function conditionTopic({ label, summary, origin }: ConditionEntry<Script>): HelpTopic {
  const synopsis = label.split(', ').map((name) => `[${name}]`);
  return { name: label, synopsis: synopsis.join(' '), summary, origin };
}

export function helpTopics(registry: Registry<Script>): {
  commands: HelpTopic[];
  conditions: HelpTopic[];
} {
  const byName = (a: HelpTopic, b: HelpTopic): number => compareBytes(a.name, b.name);
  // A project's condition hides an addition of the same name.
  const conditions = new Map(
    registry.conditions.map((entry) => [entry.label.split(':')[0], entry]),
  );
  return {
    commands: Array.from(registry.commands.values(), commandTopic).sort(byName),
    conditions: Array.from(conditions.values(), conditionTopic),
  };
}

function wrap(text: string, indent: string): string {
  return text.replace(/(\S.{0,74}|\S+)(?: +|$)/g, `${indent}$1\n`);
}

function render(topics: readonly HelpTopic[], indent: string, withSummaries = true): string {
  const entry = ({ synopsis, summary }: HelpTopic): string =>
    wrap(synopsis, indent) + (withSummaries ? wrap(summary, `${indent}    `) : '');
  return topics.map(entry).join('');
}

export function fullHelp(registry: Registry<Script>, withSummaries: boolean): string {
  const { commands, conditions } = helpTopics(registry);
  const list = (topics: HelpTopic[]): string => render(topics, '  ', withSummaries);
  return `Commands:\n${list(commands)}\nConditions:\n${list(conditions)}`;
}

function topicNamed(registry: Registry<Script>, name: string): HelpTopic {
  const command = registry.commands.get(name);
  if (command) return commandTopic(command);
  const bare = name.replace(/^\[(.*)\]$/, '$1');
  const condition = registry.conditions.findLast(
    (entry) => entry.match(bare) !== undefined || entry.label.split(':')[0] === bare,
  );
  if (condition) return conditionTopic(condition);
  throw new Fault(`help: no command or condition is named ${goQuote(name)}`);
}

export const help = addedCommand({
  name: 'help',
  usage: '[-v] [name...]',
  summary:
    'Sets stdout to a description of the named commands and conditions, or to a list of all; -v describes all.',
  run(_ts, _neg, args, script) {
    const { registry } = script.settings;
    const verbose = args[0] === '-v';
    const topics = args.slice(verbose ? 1 : 0).map((name) => topicNamed(registry, name));
    print(
      script,
      Buffer.from(topics.length > 0 ? render(topics, '') : fullHelp(registry, verbose)),
    );
  },
});
