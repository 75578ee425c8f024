import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Format } from "retick";
import { checked } from "../engine/session";
import { answeredQuestion, answers } from "../state/question";
import { saveLocalized, saveModel } from "../state/saving";
import { Select } from "../ui/controls";
import { notifyOfError } from "../ui/Notices";
import type { Selection } from "./exports";
import { type FigureFormat, figures } from "./figures";
import "./export.css";

/** The code that writes files is fetched when one is asked for. */
const writers = () => import("./exports");

const FIGURE_FORMATS: [format: FigureFormat, title: string][] = [
  ["svg", "SVG"],
  ["png", "PNG"],
  ["tex", "TikZ"],
];

const FORMATS: [format: Format, extension: string, title: string][] = [
  ["tdes", "tdes", "Retick"],
  ["gen", "gen", "libFAUDES"],
  ["ads", "ADS", "TCT"],
  ["fsm", "fsm", "DESUMA"],
  ["xml", "xml", "Supremica"],
  ["dot", "dot", "Graphviz"],
  ["json", "json", "JSON"],
  ["tikz", "tex", "TikZ, whole"],
];

const SELECTIONS = [
  ["shown", "The automaton on show, with all its states"],
  ["components", "All components, zipped"],
  ["locals", "All local automata, zipped"],
] as const;

interface ChoiceProps {
  /** The whole name. What is in braces is seen, and the row says the rest. */
  name: string;
  enabled?: boolean;
  save: () => Promise<unknown> | undefined;
}

function Choice({ name, enabled = Boolean(checked.value), save }: ChoiceProps) {
  const [before, seen, after] = name.split(/[{}]/);
  return (
    <button
      type="button"
      class="menu-item"
      title={`${before}${seen}${after}`}
      disabled={!enabled}
      onClick={() => save()?.catch(notifyOfError)}
    >
      <span class="unseen">{before}</span>
      {seen}
      <span class="unseen">{after}</span>
    </button>
  );
}

const Row = ({ title, children }: { title?: string; children: ComponentChildren }) => (
  <div class="choices">
    {title && <span aria-hidden="true">{title}</span>}
    {children}
  </div>
);

const Figures = () =>
  figures().map((figure) => (
    <Row key={figure.name} title={figure.name}>
      {FIGURE_FORMATS.map(([format, title]) => (
        <Choice
          key={format}
          name={`${figure.name} as {${title}}`}
          enabled={Boolean(document.querySelector(figure.place))}
          save={async () => (await import("./saveFigure")).saveFigure(figure, format)}
        />
      ))}
    </Row>
  ));

function Files() {
  const question = answers.stale.value ? null : answeredQuestion.value;
  return (
    <>
      <Row title="Model">
        <Choice name="Model as {.tdes}" enabled save={() => void saveModel()} />
        <Choice name="Model as {CIF} (ESCET)" save={async () => (await writers()).saveCif()} />
        <Choice name="{Localized} model" save={saveLocalized} />
      </Row>
      <Row title="Strategy">
        {(["csv", "json"] as const).map((format) => (
          <Choice
            key={format}
            name={`Strategy as {${format.toUpperCase()}}: what to force and disable in each state`}
            enabled={Boolean(question)}
            save={async () => question && (await writers()).saveStrategy(question, format)}
          />
        ))}
      </Row>
      <Row title="Controller">
        <Choice name="Controller as {C99}, zipped" save={async () => (await writers()).saveController("c")} />
        <Choice
          name="Controller as {Structured Text}"
          save={async () => (await writers()).saveController("st")}
        />
      </Row>
    </>
  );
}

function Automata() {
  const [selection, setSelection] = useState<Selection>("shown");
  return (
    <>
      <Select
        class="small"
        label="What to export"
        options={SELECTIONS}
        value={selection}
        onChange={setSelection}
      />
      <Row>
        {FORMATS.map(([format, extension, title]) => (
          <Choice
            key={format}
            name={`{${title}} (.${extension})`}
            save={async () => (await writers()).saveAutomata(selection, format, extension)}
          />
        ))}
      </Row>
    </>
  );
}

export const ExportItems = () => (
  <>
    <h3>Figures, as on screen</h3>
    <Figures />
    <h3>Files and code</h3>
    <Files />
    <h3>Whole automata, for other tools</h3>
    <Automata />
  </>
);
