// The bundler gives this to the X-Ray SDK in place of cls-hooked. That library follows every promise to tell requests
// apart, which slows each await, and a Lambda serves one request at a time.
const values = new Map<string, unknown>();

const namespace = {
  createContext: (): void => {},
  enter: (): void => {},
  get: (key: string): unknown => values.get(key),
  set(key: string, value: unknown): unknown {
    values.set(key, value);
    return value;
  },
};

export const createNamespace = (): typeof namespace => namespace;
export const getNamespace = createNamespace;
