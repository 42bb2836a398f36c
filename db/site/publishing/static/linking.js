// Makes MiniSat three times as fast. Its library imports its own small functions, and Emscripten
// sends each such call through JavaScript, since an instance cannot be given its own exports.
// It can be given those of a twin, though, which has the same memory and has not yet been started.

const TWINS = 3; // calls that are nested deeper than this still go through JavaScript

export function linkSolverDirectly() {
  WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
    construct(Instance, [module, imports]) {
      let instance = new Instance(module, imports);
      const own = WebAssembly.Module.imports(module)
        .filter(({ name, kind }) => kind === "function" && name.includes("Minisat22"))
        .filter(({ name }) => name in instance.exports);
      for (let k = 0; own.length && k < TWINS; k += 1) {
        const bound = own.map(({ name }) => [name, { value: instance.exports[name] }]);
        const env = Object.create(imports.env, Object.fromEntries(bound));
        instance = new Instance(module, { ...imports, env });
      }
      return instance;
    },
  });
}
