import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { quoteWord } from '../../core/language/lexer';
import type { Pattern } from '../../core/language/pattern';
import { findProgram } from '../../core/process/executable';
import { ShimDir } from '../../core/process/shim-dir';
import type { Script } from '../../core/script';
import { toBuffer } from '../../util/bytes';
import { errorMessage } from '../../util/errors';
import { isWithin } from '../../util/paths';
import { listenOnLoopback } from './loopback';
import type { Answer, Question } from './protocol';
import type { Recorder } from './record';

export interface Stub {
  readonly pattern: Pattern | undefined;
  readonly passes: boolean;
  readonly status: number;
  readonly stdout: Buffer;
  readonly stderr: Buffer;
}

/** The build puts it beside every bundle. */
const STUB_PROGRAM = path.join(__dirname, 'stub.js');
/** More than any system allows for arguments. */
const LONGEST_QUESTION = 2 ** 25;
const NOT_FOUND = 127;

/** A script's fake programs. Each is a shim that asks this process, so calls made at once are all seen. */
export class Stubs {
  readonly #programs = new Map<string, { readonly stubs: Stub[]; readonly recorder: Recorder }>();
  readonly #token = randomBytes(12).toString('hex');
  readonly #sockets = new Set<net.Socket>();
  readonly #server = net.createServer((socket) => this.#accept(socket));
  readonly #port = listenOnLoopback(this.#server);
  /** Outside `$WORK`, where no program lists it. It goes with the run's temporary folder. */
  readonly #dir: string;

  constructor(private readonly script: Script) {
    this.#dir = fs.mkdtempSync(path.join(script.workspace.tempDir, 'stubs-'));
  }

  async add(name: string, stub: Stub, recorder: Recorder): Promise<void> {
    const { variables } = this.script;
    const dir = path.join(this.#dir, name);
    if (!this.#programs.get(name)?.stubs.push(stub)) {
      this.#programs.set(name, { stubs: [stub], recorder });
      const runner = [STUB_PROGRAM, String(await this.#port), this.#token];
      new ShimDir(dir, [{ name, path: name, nodeOptions: [], runner, warm: false }]);
    }
    const others = variables
      .getenv('PATH')
      .split(path.delimiter)
      .filter((one) => one && one !== dir);
    variables.set('PATH', [dir, ...others].join(path.delimiter));
  }

  close(): void {
    this.#server.close();
    for (const socket of this.#sockets) socket.destroy();
  }

  #accept(socket: net.Socket): void {
    this.#sockets.add(socket);
    let text = '';
    socket.on('error', () => {}).on('close', () => this.#sockets.delete(socket));
    socket.setEncoding('utf8').on('data', (chunk: string) => {
      text += chunk;
      if (!chunk.endsWith('\n') && text.length < LONGEST_QUESTION) return;
      // Anything else on this machine may have connected.
      const isOurs = text.startsWith(`{"token":"${this.#token}"`) && chunk.endsWith('\n');
      if (isOurs) socket.end(JSON.stringify(this.#answer(JSON.parse(text))));
      else socket.destroy();
    });
  }

  #answer(question: Question): Answer {
    const { program, args } = question;
    const { stubs, recorder } = this.#programs.get(program) as {
      stubs: Stub[];
      recorder: Recorder;
    };
    const line = args.map(quoteWord).join(' ').replaceAll('\n', '\\n');
    const refuse = (message: string): Answer => {
      recorder.fail(message);
      return {
        status: NOT_FOUND,
        stdout: '',
        stderr: toBuffer(`testscript: ${message}\n`).toString('base64'),
      };
    };
    if (!recorder.hasRoomFor(line.length + 1)) return { status: NOT_FOUND, stdout: '', stderr: '' };
    recorder.add({ line, details: [] });
    // People copy the pattern from what `calls` shows.
    const spellings = [args.join(' '), line].map(toBuffer);
    const stub = stubs.findLast(({ pattern }) =>
      spellings.some((one) => pattern?.test(one) ?? true),
    );
    if (!stub) return refuse(`no stub answers ${`${program} ${line}`.trim()}`);
    const { status, stdout, stderr } = stub;
    try {
      return stub.passes
        ? this.#real(question)
        : { status, stdout: stdout.toString('base64'), stderr: stderr.toString('base64') };
    } catch (error) {
      return refuse(`stub -pass ${program}: ${errorMessage(error)}`);
    }
  }

  #real({ program, args, cwd, searchPath }: Question): Answer {
    const rest = searchPath
      .split(path.delimiter)
      .filter((dir) => !isWithin(this.#dir, path.resolve(cwd, dir)));
    const getenv = (name: string): string =>
      name === 'PATH' ? rest.join(path.delimiter) : this.script.variables.getenv(name);
    const file = findProgram(program, { cwd, getenv });
    if (file === undefined) throw new Error('there is no real one on PATH');
    if (process.platform !== 'win32') return { file, args, isVerbatim: false };
    const { windowsCommand } =
      require('../../core/process/windows/command') as typeof import('../../core/process/windows/command');
    return windowsCommand(file, args, { cwd, getenv });
  }
}
