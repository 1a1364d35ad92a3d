/** Files by name, as they cross between Go, the page and the worker. */
type Files = [name: string, data: Uint8Array][];

/** What the page's Go side is told; wasm/page.go reads it. */
type Message =
  | { kind: 'act'; action: string; name: string; value: string }
  | { kind: 'upload' | 'improved' | 'finished'; files: Files }
  | { kind: 'progress' | 'failed' | 'unreadable' | 'complain' | 'not-stored'; text: string }
  | { kind: 'done'; share: number }
  | { kind: 'tick' };

/** What the page starts from. */
type Visit = { address: string; fragment: string; records: Files };

/**
 * What the page's Go side asks of the document. `heard` counts the user's messages that it has dealt with,
 * and `job` numbers its latest job.
 */
type Order = { kind: string; values: any[]; heard: number; job: number };

type Modules = { program: WebAssembly.Module; highs: WebAssembly.Module };

/** A reply from a worker that has some of the days, or in words why there will be none. */
type PeerMessage = Uint8Array | string;
type StartPeer = (receive: (message: PeerMessage) => void) => { send(message: Uint8Array): void; close(): void };

/** The worker's bundled code, which the build puts in. */
declare const WORKER_SOURCE: string;

/** Go's runtime support, wasm_exec.js. */
declare module 'go-runtime';
declare class Go {
  importObject: WebAssembly.Imports;
  run(instance: WebAssembly.Instance): Promise<void>;
}

/** The build of HiGHS that works in a worker made from a blob, seen through its C functions. */
declare module 'highs-classic' {
  export default function load(options: {
    print(text: string): void;
    printErr(text: string): void;
    instantiateWasm(imports: WebAssembly.Imports, ready: (instance: WebAssembly.Instance) => void): void;
  }): Promise<Record<string, (...numbers: number[]) => number>>;
}

/** Has Go carry out an action; internal/web/actions.go lists them. */
type Act = (action: string, name?: string, value?: string) => void;

/** The site's files with their integrity, and a name that changes with any of them. The build puts it in. */
declare const RELEASE: { name: string; files: Record<string, string> };
