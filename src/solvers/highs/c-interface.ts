import type { LibraryHandle } from "koffi";
import { callbackType, type RunHooks } from "./api.js";

export type Koffi = typeof import("koffi");
export type Pointer = bigint;
export type Argument =
  number | string | Float64Array | Int32Array | BigInt64Array | Uint8Array | Pointer | null;

/** The arguments of each `Highs_` function after the handle: i for an int, d a double, s a string, p a pointer. */
const signatures = {
  passLp: "iiiiidpppppppp",
  getLp: "ipppppppppppppp",
  getNumCol: "",
  getNumRow: "",
  getNumNz: "",
  addCols: "ipppippp",
  addRows: "ippippp",
  deleteColsBySet: "ip",
  deleteRowsBySet: "ip",
  changeColsBoundsBySet: "ippp",
  changeRowsBoundsBySet: "ippp",
  changeColsCostBySet: "ipp",
  changeObjectiveOffset: "d",
  changeColsIntegralityByRange: "iip",
  clearIntegrality: "",
  getBasis: "pp",
  setBasis: "pp",
  setSolution: "pppp",
  getOptionType: "sp",
  getBoolOptionValue: "sp",
  getIntOptionValue: "sp",
  getDoubleOptionValue: "sp",
  getStringOptionValue: "sp",
  setStringOptionValue: "ss",
  getInfoType: "sp",
  getIntInfoValue: "sp",
  getInt64InfoValue: "sp",
  getDoubleInfoValue: "sp",
  zeroAllClocks: "",
  setCallback: "pp",
  startCallback: "i",
  stopCallback: "i",
  run: "",
  getModelStatus: "",
  getSolution: "pppp",
  getDualRay: "pp",
  getPrimalRay: "pp",
  getRanging: "p".repeat(24),
  clearSolver: "",
  clear: "",
  destroy: "",
};

const cTypes: Readonly<Record<string, string>> = { i: "int", d: "double", s: "str", p: "void *" };

export type FunctionName = keyof typeof signatures;

/** The native library's functions. */
export interface NativeHighs {
  readonly functions: Readonly<Record<FunctionName, (handle: Pointer, ...values: Argument[]) => number>>;
  create(): Pointer;
  /** Lends a C callback that serves the hooks for the length of a call. */
  withCallback<Value>(hooks: RunHooks, call: (callback: Pointer) => Value): Value;
}

export function bind(koffi: Koffi, library: LibraryHandle): NativeHighs {
  const functions = Object.fromEntries(
    Object.entries(signatures).map(([name, letters]) => [
      name,
      library.func(`Highs_${name}`, "int", ["void *", ...Array.from(letters, (letter) => cTypes[letter])]),
    ]),
  ) as unknown as NativeHighs["functions"];
  const callback = koffi.pointer(koffi.proto("void", ["int", "str", "void *", "void *", "void *"]));
  const serve = server(koffi, library);
  return {
    functions,
    create: library.func("void *Highs_create()"),
    withCallback(hooks, call) {
      const registered = koffi.register(
        (type: number, message: string, output: Pointer, input: Pointer) =>
          serve(hooks, type, message, output, input),
        callback,
      );
      try {
        return call(registered);
      } finally {
        koffi.unregister(registered);
      }
    },
  };
}

/** The types of callback that some hooks need. */
export function callbackTypesOf({
  log,
  solution,
  improvement,
  stopTree,
  stopLinear,
  offer,
}: RunHooks): number[] {
  const wanted = {
    [callbackType.logging]: log,
    [callbackType.simplexInterrupt]: stopLinear,
    [callbackType.ipmInterrupt]: stopLinear,
    [callbackType.mipSolution]: solution,
    [callbackType.mipImprovingSolution]: improvement,
    [callbackType.mipInterrupt]: stopTree,
    [callbackType.mipUserSolution]: offer,
  };
  return Object.entries(wanted).flatMap(([type, hook]) => (hook ? [Number(type)] : []));
}

type Server = (hooks: RunHooks, type: number, message: string, output: Pointer, input: Pointer) => void;

/** Reads and writes the two structures of HighsCallbackStruct.h. */
function server(koffi: Koffi, library: LibraryHandle): Server {
  const outputType = koffi.struct({
    data: "void *",
    logType: "int",
    runningTime: "double",
    iterations: koffi.array("int", 3),
    objective: "double",
    counts: koffi.array("int64_t", 2),
    primalBound: "double",
    dualBound: "double",
    gap: "double",
    solution: "void *",
    solutionSize: "int",
  });
  const inputType = koffi.struct({
    interrupt: "int",
    solution: "void *",
    data: "void *",
    hasSolution: "int",
  });
  const [dualBound, solution, solutionSize] = ["dualBound", "solution", "solutionSize"].map((name) =>
    koffi.offsetof(outputType, name),
  );
  const hasSolution = koffi.offsetof(inputType, "hasSolution");
  const setSolution = library.func("int Highs_setCallbackSolution(void *, int, void *)");
  const readSolution = (output: Pointer): Float64Array => {
    const size: number = koffi.decode(output, solutionSize, "int");
    return size > 0
      ? koffi.decode(koffi.decode(output, solution, "void *"), "double", size)
      : new Float64Array(0);
  };

  return (hooks, type, message, output, input) => {
    if (type === callbackType.logging) hooks.log?.(message);
    else if (type === callbackType.mipSolution) hooks.solution?.(readSolution(output));
    else if (type === callbackType.mipImprovingSolution) hooks.improvement?.(readSolution(output));
    else if (type === callbackType.mipUserSolution) {
      const values = hooks.offer?.();
      // HiGHS 1.15 copies this structure back over its own, and so would forget that it has a solution.
      if (values && setSolution(input, values.length, values) === 0)
        koffi.encode(input, hasSolution, "int", 1);
    } else {
      const stop =
        type === callbackType.mipInterrupt
          ? hooks.stopTree?.(koffi.decode(output, dualBound, "double"))
          : hooks.stopLinear?.();
      koffi.encode(input, "int", stop ? 1 : 0);
    }
  };
}
