import { useState } from "preact/hooks";
import type { Format, StrategyFormat } from "retick";
import { checked } from "../engine/session";
import { answeredQuestion, answers } from "../state/question";
import { saveLocalized, saveModel } from "../state/saving";
import { pane } from "../state/view";
import { Select } from "../ui/controls";
import { download } from "../ui/download";
import { MenuItem } from "../ui/Menu";
import { notifyOfError } from "../ui/Notices";
import type { Selection } from "./exports";
import { picture } from "./picture";

/** The code that writes files is not part of the first screen. */
const save = (write: (writers: typeof import("./exports")) => Promise<unknown>) =>
  import("./exports").then(write).catch(notifyOfError);

const PICTURES = [
  ["Graph", ".canvas .diagram"],
  ["Timeline", ".timeline .lanes"],
] as const;

async function savePicture(name: string, selector: string, format: "svg" | "png") {
  // A pane that is hidden has no sizes to measure.
  pane.value = "graph";
  await new Promise(requestAnimationFrame);
  const group = document.querySelector<SVGGElement>(selector);
  if (group) download(`${name.toLowerCase()}.${format}`, [await picture(group, format)]);
}

const FORMATS: [format: Format, extension: string, title: string][] = [
  ["tdes", "tdes", "Retick"],
  ["gen", "gen", "libFAUDES"],
  ["ads", "ADS", "TCT"],
  ["fsm", "fsm", "DESUMA"],
  ["xml", "xml", "Supremica"],
  ["dot", "dot", "Graphviz"],
  ["tikz", "tex", "TikZ"],
  ["json", "json", "JSON"],
];

const SELECTIONS = [
  ["shown", "The automaton on show"],
  ["components", "All components, zipped"],
  ["locals", "All local automata, zipped"],
] as const;

const LANGUAGES = [
  ["c", "C99, zipped"],
  ["st", "Structured Text"],
] as const;

function Automata() {
  const [selection, setSelection] = useState<Selection>("shown");
  return (
    <>
      <h3>For other tools</h3>
      <Select
        class="small"
        label="What to export"
        options={SELECTIONS}
        value={selection}
        onChange={setSelection}
      />
      <div class="menu-pairs">
        {FORMATS.map(([format, extension, title]) => (
          <MenuItem
            key={format}
            title={`${title} (.${extension})`}
            disabled={!checked.peek()}
            onClick={() => save(({ saveAutomata }) => saveAutomata(selection, format, extension))}
          />
        ))}
      </div>
    </>
  );
}

function Strategy({ format }: { format: StrategyFormat }) {
  const question = answers.stale.peek() ? null : answeredQuestion.peek();
  return (
    <MenuItem
      title={`Strategy as ${format.toUpperCase()}`}
      disabled={!question}
      onClick={() => question && save(({ saveStrategy }) => saveStrategy(question, format))}
    />
  );
}

export const ExportItems = () => (
  <>
    <div class="menu-pairs">
      <MenuItem title="Model as .tdes" onClick={saveModel} />
      <MenuItem
        title="Localized model"
        disabled={!checked.peek()}
        onClick={() => saveLocalized().catch(notifyOfError)}
      />
      <MenuItem
        title="Model as CIF (ESCET)"
        disabled={!checked.peek()}
        onClick={() => save(({ saveCif }) => saveCif())}
      />
    </div>
    <Automata />
    <h3>Pictures</h3>
    <div class="menu-pairs">
      {PICTURES.flatMap(([name, selector]) =>
        (["svg", "png"] as const).map((format) => (
          <MenuItem
            key={name + format}
            title={`${name} as ${format.toUpperCase()}`}
            disabled={!document.querySelector(selector)}
            onClick={() => savePicture(name, selector, format).catch(notifyOfError)}
          />
        )),
      )}
    </div>
    <h3>What to force and disable in each state</h3>
    <div class="menu-pairs">
      <Strategy format="csv" />
      <Strategy format="json" />
    </div>
    <h3>The controller as code</h3>
    <div class="menu-pairs">
      {LANGUAGES.map(([language, title]) => (
        <MenuItem
          key={language}
          title={title}
          disabled={!checked.peek()}
          onClick={() => save(({ saveController }) => saveController(language))}
        />
      ))}
    </div>
  </>
);
