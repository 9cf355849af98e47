/** How the worker learns whether one of Node's asynchronous resources can still call back. */
export type ResourceKind =
  /** It can until it is closed. */
  | 'handle'
  /** It calls `oncomplete` or `ondone` once, unless its `run` returns a result or a promise. */
  | 'request'
  /** It settles its `promise`. */
  | 'promise'
  /** It can while it holds its input. */
  | 'compressor'
  /** Nothing tells, so it can until the event loop is empty. */
  | 'opaque'
  /** It closes its descriptor when it is garbage-collected. */
  | 'file'
  /** It calls nothing back, or does so only through a resource of another kind. */
  | 'passive'
  /** These two leave state in Node that only a program's kept modules may share. */
  | 'network'
  | 'thread'
  /** It leaves state in Node that no later call may see. */
  | 'lasting';

const TYPES: Readonly<Record<ResourceKind, string>> = {
  handle: `FSEVENTWRAP MESSAGEPORT PIPESERVERWRAP PIPEWRAP PROCESSWRAP STATWATCHER TCPSERVERWRAP
    TCPWRAP TTYWRAP UDPWRAP`,
  request: `FSREQCALLBACK GETADDRINFOREQWRAP GETNAMEINFOREQWRAP PIPECONNECTWRAP QUERYWRAP
    TCPCONNECTWRAP UDPSENDWRAP
    ARGON2REQUEST CHECKPRIMEREQUEST CIPHERREQUEST DERIVEBITSREQUEST HASHREQUEST KEYEXPORTREQUEST
    KEYGENREQUEST KEYPAIRGENREQUEST PBKDF2REQUEST RANDOMBYTESREQUEST RANDOMPRIMEREQUEST
    SCRYPTREQUEST SIGNREQUEST VERIFYREQUEST`,
  file: 'FILEHANDLE',
  promise: 'FSREQPROMISE',
  compressor: 'ZLIB',
  opaque: 'BLOBREADER HEAPSNAPSHOT JSSTREAM STREAMPIPE',
  passive: `DIRHANDLE DNSCHANNEL FILEHANDLECLOSEREQ HTTPCLIENTREQUEST SHUTDOWNWRAP
    SIGNALWRAP WRITEWRAP`,
  network: 'HTTP2PING HTTP2SESSION HTTP2SETTINGS HTTP2STREAM HTTPINCOMINGMESSAGE TLSWRAP',
  thread: `WORKER WORKERCPUPROFILE WORKERCPUUSAGE WORKERHEAPPROFILE WORKERHEAPSNAPSHOT
    WORKERHEAPSTATISTICS`,
  lasting: 'ELDHISTOGRAM LOCKS SIGINTWATCHDOG',
};

/** By the type that `async_hooks` reports. */
export const RESOURCE_KINDS: ReadonlyMap<string, ResourceKind> = new Map(
  Object.entries(TYPES).flatMap(([kind, types]) =>
    types.split(/\s+/).map((type) => [type, kind as ResourceKind]),
  ),
);
