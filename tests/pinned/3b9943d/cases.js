// What `record.js` asks of the release, beyond what the first one had. The files are in `crate/tests/pinned/3b9943d`.

const ENGINES = ["explicit", "symbolic"];

const onEachEngine = (...lines) =>
  ENGINES.flatMap((engine) => lines.map((line) => `${line} --engine ${engine}`));

/** Each gets `--json`. A file named `out.*` must be written. */
export const COMMANDS = [
  "check kiln.tdes",
  "check zeno.tdes",
  "check line.tdes --max-states 2",
  "expand kiln.tdes",
  "expand line.tdes --set N=2 --set K=2",
  "synth line.tdes --set N=4 --engine auto",
  "synth line.tdes --set N=10",
  "synth line.tdes --set N=10 --max-states 1000",
  "synth line.tdes --set M=1",
  "synth deadline.tdes",
  ...onEachEngine(
    "synth kiln.tdes --verify",
    'synth kiln.tdes --stage timed --where "Kiln.loads = 1"',
    "synth empty.tdes",
    "solve kiln.tdes --event clean --paths 1",
    'solve kiln.tdes --reach "Mode is cleaning" --paths 1',
    "solve waiting.tdes --event switch",
    "guarantee kiln.tdes --problem to_cleaning",
    "guarantee waiting.tdes --anywhere --event switch --timing",
    "guarantee race.tdes --event switch --forcing weak",
    "switches kiln.tdes",
    "switches kiln.tdes --forcing weak",
    "overview waiting.tdes --event switch --activity",
    "tighten kiln.tdes --anywhere --event clean --within 3",
    'explain kiln.tdes --event clean --after "tick Kiln.start"',
    "control deadline.tdes",
    "generate kiln.tdes --language c -o code",
  ),
  "guarantee kiln.tdes --problem when_full",
  'guarantee kiln.tdes --where "Kiln is hot" --event clean',
  'guarantee kiln.tdes --where "Kiln is warm" --event clean',
  'solve kiln.tdes --where "Kiln.loads = 2 and Kiln is idle" --event clean --paths 1',
  "solve kiln.tdes --from 1 --event clean --paths 1 --engine symbolic",
  'explain kiln.tdes --event clean --where "Kiln is hot"',
  "overview kiln.tdes --event clean",
  "overview kiln.tdes --event clean --by Kiln.loads Mode",
  "tighten kiln.tdes --anywhere --event clean --within 0 --vary Kiln.done",
  'control kiln.tdes --filter "Kiln.loads = 2"',
  "control line.tdes --set N=10",
  "generate kiln.tdes --language st --name oven --goal clean --forcing weak --output code",
  "generate empty.tdes --language c -o code",
  "export kiln.tdes --format cif -o out.cif",
  "convert line.cif -o out.tdes",
  "convert store.wmod",
  "convert stale-supervisor.wmod --no-supervisors",
  ...["machine.xmd", "machine.nza", "machine.nadzoru.xml"].map((file) => `convert --plant ${file}`),
  "example",
];

const CLEAN = { where: "Kiln is hot", event: "clean" };
const SYMBOLIC = { engine: "symbolic" };
const EDITS = [
  { edit: "set_constant", name: "LOADS", value: 3 },
  { edit: "rename", symbol: { kind: "constant", name: "LOADS" }, name: "BATCH" },
  { edit: "rename", symbol: { kind: "let", name: "cold" }, name: "cool" },
  { edit: "rename", symbol: { kind: "template", name: "Oven" }, name: "Stove" },
  { edit: "rename", symbol: { kind: "variable", block: "Kiln", name: "loads" }, name: "runs" },
  {
    edit: "change_transition",
    block: "Mode",
    from: "firing",
    event: "Kiln.start",
    to: "firing",
    new_from: "cleaning",
    new_event: "Kiln.start",
    new_to: "firing",
  },
];

/** A file, or a file with limits and settings; then a function or method, and its other arguments. */
export const CALLS = [
  ["kiln.tdes", "outline"],
  [["kiln.tdes", null, { set: { LOADS: 3 } }], "count", "supervisor"],
  [["line.tdes", null, { set: { N: 10 }, engine: "auto" }], "count", "supervisor"],
  [["line.tdes", null, { set: { N: 20 }, ...SYMBOLIC }], "count", "supervisor"],
  [["kiln.tdes", { max_states: 5 }, SYMBOLIC], "rows", {}],
  [["long.tdes", null, { folded: true }], "guarantee", { event: "switch" }],
  ["long.tdes", "slice", { fold: 3, most: 5 }],
  ["kiln.tdes", "slice", { stage: { block: 0 }, whole: true }],
  ["zeno.tdes", "checkTime"],
  ...ENGINES.flatMap((engine) =>
    [
      ["checkTime"],
      ["count", "timed"],
      ["matching", "supervisor", "Kiln is hot and Kiln.loads = 2"],
      ["nearest", "supervisor", "Mode is cleaning"],
      ["nearest", "supervisor", "false"],
      ["row", "supervisor", 0],
      ["state", "supervisor", 3],
      ["withTicks", "Kiln.start Kiln.done"],
      ["source", { where: "Kiln is hot" }],
      ["solve", { reach: "Mode is cleaning" }, { paths: 1 }],
      ["guarantee", { after: "tick Kiln.start", reach: "Mode is cleaning" }],
      ["decision", CLEAN, 0],
      ["explain", 0, "clean"],
      ["switches", "strong"],
      ["tighten", CLEAN, { within: 3, vary: ["Kiln.done"] }],
    ].map((call) => [["kiln.tdes", null, { engine }], ...call]),
  ),
  ["kiln.tdes", "matching", "supervisor", "Kiln is"],
  ["waiting.tdes", "timing", { events: ["tick", "finish", "tick"], wanted: "switch" }],
  ["kiln.tdes", "timing", { events: ["tick", "Kiln.start"] }],
  ...["mode", "activity", { parts: ["Kiln.loads"] }].map((by) => [
    "kiln.tdes",
    "overview",
    { event: "clean" },
    by,
  ]),
  ...["projected", "decentralized"].map((stage) => ["kiln.tdes", "counterparts", { event: "clean" }, stage]),
  ["kiln.tdes", "generate", { language: "c", name: "kiln" }],
  ["kiln.tdes", "generate", { language: "st", goals: ["resume"], forcing: "weak" }],
  ["kiln.tdes", "export", "supervisor", "cif"],
  ...EDITS.map((edit) => ["kiln.tdes", "edit", edit]),
  ["deadline.tdes", "edit", { edit: "remove_block", name: "Die" }],
  ["kiln.tdes", "hover", 68],
  ["kiln.tdes", "hover", 102],
  ["kiln.tdes", "completeCondition", "Kiln is ", 8],
  [
    "kiln.tdes",
    "fileNames",
    [
      { name: "M 1", role: "plant" },
      { name: "Rule", role: "spec" },
    ],
    "fsm",
  ],
  ...["line.cif", "machine.xmd", "machine.nza", "machine.nadzoru.xml", "stale-supervisor.wmod"].map(
    (file) => [file, "identify"],
  ),
];
