import { Fault } from '../../core/errors';
import type { Script } from '../../core/script';
import { overflow } from '../../core/state/streams';
import { toBuffer } from '../../util/bytes';
import { didYouMean } from '../../util/spelling';
import type { Call, Recorder } from './record';
import { FakeServer } from './server';
import { type Stub, Stubs } from './stubs';

const MOST_FAILURES = 10;

/** The fakes of one script, and what they have been asked. */
export class Fakes {
  readonly #servers = new Map<string, FakeServer>();
  readonly #calls = new Map<string, Call[]>();
  /** They wait for the running line to end, so that the log has the program's output first. */
  readonly #failures: { readonly line: number; readonly message: string }[] = [];
  #stubs: Stubs | undefined;
  #recorded = 0;
  #failed = 0;

  private constructor(private readonly script: Script) {
    const report = (): void => {
      for (const { line, message } of this.#failures.splice(0)) script.findings.fail(line, message);
    };
    script.hooks.add({
      commandEnded: report,
      failed: report,
      played: report,
      cleanedUp: () => {
        for (const server of this.#servers.values()) server.close();
        this.#stubs?.close();
        report();
      },
    });
  }

  static of(script: Script): Fakes {
    if (script.settings.container !== undefined)
      throw new Fault(
        'unsupported: fakes in a container, whose programs cannot reach this process',
      );
    const fakes = (script.values.get(Fakes) as Fakes | undefined) ?? new Fakes(script);
    script.values.set(Fakes, fakes);
    return fakes;
  }

  /** Resolves to the server's URL. */
  serve(name: string): Promise<string> {
    if (this.#calls.has(name)) throw new Fault(`there is a fake named ${name} already`);
    const server = new FakeServer(name, this.#recorderFor(name));
    this.#servers.set(name, server);
    return server.listen();
  }

  server(name: string): FakeServer {
    const server = this.#servers.get(name);
    if (server) return server;
    const advice = name.startsWith('http:')
      ? '; write its name with no $'
      : `; start it with "serve ${name}"`;
    throw new Fault(
      `no fake server is named ${name}${didYouMean(name, [...this.#servers.keys()]) || advice}`,
    );
  }

  stub(program: string, stub: Stub): Promise<void> {
    if (this.#servers.has(program)) throw new Fault(`there is a fake named ${program} already`);
    this.#stubs ??= new Stubs(this.script);
    return this.#stubs.add(program, stub, this.#recorderFor(program));
  }

  calls(name: string, isVerbose: boolean): Buffer {
    const calls = this.#calls.get(name);
    if (!calls)
      throw new Fault(
        `no fake server or program is named ${name}${didYouMean(name, [...this.#calls.keys()])}`,
      );
    return Buffer.concat(
      calls.flatMap(({ line, details }) => [toBuffer(`${line}\n`), ...(isVerbose ? details : [])]),
    );
  }

  #recorderFor(name: string): Recorder {
    const { settings, steps } = this.script;
    const calls = this.#calls.get(name) ?? [];
    this.#calls.set(name, calls);
    const fail = (message: string): void => {
      if (this.#failed++ < MOST_FAILURES) this.#failures.push({ line: steps.line.number, message });
    };
    return {
      add: (call) => void calls.push(call),
      fail,
      hasRoomFor: (bytes) => {
        const hadRoom = this.#recorded <= settings.maxOutput;
        this.#recorded += bytes;
        const hasRoom = this.#recorded <= settings.maxOutput;
        if (hadRoom && !hasRoom)
          fail(overflow(`the record of ${name}`, settings.maxOutput).message);
        return hasRoom;
      },
    };
  }
}
