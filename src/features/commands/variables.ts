import fs from 'node:fs';
import { type Parser, readyMade } from './define';

export const stdout2env = readyMade({
  usage: 'NAME',
  summary: 'Sets a variable to stdout, without its trailing newlines.',
  sets: 'named',
  parse(ts: Parser, neg, [name, ...rest]) {
    if (neg) ts.fatal('unsupported: ! stdout2env');
    if (!name || name.includes('=') || rest.length > 0) ts.fatal('usage: stdout2env NAME');
    return name;
  },
  run(ts, _neg, name) {
    ts.setenv(name, ts.readFile('stdout').replace(/(?<![\r\n])[\r\n]+$/, ''));
  },
});

export const env2upper = readyMade({
  usage: 'NAME=value...',
  summary: 'Sets variables to values in upper case.',
  sets: 'named',
  parse(ts: Parser, neg, args) {
    if (neg) ts.fatal('unsupported: ! env2upper');
    if (args.length === 0 || args.some((arg) => arg.indexOf('=') < 1)) {
      ts.fatal('usage: env2upper NAME=value...');
    }
    return args;
  },
  run(ts, _neg, args) {
    for (const arg of args) {
      const equals = arg.indexOf('=');
      ts.setenv(arg.slice(0, equals), arg.slice(equals + 1).toUpperCase());
    }
  },
});

const REFERENCE = /\$(?:\{([^${}\n]+|\$)\}|([$\d]|\w+))/g;

export const expandenv = readyMade({
  usage: 'file...',
  summary: 'Expands the variables in files, in place. Those that are not set stay as written.',
  parse(ts: Parser, neg, files) {
    if (neg) ts.fatal('unsupported: ! expandenv');
    if (files.length === 0) ts.fatal('usage: expandenv file...');
    return files;
  },
  run(ts, _neg, files) {
    const variables = ts.environ();
    const expand = (reference: string, braced?: string, bare?: string): string => {
      const name = utf8(braced?.replace(/@R$/, '') ?? bare ?? '');
      return Object.hasOwn(variables, name) ? latin1(ts.expand(utf8(reference))) : reference;
    };
    for (const file of files.map((name) => ts.mkAbs(name))) {
      // As Latin-1, so that bytes which are not UTF-8 come through unchanged.
      const text = ts.readBytes(file).toString('latin1');
      fs.writeFileSync(file, text.replace(REFERENCE, expand), 'latin1');
    }
  },
});

const utf8 = (bytes: string): string => Buffer.from(bytes, 'latin1').toString();
const latin1 = (text: string): string => Buffer.from(text).toString('latin1');
