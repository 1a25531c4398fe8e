/** Gives one value to all users of the same content, for as long as any of them holds it. */
export class Sharing<Value> {
  private readonly cores = new Map<string, WeakRef<object>>();
  private readonly values = new WeakMap<object, Value>();
  private readonly keys = new FinalizationRegistry<string>((key) => {
    if (!this.cores.get(key)?.deref()) this.cores.delete(key);
  });

  /** `coreOf` gives the object that a value shares with its copies. The value lives as long as it. */
  constructor(private readonly coreOf: (value: Value) => object) {}

  get(key: string): Value | undefined {
    const core = this.cores.get(key)?.deref();
    return core && this.values.get(core);
  }

  /** Returns the value to use: the earlier one under this key, if there is one. */
  add(key: string, value: Value): Value {
    const earlier = this.get(key);
    if (earlier) return earlier;
    const core = this.coreOf(value);
    this.cores.set(key, new WeakRef(core));
    this.values.set(core, value);
    this.keys.register(core, key);
    return value;
  }
}
