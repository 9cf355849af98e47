import { type Runtime, Session } from 'node:inspector';
import Module from 'node:module';

// biome-ignore lint/suspicious/noExplicitAny: Node publishes no types for its internals
export type Internal = any;

/** The global through which objects pass to and from the inspector. */
const TRANSFER = '__testscriptTransfer';

/**
 * Node's own modules and private variables, reached through its inspector. No flag is needed, so a
 * program sees the same Node as ever. Whatever is not as expected throws, and calls then run cold.
 */
export class NodeInternals {
  readonly require: (id: string) => Internal;
  readonly binding: (name: string) => Internal;
  /** The variables of the CommonJS loader. */
  readonly loaderScope: Internal;
  readonly #session = new Session();
  readonly #post = this.#session.post.bind(this.#session) as Internal;

  constructor() {
    this.#session.connect();
    // Any function of that file will do, and loaders such as Yarn's leave this one alone.
    this.loaderScope = this.scopeOf(Module.syncBuiltinESMExports);
    this.require = this.loaderScope.require;
    this.binding = this.require('internal/bootstrap/realm').internalBinding;
  }

  /** A copy of the variables that a function closes over. */
  scopeOf(closure: unknown): Internal {
    const scopes = this.#hidden(closure, '[[Scopes]]');
    return Object.assign(
      {},
      ...Array.from<Internal>(this.#fetch(scopes)).slice(0, -1).reverse().map(variables),
    );
  }

  /** Where a function's parameters begin, counted from 0. */
  placeOf(closure: unknown): { lineNumber: number; columnNumber: number } {
    return this.#hidden(closure, '[[FunctionLocation]]').value;
  }

  /** The private fields that hold objects, by names such as `#cache`. */
  privateFields(object: unknown): Internal {
    const fields = this.#hiddenProperties(object).filter(
      ({ name, value }) => name.startsWith('#') && value?.type === 'object' && value.objectId,
    );
    return Object.fromEntries(fields.map(({ name, value }) => [name, this.#fetch(value)]));
  }

  /** What scripts have declared with `let`, `const` or `class`, which nothing can undo. */
  globalDeclarations(): string[] {
    return this.ask('Runtime.globalLexicalScopeNames').names;
  }

  /**
   * A function that, once called, makes the next JavaScript to run unwind the whole stack, past
   * every `catch` and `finally`. The function is native, so it does not stop itself.
   */
  terminator(): () => void {
    const request = JSON.stringify({ id: 2 ** 30, method: 'Runtime.terminateExecution' });
    const connection = new (this.binding('inspector').Connection)(Boolean);
    return connection.dispatch.bind(connection, request);
  }

  /** Sends a command to the inspector, which answers its own thread synchronously. */
  ask(method: string, params: object = {}): Internal {
    let answer: { error: unknown; result: unknown } | undefined;
    this.#post(method, params, (error: unknown, result: unknown) => {
      answer = { error, result };
    });
    if (!answer || answer.error) throw answer?.error ?? new Error(`no answer to ${method}`);
    return answer.result;
  }

  #hidden(object: unknown, name: string): Runtime.RemoteObject {
    return this.#hiddenProperties(object).find((property) => property.name === name).value;
  }

  #hiddenProperties(object: unknown): Internal[] {
    Reflect.set(globalThis, TRANSFER, object);
    const { objectId } = this.ask('Runtime.evaluate', { expression: TRANSFER }).result;
    Reflect.deleteProperty(globalThis, TRANSFER);
    const found = this.ask('Runtime.getProperties', { objectId, ownProperties: true });
    return [...(found.internalProperties ?? []), ...(found.privateProperties ?? [])];
  }

  #fetch({ objectId }: Runtime.RemoteObject): Internal {
    const functionDeclaration = `function () { globalThis.${TRANSFER} = this; }`;
    this.ask('Runtime.callFunctionOn', { objectId, functionDeclaration });
    const value = Reflect.get(globalThis, TRANSFER);
    Reflect.deleteProperty(globalThis, TRANSFER);
    return value;
  }
}

const variables = (scope: { object: object }): object => scope.object;
