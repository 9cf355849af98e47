import type { Condition, TestScript } from '../../core/api';
import { type Parser, readyMade } from './define';

function setForBoth(ts: TestScript, field: string, value: string): void {
  ts.setenv(`GIT_AUTHOR_${field}`, value);
  ts.setenv(`GIT_COMMITTER_${field}`, value);
}

export const as = readyMade({
  usage: "'Name <email>'",
  summary: 'Sets the author and committer of later git commits.',
  parse(ts: Parser, neg, args) {
    if (neg) ts.fatal('unsupported: ! as');
    const [, name, email] = /^([^<>]+)<([^<>]+)>$/.exec(args[0] ?? '') ?? [];
    if (args.length !== 1 || !name?.trim() || !email) ts.fatal("usage: as 'Name <email>'");
    return { name: name.trim(), email };
  },
  run(ts, _neg, { name, email }) {
    setForBoth(ts, 'NAME', name);
    setForBoth(ts, 'EMAIL', email);
  },
});

const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d:\d\d)(?:\.\d+)?(?:Z|([-+]\d\d):([0-5]\d))?)?$/;

export const at = readyMade({
  usage: 'time',
  summary:
    'Sets the date of later git commits, such as 2024-05-06T07:08:09Z or, in two words, 2024-05-06 07:08:09. With no offset it is UTC.',
  parse(ts: Parser, neg, args) {
    if (neg) ts.fatal('unsupported: ! at');
    const [, day, clock = '00:00:00', hours = '+00', minutes = '00'] =
      TIME.exec(args.join(' ')) ?? [];
    const seconds = Date.parse(`${day}T${clock}${hours}:${minutes}`) / 1000;
    // Date.parse takes 30 February for 1 or 2 March.
    const isReal = seconds >= 0 && new Date(`${day}T00:00:00Z`).toISOString().startsWith(`${day}`);
    if (!isReal) ts.fatal('usage: at time, such as 2024-05-06T07:08:09Z');
    // Git reads both alike, but scripts can print the variable, so each form keeps its spelling.
    return args.length === 1
      ? `@${seconds} ${hours}${minutes}`
      : `${day}T${clock}${hours}:${minutes}`;
  },
  run: (ts, _neg, date) => setForBoth(ts, 'DATE', date),
});

export const git: Condition = {
  usage: 'VERSION',
  summary: "The git on the script's PATH is at least this version, such as 2.45.",
  async run(ts, wanted) {
    if (!/^(?:\d+(?:\.\d+){0,2})?$/.test(wanted)) throw new Error('want a version such as 2.45');
    const report = await ts.output('git', '--version').catch(() => '');
    ts.signal.throwIfAborted();
    const installed = /\d+(?:\.\d+)+/.exec(report)?.[0];
    return installed !== undefined && installed.localeCompare(wanted, 'en', { numeric: true }) >= 0;
  },
};
