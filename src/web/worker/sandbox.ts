/**
 * Runs a plug-in in QuickJS, a JavaScript engine of its own in WebAssembly. That has the language
 * and nothing else: no page, network, storage or timers. It gets only what it is passed.
 */
import variant from '@jitl/quickjs-singlefile-browser-release-sync';
import {
  newQuickJSWASMModuleFromVariant,
  type QuickJSContext,
  type QuickJSHandle as Handle,
  type QuickJSSyncVariant,
  type QuickJSWASMModule,
  type VmCallResult,
} from 'quickjs-emscripten-core';
import { transform } from 'sucrase';
import { messageOf, PagewalkError } from '../../support/errors.js';

const MEMORY_BYTES = 256 * 2 ** 20;
const STACK_BYTES = 128 * 2 ** 10;
const SECONDS_A_CALL = 3;

/**
 * Going back replays a run, so a plug-in has no clock and no chance of its own. The result takes
 * any object apart: into its items if it is a list, and else into the names of its members.
 */
const PRELUDE = `
  delete globalThis.Date;
  Math.random = () => { throw new Error('use frames.random, so that a run can be repeated'); };
  globalThis.console = { log() {}, info() {}, debug() {}, warn() {}, error() {} };
  globalThis.exports = {};
  globalThis.module = { exports };
  globalThis.require = (name) => { throw new Error('in the page, import only types, not ' + name); };
  (value) => {
    if (Symbol.iterator in value) return { items: [...value] };
    const names = new Set();
    for (let each = value; each && each !== Object.prototype; each = Object.getPrototypeOf(each))
      for (const name of Object.getOwnPropertyNames(each)) if (name !== 'constructor') names.add(name);
    return { names: [...names] };
  };`;

type Members = Record<string, unknown>;

let engine: QuickJSWASMModule | undefined;

/** Must end before the first `Sandbox` is made. */
export async function startEngine(): Promise<void> {
  engine ??= await newQuickJSWASMModuleFromVariant(variant as unknown as QuickJSSyncVariant);
}

/** Frees a value in the sandbox once nothing outside stands for it. */
const handles = new FinalizationRegistry<Handle>((handle) => handle.dispose());

export class Sandbox {
  private readonly vm: QuickJSContext;
  private readonly takeApart: Handle;
  /** Keeps a call's arguments for as long as its result, since the sandbox holds them weakly. */
  private readonly given = new WeakMap<object, unknown>();
  private deadline = Infinity;
  /** What a function that was passed in threw, on its way out through the plug-in. */
  private passing: unknown = undefined;

  constructor() {
    if (!engine) throw new Error('the sandbox has not been started');
    this.vm = engine.newContext();
    this.vm.runtime.setMemoryLimit(MEMORY_BYTES);
    this.vm.runtime.setMaxStackSize(STACK_BYTES);
    this.vm.runtime.setInterruptHandler(() => performance.now() > this.deadline);
    this.takeApart = this.enter(() => this.vm.evalCode(PRELUDE, 'sandbox'));
  }

  /** The default export of a TypeScript or JavaScript file. Its methods run in the sandbox. */
  load(name: string, text: string): unknown {
    try {
      const { code } = transform(text, { transforms: ['typescript', 'imports'] });
      this.enter(() => this.vm.evalCode(code, name)).dispose();
      return this.outward(this.enter(() => this.vm.evalCode('exports.default ?? module.exports')));
    } catch (thrown) {
      throw new PagewalkError('data', `cannot load ${name}: ${messageOf(thrown)}`);
    }
  }

  private enter(action: () => VmCallResult<Handle>): Handle {
    this.deadline = performance.now() + 1000 * SECONDS_A_CALL;
    this.passing = undefined;
    const result = action();
    if (!result.error) return result.value;
    if (performance.now() > this.deadline)
      throw new Error(`it ran for over ${SECONDS_A_CALL} seconds; check that its loop can end`);
    const thrown: unknown = result.error.consume(this.vm.dump);
    const { message = thrown, stack = '' } = Object(thrown) as Members;
    throw this.passing ?? Object.assign(new Error(String(message)), { stack: String(stack) });
  }

  /** A stand-in for a value in the sandbox. It takes over `handle`. A function is `owner`'s method. */
  private outward(handle: Handle, owner?: { readonly handle: Handle }): unknown {
    const { vm } = this;
    const type = vm.typeof(handle);
    if (type === 'number') return handle.consume((each) => vm.getNumber(each));
    if (type === 'undefined') return void handle.dispose();
    if (type === 'string' || type === 'boolean') return handle.consume(vm.dump);
    const self = { handle };
    handles.register(self, handle);
    if (type === 'function')
      return (...values: unknown[]) => this.call(self.handle, owner?.handle, values);
    if (type !== 'object' || vm.sameValue(handle, vm.null)) return null;
    const parts = this.enter(() => vm.callFunction(this.takeApart, vm.undefined, handle));
    const { items, names } = parts.consume(vm.dump) as { items?: unknown[]; names: string[] };
    if (items) return items;
    const object = {};
    for (const name of names) {
      const get = (): unknown => {
        this.deadline = performance.now() + 1000 * SECONDS_A_CALL;
        return this.outward(vm.getProp(self.handle, name), self);
      };
      Object.defineProperty(object, name, { enumerable: true, get });
    }
    return object;
  }

  private call(method: Handle, owner: Handle | undefined, values: unknown[]): unknown {
    const { vm } = this;
    const passed = values.map((value) => this.inward(value));
    try {
      const result = this.outward(
        this.enter(() => vm.callFunction(method, owner ?? vm.undefined, passed)),
      );
      if (typeof result === 'object' && result) this.given.set(result, values);
      return result;
    } finally {
      for (const each of passed) each.dispose();
    }
  }

  /** A copy of a value for the sandbox. An object's methods can be called, with numbers alone. */
  private inward(value: unknown): Handle {
    const { vm } = this;
    if (typeof value === 'number') return vm.newNumber(value);
    if (typeof value === 'string') return vm.newString(value);
    if (typeof value === 'boolean') return value ? vm.true : vm.false;
    if (typeof value !== 'object' || value === null) return vm.undefined;
    const object = vm.newObject();
    for (const name of Object.keys(value)) {
      if (Object.getOwnPropertyDescriptor(value, name)?.get) {
        vm.defineProp(object, name, {
          enumerable: true,
          get: this.getterOf(new WeakRef(value as Members), name),
        });
        continue;
      }
      const member = (value as Members)[name];
      const handle =
        typeof member === 'function'
          ? this.methodOf(new WeakRef(value as Members), name)
          : this.inward(member);
      handle.consume((each) => vm.setProp(object, name, each));
    }
    return object;
  }

  private getterOf(owner: WeakRef<Members>, name: string): () => Handle {
    return () => this.inward(owner.deref()?.[name]);
  }

  /** Held strongly, `owner` would keep every machine that was ever replayed. */
  private methodOf(owner: WeakRef<Members>, name: string): Handle {
    return this.vm.newFunction(name, (...passed) => {
      const object = owner.deref();
      const numbers = passed.map((each) => this.vm.getNumber(each));
      try {
        return this.inward(Reflect.apply(object?.[name] as () => unknown, object, numbers));
      } catch (thrown) {
        throw (this.passing = thrown);
      }
    });
  }
}
